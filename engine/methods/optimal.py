"""The path ILP over all acceptable routes, with a proof of how close its plan is to the best."""

import numpy as np

from engine.arrays import Ints, ints
from engine.methods.closing import Closing
from engine.methods.common import Options, Solution, Stopwatch
from engine.methods.incumbent import Incumbent, Listener
from engine.methods.local_search import LocalSearch
from engine.methods.pool import Pool
from engine.methods.pricing import ColumnGeneration
from engine.methods.rounding import round_off, search_neighbourhood
from engine.methods.segments import segments
from engine.methods.simple import greedy_routes
from engine.methods.stranding import fewest_stranded
from engine.plan.plan import Proof, Stop
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING


def optimal(problem: Problem, options: Options, listener: Listener | None = None) -> Solution:
    if not problem.affected.groups:
        return Solution(Routes.join([]), Proof(0.0, 0.0, "optimal", ints([]), np.zeros(0)))
    search = _Search(problem, options, listener)
    search.solve_master()
    search.make_plans()
    closing = Closing(search.incumbent, search.router)
    while search.incumbent.goes_on():
        relaxed = closing.step(search.generation.best)
        search.make_plans(relaxed, closing.enforced)
    return search.conclude()


class _Search:
    def __init__(self, problem: Problem, options: Options, listener: Listener | None) -> None:
        self.problem, self.whole_time, affected = problem, Stopwatch(options.time_limit), problem.affected
        self.router = router = problem.router()
        alone, floor = router.cheapest(router.costs, affected.size), np.full(affected.groups, np.inf)
        floor[alone.routes.group], self.scan_seconds = alone.cost, self.whole_time.used
        start = greedy_routes(router, options.seed, alone=alone)
        self.greedy_seconds, self.local_search = self.whole_time.used, LocalSearch(problem, router, floor)
        self.incumbent = Incumbent(problem, options, Stopwatch(0, self.whole_time.started), start, listener)
        self.pool, self.polished = Pool(problem, start, options.seed), Routes.join([])
        self.pool.add(alone.routes)
        minutes = np.minimum((floor - affected.t0) / 60, problem.parameters.no_route_penalty_min)
        self.generation = ColumnGeneration(self.pool, router, affected.size, minutes)
        self.incumbent.raise_bound(self.generation.best.value)
        self.is_small, self.attempts = affected.groups <= TUNING.most_for_exact_master, 0
        self._keep_time_back()

    def _keep_time_back(self) -> None:
        """A last local search, about as long as greedy's turns, and a pricing for the split bound follow all else."""
        limit = self.whole_time.limit
        needed = (
            self.greedy_seconds + self.generation.pricing_seconds - self.scan_seconds + TUNING.overrun_share * limit
        )
        if not self.incumbent.interrupted:
            self.incumbent.watch.limit = limit - min(needed, max(limit - self.greedy_seconds, 0) / 5)

    @property
    def tolerance(self) -> float:
        """Within so many minutes the LP counts as solved."""
        incumbent = self.incumbent
        return max(2 * incumbent.precision, 0 if self.is_small else TUNING.master_gap * incumbent.allowed)

    def solve_master(self) -> None:
        incumbent, generation = self.incumbent, self.generation
        share = Stopwatch(TUNING.master_share * incumbent.watch.left)
        while generation.gap > self.tolerance and generation.rounds < TUNING.most_rounds and incumbent.has_time():
            if not share.left:
                incumbent.hurried = True
                return
            self._advance()
            if not self.is_small and generation.gap > self.tolerance and incumbent.goes_on():
                incumbent.offer(self.pool.chosen(round_off(self.pool, 0).passengers > 0))  # something to act on

    def _advance(self) -> None:
        self.generation.advance(self.tolerance, self.incumbent.has_time)
        self.incumbent.raise_bound(self.generation.best.value)
        self._keep_time_back()

    def make_plans(self, relaxed: Routes | None = None, enforced: Ints | None = None) -> None:
        """Some roundings. Every other one keeps how a `relaxed` solution packs groups into its `enforced` arcs."""
        incumbent, pool, packing = self.incumbent, self.pool, None
        if relaxed and relaxed.total and enforced is not None and incumbent.goes_on():
            incumbent.offer(relaxed)
            incumbent.offer(self.local_search.improve(relaxed, incumbent.watch))
            route, arcs = relaxed.arcs()
            packing = relaxed.take(np.unique(route[np.isin(arcs, enforced)]))
            packing = packing.take(self.problem.affected.size[packing.group] > 1)
        for turn in range(min(TUNING.roundings, 1 + len(self.router.everyone) // TUNING.groups_a_rounding)):
            if not (
                incumbent.goes_on() if self.attempts else incumbent.has_time() and incumbent.gap > incumbent.precision
            ):
                return
            if self.attempts and self.generation.gap > self.tolerance:
                self._advance()
            rounded = round_off(pool, self.attempts, None if turn % 2 else packing)
            incumbent.offer(self.local_search.fill(pool.chosen(rounded.passengers > 0)))
            if not self.attempts and incumbent.gap > TUNING.neighbourhood_from * incumbent.allowed:
                search_neighbourhood(pool, rounded, incumbent)
            self.attempts += 1
            if incumbent.goes_on():
                self.generation.widen(rounded.arcs["multiplier"].copy(), incumbent.has_time)
            if self.attempts % TUNING.roundings_a_polish == 0 and incumbent.routes is not self.polished:
                self.polish()
                pool.include(incumbent.routes)

    def polish(self) -> None:
        incumbent = self.incumbent
        if incumbent.routes is not self.polished:
            watch = Stopwatch(0 if incumbent.interrupted else self.whole_time.left - self.generation.pricing_seconds)
            incumbent.take(self.local_search.improve(incumbent.routes, watch))
            incumbent.hurried |= not watch.left
            self.polished = incumbent.routes

    def conclude(self) -> Solution:
        problem, incumbent, duals = self.problem, self.incumbent, self.generation.best
        met_limit = not incumbent.watch.left
        self.polish()
        exact = incumbent.gap <= incumbent.precision
        unproven: Stop = "interrupted" if incumbent.interrupted else "time_limit"
        stopped_by: Stop = "optimal" if exact else "gap" if incumbent.proven else unproven
        bound, candidates = (
            incumbent.objective if exact else incumbent.bound,
            len(self.pool.group) - len(duals.cheapest),
        )
        cut_off, watch = (
            np.isinf(self.local_search.floor),
            Stopwatch(0 if incumbent.interrupted else self.whole_time.left),
        )
        stranded = fewest_stranded(problem, self.router, incumbent.routes, duals, cut_off, watch)

        arcs = ints(np.union1d(duals.arcs, incumbent.routes.arcs()[1]))
        prices = segments(problem, arcs, problem.base_load[arcs]).slope
        prices[np.searchsorted(arcs, duals.arcs)] += duals.arc_dual
        priced = prices > TUNING.negligible_cost
        proof = Proof(bound, min(bound, self._split_bound()), stopped_by, arcs[priced], prices[priced], stranded)
        return Solution(incumbent.routes, proof, met_limit or incumbent.hurried or not incumbent.proven, candidates)

    def _split_bound(self) -> float:
        """The LP in which a route need not fit a whole group. Mostly that opens no new route, and the bound stays."""
        size, incumbent = self.problem.affected.size, self.incumbent
        generation = ColumnGeneration(self.pool, self.router, np.ones_like(size), self.generation.floor * (size == 1))

        def goes_on() -> bool:
            return self.whole_time.left > 0 and not incumbent.interrupted

        if self.is_small or goes_on():
            generation.price(goes_on)
        while generation.gap > max(incumbent.allowed / 2, self.tolerance) and generation.rounds < TUNING.most_rounds:
            if not goes_on() or self.whole_time.left < 2 * generation.pricing_seconds:
                break
            generation.advance(self.tolerance, goes_on)
        return max(0.0, generation.best.value)
