"""What maps and charts show of a day, whether as published or under a scenario."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.network.arcs import halt_arc, on_sections
from engine.network.capacities import UNLIMITED, Capacities
from engine.network.dataset import Dataset
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.scenario.limits import hard_limits
from engine.scenario.problem import Problem


@dataclass(frozen=True, eq=False)
class DayView:
    timetable: Timetable
    scheduled: Timetable  # the same calls at their planned times
    parameters: Parameters
    capacities: Capacities
    cancelled: Flags  # for each call
    load: Ints  # for each arc, as planned
    limits: Ints  # for each arc, the hard limit

    @classmethod
    def published(cls, dataset: Dataset) -> Self:
        nothing = np.zeros(len(dataset.capacities.seats), bool)
        timetable, capacities, parameters = dataset.timetable, dataset.capacities, dataset.parameters
        limits = hard_limits(dataset, capacities, capacities, dataset.load, parameters.hard_limit)
        return cls(timetable, timetable, parameters, capacities, nothing, dataset.load, limits)

    @classmethod
    def under(cls, problem: Problem) -> Self:
        timetables = problem.timetable, problem.scheduled
        loads = problem.planned_load, problem.limits
        return cls(*timetables, problem.parameters, problem.capacities, problem.cancelled, *loads)

    @property
    def seats(self) -> Ints:
        return self.capacities.seats

    def lateness(self, calls: Ints | slice) -> tuple[Ints, Ints]:
        """Seconds behind the schedule, on arrival and on departure."""
        now, planned = self.timetable, self.scheduled
        return now.arrival[calls] - planned.arrival[calls], now.departure[calls] - planned.departure[calls]

    def running_with(self, call: int) -> Ints:
        """A section and those of its coupled portions. One that is cancelled alone stands apart."""
        return ints(
            [c for c in self.timetable.portions.get(call, (call,)) if self.cancelled[c] == self.cancelled[call]]
        )

    def of_train(self, by_call: Ints, sections: Ints) -> Ints:
        """A figure of each section, added up over its coupled portions."""
        return ints([min(int(by_call[self.running_with(call)].sum()), UNLIMITED) for call in sections.tolist()])

    def boarding_and_alighting(self, sections: Ints) -> tuple[Ints, Ints]:
        """As planned, where each section of a train begins and where it ends. Those on a halt's arc stay aboard."""
        riding, staying = on_sections(self.load), self.load[halt_arc(np.arange(len(self.seats)))]
        staying_on = np.append(staying[1:], 0)
        into_piece = np.flatnonzero(np.diff(sections) != 1)
        staying_on[sections[into_piece]] += staying[sections[into_piece + 1]]
        alighting = self.of_train(ints(riding - staying_on), sections)
        return self.of_train(ints(riding - staying), sections), np.maximum(alighting, 0)
