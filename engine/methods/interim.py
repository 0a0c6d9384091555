"""Showing a caller the plans and bounds of a search that is still running."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.arrays import ints
from engine.methods.common import Stopwatch
from engine.plan.evaluation import evaluate
from engine.plan.plan import Plan, Proof
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

# Is given the best plan so far, checked and with its bound. Returning true stops the search.
Observer = Callable[[Plan], bool | None]


class Interim:
    """Calls the observer with each better plan or bound; and with the same plan in between, so that it can stop."""

    def __init__(self, problem: Problem, watch: Stopwatch, observer: Observer) -> None:
        self.problem, self.watch, self.observer = problem, watch, observer
        self._shown: tuple[Routes, float, Plan] | None = None
        self._called = 0.0

    def __call__(self, routes: Routes, bound: float) -> bool:
        same_routes = self._shown is not None and self._shown[0] is routes
        plan = self._shown[2] if self._shown and same_routes else evaluate(self.problem, routes, "optimal")
        if not (self._shown and same_routes and self._shown[1] == bound):
            proof = Proof(bound, 0.0, "interrupted", ints([]), np.zeros(0))
            plan = replace(plan, seconds=self.problem.seconds + self.watch.used, proof=proof, timed_out=True)
        elif self.watch.used < self._called + TUNING.observer_seconds:
            return False
        self._shown, self._called = (routes, bound, plan), self.watch.used
        return bool(self.observer(plan))
