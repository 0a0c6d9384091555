"""The paper's path ILP, equations (1) to (6), in PuLP on HiGHS."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from engine.arrays import Flags, Ints
from engine.methods.candidates import Candidates
from engine.methods.common import Stopwatch
from engine.methods.highs import run
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

# Our models start next to their optimum, where these only cost time.
_LEAN = {"mip_heuristic_run_feasibility_jump": False, "mip_allow_restart": False, "mip_detect_symmetry": False}
_CUT_OFF = highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound


class Choice(NamedTuple):
    routes: Routes  # none at all if the solver stopped before it had a solution
    bound: float  # no choice for these groups among these candidates costs less


class Limits(NamedTuple):
    watch: Stopwatch
    within: float  # minutes from the optimum
    goes_on: Callable[[], bool] | None  # asked now and then
    cutoff: float = np.inf  # only choices that cost less are wanted
    target: float = -np.inf  # one that costs less is good enough


def choose(
    problem: Problem,
    candidates: Candidates,
    groups: Ints,
    may_strand: Flags,
    start: Ints,
    limits: Limits,
    **options: Any,
) -> Choice:
    """The best routes for `groups`, of which only some `may_strand`. `start` lists a known valid choice."""
    size, penalty, group = problem.affected.size, problem.parameters.no_route_penalty_min, candidates.routes.group
    choices = np.bincount(group, minlength=len(size))
    forced, minutes = ((choices == 1) & ~may_strand)[group], candidates.size * candidates.minutes
    constant = minutes[forced].sum() + penalty * size[groups[choices[groups] == 0]].sum(dtype=float)
    model, free = pulp.LpProblem("rerouting", pulp.LpMinimize), np.flatnonzero(~forced)

    # (6) y[p] is 1 if its group takes route p, and none[k] if group k takes no route.
    y = [model.add_variable(f"y{p:07}", cat=pulp.LpBinary) for p in free.tolist()]
    none = {k: model.add_variable(f"n{k:07}", 0, 1) for k in np.flatnonzero(may_strand & (choices > 0)).tolist()}
    cost = [*zip(y, minutes[free].tolist(), strict=True), *((none[k], float(size[k] * penalty)) for k in none)]

    # (2) Each group makes exactly one choice.
    offered = defaultdict(list, {k: [(none[k], 1)] for k in none})
    for variable, k in zip(y, group[free].tolist(), strict=True):
        offered[k].append((variable, 1))
    for terms in offered.values():
        model += pulp.LpConstraint(terms, pulp.LpConstraintEQ, rhs=1)

    # (3) to (5) Beyond the room at the present price, an arc's passengers fill its dearer segments f.
    contested = np.flatnonzero(candidates.contested)
    parts, uses = candidates.segments.take(contested), candidates.uses[:, contested]
    room, users = parts.room - (candidates.size * forced) @ uses, uses[free].T.tocsr()
    riders = [*zip(y, candidates.size[free].tolist(), strict=True)]
    for a, (widths, surcharges) in enumerate(zip(parts.width.tolist(), parts.surcharge.tolist(), strict=True)):
        f = {i: model.add_variable(f"f{a}_{i}", 0, width) for i, width in enumerate(widths) if width}
        flow = [riders[p] for p in users.indices[users.indptr[a] : users.indptr[a + 1]].tolist()]
        model += pulp.LpConstraint(flow + [(f[i], -1) for i in f], pulp.LpConstraintLE, rhs=float(room[a]))
        cost += [(f[i], surcharges[i]) for i in f]

    if not cost:
        return Choice(candidates.routes, limits.cutoff if (room < 0).any() else min(constant, limits.cutoff))
    model += pulp.LpAffineExpression(cost)  # (1)

    hint = dict(zip(y, np.isin(free, start).astype(float).tolist(), strict=True)) if len(start) else {}
    options |= {"objective_bound": limits.cutoff - constant, "objective_target": limits.target - constant}
    model.solve(_HiGHS(hint, limits, msg=False, threads=1, gapRel=0, gapAbs=limits.within, **_LEAN, **options))
    info = model.solverModel.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        none_below = model.solverModel.getModelStatus() in _CUT_OFF
        return Choice(
            Routes.join([]), limits.cutoff if none_below else min(constant + info.mip_dual_bound, limits.cutoff)
        )
    forced[free] = [variable.varValue > 0.5 for variable in y]
    bound = constant + (info.mip_dual_bound if y else info.objective_function_value)
    return Choice(candidates.routes.take(forced), min(bound, limits.cutoff))


class _HiGHS(pulp.HiGHS):
    """PuLP 3 ignores `warmStart`, and fails on a solve that ended at a node limit."""

    def __init__(self, hint: dict[pulp.LpVariable, float], limits: Limits, **options: Any) -> None:
        super().__init__(**options)
        self.hint, self.limits = hint, limits

    def callSolver(self, lp: pulp.LpProblem) -> None:
        highs, goes_on = lp.solverModel, self.limits.goes_on
        if self.hint:
            columns = np.array([variable.index for variable in self.hint], np.int32)
            highs.setSolution(len(columns), columns, np.array(list(self.hint.values())))
        if goes_on:
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not goes_on()))
        highs.setOptionValue("time_limit", self.limits.watch.left)  # only now, as building the model took time
        run(highs)

    def findSolutionValues(self, lp: pulp.LpProblem) -> tuple[int, int]:
        for variable, value in zip(lp.variables(), lp.solverModel.getSolution().col_value, strict=False):
            variable.varValue = value
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound  # `choose` asks HiGHS itself
