"""The paper's two ILPs, over Pareto sets and greedy's routes."""

import numpy as np

from engine.arrays import ints, spans
from engine.methods.common import Options, Solution, Stopwatch, router_for
from engine.methods.relaxation import Relaxation
from engine.methods.search import PlanSearch
from engine.methods.simple import greedy_routes
from engine.routing.router import Priced, Router
from engine.routing.routes import Routes
from engine.routing.tariff import TRANSFER_TIE
from engine.scenario.problem import Problem

WINDOW = 120 * 60  # a Pareto route arrives at most this long after the group's earliest one
GROUPS_AT_ONCE = 64  # between two looks at the clock


def ilp1(problem: Problem, options: Options) -> Solution:
    return _ilp(problem, options, by_perceived_time=True)


def ilp2(problem: Problem, options: Options) -> Solution:
    return _ilp(problem, options, by_perceived_time=False)


def pareto_sets(router: Router, by_perceived_time: bool, watch: Stopwatch) -> Routes:
    """PARETO2 compares arrival, transfers and crowding. PARETO1 has perceived time third, and so is a subset."""
    # Groups that ask the same share one search. This order also keeps those with one start together.
    _, asking, kind = np.unique(np.column_stack(router.requests), axis=0, return_index=True, return_inverse=True)
    parts = []
    for first in range(0, len(asking), GROUPS_AT_ONCE):
        if watch.left:
            parts.append(router.pareto(WINDOW, ints(asking[first : first + GROUPS_AT_ONCE])))
    found = Priced.join(parts)
    found = found.take(np.argsort(found.routes.group, kind="stable"))
    routes = found.routes.take(~_beaten_in_cost(found)) if by_perceived_time else found.routes
    begin, end = (ints(np.searchsorted(routes.group, asking[kind.ravel()], side)) for side in ("left", "right"))
    return routes.take(spans(begin, end))._replace(group=np.repeat(router.everyone, end - begin))


def _beaten_in_cost(found: Priced) -> np.ndarray:
    routes, cost = found
    first, end = (ints(np.searchsorted(routes.group, routes.group, side)) for side in ("left", "right"))
    this, other = np.repeat(np.arange(routes.total), end - first), spans(first, end)
    beats = (routes.arrival[other] <= routes.arrival[this]) & (routes.transfers[other] <= routes.transfers[this])
    beats &= (cost[other] < cost[this] + TRANSFER_TIE) & (other != this)
    return np.bincount(this[beats], minlength=routes.total) > 0


def _ilp(problem: Problem, options: Options, by_perceived_time: bool) -> Solution:
    watch, router = Stopwatch(options.time_limit), router_for(problem)
    search = PlanSearch(problem, options, watch, greedy_routes(router, options.seed), polish=lambda routes: routes)
    pareto = pareto_sets(router, by_perceived_time, watch)
    relaxation = Relaxation(problem)
    relaxation.add(Routes.join([search.routes, pareto]))
    candidates = relaxation.candidates
    if search.goes_on and (solution := relaxation.solve(watch.left)):
        search.bound = solution.objective
        search.follow(relaxation, solution, lambda diving, _: relaxation.solve(diving.left))
        if search.goes_on:
            # A route whose reduced cost alone exceeds the gap is in no better plan.
            priced = candidates.minutes + candidates.uses @ solution.toll
            reduced = candidates.size * (priced - solution.worth[candidates.routes.group])
            useful = candidates.routes.take(reduced <= search.objective - search.bound + search.precision)
            search.bound = max(search.bound, search.solve_over(useful).bound)
    sizes = ints(np.bincount(pareto.group, minlength=problem.affected.groups))
    return Solution(search.routes, None, search.met_limit, candidates.routes.total, sizes)
