"""A lower bound on the passengers without a route, which a gap in per cent would hide.

It is the Lagrangian bound for an objective that counts only them. For any y ≥ 0, and with u_a free places on arc a:

    stranded ≥ Σ_k d_k min(1, min_{p of k} Σ_{a on p} y_a)  −  Σ_a y_a u_a

Arcs that strand people have dual prices near the penalty M, or share it, so y is π / M rounded to a few parts.
"""

import math

import numpy as np

from engine.arrays import Flags
from engine.methods.common import Stopwatch
from engine.methods.pricing import LagrangianBound, with_duals
from engine.parameters import HORIZON
from engine.routing.costs import TRANSFER_TIE
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

_PART = 2 * HORIZON  # seconds that one part costs in the search: more than any journey takes


def fewest_stranded(
    problem: Problem, router: Router, plan: Routes, duals: LagrangianBound, cut_off: Flags, watch: Stopwatch
) -> int:
    """Groups that are `cut_off` have no acceptable route at all. Short of time, the bound is weaker."""
    size, shares = problem.affected.size, duals.arc_dual / max(problem.parameters.no_route_penalty_min, 1)
    fewest, stranded = int(size[cut_off].sum()), problem.affected.passengers - size[plan.group].sum()
    tried = [np.zeros(len(shares))]
    for whole in TUNING.stranding_parts:
        parts = np.minimum(np.round(whole * shares), whole)
        if fewest < stranded and not any(np.array_equal(parts / whole, y) for y in tried):
            tried.append(parts / whole)
            paid = _least_paid(problem, router, plan, duals._replace(arc_dual=parts), whole, cut_off, watch)
            fewest = max(fewest, math.ceil((size @ paid - parts @ problem.free(duals.arcs)) / whole))
    return fewest


def _least_paid(
    problem: Problem, router: Router, plan: Routes, parts: LagrangianBound, whole: int, cut_off: Flags, watch: Stopwatch
) -> np.ndarray:
    """For each group, min(1, min_p Σ y_a) in parts. A group whose route in the plan pays nothing needs no search."""
    (route, arcs), t0 = plan.arcs(), problem.affected.t0
    paid = np.full(len(t0), whole)
    paid[plan.group] = 0
    paid[plan.group[route[np.isin(arcs, parts.arcs[parts.arc_dual > 0])]]] = whole
    costs = with_duals(router, parts.arcs, parts.arc_dual * _PART / 60)
    costs = costs._replace(steps=0 * costs.steps, transfer=TRANSFER_TIE)
    ceiling, among = t0.astype(float) + (whole - 0.25) * _PART, router.everyone[(paid > 0) & ~cut_off]
    for number, groups in enumerate(router.batches(among[np.argsort(router.requests.start[among], kind="stable")])):
        if number and not watch.left:
            paid[groups] = 0
            continue
        routes, cost = router.cheapest(costs, problem.affected.size, ceiling, groups)
        paid[routes.group] = (cost - t0[routes.group]) // _PART
    return paid
