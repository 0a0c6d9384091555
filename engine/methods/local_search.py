"""Each group in turn takes its best route given all others.

That never costs anything, mends an overload, finds room for whoever still fits, and removes needless detours.
"""

import numpy as np

from engine.arrays import Floats
from engine.methods.common import Stopwatch
from engine.plan.objective import load_with
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


class LocalSearch:
    def __init__(self, problem: Problem, router: Router, floor: Floats) -> None:
        """No route costs a group less than its `floor`, as searches count; which is infinite if it has none."""
        self.problem, self.router, self.floor = problem, router, floor
        penalty = 60.0 * problem.parameters.no_route_penalty_min
        self._ceiling = problem.affected.t0 + penalty + router.costs.tie_allowance

    def fill(self, routes: Routes) -> Routes:
        """Only the groups without a route take their turn."""
        waiting = np.isfinite(self.floor)
        waiting[routes.group] = False
        if not waiting.any():
            return routes
        load = load_with(self.problem, routes)
        return Routes.join([routes, self.router.in_turn(self.router.everyone[waiting], load, self._ceiling)])

    def improve(self, routes: Routes, watch: Stopwatch) -> Routes:
        """Everyone does, as far as time allows; then those without a route again, as places may have come free."""
        load, parts, done = load_with(self.problem, routes), [], 0
        for batch in (batches := self.router.batches(self.router.everyone)):
            if len(batches) > 1 and not watch.left:
                break
            parts.append(self.router.reconsider(batch, routes, load, self._ceiling, self.floor))
            done += len(batch)
        return self.fill(Routes.join([*parts, routes.take(routes.group >= done)]))
