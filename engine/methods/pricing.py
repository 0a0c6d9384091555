"""Column generation. Pricing searches for routes of negative reduced cost, c_p + Σ_{a on p} π_a − μ_k.

The same search gives the Lagrangian bound, in the notation of `master`. It holds for any π ≥ 0, converged or not:

    L(π) = Σ_k d_k min(M, min_{p of k} (c_p + Σ_{a on p} π_a))  −  Σ_a (π_a r_a + Σ_i w_ai max(π_a − s_ai, 0))
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints
from engine.methods.common import Stopwatch
from engine.methods.master import MasterSolution, RestrictedMaster
from engine.methods.segments import segments
from engine.routing.costs import ArcCosts
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING


class LagrangianBound(NamedTuple):
    """L(π), and the dual prices π that prove it."""

    value: float
    arcs: Ints
    arc_dual: Floats  # minutes a passenger, beyond the crowding that the next passenger adds
    cheapest: Floats  # for each group, no choice costs one of its passengers less at these duals

    def costs(self, router: Router) -> ArcCosts:
        return _with_duals(router, self.arcs, self.arc_dual)


def _with_duals(router: Router, arcs: Ints, minutes: Floats) -> ArcCosts:
    arc_dual = np.zeros(len(router.costs.dual))
    arc_dual[arcs] = 60 * minutes
    return router.costs._replace(dual=arc_dual)


def price(
    problem: Problem, router: Router, room: Ints, arcs: Ints, arc_dual: Floats, group_dual: Floats
) -> tuple[LagrangianBound, Routes]:
    """L(π), and each group's cheapest route with `room` places if its reduced cost is negative."""
    t0, costs = problem.affected.t0, _with_duals(router, arcs, arc_dual)
    cheapest = np.minimum(group_dual, problem.parameters.no_route_penalty_min) - TUNING.negligible_cost
    routes, cost = router.cheapest(costs, room, ceiling=t0 + 60 * cheapest)
    cheapest[routes.group] = (cost - t0[routes.group]) / 60
    cheapest -= costs.tie_allowance / 60
    of_arcs = segments(problem, arcs, problem.base_load[arcs]).lagrangian_term(arc_dual)
    bound = problem.affected.size @ cheapest - of_arcs
    return LagrangianBound(float(bound), arcs, arc_dual, cheapest), routes


def generate(
    master: RestrictedMaster, router: Router, room: Ints, watch: Stopwatch
) -> tuple[LagrangianBound, MasterSolution | None]:
    """Add routes with `room` places until none is missing or time is up: the best bound, and the last solution."""
    problem, best, last = master.problem, None, None
    while solution := master.solve(watch.left):
        lagrangian, routes = price(
            problem, router, room, solution.candidates.arcs, solution.arc_dual, solution.group_dual
        )
        best, last = lagrangian if best is None or lagrangian.value > best.value else best, solution
        if not master.add(routes):
            return best, last
    arcs, arc_dual = (
        (last.candidates.arcs, np.minimum(last.arc_dual, TUNING.moderate_dual)) if last else (ints([]), np.zeros(0))
    )
    moderate, _ = price(problem, router, room, arcs, arc_dual, np.full(len(room), np.inf))
    return moderate if best is None or moderate.value > best.value else best, last


def extend(master: RestrictedMaster, router: Router, watch: Stopwatch, groups: Flags) -> MasterSolution | None:
    """Solve the LP, with one round of new routes for some groups."""
    affected = master.problem.affected
    if (solution := master.solve(watch.left)) is None:
        return None
    costs = _with_duals(router, solution.candidates.arcs, solution.arc_dual)
    ceiling = affected.t0 + 60 * (solution.group_dual - TUNING.negligible_cost)
    found = router.cheapest(costs, affected.size, ceiling, among=router.everyone[groups])
    return (master.add(found.routes) and master.solve(watch.left)) or solution
