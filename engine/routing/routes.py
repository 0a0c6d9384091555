"""Routes as flat arrays: what searches find and what methods choose from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints, offsets, owners, spans
from engine.network.arcs import call_of, is_halt, is_section

Written = tuple[Ints, Floats, Ints]  # routes as a kernel returns them: heads, costs and legs


class Leg(NamedTuple):
    board: int  # a call
    alight: int
    seated: bool  # the group was on this train already, so boarding is no change


class Routes(NamedTuple):
    """Any number of routes. A leg is a range of arcs; a route without legs only gets off or walks."""

    group: Ints  # whose route it is
    arrival: Ints
    transfers: Ints
    leg_start: Ints  # each route's first leg, then the number of legs
    first_arc: Ints
    end_arc: Ints

    @classmethod
    def join(cls, parts: Sequence["Routes"]) -> "Routes":
        if len(parts) == 1:
            return parts[0]
        columns = [ints(np.concatenate([ints([]), *(part[field] for part in parts)])) for field in (0, 1, 2, 4, 5)]
        leg_start = offsets(np.concatenate([ints([]), *(np.diff(part.leg_start) for part in parts)]))
        return cls(columns[0], columns[1], columns[2], leg_start, columns[3], columns[4])

    @property
    def total(self) -> int:
        return len(self.group)

    def take(self, chosen: np.ndarray) -> "Routes":
        """The routes with these indices, or those where a mask is true."""
        first, end = self.leg_start[:-1][chosen], self.leg_start[1:][chosen]
        legs = spans(first, end)
        columns = self.group[chosen], self.arrival[chosen], self.transfers[chosen]
        return Routes(*columns, offsets(end - first), self.first_arc[legs], self.end_arc[legs])

    def shared(self, like: Ints) -> "Routes":
        """For each group in turn, the routes of the group that it is `like`."""
        order = np.argsort(self.group, kind="stable")
        begin, end = (ints(np.searchsorted(self.group[order], like, side)) for side in ("left", "right"))
        return self.take(order[spans(begin, end)])._replace(group=owners(offsets(end - begin)))

    def arcs(self) -> tuple[Ints, Ints]:
        """Every use of an arc: the route, and the arc."""
        route = np.repeat(owners(self.leg_start), self.end_arc - self.first_arc)
        return route, spans(self.first_arc, self.end_arc)

    def sections(self) -> tuple[Ints, Ints, np.ndarray, Ints]:
        """Every section ridden: the route, the call, whether one stays seated for it, and its place in the route."""
        route, arcs = self.arcs()
        seated, ridden = arcs != np.repeat(self.first_arc, self.end_arc - self.first_arc), is_section(arcs)
        route = route[ridden]
        return route, call_of(arcs[ridden]), seated[ridden], ints(np.arange(len(route)) - np.searchsorted(route, route))

    def legs(self, route: int) -> list[Leg]:
        rows = slice(self.leg_start[route], self.leg_start[route + 1])
        ranges = zip(self.first_arc[rows].tolist(), self.end_arc[rows].tolist(), strict=True)
        return [Leg(call_of(first), call_of(end), is_halt(first)) for first, end in ranges]


class CostedRoutes(NamedTuple):
    routes: Routes
    cost: Floats  # for each route: its time of arrival plus all other costs, in seconds a passenger

    @classmethod
    def read(cls, written: Written) -> "CostedRoutes":
        (request, arrival, transfers, legs), cost, (first_arc, end_arc) = written
        return cls(Routes(request, arrival, transfers, offsets(legs), first_arc, end_arc), cost)

    @classmethod
    def join(cls, parts: list["CostedRoutes"]) -> "CostedRoutes":
        if len(parts) == 1:
            return parts[0]
        return cls(Routes.join([part.routes for part in parts]), np.concatenate([[], *(part.cost for part in parts)]))

    def take(self, chosen: np.ndarray) -> "CostedRoutes":
        return CostedRoutes(self.routes.take(chosen), self.cost[chosen])
