"""The paper's two ILPs, over Pareto sets and greedy's routes."""

import numpy as np

from engine.arrays import ints, spans
from engine.methods.candidates import distinct
from engine.methods.common import Options, Solution, Stopwatch
from engine.methods.incumbent import Incumbent
from engine.methods.pool import Pool
from engine.methods.rounding import round_off, search_neighbourhood
from engine.methods.simple import greedy_routes
from engine.routing.costs import TRANSFER_TIE
from engine.routing.router import Router
from engine.routing.routes import CostedRoutes, Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

WINDOW = 120 * 60  # a Pareto route arrives at most this long after the group's earliest one


def ilp1(problem: Problem, options: Options) -> Solution:
    return _ilp(problem, options, by_perceived_time=True)


def ilp2(problem: Problem, options: Options) -> Solution:
    return _ilp(problem, options, by_perceived_time=False)


def pareto_sets(router: Router, by_perceived_time: bool, watch: Stopwatch) -> Routes:
    """PARETO2 compares arrival, transfers and crowding. PARETO1 has perceived time third, and so is a subset."""
    (asking, like), parts = router.representatives(), []
    for first in range(0, len(asking), TUNING.search_batch):
        if watch.left:
            parts.append(router.pareto(WINDOW, ints(asking[first : first + TUNING.search_batch])))
    found = CostedRoutes.join(parts)
    found = found.take(np.argsort(found.routes.group, kind="stable"))
    routes = found.routes.take(~_dominated_in_cost(found)) if by_perceived_time else found.routes
    return routes.shared(like)


def _dominated_in_cost(found: CostedRoutes) -> np.ndarray:
    routes, cost = found
    first, end = (ints(np.searchsorted(routes.group, routes.group, side)) for side in ("left", "right"))
    this, other = np.repeat(np.arange(routes.total), end - first), spans(first, end)
    dominates = (routes.arrival[other] <= routes.arrival[this]) & (routes.transfers[other] <= routes.transfers[this])
    dominates &= (cost[other] < cost[this] + TRANSFER_TIE) & (other != this)
    return np.bincount(this[dominates], minlength=routes.total) > 0


def _ilp(problem: Problem, options: Options, by_perceived_time: bool) -> Solution:
    watch, router = Stopwatch(options.time_limit), problem.router()
    incumbent = Incumbent(problem, options, watch, greedy_routes(router, options.seed))
    searching = Stopwatch(TUNING.master_share * watch.left)
    pareto = pareto_sets(router, by_perceived_time, searching)
    incumbent.hurried, offered = not searching.left, distinct(incumbent.routes, pareto)[0]
    if incumbent.goes_on():
        pool = Pool(problem, incumbent.routes, options.seed)
        pool.add(offered.take(np.arange(incumbent.routes.total, offered.total)))
        _choose_from(pool, incumbent)
    sizes = ints(np.bincount(pareto.group, minlength=problem.affected.groups))
    return Solution(incumbent.routes, None, incumbent.met_limit, offered.total, sizes)


def _choose_from(pool: Pool, incumbent: Incumbent) -> None:
    relaxing = Stopwatch(TUNING.master_share * incumbent.watch.left)
    for _ in range(TUNING.most_rounds):
        tolerance = TUNING.master_gap * max(incumbent.options.gap * incumbent.objective, incumbent.precision)
        pool.relax(tolerance, lambda: relaxing.left > 0)
        if abs(pool.estimate() - pool.bound()) <= tolerance or not relaxing.left:
            break
    incumbent.hurried |= not relaxing.left
    incumbent.raise_bound(bound := pool.bound())
    for attempt in range(TUNING.roundings):
        if incumbent.goes_on():
            rounded = round_off(pool, attempt)
            incumbent.offer(pool.chosen(rounded.passengers > 0))
            if not attempt:
                search_neighbourhood(pool, rounded, incumbent)
    # A column whose reduced cost alone exceeds the gap is in no better plan.
    useful = pool.columns.size[pool.group] * pool.reduced_costs() <= incumbent.objective - bound + incumbent.precision
    if incumbent.goes_on() and useful.sum() < TUNING.routes_a_second * incumbent.watch.left:
        incumbent.solve_over(pool.chosen(useful), may_strand=useful[pool.columns.start[:-1]])
        return
    while incumbent.goes_on():
        incumbent.hurried, attempt = True, attempt + 1
        incumbent.offer(pool.chosen(round_off(pool, attempt).passengers > 0))
