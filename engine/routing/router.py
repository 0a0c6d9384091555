"""The searches as Python sees them. In the routes they return, `group` is the request."""

import numpy as np

from engine.arrays import Floats, Ints, distinct_rows, ints
from engine.routing.batches import Holdings, enumerate_each, pareto_scan_each, scan_in_turn, scan_together
from engine.routing.costs import TRANSFER_TIE, ArcCosts
from engine.routing.enumeration import Tree
from engine.routing.graph import Graph, Starts
from engine.routing.labels import Ceilings, Instance, Requests, Scratch
from engine.routing.pareto_scan import CHEAPEST_ONLY
from engine.routing.routes import CostedRoutes, Routes
from engine.routing.scratches import scratches
from engine.routing.threads import side_by_side
from engine.tuning import TUNING


class Router:
    """Answers a fixed list of requests under changing costs. One router, one calling thread."""

    def __init__(
        self, graph: Graph, starts: Starts, requests: Requests, costs: ArcCosts, expected: Ints | None = None
    ) -> None:
        """`expected` times of arrival only make searches faster."""
        self.graph, self.starts, self.requests, self.costs = graph, starts, requests, costs
        self.everyone = ints(np.arange(len(requests.start)))
        self._no_ceiling = np.full(len(self.everyone), np.inf)
        self._guess = (self._no_ceiling if expected is None else expected).astype(float)
        self._lag = np.zeros(len(starts.t0))

    @property
    def _scratch(self) -> Scratch:
        return scratches.fitting(self.graph, 1)

    @property
    def _layered_scratch(self) -> Scratch:
        return scratches.fitting(self.graph, self.costs.max_transfers + 1)

    def representatives(self) -> tuple[Ints, Ints]:
        """One of each kind of request, those with one start together; and for each request, the one that it is like."""
        asking, kind = distinct_rows(*self.requests)
        return asking, asking[kind]

    def batches(self, requests: Ints) -> list[Ints]:
        """These requests in order, in parts that are each searched in a fraction of a second."""
        size = int(np.clip(TUNING.sections_a_search // (self.graph.most_in_horizon + 1), 1, TUNING.largest_batch))
        return [requests[first : first + size] for first in range(0, len(requests), size)]

    def earliest(self, among: Ints | None = None) -> Routes:
        """Earliest arrival, then fewest transfers, whatever the loads."""
        costs = self.costs._replace(transfer=TRANSFER_TIE)
        return self.cheapest(costs, room=np.zeros_like(self.everyone), among=among).routes

    def cheapest(
        self, costs: ArcCosts, room: Ints, ceiling: Floats | None = None, among: Ints | None = None
    ) -> CostedRoutes:
        """Each request's cheapest route for one more passenger that has `room` places and costs below `ceiling`.

        Requests with one start share a scan, which asks only for the least room among them. Those whose route then
        turns out too narrow go round again.
        """
        ceiling = self._no_ceiling if ceiling is None else ceiling
        pending, parts = self.everyone if among is None else among, []
        while len(pending):
            found, too_many = self._scan_together(costs, room, ceiling, pending)
            narrow = np.zeros(found.routes.total, bool)
            if room.any():
                route, arcs = found.routes.arcs()
                free = costs.limit[arcs] - costs.load[arcs]
                narrow[route[np.maximum(free, 0) < room[found.routes.group[route]]]] = True
            parts.append(found.take(~narrow) if narrow.any() else found)
            if len(too_many):
                parts.append(self._within_limit(costs, too_many, np.ones_like(room), room, ceiling))
            pending = found.routes.group[narrow]
        return CostedRoutes.join(parts)

    def in_turn(
        self, order: Ints, load: Ints, ceiling: Floats | None = None, first: CostedRoutes | None = None
    ) -> Routes:
        """One request after the other takes the route that adds least at the current `load`, which is updated.

        Loads only rise, so a route that was cheapest at first and has not become dearer needs no new search.
        `first` may give those routes, as found at this load or a lower one.
        """
        ceiling = self._no_ceiling if ceiling is None else ceiling
        if first is None:
            first = self.cheapest(self.costs._replace(load=load), self.requests.size, ceiling, ints(order))
        parts, holdings = [], self._holdings(first, counted=False)
        ahead = max(TUNING.fewest_ahead, len(self.everyone) // TUNING.looks_ahead)
        if not self._is_heavy(min(ahead, len(order))):
            return self._turns(ints(order), load, ceiling, holdings).routes
        for batch in np.split(ints(order), range(ahead, len(order), ahead)):
            parts.append(self._turns(batch, load, ceiling, self._look_ahead(batch, load, ceiling, holdings)).routes)
        return Routes.join(parts)

    def _look_ahead(self, batch: Ints, load: Ints, ceiling: Floats, holdings: Holdings) -> Holdings:
        """Search for the next few side by side, at the present load. Most of those routes will hold at their turn."""
        looking = [
            (part, holdings._replace(taking=False, lag=holdings.lag.copy()))
            for part in np.array_split(batch, TUNING.parts)
        ]
        found = CostedRoutes.join(side_by_side(lambda one: self._turns(one[0], load, ceiling, one[1]), looking))
        group = found.routes.group
        holdings.lag[self.requests.start[group]] = np.maximum(found.cost - holdings.floor[group], 0)
        return self._holdings(found, counted=False)._replace(lag=np.zeros_like(holdings.lag))

    def reconsider(self, order: Ints, held: Routes, load: Ints, ceiling: Floats, floor: Floats) -> Routes:
        """Each request in turn gives up the route it holds, which is counted in `load`, and takes its cheapest.

        No route of a request costs less than its `floor`.
        """
        holdings = self._holdings(CostedRoutes(held, floor[held.group]), counted=True)._replace(floor=floor)
        return self._turns(ints(order), load, ceiling, holdings).routes

    def _holdings(self, held: CostedRoutes, counted: bool) -> Holdings:
        row, floor = np.full(len(self.everyone), -1, np.int32), self._no_ceiling.copy()
        row[held.routes.group], floor[held.routes.group] = np.arange(held.routes.total), held.cost
        return Holdings(held.routes, row, floor, counted, True, self._lag)

    def _turns(self, order: Ints, load: Ints, ceiling: Floats, holdings: Holdings) -> CostedRoutes:
        costs, size = self.costs._replace(load=load), self.requests.size
        parts, ceilings = [], Ceilings(ceiling, self._guess)
        while len(order):
            written, done = scan_in_turn(self._instance(costs), order, ceilings, holdings, self._scratch)
            parts.append(CostedRoutes.read(written))
            if done < len(order):
                parts.append(self._within_limit(costs, order[done : done + 1], size, size, ceiling))
                if holdings.taking:
                    load[parts[-1].routes.arcs()[1]] += size[order[done]]
            order = order[done + 1 :]
        return CostedRoutes.join(parts)

    def _is_heavy(self, requests: int) -> bool:
        return requests * self.graph.most_in_horizon >= TUNING.least_for_threads

    def _scan_together(self, costs: ArcCosts, room: Ints, ceiling: Floats, among: Ints) -> tuple[CostedRoutes, Ints]:
        """Also returns the requests whose cheapest route has too many transfers."""
        order, instance = among[np.argsort(self.requests.start[among], kind="stable")], self._instance(costs)
        parts, ceilings = [order], Ceilings(ceiling, self._guess)
        heavy, is_priced = self._is_heavy(len(order)), costs.dual is not self.costs.dual
        if heavy or (is_priced and len(order) * self.graph.most_in_horizon >= TUNING.least_priced_for_threads):
            begins = np.flatnonzero(np.diff(self.requests.start[order])) + 1
            count = TUNING.parts if heavy else 2
            cuts = np.searchsorted(begins, len(order) * np.arange(1, count) / count)
            parts = np.split(order, begins[np.unique(cuts[cuts < len(begins)])])
        scans = side_by_side(lambda part: scan_together(instance, part, room, ceilings, self._scratch), parts)
        too_many = ints([request for _, requests in scans for request in requests])
        return CostedRoutes.join([CostedRoutes.read(written) for written, _ in scans]), too_many

    def pareto(self, window: int, among: Ints) -> CostedRoutes:
        """The routes that no other dominates in arrival, transfers and the crowding that the group alone would add."""
        size, deadline = self.requests.size, self.requests.deadline.copy()
        one = self.cheapest(self.costs, size, among=among).routes  # the earliest arrives no later than this does
        one = one.take(np.argsort(one.group))
        deadline[one.group] = np.minimum(deadline[one.group], one.arrival + window)
        instance = self._instance(self.costs)._replace(requests=self.requests._replace(deadline=deadline))
        return CostedRoutes.read(
            pareto_scan_each(instance, one.group, (size, size), window, one, self._layered_scratch)
        )

    def enumerate_routes(
        self, costs: ArcCosts, among: Ints, ceiling: Floats, enforced: Ints, most: int
    ) -> tuple[CostedRoutes, Floats]:
        """Each request's `most` cheapest routes up to its `ceiling`, and the cost up to which that list is complete.

        Routes are left out that need all the `enforced` arcs of one that is no dearer.
        """
        tree = Tree.of(most, costs, enforced)
        written, complete_to = enumerate_each(self._instance(costs), ints(among), ceiling, most, tree)
        return CostedRoutes.read(written), complete_to

    def _within_limit(self, costs: ArcCosts, chosen: Ints, size: Ints, room: Ints, ceiling: Floats) -> CostedRoutes:
        instance = self._instance(costs)
        found = CostedRoutes.read(
            pareto_scan_each(instance, chosen, (size, room), CHEAPEST_ONLY, Routes.join([]), self._layered_scratch)
        )
        return found.take(found.cost < ceiling[found.routes.group])

    def _instance(self, costs: ArcCosts) -> Instance:
        return Instance(self.graph.arrays, costs, self.starts, self.requests)
