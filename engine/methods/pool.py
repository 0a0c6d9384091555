"""The restricted master problem: the path model with divisible groups, over the routes generated so far.

    minimise    Σ_p c_p x_p  +  Σ_a Σ_i s_ai f_ai
    subject to  Σ_{p of k} x_p                = d_k     for each group k             (dual price μ_k)
                Σ_{p on a} x_p − Σ_i f_ai     ≤ r_a     for each contested arc a     (dual price −π_a, π_a ≥ 0)
                x_p ≥ 0,  0 ≤ f_ai ≤ w_ai

x_p of the d_k passengers in group k take route p at c_p minutes each; having no route is a column too, at the penalty
M. Arc a has room r_a at its present crowding cost; beyond it, segment i takes w_ai more at the surcharge s_ai.
"""

from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints, offsets, owners, spans
from engine.methods.candidates import identities
from engine.methods.multipliers import ARC, Columns, Iterate, Step, column_costs, sweep
from engine.methods.segments import segments
from engine.network.arcs import call_of, halt_arc
from engine.plan.objective import travel_minutes
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

_NO_ROUTE = -1  # as the transfers of the column without legs that stands for it


class Pool:
    """Columns in order of their groups. Each group's first is the choice of no route."""

    def __init__(self, problem: Problem, plan: Routes, seed: int) -> None:
        self.problem, groups = problem, problem.affected.groups
        self.random = np.random.default_rng(seed)
        everyone, nothing = ints(np.arange(groups)), np.zeros(groups, np.int32)
        unrouted = Routes(everyone, nothing, nothing + _NO_ROUTE, offsets(nothing), ints([]), ints([]))
        size = problem.affected.size.astype(float)
        passengers = np.concatenate((size, size[plan.group]))
        passengers[plan.group] = 0
        self.arcs, self.iterate = ints([]), Iterate(passengers, np.zeros(0, ARC), np.zeros(0))
        self._arrange(Routes.join([unrouted, plan]), passengers, np.ones(len(passengers), bool))

    @property
    def group(self) -> Ints:
        """For each column."""
        return self._routes.group

    @property
    def arc_dual(self) -> Floats:
        return self.iterate.arcs["multiplier"].copy()

    def chosen(self, columns: Flags) -> Routes:
        return self._routes.take(columns & (self._routes.transfers != _NO_ROUTE))

    def cheapest(self) -> Floats:
        """For each group, μ: what its best column costs a passenger at the multipliers."""
        return np.minimum.reduceat(column_costs(self.columns, self.arc_dual), self.columns.start[:-1])

    def reduced_costs(self) -> Floats:
        """For each column, and one passenger."""
        return column_costs(self.columns, self.arc_dual) - self.cheapest()[self.group]

    def bound(self) -> float:
        """The Lagrangian bound on plans that use only these routes."""
        return float(self.columns.size @ self.cheapest() - self.segments.lagrangian_term(self.arc_dual))

    def relax(self, tolerance: float, goes_on: Callable[[], bool]) -> None:
        """Sweep until the restricted master is solved within `tolerance` minutes, or for long enough."""
        steps = np.tile(Step(TUNING.stiffness, 1.0, np.inf), (TUNING.sweeps_a_look, 1))
        for _ in range(TUNING.looks_a_round):
            self.sweep(steps)
            if abs(self.estimate() - self.bound()) <= tolerance or not goes_on():
                return

    def estimate(self) -> float:
        """The LP's value, from above once it has converged: the flow's cost, with overloads at their multipliers."""
        columns, (passengers, arcs, _) = self.columns, self.iterate
        beyond = np.maximum(arcs["flow"][:, None] - columns.breakpoint, 0)
        crowding = (-np.diff(beyond, axis=1) * columns.surcharge[:, :-1]).sum()
        return float(passengers @ columns.minutes + crowding + 2 * beyond[:, -1] @ arcs["multiplier"])

    def sweep(self, steps: Floats, iterate: Iterate | None = None, resting: Ints | None = None) -> None:
        order = self.random.permutation(len(self.columns.size))
        sweep(
            self.columns,
            iterate or self.iterate,
            ints(order if resting is None else order[~np.isin(order, resting)]),
            steps,
        )

    def include(self, routes: Routes) -> Ints:
        """Add those of these routes that are new, and return the column of each."""
        wanted, known = identities(routes), set(identities(self._routes))
        if (new := np.array([identity not in known for identity in wanted], bool)).any():
            self.add(routes.take(new), prune=False)
        column = {identity: n for n, identity in enumerate(identities(self._routes))}
        return ints([column[identity] for identity in wanted])

    def with_groups_on(self, columns: Ints) -> Iterate:
        """A copy of the iterate in which these columns have their whole groups."""
        passengers, arcs = self.iterate.passengers.copy(), self.iterate.arcs.copy()
        passengers[np.isin(self.group, self.group[columns])] = 0
        passengers[columns] = self.columns.size[self.group[columns]]
        if len(columns):
            riders, ends = passengers[owners(self.columns.leg_start)], len(arcs) + 1
            boarding, leaving = (np.bincount(at, riders, ends) for at in (self.columns.first_arc, self.columns.end_arc))
            arcs["flow"] = np.cumsum(boarding - leaving)[:-1]
        return Iterate(passengers, arcs, self.iterate.price.copy())

    def add(self, routes: Routes, prune: bool = True) -> None:
        """Also drops each group's dearest unused columns, beyond a few."""
        group, keep = self._routes.group, np.ones(self._routes.total + routes.total, bool)
        if prune and len(group) > TUNING.small_pool and np.diff(self.columns.start).max() > TUNING.columns_kept:
            order = np.lexsort((self.reduced_costs(), group))
            dear = order[np.arange(len(group)) - self.columns.start[group] >= TUNING.columns_kept]
            keep[dear] = (self.iterate.passengers[dear] > 0) | (self._routes.transfers[dear] == _NO_ROUTE)
        passengers = np.concatenate((self.iterate.passengers, np.zeros(routes.total)))
        self._arrange(Routes.join([self._routes, routes]), passengers, keep)

    def _arrange(self, routes: Routes, passengers: Floats, keep: Flags) -> None:
        problem, timetable, size = self.problem, self.problem.timetable, self.problem.affected.size
        order = np.flatnonzero(keep)[np.argsort(routes.group[keep], kind="stable")]
        self._routes, passengers = (routes := routes.take(order)), passengers[order]

        # Number the arcs of the runs in use. Sums over a leg are then differences of cumulative sums.
        run, column = timetable.call_run[call_of(routes.first_arc)], owners(routes.leg_start)
        used = np.zeros(len(timetable.run_start), bool)
        used[run] = True
        begin, end = (halt_arc(timetable.run_start[np.flatnonzero(used) + n]) for n in (0, 1))
        arcs, shift = spans(begin, end), np.zeros(len(used), np.int32)
        shift[used] = begin - offsets(end - begin)[:-1]
        first, end = routes.first_arc - shift[run], routes.end_arc - shift[run]

        def on_arcs(by_column: np.ndarray) -> Floats:
            riders = by_column[column]
            return np.cumsum(np.bincount(first, riders, len(arcs)) - np.bincount(end, riders, len(arcs)))

        parts = segments(problem, arcs, problem.base_load[arcs])
        slopes = np.concatenate(([0.0], np.cumsum(parts.slope)))
        minutes = travel_minutes(problem, routes) + np.bincount(column, slopes[end] - slopes[first], routes.total)
        minutes[routes.transfers == _NO_ROUTE] = problem.parameters.no_route_penalty_min
        contested = on_arcs(size[routes.group]) > parts.room
        parts, number = parts.take(contested), offsets(contested)
        matters = number[end] > number[first]
        self.columns = Columns(
            size=ints(size),
            start=offsets(np.bincount(routes.group)),
            minutes=minutes,
            leg_start=offsets(matters)[routes.leg_start],
            first_arc=number[first[matters]],
            end_arc=number[end[matters]],
            breakpoint=np.cumsum(np.column_stack((parts.room, parts.width)), axis=1, dtype=float),
            surcharge=np.column_stack((np.maximum(parts.surcharge, 0), np.full(len(parts.room), np.inf))),
        )
        state = np.zeros(len(parts.room), ARC)
        state["flow"] = on_arcs(passengers)[contested]
        _, old, new = np.intersect1d(self.arcs, arcs[contested], assume_unique=True, return_indices=True)
        state["multiplier"][new] = self.iterate.arcs["multiplier"][old]
        self.arcs = arcs[contested]
        self.segments, self.iterate = parts, Iterate(passengers, state, np.zeros(len(state)))
