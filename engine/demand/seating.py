"""Putting groups on trains, a slice at a time, so that each slice sees the crowding of those before it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.compiling import kernel
from engine.network.arcs import call_of, on_both_arcs
from engine.network.capacities import places
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.parameters import HORIZON, Parameters
from engine.routing.costs import ArcCosts
from engine.routing.graph import graph_of
from engine.routing.labels import Requests
from engine.routing.router import Router
from engine.routing.routes import Routes


class Wishes(NamedTuple):
    """Groups that have no route yet. Neighbours with the same origin and time share one search."""

    origin: Ints
    time: Ints
    target: Ints
    size: Ints

    def take(self, chosen: np.ndarray | slice) -> "Wishes":
        return Wishes(*(ints(column[chosen]) for column in self))

    def start_of_each(self) -> Ints:
        return ints(np.cumsum((np.diff(self.origin, prepend=-1) != 0) | (np.diff(self.time, prepend=-1) != 0)) - 1)


class Seating:
    """The groups placed so far and their load, which never passes the hard limit."""

    def __init__(self, timetable: Timetable, seats: Ints, parameters: Parameters) -> None:
        self._timetable = timetable
        self.graph = graph_of(timetable, parameters)
        self._costs = ArcCosts.of(parameters, timetable, seats)
        self._hard_limit = parameters.hard_limit
        self._limits = lru_cache(2)(lambda share: on_both_arcs(places(seats, share)))
        self.load = self._costs.load
        self.total = 0
        self._routes: list[Routes] = []
        self._sizes: list[Ints] = []

    def router(self, wishes: Wishes, fullest: float = np.inf) -> Router:
        """For these wishes at the current load, avoiding trains with more than `fullest` × their seats."""
        start = wishes.start_of_each()
        first = np.unique(start, return_index=True)[1]
        starts = self.graph.fresh_starts(wishes.origin[first], wishes.time[first])
        requests = Requests(start, wishes.target, ints(wishes.time + HORIZON), wishes.size)
        return Router(self.graph, starts, requests, self._costs._replace(limit=self._limits(self._limit(fullest))))

    def leaving_before(self, routes: Routes, latest: Ints | int) -> Routes:
        """The routes that board a train, and do so before a time, given for all or for each wish."""
        routes = routes.take(np.diff(routes.leg_start) > 0)
        leaves = self._timetable.departure[call_of(routes.first_arc[routes.leg_start[:-1]])]
        return routes.take(leaves < (latest if isinstance(latest, int) else latest[routes.group]))

    def admit(self, routes: Routes, size: Ints, fullest: float = np.inf, most: int = 2**31 - 1) -> Ints:
        """Place the groups that still fit their routes, and return their wishes' indices.

        The group that takes the total to `most` is cut to size.
        """
        route, arcs = routes.arcs()
        limit = places(self._costs.seats[call_of(arcs)], self._limit(fullest))
        sizes, arc_start = size[routes.group], ints(np.searchsorted(route, np.arange(routes.total + 1)))
        admitted = _admit(arc_start, arcs, limit, sizes, self.load, most - self.total)
        self._routes.append(routes.take(admitted))
        self._sizes.append(sizes[admitted])
        self.total += int(sizes[admitted].sum())
        return routes.group[admitted]

    def passengers(self) -> Passengers:
        """Numbered from 1 in order of their first train, which also makes their file compress well."""
        routes, size = Routes.join(self._routes), ints(np.concatenate([[], *self._sizes]))
        board, alight = call_of(routes.first_arc), call_of(routes.end_arc)
        order = ints(np.lexsort((size, alight[routes.leg_start[1:] - 1], board[routes.leg_start[:-1]])))
        routes, ids = routes.take(order), np.arange(1, len(size) + 1).astype(np.dtypes.StringDType())
        return Passengers(
            ids, size[order], routes.leg_start, ints(call_of(routes.first_arc)), ints(call_of(routes.end_arc))
        )

    def _limit(self, fullest: float) -> float:
        return float(min(fullest, self._hard_limit))


@kernel
def _admit(arc_start: Ints, arcs: Ints, limit: Ints, size: Ints, load: Ints, wanted: int) -> Flags:
    admitted = np.zeros(len(size), np.bool_)
    for route in range(len(size)):
        size[route] = min(size[route], wanted)
        fits = size[route] > 0
        for use in range(arc_start[route], arc_start[route + 1]):
            fits = fits and load[arcs[use]] + size[route] <= limit[use]
        if fits:
            admitted[route] = True
            wanted -= size[route]
            for use in range(arc_start[route], arc_start[route + 1]):
                load[arcs[use]] += size[route]
    return admitted
