"""Column generation. Pricing searches for routes of negative reduced cost, c_p + Σ_{a on p} π_a − μ_k.

The same search gives the Lagrangian bound, in the notation of `pool`. It holds for any π ≥ 0, converged or not:

    L(π) = Σ_k d_k min(M, min_{p of k} (c_p + Σ_{a on p} π_a))  −  Σ_a (π_a r_a + Σ_i w_ai max(π_a − s_ai, 0))
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints
from engine.methods.common import Stopwatch
from engine.methods.multipliers import column_costs
from engine.methods.pool import Pool
from engine.routing.costs import ArcCosts
from engine.routing.router import Router
from engine.routing.routes import CostedRoutes, Routes
from engine.tuning import TUNING


class LagrangianBound(NamedTuple):
    """L(π), and the dual prices π that prove it."""

    value: float
    arcs: Ints
    arc_dual: Floats  # minutes a passenger, beyond the crowding that the next passenger adds
    cheapest: Floats  # for each group, no choice costs one of its passengers less at these duals

    def costs(self, router: Router) -> ArcCosts:
        return with_duals(router, self.arcs, self.arc_dual)


def with_duals(router: Router, arcs: Ints, minutes: Floats) -> ArcCosts:
    arc_dual = np.zeros(len(router.costs.dual))
    arc_dual[arcs[minutes > 0]] = 60 * minutes[minutes > 0]
    return router.costs._replace(dual=arc_dual)


class ColumnGeneration:
    """Adds routes with `room` places to the pool. No such route costs a group less than its `floor` at π = 0."""

    def __init__(self, pool: Pool, router: Router, room: Ints, floor: Floats) -> None:
        self.pool, self.router, self.room, self.floor = pool, router, room, floor
        cheapest = floor - router.costs.tie_allowance / 60
        self.best = LagrangianBound(float(pool.columns.size @ cheapest), ints([]), np.zeros(0), cheapest)
        self.rounds, self.pricing_seconds = 0, 0.0
        self._gain = self.gap = abs(pool.estimate() - self.best.value)
        self._by_start = ints(np.argsort(router.requests.start, kind="stable"))

    def advance(self, tolerance: float, goes_on: Callable[[], bool]) -> None:
        """One round: solve the restricted master as far as is worth it, and price."""
        self.pool.relax(max(tolerance / 2, TUNING.restricted_gap * self._gain), goes_on)
        self.price(goes_on)

    def price(self, goes_on: Callable[[], bool]) -> None:
        pool, watch = self.pool, Stopwatch(np.inf)
        restricted, estimate = pool.bound(), pool.estimate()
        routes, cheapest = self._search(pool.arc_dual, pool.cheapest(), goes_on)
        cheapest -= self.router.costs.tie_allowance / 60
        value = float(pool.columns.size @ cheapest - pool.segments.lagrangian_term(pool.arc_dual))
        if value > self.best.value:
            self.best = LagrangianBound(value, pool.arcs, pool.arc_dual, cheapest)
        self._gain, self.gap = restricted - value, abs(estimate - self.best.value)
        if routes.total:
            pool.add(routes)
        self.rounds, self.pricing_seconds = self.rounds + 1, watch.used

    def widen(self, arc_prices: Floats, goes_on: Callable[[], bool]) -> None:
        """Add the routes that are cheapest at other prices than the LP's."""
        held = np.minimum.reduceat(column_costs(self.pool.columns, arc_prices), self.pool.columns.start[:-1])
        if (routes := self._search(arc_prices, held, goes_on)[0]).total:
            self.pool.add(routes)

    def _search(self, arc_dual: Floats, held: Floats, goes_on: Callable[[], bool]) -> tuple[Routes, Floats]:
        """Routes that cost less than those `held`, and what no route undercuts: the floor, if time ran out first."""
        t0, costs = self.pool.problem.affected.t0, with_duals(self.router, self.pool.arcs, arc_dual)
        below, cheapest = held - TUNING.negligible_cost, np.minimum(self.floor, held)
        pending, parts = self._by_start[(below > self.floor)[self._by_start]], list[CostedRoutes]()
        for groups in self.router.batches(pending):
            if parts and not goes_on():
                break
            parts.append(self.router.cheapest(costs, self.room, t0 + 60 * below, groups))
            cheapest[groups] = below[groups]
        routes, cost = CostedRoutes.join(parts)
        cheapest[routes.group] = (cost - t0[routes.group]) / 60
        return routes, cheapest
