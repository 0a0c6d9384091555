"""The routes that an ILP may choose from, with what every model needs to know of them."""

import numpy as np
from scipy import sparse

from engine.arrays import Ints, ints, renumbered
from engine.methods.segments import segments
from engine.plan.objective import travel_minutes
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


class Candidates:
    """Routes on top of a fixed load. `uses[route, n]` is 1 if the route takes `arcs[n]`."""

    def __init__(self, problem: Problem, routes: Routes, load: Ints, enforced: Ints | None = None) -> None:
        self.routes, self.size = routes, problem.affected.size[routes.group]
        route, used = routes.arcs()
        self.arcs, column = renumbered(used)
        starts = np.searchsorted(route, np.arange(routes.total + 1))
        self.uses = sparse.csr_array((np.ones(len(used)), column, starts), shape=(routes.total, len(self.arcs)))
        self.segments = segments(problem, self.arcs, load[self.arcs])
        self.minutes = travel_minutes(problem, routes) + self.uses @ self.segments.slope  # a passenger
        shape = problem.affected.groups, routes.total
        by_group = sparse.csr_array((np.ones(routes.total), (routes.group, np.arange(routes.total))), shape)
        could_come = problem.affected.size @ (by_group @ self.uses).sign()
        # Only an arc whose next breakpoint can be reached needs a row in a model.
        self.contested = (could_come > self.segments.room) & (
            True if enforced is None else np.isin(self.arcs, enforced)
        )


def identities(routes: Routes) -> list[tuple[int, int, bytes]]:
    """A value for each route that equals another's only if group, transfers and legs do."""
    legs, at = np.column_stack((routes.first_arc, routes.end_arc)).tobytes(), (8 * routes.leg_start).tolist()
    heads = zip(routes.group.tolist(), routes.transfers.tolist(), strict=True)
    return [(group, transfers, legs[at[n] : at[n + 1]]) for n, (group, transfers) in enumerate(heads)]


def distinct(*parts: Routes) -> tuple[Routes, Ints]:
    """These routes without repeats, in order of first appearance; and the row there of each one given."""
    routes = Routes.join(parts)
    rows: dict[tuple[int, int, bytes], int] = {}
    row = ints([rows.setdefault(identity, len(rows)) for identity in identities(routes)])
    return routes.take(np.unique(row, return_index=True)[1]), row
