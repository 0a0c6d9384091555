"""The one place where routes become a plan. Methods don't score themselves."""

import numpy as np

from engine.plan.figures import Figures
from engine.plan.objective import flows
from engine.plan.plan import Plan
from engine.plan.validity import InvalidPlan, check_routes
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


def evaluate(problem: Problem, routes: Routes, method: str, *, within_capacity: bool = True) -> Plan:
    """Check any assignment of routes and work out its figures.

    Raises InvalidPlan if a route cannot be travelled or, for a plan `within_capacity`, is not acceptable or overloads.
    """
    routes = routes.take(np.argsort(routes.group, kind="stable"))
    check_routes(problem, routes)
    arcs, flow = flows(problem, routes)
    figures = Figures.of(problem, routes)
    if within_capacity and (figures.overloaded_trains or (routes.arrival > problem.deadline[routes.group]).any()):
        raise InvalidPlan(f"{method} overloads a train or arrives after a deadline")
    return Plan(method, figures, routes, arcs, flow)
