"""Which routes a person would accept as advice."""

import numpy as np

from engine.arrays import Flags, Ints, ints, owners
from engine.network.arcs import call_after, call_of, is_section
from engine.routing.graph import NO_CALL
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


def reboards(problem: Problem, routes: Routes) -> Flags:
    """Whether a route leaves a train and boards it again."""
    run_of, route = problem.timetable.call_run, owners(routes.leg_start)
    aboard = problem.affected.aboard[routes.group]
    was_aboard = np.flatnonzero(aboard != NO_CALL)
    boards = is_section(routes.first_arc) | (run_of[call_of(routes.first_arc)] != run_of[aboard[route]])
    boards |= aboard[route] == NO_CALL
    who = np.concatenate((was_aboard, route[boards]))
    return _repeats(who, run_of[np.concatenate((aboard[was_aboard], call_of(routes.first_arc[boards])))], routes.total)


def doubles_back(problem: Problem, routes: Routes) -> Flags:
    """Whether a route passes through a station twice."""
    route, arcs = routes.arcs()
    route, calls = route[is_section(arcs)], call_after(arcs[is_section(arcs)])
    stations = np.concatenate((problem.affected.station[routes.group], problem.timetable.call_station[calls]))
    return _repeats(np.concatenate((np.arange(routes.total), route)), stations, routes.total)


def hurries(problem: Problem, routes: Routes, own: Routes) -> Flags:
    """Whether a route gets off or boards within the notice, where the group's own route does not."""
    (route, keys), (_, own_keys) = _early_moves(problem, routes), _early_moves(problem, own)
    return np.bincount(route[~np.isin(keys, own_keys)], minlength=routes.total) > 0


def notice_ends(problem: Problem) -> int:
    return problem.known_at + round(60 * problem.parameters.notice_min)


def _early_moves(problem: Problem, routes: Routes) -> tuple[Ints, np.ndarray]:
    """The routes that make them, and a key for each of group, call, and getting off or boarding."""
    timetable, route, boards = problem.timetable, owners(routes.leg_start), is_section(routes.first_arc)
    first, last = routes.leg_start[:-1], routes.leg_start[1:] - 1
    leaves = np.append(boards, True)[1:]
    leaves[last[last >= first]] = True
    aboard = problem.affected.aboard[routes.group]
    at_once = np.flatnonzero((aboard != NO_CALL) & ((last < first) | np.append(boards, True)[first]))
    off, on = np.concatenate((aboard[at_once], call_of(routes.end_arc[leaves]))), call_of(routes.first_arc[boards])
    who = np.concatenate((at_once, route[leaves], route[boards]))
    early = np.concatenate((timetable.arrival[off], timetable.departure[on])) < notice_ends(problem)
    keys = (routes.group[who].astype(np.int64) << 33) + np.concatenate((off, -1 - on))
    return ints(who[early]), keys[early]


def _repeats(route: np.ndarray, values: np.ndarray, total: int) -> Flags:
    keys = np.sort((route.astype(np.int64) << 32) + values)
    return np.bincount(keys[1:][keys[1:] == keys[:-1]] >> 32, minlength=total) > 0
