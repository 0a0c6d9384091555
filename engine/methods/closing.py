"""Closing the gap that the LP leaves.

A plan costs at least the Lagrangian bound plus the reduced costs of its routes. So a plan that beats ours by more than
the allowed gap has only routes of small reduced cost, and an ILP over all of those either finds it or rules it out.
That ILP limits only the watched arcs. It is a relaxation, so its bound holds; arcs that it overfills get watched too.
"""

import numpy as np

from engine.arrays import Ints, ints
from engine.methods.columns import Prices
from engine.methods.search import PlanSearch
from engine.methods.segments import segments
from engine.plan.evaluation import flows
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

FIRST_ROUTES = 32  # for each group
MOST_ROUTES = 2**15
ROUTES_A_SECOND = 10_000  # what PuLP and HiGHS can take in before they look at the clock
GROUPS_AT_ONCE = 64  # between two looks at the clock


def close_gap(search: PlanSearch, router: Router, prices: Prices) -> None:
    problem, tariff = search.problem, prices.tariff(router)
    size, t0 = problem.affected.size, problem.affected.t0
    watched, most = prices.arcs[prices.toll > 0], FIRST_ROUTES
    while search.goes_on and most <= MOST_ROUTES:
        reach = search.objective - prices.bound - 0.9 * search.allowed
        ceiling = t0 + 60 * (prices.cheapest + reach / size) + tariff.tie_allowance
        parts, complete_to = list[Routes](), ceiling.copy()
        for groups in np.split(router.everyone, range(GROUPS_AT_ONCE, len(size), GROUPS_AT_ONCE)):
            if sum(part.total for part in parts) >= ROUTES_A_SECOND * search.watch.left:
                return
            found, complete_to[groups] = router.near_best(tariff, groups, ceiling, watched, most)
            parts.append(found.routes)
        choice = search.solve_over(Routes.join(parts), watched)
        unlisted = prices.bound + reach - (size * (ceiling - complete_to) / 60).max()
        search.bound = max(search.bound, min(choice.bound, unlisted))
        overfilled = np.setdiff1d(_beyond_first_price(problem, choice.routes), watched)
        watched = ints(np.union1d(watched, overfilled))
        most *= 4 if unlisted < choice.bound or not len(overfilled) else 1


def _beyond_first_price(problem: Problem, routes: Routes) -> Ints:
    arcs, flow = flows(problem, routes)
    return arcs[flow > segments(problem, arcs, problem.base_load[arcs]).room]
