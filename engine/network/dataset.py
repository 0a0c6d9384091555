"""Everything known about one day of one railway."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from engine.arrays import Floats, Ints
from engine.network.arcs import on_sections, section_arc
from engine.network.capacities import UNLIMITED, Capacities
from engine.network.load_sources import LoadSource, LoadSources
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.parameters import Parameters

DAYTIME = (6 * 3600, 22 * 3600)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Shared between requests and never changed."""

    name: str
    timetable: Timetable
    capacities: Capacities
    passengers: Passengers
    demand: Literal["modelled", "booked"]
    parameters: Parameters
    fingerprint: str  # differs whenever the content does; a key for caches
    warnings: tuple[str, ...] = ()
    load_sources: LoadSources | None = None  # if the passengers were made from counts

    @cached_property
    def counted_runs(self) -> frozenset[int]:
        runs = map(self.timetable.run_of, self.load_sources.counted if self.load_sources else ())
        return frozenset(run for run in runs if run is not None)

    @cached_property
    def estimate_errors(self) -> dict[int, float]:
        """For each run whose load is estimated from the counts of others, the deviation as a share of it."""
        errors = self.load_sources.estimated if self.load_sources else {}
        return {run: error for trip, error in errors.items() if (run := self.timetable.run_of(trip)) is not None}

    def load_source(self, run: int) -> LoadSource:
        return "counted" if run in self.counted_runs else "estimated" if run in self.estimate_errors else self.demand

    @cached_property
    def load(self) -> Ints:
        """Passengers on each arc, as planned."""
        return self.passengers.load(self.timetable, self.parameters.through_running)

    @cached_property
    def peak_load(self) -> Floats:
        """Each run's highest share of seats taken; 0 for unlimited trains."""
        seats = self.capacities.seats
        share = np.where(seats >= UNLIMITED, 0, on_sections(self.load) / np.maximum(seats, 1))
        return np.maximum.reduceat(share, self.timetable.run_start[:-1])

    def mean_load(self, start: int = DAYTIME[0], end: int = DAYTIME[1]) -> float:
        """Passenger-minutes over seat-minutes between two times, on trains with limited seats."""
        timetable = self.timetable
        calls = timetable.sections[self.capacities.seats[timetable.sections] < UNLIMITED]
        inside = np.clip(timetable.arrival[calls + 1], start, end) - np.clip(timetable.departure[calls], start, end)
        offered = float(inside @ self.capacities.seats[calls].astype(float))
        return float(inside @ self.load[section_arc(calls)].astype(float)) / offered if offered else 0.0
