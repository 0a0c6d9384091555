"""The searches as Python sees them. In the routes they return, `group` is the request."""

import threading
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints, offsets
from engine.network.arcs import call_of
from engine.network.capacities import places
from engine.routing.batches import Written, list_each, scan_each_in_layers, scan_in_turn, scan_together
from engine.routing.graph import Graph, GraphArrays, Starts
from engine.routing.labels import Requests, Scratch
from engine.routing.layered import CHEAPEST_ONLY
from engine.routing.near_best import Tree
from engine.routing.routes import Routes
from engine.routing.tariff import TRANSFER_TIE, Tariff


class Priced(NamedTuple):
    routes: Routes
    cost: Floats  # for each route: its time of arrival plus all prices, in seconds a passenger

    @classmethod
    def read(cls, written: Written) -> "Priced":
        (request, arrival, transfers, legs), cost, (first_arc, end_arc) = written
        return cls(Routes(request, arrival, transfers, offsets(legs), first_arc, end_arc), cost)

    @classmethod
    def join(cls, parts: list["Priced"]) -> "Priced":
        if len(parts) == 1:
            return parts[0]
        return cls(Routes.join([part.routes for part in parts]), np.concatenate([[], *(part.cost for part in parts)]))

    def take(self, chosen: np.ndarray) -> "Priced":
        return Priced(self.routes.take(chosen), self.cost[chosen])


class _Scratches(threading.local):
    """Each thread keeps its scratch space: on a large network, filling a new one takes as long as many searches."""

    def __init__(self) -> None:
        self._kept: dict[bool, tuple[tuple[int, int, int], Scratch]] = {}

    def fitting(self, graph: Graph, layers: int) -> Scratch:
        shape, kept = (graph.most_in_horizon, len(graph.changes.start), layers), self._kept.get(layers > 1)
        if kept is None or kept[0] != shape:
            kept = self._kept[layers > 1] = shape, Scratch.of(*shape)
        return kept[1]


_scratches = _Scratches()


class Router:
    """Answers a fixed list of requests under changing tariffs. One router, one thread."""

    def __init__(
        self, graph: Graph, starts: Starts, requests: Requests, tariff: Tariff, expected: Ints | None = None
    ) -> None:
        """`expected` times of arrival only make searches faster."""
        self.graph, self.starts, self.requests, self.tariff = graph, starts, requests, tariff
        self.everyone = ints(np.arange(len(requests.start)))
        self._no_ceiling = np.full(len(self.everyone), np.inf)
        self._guess = (self._no_ceiling if expected is None else expected).astype(float)

    @property
    def _scratch(self) -> Scratch:
        return _scratches.fitting(self.graph, 1)

    @property
    def _layered_scratch(self) -> Scratch:
        return _scratches.fitting(self.graph, self.tariff.max_transfers + 1)

    def earliest(self, among: Ints | None = None) -> Routes:
        """Earliest arrival, then fewest transfers, whatever the loads."""
        tariff = self.tariff._replace(transfer=TRANSFER_TIE)
        return self.cheapest(tariff, room=np.zeros_like(self.everyone), among=among).routes

    def cheapest(self, tariff: Tariff, room: Ints, ceiling: Floats | None = None, among: Ints | None = None) -> Priced:
        """Each request's cheapest route for one more passenger that has `room` places and costs below `ceiling`.

        Requests with one start share a scan, which asks only for the least room among them. Those whose route then
        turns out too narrow go round again.
        """
        ceiling = self._no_ceiling if ceiling is None else ceiling
        pending, parts = self.everyone if among is None else among, []
        while len(pending):
            order = pending[np.argsort(self.requests.start[pending], kind="stable")]
            written, too_many = scan_together(*self._question(tariff), order, room, ceiling, self._guess, self._scratch)
            found = Priced.read(written)
            route, arcs = found.routes.arcs()
            free = places(tariff.seats[call_of(arcs)], tariff.hard_limit) - tariff.load[arcs]
            narrow = np.zeros(found.routes.total, bool)
            narrow[route[np.maximum(free, 0) < room[found.routes.group[route]]]] = True
            parts.append(found.take(~narrow) if narrow.any() else found)
            if too_many:
                parts.append(self._within_limit(tariff, ints(too_many), np.ones_like(room), room, ceiling))
            pending = found.routes.group[narrow]
        return Priced.join(parts)

    def in_turn(self, order: Ints, load: Ints, ceiling: Floats | None = None) -> Routes:
        """One request after the other takes the route that adds least at the current `load`, which is updated.

        Loads only rise, so a route that was cheapest at first and has not become dearer needs no new search.
        """
        ceiling = self._no_ceiling if ceiling is None else ceiling
        first = self.cheapest(self.tariff._replace(load=load), self.requests.size, ceiling, ints(order))
        floor = np.full(len(ceiling), np.inf)
        floor[first.routes.group] = first.cost
        return self._turns(order, load, ceiling, first.routes, floor)

    def reconsider(self, held: Routes, load: Ints, ceiling: Floats) -> Routes:
        """Each request in turn gives up the route it holds, which is counted in `load`, and takes its cheapest."""
        return self._turns(self.everyone, load, ceiling, held, np.zeros(0))

    def _turns(self, order: Ints, load: Ints, ceiling: Floats, held: Routes, floor: Floats) -> Routes:
        tariff, size = self.tariff._replace(load=load), self.requests.size
        holds = np.full(len(size), -1, np.int32)
        holds[held.group] = np.arange(held.total)
        parts, order = [], ints(order)
        while len(order):
            written, done = scan_in_turn(
                *self._question(tariff), order, ceiling, self._guess, held, holds, floor, self._scratch
            )
            parts.append(Priced.read(written))
            if done < len(order):
                parts.append(self._within_limit(tariff, order[done : done + 1], size, size, ceiling))
                load[parts[-1].routes.arcs()[1]] += size[order[done]]
            order = order[done + 1 :]
        return Priced.join(parts).routes

    def pareto(self, window: int, among: Ints) -> Priced:
        """The routes that no other beats in arrival, transfers and the crowding that the group alone would add."""
        size, deadline = self.requests.size, self.requests.deadline.copy()
        one = self.cheapest(self.tariff, size, among=among).routes  # the earliest arrives no later than this does
        one = one.take(np.argsort(one.group))
        deadline[one.group] = np.minimum(deadline[one.group], one.arrival + window)
        question = self.graph.arrays, self.tariff, self.starts, self.requests._replace(deadline=deadline)
        return Priced.read(scan_each_in_layers(*question, one.group, size, size, window, one, self._layered_scratch))

    def near_best(
        self, tariff: Tariff, among: Ints, ceiling: Floats, watched: Ints, most: int
    ) -> tuple[Priced, Floats]:
        """Each request's `most` cheapest routes up to its `ceiling`, and the cost up to which that list is complete.

        Routes are left out that need all the `watched` arcs of one that is no dearer.
        """
        tree = Tree.of(most, len(tariff.load), watched)
        written, complete_to = list_each(*self._question(tariff), ints(among), ceiling, most, tree)
        return Priced.read(written), complete_to

    def _within_limit(self, tariff: Tariff, chosen: Ints, size: Ints, room: Ints, ceiling: Floats) -> Priced:
        question = self._question(tariff)
        found = Priced.read(
            scan_each_in_layers(*question, chosen, size, room, CHEAPEST_ONLY, Routes.join([]), self._layered_scratch)
        )
        return found.take(found.cost < ceiling[found.routes.group])

    def _question(self, tariff: Tariff) -> tuple[GraphArrays, Tariff, Starts, Requests]:
        return self.graph.arrays, tariff, self.starts, self.requests
