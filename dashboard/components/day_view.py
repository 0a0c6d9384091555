"""What maps and charts show of a day, whether as published or under a scenario."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.network.arcs import halt_arc, section_arc
from engine.network.capacities import Capacities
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

    def boarding_and_alighting(self, calls: Ints) -> tuple[Ints, Ints]:
        """As planned, at all the calls of one run. Those on a halt's arc stay aboard."""
        halt = self.load[halt_arc(calls)]
        return ints(self.load[section_arc(calls)] - halt), ints(np.r_[0, self.load[section_arc(calls[:-1])] - halt[1:]])
