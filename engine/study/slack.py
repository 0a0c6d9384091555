"""When and where trains are full, under any load: as planned, or after the worst single cancellation."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.network.arcs import on_sections
from engine.network.capacities import UNLIMITED, places
from engine.network.dataset import Dataset
from engine.network.links import Links

HOUR = 3600
HOURS = range(24)


class Lane(NamedTuple):
    """One direction of a link, and the trains with limited seats that use it."""

    start: int
    end: int
    trains: int
    load: int
    seats: int
    overloaded: int  # of those trains


def sections_during(dataset: Dataset, hour: int | None) -> Ints:
    """The sections with limited seats that are under way in one hour of the day, or for None at any time of it."""
    timetable, calls = dataset.timetable, dataset.timetable.sections
    start, end = (0, len(HOURS) * HOUR) if hour is None else (hour * HOUR, (hour + 1) * HOUR)
    leaves, arrives, seats = timetable.departure[calls], timetable.arrival[calls + 1], dataset.capacities.seats[calls]
    return calls[(leaves < end) & ((arrives > start) | (leaves >= start)) & (seats > 0) & (seats < UNLIMITED)]


def fullest_sections(dataset: Dataset, load: Ints, hour: int | None) -> Ints:
    """For each train under way in that hour, the section on which it is fullest. `load` has an entry for each call."""
    return _fullest_of_each_run(dataset, load, sections_during(dataset, hour))


def peak_sections(dataset: Dataset) -> Ints:
    """For each run, the section on which it is planned to be fullest."""
    return _fullest_of_each_run(dataset, on_sections(dataset.load), dataset.timetable.sections)


def _fullest_of_each_run(dataset: Dataset, load: Ints, calls: Ints) -> Ints:
    calls = calls[np.argsort(-load[calls] / np.maximum(dataset.capacities.seats[calls], 1), kind="stable")]
    return calls[np.unique(dataset.timetable.call_run[calls], return_index=True)[1]]


def lanes(dataset: Dataset, links: Links, load: Ints, hour: int | None) -> list[Lane]:
    calls, station = sections_during(dataset, hour), dataset.timetable.call_station
    seats = dataset.capacities.seats[calls]
    columns = np.ones_like(seats), load[calls], seats, load[calls] > places(seats, dataset.parameters.hard_limit)
    pairs, which = np.unique(np.column_stack((station[calls], station[calls + 1])), axis=0, return_inverse=True)
    sums = np.column_stack([np.bincount(which.ravel(), column, len(pairs)) for column in columns]).astype(int)
    totals: dict[tuple[int, int], np.ndarray] = defaultdict(lambda: np.zeros(len(columns), int))
    for (start, end), pair_sums in zip(pairs.tolist(), sums, strict=True):
        for lane in pairwise(links.chain(start, end)):
            totals[lane] += pair_sums
    return [Lane(*lane, *total.tolist()) for lane, total in totals.items()]
