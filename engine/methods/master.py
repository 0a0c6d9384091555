"""The restricted master problem: the path model with divisible groups, over the routes generated so far.

    minimise    Σ_p c_p x_p  +  Σ_k M u_k  +  Σ_a Σ_i s_ai f_ai
    subject to  Σ_{p of k} x_p + u_k          = d_k     for each group k             (dual price μ_k)
                Σ_{p on a} x_p − Σ_i f_ai     ≤ r_a     for each contested arc a     (dual price −π_a, π_a ≥ 0)
                x_p ≥ 0,  u_k ≥ 0,  0 ≤ f_ai ≤ w_ai

x_p passengers take route p at c_p minutes each, and u_k of the d_k in group k get none, at the penalty M. Arc a has
room r_a at its present crowding cost; beyond it, segment i takes w_ai more at the surcharge s_ai (see `segments`).
"""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from engine.arrays import Flags, Floats, ints
from engine.methods.candidates import Candidates, identities
from engine.methods.highs import run
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

WHOLE = 1e-6  # passengers


class MasterSolution(NamedTuple):
    """A solution of the LP, in minutes and passengers."""

    candidates: Candidates
    objective: float
    passengers: Floats  # on each candidate
    group_dual: Floats  # for each group, μ: the dual price of routing one of its passengers
    arc_dual: Floats  # for each arc of the candidates, π: the dual price of a place

    @property
    def whole(self) -> Flags:
        """For each candidate, whether all of its group takes it."""
        return self.passengers > self.candidates.size - WHOLE

    @property
    def split(self) -> Flags:
        """For each group, whether it is spread over routes, or only partly routed."""
        group = self.candidates.routes.group
        split = np.bincount(group, self.passengers, len(self.group_dual)) > WHOLE
        split[group[self.whole]] = False
        return split


class RestrictedMaster:
    """A row for each group and each contested arc; columns for no route, for routes and for arcs' segments."""

    def __init__(self, problem: Problem) -> None:
        self.problem, groups = problem, problem.affected.groups
        self.candidates = Candidates(problem, Routes.join([]), problem.base_load)
        self._route_column, self._row_arcs = ints([]), ints([])
        self._seen: set[tuple[int, bytes]] = set()
        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
            self._highs.setOptionValue(option, value)
        size = problem.affected.size.astype(float)
        self._add_rows(size, size, sparse.csr_array((groups, 1)))
        penalty = np.full(groups, float(problem.parameters.no_route_penalty_min))
        self._add_columns(penalty, np.full(groups, np.inf), sparse.eye_array(groups, format="csr"))

    def add(self, routes: Routes) -> int:
        """Offer more routes. Returns how many were new."""
        old, groups = self.candidates.routes.total, self.problem.affected.groups
        unseen = {identity: route for route, identity in enumerate(identities(routes)) if identity not in self._seen}
        if not unseen:
            return 0
        self._seen.update(unseen)
        pool = Routes.join([self.candidates.routes, routes.take(ints(list(unseen.values())))])
        self.candidates = candidates = Candidates(self.problem, pool, self.problem.base_load)

        fresh = np.flatnonzero(candidates.contested & ~np.isin(candidates.arcs, self._row_arcs))
        first_row, parts = groups + len(self._row_arcs), candidates.segments.take(fresh)
        entries = candidates.uses[:old][:, fresh].T.tocsr()
        entries.indices = self._route_column[entries.indices]
        self._add_rows(np.full(len(fresh), -np.inf), parts.room.astype(float), entries)
        self._row_arcs = np.concatenate((self._row_arcs, candidates.arcs[fresh]))
        row, _ = segment = np.nonzero(parts.width)
        relief = sparse.csr_array((-np.ones(len(row)), first_row + row, np.arange(len(row) + 1)), (len(row), 2**30))
        self._add_columns(parts.surcharge[segment], parts.width[segment].astype(float), relief)

        new = pool.total - old
        choice = sparse.csr_array((np.ones(new), pool.group[old:], np.arange(new + 1)), (new, groups))
        loads = candidates.uses[old:][:, np.searchsorted(candidates.arcs, self._row_arcs)]
        self._route_column = ints(np.concatenate((self._route_column, self._highs.getNumCol() + np.arange(new))))
        self._add_columns(candidates.minutes[old:], np.full(new, np.inf), sparse.hstack((choice, loads), "csr"))
        return new

    def solve(self, seconds: float) -> MasterSolution | None:
        """None if time ran out."""
        highs, groups = self._highs, self.problem.affected.groups
        if seconds <= 0:
            return None
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        run(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        dual, arc_dual = np.array(solution.row_dual), np.zeros(len(self.candidates.arcs))
        arc_dual[np.searchsorted(self.candidates.arcs, self._row_arcs)] = np.maximum(-dual[groups:], 0)
        passengers = np.array(solution.col_value)[self._route_column]
        return MasterSolution(self.candidates, highs.getObjectiveValue(), passengers, dual[:groups], arc_dual)

    def fix(self, route: int) -> None:
        """Put a whole group on this candidate."""
        size = float(self.candidates.size[route])
        self._limit(ints([route]), size, size)

    def forbid(self, routes: np.ndarray) -> None:
        self._limit(routes, 0, 0)

    def release(self) -> None:
        """Undo all fixing and forbidding."""
        self._limit(np.arange(len(self._route_column)), 0, np.inf)

    def _limit(self, routes: np.ndarray, least: float, most: float) -> None:
        count = len(routes)
        self._highs.changeColsBounds(count, self._route_column[routes], np.full(count, least), np.full(count, most))

    def _add_rows(self, least: Floats, most: Floats, entries: sparse.csr_array) -> None:
        self._highs.addRows(len(least), least, most, entries.nnz, entries.indptr[:-1], entries.indices, entries.data)

    def _add_columns(self, cost: Floats, most: Floats, entries: sparse.csr_array) -> None:
        starts, least = entries.indptr[:-1], np.zeros(len(cost))
        self._highs.addCols(len(cost), cost, least, most, entries.nnz, starts, entries.indices, entries.data)
