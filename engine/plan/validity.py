"""Follows each route on the timetable itself, so that no fault of a search can reach a user unnoticed."""

import numpy as np

from engine.arrays import Flags, Ints, ints, owners, spans
from engine.network.arcs import call_of, is_halt
from engine.network.stations import BARRED
from engine.routing.graph import NO_CALL
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


class InvalidPlan(Exception):
    """A plan breaks the model's rules. A fault of the program, never of the user."""


def check_routes(problem: Problem, routes: Routes) -> None:
    """Raises InvalidPlan unless each route can be travelled, and has the arrival and transfers it claims."""
    timetable, affected, group = problem.timetable, problem.affected, routes.group

    def require(holds: Flags, of: Ints, otherwise: str) -> None:
        if not holds.all():
            name = problem.passengers.ids[affected.group[of[np.argmin(holds)]]]
            raise InvalidPlan(f"group {name} {otherwise}")

    require(np.bincount(group)[group] == 1, group, "has two routes")
    route, board, alight = owners(routes.leg_start), call_of(routes.first_arc), call_of(routes.end_arc)
    rider, seated, leaves = group[route], is_halt(routes.first_arc), timetable.departure[board]
    require((board < alight) & (timetable.call_run[board] == timetable.call_run[alight]), rider, "rides no train")
    require(~problem.cancelled[spans(board, alight)], np.repeat(rider, alight - board), "rides a cancelled section")
    require(leaves >= affected.t0[rider], rider, "leaves before its clock starts")

    # Where a group is before each of its legs, and after the last.
    waits = (affected.aboard == NO_CALL) & (affected.came_by != NO_CALL)
    since = np.where(waits, timetable.arrival[affected.came_by], affected.t0)
    before, after = np.arange(len(route)) + route, routes.leg_start[1:] + np.arange(routes.total)
    came_by, station, arrived, aboard, may_alight = (
        np.insert(on_alighting, routes.leg_start[:-1], at_start[group])
        for on_alighting, at_start in (
            (alight, affected.came_by),
            (timetable.call_station[alight], affected.station),
            (timetable.arrival[alight], since),
            (np.ones(len(route), bool), affected.aboard != NO_CALL),
            (problem.can_alight[alight], affected.may_alight),
        )
    )

    at, same_train = before[seated], came_by[before[seated]] == board[seated]
    for n in np.flatnonzero(~same_train).tolist():
        same_train[n] = board[before.searchsorted(at[n])] in problem.graph.seats_onward(came_by[at[n]])
    require(aboard[at] & same_train, rider[seated], "stays seated in another train")

    at, who, board = before[~seated], rider[~seated], board[~seated]
    require(may_alight[at] & timetable.can_board[board], who, "changes where that is not allowed")
    needed = _change_times(problem, station[at], came_by[at], board)
    require((needed != BARRED) & (arrived[at] + needed <= leaves[~seated]), who, "misses its train")
    transfers = np.bincount(route[~seated], came_by[at] != NO_CALL, routes.total)

    require(may_alight[after], group, "gets off where that is not allowed")
    target = affected.target[group]
    walk = np.where(station[after] == target, 0, _usual_times(problem, station[after], target))
    require(walk != BARRED, group, "does not end at its destination")
    arrival = np.maximum(arrived[after], affected.t0[group]) + walk
    require((arrival == routes.arrival) & (transfers == routes.transfers), group, "misstates arrival or transfers")
    require(transfers <= problem.parameters.max_transfers, group, "has too many transfers")


def _pairs(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one.astype(np.int64) << 32) + other


def _usual_times(problem: Problem, station: Ints, to: Ints) -> Ints:
    changes, wanted = problem.graph.changes, _pairs(station, to)
    known = np.append(_pairs(owners(changes.start), changes.station), np.iinfo(np.int64).max)
    row = np.searchsorted(known, wanted)
    return ints(np.where(known[row] == wanted, np.append(changes.seconds, BARRED)[row], BARRED))


def _change_times(problem: Problem, station: Ints, came_by: Ints, board: Ints) -> Ints:
    """`Problem.change_time` for many. Only where a rule names trips is it asked, and once for each change."""
    to = problem.timetable.call_station[board]
    needed = ints(np.where((came_by == NO_CALL) & (to == station), 0, _usual_times(problem, station, to)))
    named = ints(list(problem.timetable.rules.named_between)).reshape(-1, 2)
    ruled = np.flatnonzero(np.isin(_pairs(station, to), _pairs(*named.T)) & (came_by != NO_CALL))
    changes, which = np.unique(np.column_stack((station, came_by, board))[ruled], axis=0, return_inverse=True)
    needed[ruled] = ints([problem.change_time(*change) for change in changes.tolist()])[which.ravel()]
    return needed
