"""The paper's two ILPs, over Pareto sets and greedy's routes."""

import numpy as np

from engine.arrays import ints, spans
from engine.methods.common import Options, Solution, Stopwatch, router_for
from engine.methods.incumbent import Incumbent
from engine.methods.master import RestrictedMaster
from engine.methods.simple import greedy_routes
from engine.routing.costs import TRANSFER_TIE
from engine.routing.router import CostedRoutes, Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

WINDOW = 120 * 60  # a Pareto route arrives at most this long after the group's earliest one


def ilp1(problem: Problem, options: Options) -> Solution:
    return _ilp(problem, options, by_perceived_time=True)


def ilp2(problem: Problem, options: Options) -> Solution:
    return _ilp(problem, options, by_perceived_time=False)


def pareto_sets(router: Router, by_perceived_time: bool, watch: Stopwatch) -> Routes:
    """PARETO2 compares arrival, transfers and crowding. PARETO1 has perceived time third, and so is a subset."""
    # Groups that ask the same share one search. This order also keeps those with one start together.
    _, asking, kind = np.unique(np.column_stack(router.requests), axis=0, return_index=True, return_inverse=True)
    parts = []
    for first in range(0, len(asking), TUNING.search_batch):
        if watch.left:
            parts.append(router.pareto(WINDOW, ints(asking[first : first + TUNING.search_batch])))
    found = CostedRoutes.join(parts)
    found = found.take(np.argsort(found.routes.group, kind="stable"))
    routes = found.routes.take(~_dominated_in_cost(found)) if by_perceived_time else found.routes
    begin, end = (ints(np.searchsorted(routes.group, asking[kind.ravel()], side)) for side in ("left", "right"))
    return routes.take(spans(begin, end))._replace(group=np.repeat(router.everyone, end - begin))


def _dominated_in_cost(found: CostedRoutes) -> np.ndarray:
    routes, cost = found
    first, end = (ints(np.searchsorted(routes.group, routes.group, side)) for side in ("left", "right"))
    this, other = np.repeat(np.arange(routes.total), end - first), spans(first, end)
    dominates = (routes.arrival[other] <= routes.arrival[this]) & (routes.transfers[other] <= routes.transfers[this])
    dominates &= (cost[other] < cost[this] + TRANSFER_TIE) & (other != this)
    return np.bincount(this[dominates], minlength=routes.total) > 0


def _ilp(problem: Problem, options: Options, by_perceived_time: bool) -> Solution:
    watch, router = Stopwatch(options.time_limit), router_for(problem)
    incumbent = Incumbent(
        problem, options, watch, greedy_routes(router, options.seed), local_search=lambda routes: routes
    )
    pareto = pareto_sets(router, by_perceived_time, watch)
    master = RestrictedMaster(problem)
    master.add(Routes.join([incumbent.routes, pareto]))
    candidates = master.candidates
    if incumbent.goes_on and (solution := master.solve(watch.left)):
        incumbent.bound = solution.objective
        incumbent.follow(master, solution, lambda diving, _: master.solve(diving.left))
        if incumbent.goes_on:
            # A route whose reduced cost alone exceeds the gap is in no better plan.
            priced = candidates.minutes + candidates.uses @ solution.arc_dual
            reduced = candidates.size * (priced - solution.group_dual[candidates.routes.group])
            useful = candidates.routes.take(reduced <= incumbent.objective - incumbent.bound + incumbent.precision)
            incumbent.bound = max(incumbent.bound, incumbent.solve_over(useful).bound)
    sizes = ints(np.bincount(pareto.group, minlength=problem.affected.groups))
    return Solution(incumbent.routes, None, incumbent.met_limit, candidates.routes.total, sizes)
