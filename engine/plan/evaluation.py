"""The one place where routes become figures. Methods don't score themselves."""

import numpy as np

from engine.arrays import Floats, Ints, ints, renumbered
from engine.network.arcs import call_of
from engine.network.crowding import crowding_minutes
from engine.plan.plan import Figures, Plan
from engine.plan.validity import InvalidPlan, check_routes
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


def evaluate(problem: Problem, routes: Routes, method: str, *, within_capacity: bool = True) -> Plan:
    """Check any assignment of routes and work out its figures.

    Raises InvalidPlan if a route cannot be travelled or, for a plan `within_capacity`, is not acceptable or overloads.
    """
    routes = routes.take(np.argsort(routes.group, kind="stable"))
    check_routes(problem, routes)
    affected, parameters, run_of = problem.affected, problem.parameters, problem.timetable.call_run
    size = affected.size[routes.group]
    arcs, flow = flows(problem, routes)
    overloaded = arcs[flow > problem.free(arcs)]
    standing = arcs[problem.base_load[arcs] + flow > problem.seats[call_of(arcs)]]
    if within_capacity and (len(overloaded) or (routes.arrival > problem.deadline[routes.group]).any()):
        raise InvalidPlan(f"{method} overloads a train or arrives after a deadline")

    route, used = routes.arcs()
    total, no_route = objective(problem, routes), affected.passengers - int(size.sum())
    inconvenience = total - parameters.no_route_penalty_min * no_route
    planned = (
        affected.planned_arrival - affected.t0
    ) / 60 + parameters.transfer_penalty_min * affected.planned_transfers
    others, others_late, crowding_change = problem.bystanders
    others_size = problem.passengers.size[others]
    added = inconvenience - size @ planned[routes.group] + others_size @ (others_late / 60) + crowding_change
    late = np.concatenate((routes.arrival - affected.planned_arrival[routes.group], others_late)) / 60
    figures = Figures(
        objective=round(total, 6),
        inconvenience=round(inconvenience, 6),
        added_minutes=round(float(added), 6),
        passengers_routed=int(size.sum()),
        passengers_no_route=no_route,
        passengers_overloaded=int(size[np.unique(route[np.isin(used, overloaded)])].sum()),
        passengers_late=int(np.concatenate((size, others_size))[late > parameters.late_after_min].sum()),
        overloaded_trains=len(np.unique(run_of[call_of(overloaded)])),
        standing_trains=len(np.unique(run_of[call_of(standing)])),
    )
    return Plan(method, figures, routes, arcs, flow)
