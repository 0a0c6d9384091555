"""A dataset under one scenario: who needs a new route, where they are, and what room is left."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Ints, distinct_rows, ints
from engine.network.capacities import Capacities
from engine.network.changing import change_time
from engine.network.dataset import Dataset
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.parameters import HORIZON, Parameters
from engine.routing.costs import ArcCosts
from engine.routing.graph import NO_CALL, Graph, graph_of
from engine.routing.labels import Requests
from engine.routing.router import Router
from engine.scenario.actions import Scenario
from engine.scenario.additions import Day
from engine.scenario.advancing import Opened
from engine.scenario.affected import Affected
from engine.scenario.applying import Finding
from engine.scenario.bystanders import Bystanders
from engine.scenario.closures import Hit
from engine.scenario.past import Past
from engine.tuning import TUNING


@dataclass(frozen=True, eq=False)
class Problem:
    dataset: Dataset
    scenario: Scenario  # with ids for names, and with its date and known_at filled in
    parameters: Parameters
    known_at: int

    # The day as the scenario leaves it. Calls, arcs and groups in plans refer to these, not to the dataset's.
    # Runs keep the dataset's numbers; extra trains follow them.
    timetable: Timetable
    scheduled: Timetable  # the same calls at their planned times
    capacities: Capacities
    cancelled: Flags  # for each call: the section that leaves it is removed
    can_alight: Flags  # for each call
    passengers: Passengers
    limits: Ints  # for each arc, the hard limit
    planned_load: Ints  # for each arc
    base_load: Ints  # the same without what affected groups had planned beyond their start
    affected: Affected
    bystanders: Bystanders
    gone_on: int  # passengers whose plan failed so long before a real-time snapshot that they are left out
    retimed_runs: Ints  # all that are off their schedule
    findings: list[Finding]
    hits: list[Hit]  # the trains that come to a line that this step closes
    seconds: float  # the time it took to work all this out
    past: Past | None  # what the closed steps of a shift have left
    opened: Opened

    @property
    def day(self) -> Day:
        """As scheduled, with the seats and plans that this step began with."""
        return self.opened.operations.day

    @property
    def seats(self) -> Ints:
        """For each call."""
        return self.capacities.seats

    @property
    def graph(self) -> Graph:
        return graph_of(self.timetable, self.parameters)

    @cached_property
    def deadline(self) -> Ints:
        """The latest acceptable arrival of each affected group."""
        limit, affected = self.parameters.max_delay_min, self.affected
        horizon = affected.t0 + HORIZON
        return horizon if limit is None else ints(np.minimum(horizon, affected.planned_arrival + int(limit * 60)))

    @property
    def goes_on(self) -> Flags:
        """For each call, whether its train leaves it."""
        return (self.graph.section_of != NO_CALL) & ~self.cancelled

    def limit(self, arcs: Ints) -> Ints:
        """The hard limit of these arcs."""
        return self.limits[arcs]

    def free(self, arcs: Ints) -> Ints:
        return np.maximum(self.limit(arcs) - self.base_load[arcs], 0)

    def remark(self, finding: Finding) -> str:
        action = getattr(self.scenario, finding.list_name)[finding.resolved]
        return action.remark(self.timetable, finding.effect, finding.idle, self.known_at)

    def change_time(self, station: int, came_by: int, board: int) -> int:
        """Seconds from reaching `station`, at the call `came_by` or NO_CALL, to boarding at a call; or BARRED."""
        return change_time(self.timetable, self.graph.changes, station, came_by, board)

    def router(self, deadline: Ints | None = None, boarding_from: int = 0) -> Router:
        """A router whose requests are the affected groups, priced at the base load."""
        affected, timetable = self.affected, self.timetable
        one, start = distinct_rows(
            affected.t0, affected.station, affected.came_by, affected.aboard, affected.may_alight
        )
        t0, came_by, aboard = affected.t0[one], affected.came_by[one], affected.aboard[one]
        waiting = (came_by != NO_CALL) & (aboard == NO_CALL)
        arrived = ints(np.where(waiting, timetable.arrival[came_by], t0))
        starts = self.graph.starts(
            affected.station[one], t0, came_by, arrived, aboard, affected.may_alight[one], boarding_from
        )
        deadline = self.deadline if deadline is None else deadline
        requests = Requests(start, affected.target, ints(deadline), ints(affected.size))
        costs = ArcCosts.of(self.parameters, timetable, self.seats)._replace(
            load=self.base_load, limit=self.limits, can_alight=self.can_alight, closed=self.cancelled
        )
        return Router(
            self.graph, starts, requests, costs, np.maximum(affected.planned_arrival, affected.t0) + TUNING.usual_loss
        )
