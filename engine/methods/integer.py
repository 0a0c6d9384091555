"""The paper's path ILP, equations (1) to (6), in PuLP on HiGHS."""

from collections import defaultdict
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from engine.arrays import Ints
from engine.methods.candidates import Candidates
from engine.methods.common import Stopwatch
from engine.methods.highs import run
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

# Our models start next to their optimum, where these only cost time.
_LEAN = {"mip_heuristic_run_feasibility_jump": False, "mip_allow_restart": False, "mip_detect_symmetry": False}


class Choice(NamedTuple):
    routes: Routes  # none at all if the solver stopped before it had a solution
    bound: float  # no choice for these groups among these candidates costs less


def choose(
    problem: Problem,
    candidates: Candidates,
    groups: Ints,
    *,
    watch: Stopwatch,
    within: float,
    start: Ints | None = None,
    **options: Any,
) -> Choice:
    """The best routes for `groups`, `within` so many minutes of the optimum. `start` lists a known valid choice."""
    size, penalty = problem.affected.size, problem.parameters.no_route_penalty_min
    model = pulp.LpProblem("rerouting", pulp.LpMinimize)

    # (6) y[p] is 1 if its group takes route p, and none[k] if group k takes no route.
    y = [model.add_variable(f"y{p:07}", cat=pulp.LpBinary) for p in range(candidates.routes.total)]
    none = {k: model.add_variable(f"n{k:07}", 0, 1) for k in groups.tolist()}
    cost = [*zip(y, (candidates.size * candidates.minutes).tolist(), strict=True)]
    cost += [(none[k], float(size[k] * penalty)) for k in none]

    # (2) Each group makes exactly one choice.
    offered = defaultdict(list)
    for p, k in enumerate(candidates.routes.group.tolist()):
        offered[k].append((y[p], 1))
    for k in none:
        model += pulp.LpAffineExpression([(none[k], 1), *offered[k]]) == 1

    # (3) to (5) Beyond the room at the present price, an arc's passengers fill its dearer segments f.
    contested = np.flatnonzero(candidates.contested)
    parts, users = candidates.segments.take(contested), candidates.uses[:, contested].T.tocsr()
    riders = [*zip(y, candidates.size.tolist(), strict=True)]
    for a, (room, widths, surcharges) in enumerate(zip(*(column.tolist() for column in parts[1:]), strict=True)):
        f = {i: model.add_variable(f"f{a}_{i}", 0, width) for i, width in enumerate(widths) if width}
        flow = [riders[p] for p in users.indices[users.indptr[a] : users.indptr[a + 1]].tolist()]
        model += pulp.LpAffineExpression(flow + [(f[i], -1) for i in f]) <= room
        cost += [(f[i], surcharges[i]) for i in f]

    model += pulp.LpAffineExpression(cost)  # (1)

    hint = None if start is None else dict.fromkeys(y, 0.0) | {y[p]: 1.0 for p in start.tolist()}
    model.solve(_HiGHS(hint, msg=False, threads=1, timeLimit=watch.left, gapRel=0, gapAbs=within, **_LEAN, **options))
    info = model.solverModel.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Choice(Routes.join([]), -np.inf)
    chosen = np.array([variable.varValue > 0.5 for variable in y], bool)
    return Choice(candidates.routes.take(chosen), info.mip_dual_bound if y else info.objective_function_value)


class _HiGHS(pulp.HiGHS):
    """PuLP 3 ignores `warmStart`, and fails on a solve that ended at a node limit."""

    def __init__(self, hint: dict[pulp.LpVariable, float] | None, **options: Any) -> None:
        super().__init__(**options)
        self.hint = hint

    def callSolver(self, lp: pulp.LpProblem) -> None:
        if self.hint:
            columns = np.array([variable.index for variable in self.hint], np.int32)
            lp.solverModel.setSolution(len(columns), columns, np.array(list(self.hint.values())))
        run(lp.solverModel)

    def findSolutionValues(self, lp: pulp.LpProblem) -> tuple[int, int]:
        for variable, value in zip(lp.variables(), lp.solverModel.getSolution().col_value, strict=False):
            variable.varValue = value
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound  # `choose` asks HiGHS itself
