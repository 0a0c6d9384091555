"""From an LP solution to an integer plan that is proven good enough."""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.methods.candidates import Candidates, distinct
from engine.methods.common import Options, Stopwatch
from engine.methods.diving import Resolve, dive
from engine.methods.integer import Choice, choose
from engine.methods.master import MasterSolution, RestrictedMaster
from engine.plan.objective import load_with, objective
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING


class Incumbent:
    """The best plan so far, and the best lower bound. `local_search` may improve any valid plan."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        watch: Stopwatch,
        start: Routes,
        local_search: Callable[[Routes], Routes],
    ) -> None:
        self.problem, self.options, self.watch, self.local_search = problem, options, watch, local_search
        self.hurried = False  # a step ran out of its share of the time, so another run may find another plan
        self.routes, self.objective, self.bound = start, objective(problem, start), 0.0

    @property
    def precision(self) -> float:
        return TUNING.precision * self.problem.affected.passengers + 1e-10 * self.objective

    @property
    def allowed(self) -> float:
        """The distance from the bound, in minutes, at which a plan is good enough."""
        return max(self.options.gap * self.bound, self.precision)

    @property
    def proven(self) -> bool:
        return self.objective - self.bound <= self.allowed

    @property
    def met_limit(self) -> bool:
        """Whether the clock had a say in the plan."""
        return self.hurried or not self.proven or not self.watch.left

    @property
    def goes_on(self) -> bool:
        return not self.proven and self.watch.left > 0

    def offer(self, routes: Routes) -> None:
        routes = self.local_search(routes)
        if (value := objective(self.problem, routes)) <= self.objective:
            self.routes, self.objective = routes, value

    def follow(self, master: RestrictedMaster, solution: MasterSolution, resolve: Resolve) -> None:
        """Turn the LP's solution into a plan: first as it is, then after a dive.

        A short dive is worth it even for a plan that is only just good enough.
        """
        self.round_off(solution)
        wanted = self.allowed / 2 if self.problem.affected.groups <= TUNING.most_for_short_dive else self.allowed
        if self.watch.left and self.objective - self.bound > max(wanted, self.precision):
            dive_watch = Stopwatch(TUNING.dive_share * self.watch.left)
            solution = dive(master, solution, resolve, dive_watch)
            self.hurried |= not dive_watch.left
            self.round_off(solution)

    def round_off(self, solution: MasterSolution) -> None:
        """Keep what the LP decided for whole groups, and let the ILP place the groups that it split."""
        routes, split = solution.candidates.routes, solution.split
        kept = routes.take(solution.whole)
        if split.any() and self.watch.left:
            offered = Candidates(self.problem, routes.take(split[routes.group]), load_with(self.problem, kept))
            choice = self._choose(offered, split, self.allowed / 4, mip_max_nodes=TUNING.rounding_nodes)
            kept = Routes.join([kept, choice.routes])
        self.offer(kept)

    def solve_over(self, routes: Routes, enforced: Ints | None = None, **limits: Any) -> Choice:
        """The ILP for everyone, from the incumbent. With `enforced` arcs, it ignores the limits of all others."""
        pool, rows = distinct(self.routes, routes)
        candidates = Candidates(self.problem, pool, self.problem.base_load, enforced)
        everyone, start = np.ones(self.problem.affected.groups, bool), rows[: self.routes.total]
        if enforced is None:
            limits["objective_target"] = self.bound + 0.99 * self.allowed
        choice = self._choose(candidates, everyone, 0.9 * self.allowed, start=start, **limits)
        self.offer(choice.routes)
        return choice

    def _choose(self, candidates: Candidates, groups: Flags, within: float, **options: Any) -> Choice:
        chosen = ints(np.flatnonzero(groups))
        return choose(self.problem, candidates, chosen, watch=self.watch, within=within, **options)
