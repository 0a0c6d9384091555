"""Measures worth trying, with rough estimates. The estimates only choose what to solve; nobody gets to see them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, ints, offsets
from engine.dispatch import lead_times
from engine.dispatch.connections import open_connections
from engine.dispatch.deadlines import order_by
from engine.network.arcs import call_of, section_arc
from engine.network.capacities import UNLIMITED
from engine.parameters import HORIZON
from engine.plan.plan import Plan
from engine.routing.boarding import BOARD, edge_to
from engine.routing.graph import NO_CALL, Starts
from engine.routing.labels import Requests
from engine.routing.router import Router
from engine.scenario.actions import Action, Delay, ExtraSeats, ExtraStop, Relief
from engine.scenario.additions import passing
from engine.scenario.problem import Problem
from engine.scenario.resolving import naming

UNIT_SEATS = 400  # a second unit, or a relief train
LONGEST_HOLD = 15 * 60
LONGEST_WAIT_FOR_STOP = 2 * 3600
STOP_MINUTES = 3
CLOSE_BY_M = 1500  # a detour this short suggests that the line really passes the station
BUSIEST_PLACES = 25


class Idea(NamedTuple):
    estimate: float  # passenger-minutes
    action: Action


class _Chance(NamedTuple):
    """A section that a waiting group could take, if the train lost some minutes for it."""

    group: int
    call: int
    station: int
    minutes: int


def ideas(problem: Problem, plan: Plan) -> list[list[Idea]]:
    """A list for each kind of measure, the most promising first. Only what can still be ordered in time."""
    harm = _harm(problem, plan)
    holds, stops = _holds(problem, harm), list[Idea]()
    for idea in _catches(problem, plan, harm):
        (holds if isinstance(idea.action, Delay) else stops).append(idea)
    kinds = _more_seats(problem, plan), holds, _reliefs(problem, harm), stops
    useful = ([i for i in kind if i.estimate > 0 and order_by(problem, i.action) >= problem.known_at] for kind in kinds)
    return [sorted(kind, key=lambda idea: -idea.estimate) for kind in useful]


def _holds(problem: Problem, harm: Floats) -> list[Idea]:
    """By what those who change would lose, for each minute of the hold: a short one for a last train comes first."""
    boards, loss = problem.passengers.board[problem.affected.failed_leg], problem.affected.size * harm
    return [
        Idea(float(loss[boards == change.board].sum()) / change.minutes, change.hold)
        for change in open_connections(problem)
        if change.minutes * 60 <= 2 * LONGEST_HOLD
    ]


def _harm(problem: Problem, plan: Plan) -> Floats:
    """For each group, the minutes that one of its passengers loses."""
    harm, routes = np.full(problem.affected.groups, float(problem.parameters.no_route_penalty_min)), plan.routes
    harm[routes.group] = (routes.arrival - problem.affected.planned_arrival[routes.group]) / 60
    return harm


def _more_seats(problem: Problem, plan: Plan) -> list[Idea]:
    """Where the dual prices are high, and where a stranded group would ride if only it fitted."""
    value: Counter[int] = Counter()
    flow = dict(zip(plan.arcs.tolist(), plan.flow.tolist(), strict=True))
    if plan.proof:
        for arc, price in zip(plan.proof.priced_arcs.tolist(), plan.proof.dual_prices.tolist(), strict=True):
            value[call_of(arc)] += price * min(flow.get(arc, 0) + 1, UNIT_SEATS)
    router, size = problem.router(), problem.affected.size
    wished = router.cheapest(router.costs, np.zeros_like(size), among=np.setdiff1d(router.everyone, plan.routes.group))
    route, arcs = wished.routes.arcs()
    for arc, free, need in zip(
        arcs.tolist(), problem.free(arcs), size[wished.routes.group[route]].tolist(), strict=True
    ):
        if free - flow.get(arc, 0) < need:
            value[call_of(arc)] += need * problem.parameters.no_route_penalty_min

    by_run = defaultdict(list)
    for call in sorted(value):
        if problem.timetable.departure[call] >= problem.known_at + 60 * lead_times.MORE_SEATS:
            by_run[problem.timetable.call_run[call]].append(call)
    return [
        Idea(
            sum(value[call] for call in calls),
            ExtraSeats(**naming(problem.scheduled, calls[0], calls[-1] + 1), seats=unit),
        )
        for calls in by_run.values()
        if (unit := min(UNIT_SEATS, int(problem.seats[calls].max()))) > 0
        and problem.timetable.call_run[calls[0]] < problem.dataset.timetable.run_count  # no unit for an added bus
        and problem.seats[calls[0] : calls[-1] + 1].max() < UNLIMITED
    ]


def _reliefs(problem: Problem, harm: Floats) -> list[Idea]:
    """For each cancelled train, the part of its path whose passengers lose most."""
    timetable, passengers, affected, found = problem.scheduled, problem.passengers, problem.affected, []
    runs = {action.stretch(timetable).run for action in problem.scenario.cancel}
    runs |= {
        timetable.run_of(o.trip_id, o.service_date) or 0
        for o in problem.scenario.observed
        if o.cancelled_from is not None
    }
    for run in sorted(runs):
        calls, loss = np.array(timetable.calls(run)), np.zeros(len(timetable.calls(run)))
        for group in np.flatnonzero(timetable.call_run[passengers.board[affected.failed_leg]] == run):
            leg = affected.failed_leg[group]
            loss[passengers.board[leg] - calls[0] : passengers.alight[leg] - calls[0]] += (
                affected.size[group] * harm[group]
            )
        loss *= problem.cancelled[calls] & (timetable.departure[calls] >= problem.known_at)
        if loss.max() > 0:
            first, last = calls[loss >= loss.max() / 2][[0, -1]].tolist()
            minutes = max(0, math.ceil((problem.known_at + 60 * lead_times.RELIEF - timetable.departure[first]) / 60))
            seats = max(1, min(UNIT_SEATS, int(problem.seats[first])))
            found.append(
                Idea(float(loss.max()), Relief(**naming(timetable, first, last + 1), seats=seats, minutes=minutes))
            )
    return found


def _waiting(problem: Problem, plan: Plan) -> dict[int, list[tuple[int, int]]]:
    """For each station, the groups that wait there and from when they could board."""
    timetable, affected, places = problem.timetable, problem.affected, defaultdict(list)
    change = round(60 * problem.parameters.change_time_min)
    for group in range(affected.groups):
        legs = plan.legs(group)
        places[int(affected.station[group])].append(
            (group, affected.t0[group] + change * (affected.came_by[group] != NO_CALL))
        )
        for leg in (legs or [])[:-1]:
            places[int(timetable.call_station[leg.alight])].append((group, timetable.arrival[leg.alight] + change))
        if legs is None and affected.reaches[group] != affected.station[group]:
            places[int(affected.reaches[group])].append((group, affected.reaches_at[group] + change))
    return places


def _chances(problem: Problem, plan: Plan, harm: Floats) -> Iterator[_Chance]:
    timetable, size, places = problem.timetable, problem.affected.size, _waiting(problem, plan)
    sections = timetable.sections[~problem.cancelled[timetable.sections]]
    leaves = timetable.departure[sections]
    sections = sections[(leaves >= problem.known_at) & (leaves <= problem.affected.t0.max() + HORIZON)]
    for station in sorted(places, key=lambda s: -sum(size[g] * harm[g] for g, _ in places[s]))[:BUSIEST_PLACES]:
        here = sections[(timetable.call_station[sections] == station) & timetable.can_board[sections]]
        detour, time = passing(timetable, sections, station)
        calling = timetable.call_run[timetable.call_station == station]
        by = (detour <= CLOSE_BY_M) & ~np.isin(timetable.call_run[sections], calling)
        for group, ready in places[station]:
            missed_by = ready - timetable.departure[here]
            for n in np.flatnonzero((missed_by > 0) & (missed_by <= LONGEST_HOLD)):
                yield _Chance(group, int(here[n]), station, math.ceil(missed_by[n] / 60))
            for call in sections[by][(time[by] >= ready) & (time[by] <= ready + LONGEST_WAIT_FOR_STOP)].tolist():
                yield _Chance(group, call, station, STOP_MINUTES)


def _catches(problem: Problem, plan: Plan, harm: Floats) -> list[Idea]:
    """Holds for trains that waiting groups just miss, and extra stops for trains that pass them."""
    chances = list(dict.fromkeys(_chances(problem, plan, harm))) if problem.affected.groups else []
    if not chances:
        return []
    timetable, affected = problem.timetable, problem.affected
    group, call, _, minutes = ints(chances).T
    calls, start = np.unique(call, return_inverse=True)
    ones, edges = np.ones(len(calls), np.int32), edge_to(problem.graph.section_of[calls], BOARD)
    starts = Starts(timetable.call_station[calls], timetable.departure[calls], ones == 0, ones, offsets(ones), edges)
    deadline = np.minimum(problem.deadline[group], timetable.departure[call] + HORIZON)
    requests = Requests(ints(start), affected.target[group], deadline, affected.size[group])
    router = Router(problem.graph, starts, requests, problem.router().costs)
    routes = router.cheapest(router.costs, requests.size).routes
    who = group[routes.group]
    saved = harm[who] - (routes.arrival - affected.planned_arrival[who]) / 60 - minutes[routes.group]

    value: Counter[tuple[int, int, int]] = Counter()
    for request, gain in zip(routes.group.tolist(), (affected.size[who] * np.maximum(saved, 0)).tolist(), strict=True):
        value[chances[request][1:]] += gain
    best: dict[tuple[int, int, bool], Idea] = {}  # a hold of one minute is tried beside the most promising one
    for (section, station, lost), gain in value.items():
        shorter = sum(value[section, station, fewer] for fewer in range(lost) if (section, station, fewer) in value)
        estimate, fields = (
            gain + shorter - lost * int(problem.base_load[section_arc(section)]),
            naming(problem.scheduled, section),
        )
        if estimate > (best[key].estimate if (key := (section, station, lost == 1)) in best else 0):
            run = {name: fields[name] for name in ("trip_id", "service_date")}
            stop = ExtraStop(**run, stop=timetable.stations.ids[station], minutes=lost)
            held = timetable.call_station[section] == station
            best[key] = Idea(estimate, Delay(**fields, minutes=lost) if held else stop)
    return list(best.values())
