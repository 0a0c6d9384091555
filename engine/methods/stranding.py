"""A lower bound on the passengers without a route, which a gap in per cent would hide.

It is the Lagrangian bound for an objective that counts only them. For any y ≥ 0, and with u_a free places on arc a:

    stranded ≥ Σ_k d_k min(1, min_{p of k} Σ_{a on p} y_a)  −  Σ_a y_a u_a

Arcs that strand people have dual prices near the penalty M, or share it, so y is π / M rounded to a few parts.
"""

import math

import numpy as np

from engine.arrays import Flags
from engine.methods.pricing import LagrangianBound, with_duals
from engine.parameters import HORIZON
from engine.routing.costs import TRANSFER_TIE
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

_PART = 2 * HORIZON  # seconds that one part costs in the search: more than any journey takes


def fewest_stranded(problem: Problem, router: Router, plan: Routes, duals: LagrangianBound, cut_off: Flags) -> int:
    """Groups that are `cut_off` have no acceptable route at all."""
    size, t0, whole = problem.affected.size, problem.affected.t0, TUNING.stranding_shares
    certain = int(size[cut_off].sum())
    parts = np.minimum(np.round(whole * duals.arc_dual / max(problem.parameters.no_route_penalty_min, 1)), whole)
    if certain == problem.affected.passengers - size[plan.group].sum() or not parts.any():
        return certain
    route, arcs = plan.arcs()
    paid = np.full(len(size), whole)
    paid[plan.group] = 0
    paid[plan.group[route[np.isin(arcs, duals.arcs[parts > 0])]]] = whole
    costs = with_duals(router, duals.arcs, parts * _PART / 60)
    costs = costs._replace(steps=0 * costs.steps, transfer=TRANSFER_TIE)
    ceiling = t0.astype(float) + (whole - 0.25) * _PART
    routes, cost = router.cheapest(costs, size, ceiling, router.everyone[(paid > 0) & ~cut_off])
    paid[routes.group] = (cost - t0[routes.group]) // _PART
    return max(certain, math.ceil((size @ paid - parts @ problem.free(duals.arcs)) / whole))
