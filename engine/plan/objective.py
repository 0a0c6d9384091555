"""What routes load onto the trains, and what they cost."""

import numpy as np

from engine.arrays import Floats, Ints, ints, renumbered
from engine.network.arcs import call_of
from engine.network.crowding import crowding_minutes
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


def flows(problem: Problem, routes: Routes) -> tuple[Ints, Ints]:
    """The arcs that these routes use, ascending, and their passengers."""
    route, used = routes.arcs()
    arcs, which = renumbered(used)
    return arcs, ints(np.bincount(which, problem.affected.size[routes.group[route]], len(arcs)))


def load_with(problem: Problem, routes: Routes) -> Ints:
    """Passengers on every arc when these routes are taken."""
    load, (arcs, flow) = problem.base_load.copy(), flows(problem, routes)
    load[arcs] += flow
    return load


def crowding(problem: Problem, arcs: Ints, load: np.ndarray) -> Floats:
    return crowding_minutes(problem.parameters, problem.seats[call_of(arcs)], problem.timetable.arc_seconds[arcs], load)


def travel_minutes(problem: Problem, routes: Routes) -> Floats:
    """What each route costs a passenger, crowding aside."""
    minutes = (routes.arrival - problem.affected.t0[routes.group]) / 60
    return minutes + problem.parameters.transfer_penalty_min * routes.transfers


def objective(problem: Problem, routes: Routes) -> float:
    size = problem.affected.size[routes.group]
    arcs, flow = flows(problem, routes)
    base = problem.base_load[arcs]
    added_crowding = (crowding(problem, arcs, base + flow) - crowding(problem, arcs, base)).sum()
    penalty = problem.parameters.no_route_penalty_min * (problem.affected.passengers - int(size.sum()))
    return float(size @ travel_minutes(problem, routes) + added_crowding + penalty)
