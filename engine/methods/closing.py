"""Closing the gap that the LP leaves, by enumerating routes of small reduced cost.

A plan costs at least the Lagrangian bound plus the reduced costs of its routes. So a plan that beats ours by more than
the allowed gap has only routes of small reduced cost, and an ILP over all of those either finds it or rules it out.

That ILP limits only the *enforced* arcs E. All others are dualised at the LP's prices, in the notation of `pricing`:

    min  Σ_p d_p (c_p + Σ_{a on p, a ∉ E} π_a) y_p  +  Σ_{a ∈ E} Σ_i s_ai f_ai  −  Σ_{a ∉ E} g*_a(π_a)     ≥  L(π)

It is a relaxation for any E, so its bound holds. Whole groups fit worst into the few dearest arcs, so a small E, for
which few routes differ, proves the most. E grows until it has every arc that is priced or overfilled, which is exact.
"""

import numpy as np

from engine.arrays import Floats, Ints, ints
from engine.methods.candidates import Candidates
from engine.methods.common import Stopwatch
from engine.methods.incumbent import Incumbent
from engine.methods.integer import choose
from engine.methods.pricing import LagrangianBound
from engine.methods.segments import segments
from engine.plan.objective import flows
from engine.routing.costs import ArcCosts
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.tuning import TUNING


class Closing:
    def __init__(self, incumbent: Incumbent, router: Router) -> None:
        self.incumbent, self.router, self.enforced = incumbent, router, ints([])
        self._dearest, self._most_routes = TUNING.first_enforced, TUNING.first_routes
        self._given_up = False

    def step(self, duals: LagrangianBound) -> Routes | None:
        """Raises the bound, and returns the relaxation's routes, which may overload. None if time is too short."""
        incumbent, problem, size = self.incumbent, self.incumbent.problem, self.incumbent.problem.affected.size
        priced = np.argsort(-duals.arc_dual, kind="stable")[: np.count_nonzero(duals.arc_dual)]
        self.enforced = ints(np.union1d(self.enforced, duals.arcs[priced[: self._dearest]]))
        cutoff, costs = incumbent.objective - 0.95 * incumbent.allowed, duals.costs(self.router)
        reach = cutoff - duals.value
        ceiling = problem.affected.t0 + 60 * (duals.cheapest + reach / size) + costs.tie_allowance
        if self._given_up or (listed := self._enumerate(costs, ceiling)) is None:
            self._given_up = incumbent.hurried = True
            return None
        routes, complete_to = listed
        unlisted = cutoff - max((size * (ceiling - complete_to) / 60).max(), 0)

        candidates = Candidates(problem, routes, problem.base_load, self.enforced)
        candidates.minutes += candidates.uses @ (
            costs.dual[candidates.arcs] * ~np.isin(candidates.arcs, self.enforced) / 60
        )
        dualised = duals.arc_dual * ~np.isin(duals.arcs, self.enforced)
        refund = segments(problem, duals.arcs, problem.base_load[duals.arcs]).lagrangian_term(dualised)
        may_strand = size * (problem.parameters.no_route_penalty_min - duals.cheapest) <= reach
        limits = incumbent.limits(incumbent.allowed / 20)._replace(cutoff=cutoff + refund)
        choice = choose(problem, candidates, self.router.everyone, may_strand, ints([]), limits)
        incumbent.raise_bound(min(choice.bound - refund, unlisted))

        if unlisted < choice.bound - refund - incumbent.precision / 100:
            self._most_routes = min(4 * self._most_routes, TUNING.most_routes)
        arcs, flow = flows(problem, choice.routes)
        room = problem.free(arcs) if dualised.any() else segments(problem, arcs, problem.base_load[arcs]).room
        self.enforced = ints(np.union1d(self.enforced, np.setdiff1d(arcs[flow > room], duals.arcs[priced])))
        self._dearest = min(TUNING.enforced_growth * self._dearest, len(costs.dual))
        return choice.routes

    def _enumerate(self, costs: ArcCosts, ceiling: Floats) -> tuple[Routes, Floats] | None:
        """Groups that ask the same share one list. Gives up once it is clear that the ILP would come too late."""
        router, incumbent, watch = self.router, self.incumbent, Stopwatch(self.incumbent.watch.left)
        asking, like = router.representatives()
        asking = np.random.default_rng(0).permutation(asking)  # so that the first are a fair sample
        batch = max(1, min(TUNING.search_batch, TUNING.sections_a_batch // (router.graph.most_in_horizon + 1)))
        parts, complete_to, listed = list[Routes](), ceiling.copy(), 0
        for done in range(0, len(asking), batch):
            needed = (watch.used + listed / TUNING.routes_a_second) * len(asking) / max(done, 1)
            if not incumbent.has_time() or (done >= TUNING.search_batch and needed > TUNING.master_share * watch.limit):
                return None
            groups: Ints = asking[done : done + batch]
            found, complete_to[groups] = router.enumerate_routes(
                costs, groups, ceiling, self.enforced, self._most_routes
            )
            parts.append(found.routes)
            listed += found.routes.total
        return Routes.join(parts).shared(like), complete_to[like]
