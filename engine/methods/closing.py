"""Closing the gap that the LP leaves, by enumerating routes of small reduced cost.

A plan costs at least the Lagrangian bound plus the reduced costs of its routes. So a plan that beats ours by more than
the allowed gap has only routes of small reduced cost, and an ILP over all of those either finds it or rules it out.
That ILP limits only the enforced arcs. It is a relaxation, so its bound holds; arcs that it overfills are enforced too.
"""

from collections.abc import Callable

import numpy as np

from engine.arrays import Ints, ints
from engine.methods.incumbent import Incumbent
from engine.methods.pricing import LagrangianBound
from engine.methods.segments import segments
from engine.plan.objective import flows
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING


def close_gap(incumbent: Incumbent, router: Router, lagrangian: LagrangianBound, mend: Callable[[Routes], None]) -> None:
    """`mend` makes what it can of routes that may overload. Gives up if there are too many routes for the time."""
    problem, costs = incumbent.problem, lagrangian.costs(router)
    size, t0 = problem.affected.size, problem.affected.t0
    enforced, most = lagrangian.arcs[lagrangian.arc_dual > 0], TUNING.first_routes
    while incumbent.goes_on() and most <= TUNING.most_routes:
        reach = incumbent.objective - lagrangian.value - 0.9 * incumbent.allowed
        ceiling = t0 + 60 * (lagrangian.cheapest + reach / size) + costs.tie_allowance
        parts, complete_to = list[Routes](), ceiling.copy()
        for groups in np.split(router.everyone, range(TUNING.search_batch, len(size), TUNING.search_batch)):
            if sum(part.total for part in parts) >= TUNING.routes_a_second * incumbent.watch.left:
                return
            found, complete_to[groups] = router.enumerate_routes(costs, groups, ceiling, enforced, most)
            parts.append(found.routes)
        may_strand = size * (problem.parameters.no_route_penalty_min - lagrangian.cheapest) <= reach
        choice = incumbent.solve_over(Routes.join(parts), may_strand, enforced)
        unlisted = lagrangian.value + reach - (size * (ceiling - complete_to) / 60).max()
        incumbent.raise_bound(min(choice.bound, unlisted))
        if incumbent.goes_on():
            mend(choice.routes)
        overfilled = np.setdiff1d(_beyond_first_price(problem, choice.routes), enforced)
        enforced = ints(np.union1d(enforced, overfilled))
        most *= 4 if unlisted < choice.bound or not len(overfilled) else 1


def _beyond_first_price(problem: Problem, routes: Routes) -> Ints:
    arcs, flow = flows(problem, routes)
    return arcs[flow > segments(problem, arcs, problem.base_load[arcs]).room]
