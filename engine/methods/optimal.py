"""The path ILP over all acceptable routes, with a proof of how close its plan is to the best."""

from functools import partial

import numpy as np

from engine.arrays import ints
from engine.methods.closing import close_gap
from engine.methods.columns import NEGLIGIBLE, Prices, extend, generate, price
from engine.methods.common import Options, Solution, Stopwatch, router_for
from engine.methods.relaxation import Fractional, Relaxation
from engine.methods.search import PlanSearch
from engine.methods.segments import segments
from engine.methods.simple import greedy_routes
from engine.plan.evaluation import load_with
from engine.plan.plan import Proof, Stop
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

LP_SHARE = 0.6  # of the time limit, so that some is left to turn the LP into a plan
OVERRUN_SHARE = 0.06
POOL_NODES = 50
MOST_FOR_POOL = 3000  # groups; beyond that the ILP over all of them does not get past its first LP in time


def optimal(problem: Problem, options: Options) -> Solution:
    if not problem.affected.groups:
        return Solution(Routes.join([]), Proof(0.0, 0.0, "optimal", ints([]), np.zeros(0)))
    watch, router, size = Stopwatch(options.time_limit), router_for(problem), problem.affected.size
    search = PlanSearch(problem, options, watch, greedy_routes(router, options.seed), partial(_polish, problem, router))
    # A last polish and the scan for the split bound follow all else, and HiGHS overruns its limit a little.
    watch.limit -= min(3 * watch.used + OVERRUN_SHARE * watch.limit, watch.left / 2)
    relaxation = Relaxation(problem)
    relaxation.add(search.routes)
    lp_watch = Stopwatch(LP_SHARE * watch.left)
    prices, solution = generate(relaxation, router, size, lp_watch)
    search.bound, cut_short = max(0.0, prices.bound), not lp_watch.left
    if solution:
        search.follow(relaxation, solution, partial(extend, relaxation, router))
    if search.goes_on and cut_short:
        prices = _continue(search, relaxation, router, prices)
    if search.goes_on and problem.affected.groups <= MOST_FOR_POOL:
        search.solve_over(relaxation.candidates.routes, mip_max_nodes=POOL_NODES)
    close_gap(search, router, prices)

    exact = search.objective - search.bound <= search.precision
    stopped_by: Stop = "optimal" if exact else "gap" if search.proven else "time_limit"
    bound, candidates = search.objective if exact else search.bound, relaxation.candidates.routes.total
    split_bound = min(bound, _split_bound(relaxation, router, prices, solution, watch))
    worth = prices.toll + segments(problem, prices.arcs, problem.base_load[prices.arcs]).slope
    proof = Proof(bound, max(0.0, split_bound), stopped_by, prices.arcs[worth > NEGLIGIBLE], worth[worth > NEGLIGIBLE])
    return Solution(search.routes, proof, search.met_limit or cut_short, candidates)


def _continue(search: PlanSearch, relaxation: Relaxation, router: Router, prices: Prices) -> Prices:
    """Spend on the bound what the plan left over."""
    more, solution = generate(relaxation, router, search.problem.affected.size, search.watch)
    search.bound = max(search.bound, more.bound)
    if solution and not search.proven:
        search.round_off(solution)
    return max(prices, more, key=lambda candidate: candidate.bound)


def _split_bound(
    relaxation: Relaxation, router: Router, prices: Prices, solution: Fractional | None, watch: Stopwatch
) -> float:
    """The LP in which a route need not fit a whole group. Mostly that opens no new route, and the bound stays."""
    one = np.ones_like(relaxation.problem.affected.size)
    at_these_tolls, routes = price(relaxation.problem, router, one, prices.arcs, prices.toll, prices.cheapest)
    if routes.total and solution and watch.left:
        relaxation.add(routes)
        return max(at_these_tolls.bound, generate(relaxation, router, one, watch)[0].bound)
    return at_these_tolls.bound


def _polish(problem: Problem, router: Router, routes: Routes) -> Routes:
    """Each group in turn takes its best route given all others.

    That never costs anything, mends an overload, finds room for whoever still fits, and removes needless detours.
    """
    ceiling = problem.affected.t0 + 60.0 * problem.parameters.no_route_penalty_min + router.tariff.tie_allowance
    routes = router.reconsider(routes, load := load_with(problem, routes), ceiling)
    waiting = np.setdiff1d(router.everyone, routes.group)  # later turns may have freed places for them
    return Routes.join([routes, router.in_turn(waiting, load, ceiling)])
