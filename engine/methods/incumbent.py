"""The best plan so far and the best lower bound, and whether the search for better ones goes on."""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.methods.candidates import Candidates, distinct
from engine.methods.common import Options, Stopwatch
from engine.methods.integer import Choice, Limits, choose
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

    def replace_some(self, groups: Flags, routes: Routes, nodes: int) -> None:
        """The ILP for some groups, over these routes and their own, while all others keep theirs."""
        own = self.routes.take(groups[self.routes.group])
        kept = self.routes.take(~groups[self.routes.group])
        offered, rows = distinct(own, routes.take(groups[routes.group]))
        candidates = Candidates(self.problem, offered, load_with(self.problem, kept))
        choice = self._choose(candidates, groups, groups, rows[: own.total], self.allowed / 10, mip_max_nodes=nodes)
        self.offer(Routes.join([kept, choice.routes]))

    def solve_over(self, routes: Routes, may_strand: Flags, enforced: Ints | None = None) -> Choice:
        """The ILP for everyone, from the incumbent. With `enforced` arcs, it ignores the limits of all others."""
        offered, rows = distinct(self.routes, routes)
        candidates = Candidates(self.problem, offered, self.problem.base_load, enforced)
        everyone = np.ones(self.problem.affected.groups, bool)
        may_strand = may_strand | (np.bincount(self.routes.group, minlength=len(everyone)) == 0)
        choice = self._choose(candidates, everyone, may_strand, rows[: self.routes.total], 0.95 * self.allowed)
        self.offer(choice.routes)
        return choice

    def _choose(
        self, candidates: Candidates, groups: Flags, may_strand: Flags, start: Ints, within: float, **options: Any
    ) -> Choice:
        limits = Limits(self.watch, within, self.has_time if self._listener else None)
        return choose(self.problem, candidates, ints(np.flatnonzero(groups)), may_strand, start, limits, **options)
