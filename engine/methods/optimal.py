"""The path ILP over all acceptable routes, with a proof of how close its plan is to the best."""

from functools import partial

import numpy as np

from engine.arrays import ints
from engine.methods.closing import close_gap
from engine.methods.common import Options, Solution, Stopwatch, router_for
from engine.methods.incumbent import Incumbent
from engine.methods.master import MasterSolution, RestrictedMaster
from engine.methods.pricing import LagrangianBound, extend, generate, price
from engine.methods.segments import segments
from engine.methods.simple import greedy_routes
from engine.plan.objective import load_with
from engine.plan.plan import Proof, Stop
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING


def optimal(problem: Problem, options: Options) -> Solution:
    if not problem.affected.groups:
        return Solution(Routes.join([]), Proof(0.0, 0.0, "optimal", ints([]), np.zeros(0)))
    watch, router, size = Stopwatch(options.time_limit), router_for(problem), problem.affected.size
    incumbent = Incumbent(
        problem, options, watch, greedy_routes(router, options.seed), partial(_local_search, problem, router)
    )
    # A last local search and the scan for the split bound follow all else, and HiGHS overruns its limit a little.
    watch.limit -= min(3 * watch.used + TUNING.overrun_share * watch.limit, watch.left / 2)
    master = RestrictedMaster(problem)
    master.add(incumbent.routes)
    lp_watch = Stopwatch(TUNING.master_share * watch.left)
    lagrangian, solution = generate(master, router, size, lp_watch)
    incumbent.bound, cut_short = max(0.0, lagrangian.value), not lp_watch.left
    if solution:
        incumbent.follow(master, solution, partial(extend, master, router))
    if incumbent.goes_on and cut_short:
        lagrangian = _continue(incumbent, master, router, lagrangian)
    if incumbent.goes_on and problem.affected.groups <= TUNING.most_for_pool:
        incumbent.solve_over(master.candidates.routes, mip_max_nodes=TUNING.pool_nodes)
    close_gap(incumbent, router, lagrangian)

    exact = incumbent.objective - incumbent.bound <= incumbent.precision
    stopped_by: Stop = "optimal" if exact else "gap" if incumbent.proven else "time_limit"
    bound, candidates = incumbent.objective if exact else incumbent.bound, master.candidates.routes.total
    split_bound = min(bound, _split_bound(master, router, lagrangian, solution, watch))
    dual = lagrangian.arc_dual + segments(problem, lagrangian.arcs, problem.base_load[lagrangian.arcs]).slope
    priced = dual > TUNING.negligible_cost
    proof = Proof(bound, max(0.0, split_bound), stopped_by, lagrangian.arcs[priced], dual[priced])
    return Solution(incumbent.routes, proof, incumbent.met_limit or cut_short, candidates)


def _continue(
    incumbent: Incumbent, master: RestrictedMaster, router: Router, lagrangian: LagrangianBound
) -> LagrangianBound:
    """Spend on the bound what the plan left over."""
    more, solution = generate(master, router, incumbent.problem.affected.size, incumbent.watch)
    incumbent.bound = max(incumbent.bound, more.value)
    if solution and not incumbent.proven:
        incumbent.round_off(solution)
    return max(lagrangian, more, key=lambda candidate: candidate.value)


def _split_bound(
    master: RestrictedMaster,
    router: Router,
    lagrangian: LagrangianBound,
    solution: MasterSolution | None,
    watch: Stopwatch,
) -> float:
    """The LP in which a route need not fit a whole group. Mostly that opens no new route, and the bound stays."""
    one = np.ones_like(master.problem.affected.size)
    at_these_duals, routes = price(
        master.problem, router, one, lagrangian.arcs, lagrangian.arc_dual, lagrangian.cheapest
    )
    if routes.total and solution and watch.left:
        master.add(routes)
        return max(at_these_duals.value, generate(master, router, one, watch)[0].value)
    return at_these_duals.value


def _local_search(problem: Problem, router: Router, routes: Routes) -> Routes:
    """Each group in turn takes its best route given all others.

    That never costs anything, mends an overload, finds room for whoever still fits, and removes needless detours.
    """
    ceiling = problem.affected.t0 + 60.0 * problem.parameters.no_route_penalty_min + router.costs.tie_allowance
    routes = router.reconsider(routes, load := load_with(problem, routes), ceiling)
    waiting = np.setdiff1d(router.everyone, routes.group)  # later turns may have freed places for them
    return Routes.join([routes, router.in_turn(waiting, load, ceiling)])
