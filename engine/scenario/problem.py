"""A dataset under one scenario: who needs a new route, where they are, and what room is left."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints, spans
from engine.errors import InputError
from engine.network.arcs import call_of, halt_arc
from engine.network.capacities import Capacities
from engine.network.changing import change_time
from engine.network.crowding import crowding_minutes
from engine.network.dataset import Dataset
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.parameters import HORIZON, Parameters
from engine.routing.graph import Graph, graph_of
from engine.scenario.actions import Scenario
from engine.scenario.additions import Day
from engine.scenario.affected import Affected, locate_groups
from engine.scenario.applying import apply
from engine.scenario.demand_factor import demand_under
from engine.scenario.failures import Failures, broken_changes, cancelled_legs, skipped_legs, turned_away
from engine.scenario.limits import hard_limits
from engine.scenario.operations import Operations

# A group whose plan failed before a real-time snapshot waits there this long; then it has found its own way.
PATIENCE = 2 * 3600


class Bystanders(NamedTuple):
    """What the scenario does to those who keep their routes. The same under every plan."""

    groups: Ints  # those who arrive at another time than planned ...
    late: Ints  # ... and by how many seconds
    crowding_change: float  # all crowding at the base load, minus all crowding as planned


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
    retimed_runs: Ints
    seconds: float  # the time it took to work all this out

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

    def limit(self, arcs: Ints) -> Ints:
        """The hard limit of these arcs."""
        return self.limits[arcs]

    def free(self, arcs: Ints) -> Ints:
        return np.maximum(self.limit(arcs) - self.base_load[arcs], 0)

    def change_time(self, station: int, came_by: int, board: int) -> int:
        """Seconds from reaching `station`, at the call `came_by` or NO_CALL, to boarding at a call; or BARRED."""
        return change_time(self.timetable, self.graph.changes, station, came_by, board)


def build_problem(dataset: Dataset, scenario: Scenario, seed: int = 0) -> Problem:
    """Raises InputError if the scenario does not fit the dataset. The seed only serves the demand factor."""
    started = time.perf_counter()
    if scenario.date not in (None, dataset.timetable.date):
        raise InputError(
            f"The scenario is for {scenario.date}, but the dataset is open on {dataset.timetable.date}. "
            f"Open it on that day (--date {scenario.date}), or change the scenario's date."
        )
    parameters = dataset.parameters.updated(scenario.parameters)
    demand = demand_under(dataset, parameters.demand_factor, seed, parameters.through_running)
    resolved, day, operations = apply(Day(dataset.timetable, dataset.capacities, *demand), scenario, parameters)
    timetable, removed = operations.timetable(), operations.removed_sections()
    cancelled = np.zeros(len(timetable.call_station), bool)
    cancelled[removed] = True
    can_alight = timetable.can_alight | cancelled
    if parameters.through_running:
        can_alight[timetable.links[cancelled[timetable.links[:, 1]], 0]] = True

    if timetable is dataset.timetable and not (graph := graph_of(timetable, parameters)).is_aimed:
        graph.aim_at(timetable, timetable.call_station[dataset.passengers.alight[dataset.passengers.last_leg]])

    failures = _failures(day, operations, timetable, removed)
    long_ago = failures.times(timetable, day.passengers) < operations.known_at - PATIENCE
    gone_on, failures = day.passengers.leg_group[failures.leg[long_ago]], failures.take(~long_ago)
    affected, freed_arcs, freed_places = locate_groups(
        day.timetable, timetable, day.passengers, failures, operations.known_at, can_alight, parameters.through_running
    )
    base_load = day.load.copy()
    np.subtract.at(base_load, freed_arcs, freed_places)
    return Problem(
        dataset=dataset,
        scenario=resolved,
        parameters=parameters,
        known_at=operations.known_at,
        timetable=timetable,
        scheduled=day.timetable,
        capacities=operations.capacities,
        cancelled=cancelled,
        can_alight=can_alight,
        passengers=day.passengers,
        limits=hard_limits(dataset, day.capacities, operations.capacities, day.load, parameters.hard_limit),
        planned_load=day.load,
        base_load=base_load,
        affected=affected,
        bystanders=_bystanders(day, operations, timetable, np.union1d(affected.group, gone_on), base_load, freed_arcs),
        gone_on=int(day.passengers.size[gone_on].sum()),
        retimed_runs=ints(sorted(operations.retimed)),
        seconds=time.perf_counter() - started,
    )


def _failures(day: Day, operations: Operations, timetable: Timetable, removed: Ints) -> Failures:
    passengers, parameters = day.passengers, operations.parameters
    changes = graph_of(timetable, parameters).changes
    parts = [cancelled_legs(timetable, passengers, removed)]
    if operations.skipped:
        parts.append(skipped_legs(timetable, passengers, ints(sorted(operations.skipped)), parameters.through_running))
    if retimed := sorted(operations.retimed):
        broken, _ = broken_changes(
            day.timetable, timetable, changes, passengers, ints(retimed), parameters.through_running
        )
        parts.append(broken)
    if operations.reseated:
        seats, gone = operations.capacities.seats, passengers.leg_group[np.concatenate([part.leg for part in parts])]
        shortened = ints(np.flatnonzero(seats < day.capacities.seats))
        parts.append(turned_away(timetable, passengers, shortened, seats, parameters.hard_limit, gone))
    return Failures.first_of_each_group(passengers, *parts)


def _bystanders(
    day: Day, operations: Operations, timetable: Timetable, failed: Ints, base_load: Ints, freed_arcs: Ints
) -> Bystanders:
    passengers, scheduled, parameters = day.passengers, day.timetable, operations.parameters
    legs = passengers.legs_on(timetable, ints(sorted(operations.retimed)))
    groups = passengers.leg_group[legs]
    late = timetable.arrival[passengers.alight[legs]] - scheduled.arrival[passengers.alight[legs]]
    keep = (legs == passengers.last_leg[groups]) & (late != 0) & ~np.isin(groups, failed)

    runs = ints(sorted(operations.retimed | operations.reseated))
    arcs = np.union1d(freed_arcs, spans(halt_arc(timetable.run_start[runs]), halt_arc(timetable.run_start[runs + 1])))
    after = crowding_minutes(
        parameters, operations.capacities.seats[call_of(arcs)], timetable.arc_seconds[arcs], base_load[arcs]
    )
    before = crowding_minutes(
        parameters, day.capacities.seats[call_of(arcs)], scheduled.arc_seconds[arcs], day.load[arcs]
    )
    return Bystanders(groups[keep], late[keep], float((after - before).sum()))
