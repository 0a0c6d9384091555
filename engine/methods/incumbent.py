"""The best plan so far and the best lower bound, and whether the search for better ones goes on."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, ints
from engine.methods.candidates import Candidates, distinct
from engine.methods.common import Options, Stopwatch
from engine.methods.integer import Limits, choose
from engine.plan.objective import flows, load_with, objective
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

# Is given the best routes and the best bound whenever the search pauses, and returns whether it is to stop.
Listener = Callable[[Routes, float], bool]


class Incumbent:
    def __init__(
        self, problem: Problem, options: Options, watch: Stopwatch, start: Routes, listener: Listener | None = None
    ) -> None:
        self.problem, self.options, self.watch, self._listener = problem, options, watch, listener
        self.routes, self.objective, self.bound = start, objective(problem, start), 0.0
        self.hurried = False  # a step ran out of its share of the time, so another run may find another plan
        self.interrupted = False

    @property
    def precision(self) -> float:
        return TUNING.precision * self.problem.affected.passengers + 1e-10 * self.objective

    @property
    def allowed(self) -> float:
        """The distance from the bound, in minutes, at which a plan is good enough."""
        return max(self.options.gap * self.bound, self.precision)

    @property
    def gap(self) -> float:
        return self.objective - self.bound

    @property
    def proven(self) -> bool:
        return self.gap <= self.allowed

    @property
    def met_limit(self) -> bool:
        """Whether the clock, or the caller, had a say in the plan."""
        return self.hurried or not self.proven or not self.watch.left

    def has_time(self) -> bool:
        """Also lets the listener have its say."""
        if self._listener and not self.interrupted and self._listener(self.routes, min(self.bound, self.objective)):
            self.interrupted, self.watch.limit = True, 0
        return self.watch.left > 0

    def goes_on(self) -> bool:
        return self.has_time() and not self.proven

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def offer(self, routes: Routes) -> None:
        """Keep these routes if they overload nothing and are no worse."""
        arcs, flow = flows(self.problem, routes)
        if (flow <= self.problem.free(arcs)).all() and (value := objective(self.problem, routes)) <= self.objective:
            self.routes, self.objective = routes, value

    def take(self, routes: Routes) -> None:
        """For routes known to be valid and no worse, rounding errors aside."""
        self.routes, self.objective = routes, objective(self.problem, routes)

    def limits(self, within: float) -> Limits:
        return Limits(self.watch, within, self.has_time if self._listener else None)

    def place_again(self, groups: Flags, routes: Routes) -> None:
        """The ILP for some groups, over these routes and their own, while all others keep theirs."""
        problem, own = self.problem, groups[self.routes.group]
        (offered, rows), kept = distinct(self.routes.take(own), routes), self.routes.take(~own)
        candidates, chosen = Candidates(problem, offered, load_with(problem, kept)), ints(np.flatnonzero(groups))
        start, limits = rows[: own.sum()], self.limits(self.allowed / 10)
        choice = choose(problem, candidates, chosen, groups, start, limits, mip_max_nodes=TUNING.neighbourhood_nodes)
        self.offer(Routes.join([kept, choice.routes]))

    def solve_over(self, routes: Routes, may_strand: Flags) -> None:
        """The ILP for everyone, from the incumbent. Its bound holds only for plans of these routes."""
        problem, (offered, rows) = self.problem, distinct(self.routes, routes)
        candidates, everyone = Candidates(problem, offered, problem.base_load), ints(np.arange(len(may_strand)))
        may_strand = may_strand | ~np.isin(everyone, self.routes.group)
        start, limits, target = rows[: self.routes.total], self.limits(0.9 * self.allowed), self.bound + self.allowed
        choice = choose(problem, candidates, everyone, may_strand, start, limits._replace(target=target))
        self.offer(choice.routes)
        self.raise_bound(choice.bound)
