"""The journey planner and its store of paths, as Python sees them."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.routing.graph import Graph
from engine.routing.paths import END, NODE, Paths, as_nodes
from engine.routing.profile_scan import EMPTY, Lines, Memory, Planner, after_alighting
from engine.routing.routes import Routes
from engine.tuning import TUNING

FIRST_ROOM = 2**16  # answers for those left behind, a power of two; enough for a cancellation
Answer = TypeVar("Answer")


class JourneyPlanner:
    """For departures between two times. Paths stay valid as long as it lives. One planner, one thread."""

    def __init__(self, graph: Graph, closed: Flags, can_alight: Flags, window: tuple[int, int], targets: int) -> None:
        self.graph, departures = graph, graph.departures
        first, end = np.searchsorted(graph.arrays.departure, (window[0], window[1] + 1)).tolist()
        leaving = departures.station_start, departures.section, ints(departures.time)
        lines = Lines(
            graph.arrays.sections, graph.arrays.edges, closed, can_alight, graph.changes, *leaving, first, end
        )
        slots = max(1, min(targets, TUNING.planner_labels // (end - first + 1)))
        nowhere = np.full(len(graph.changes.start) - 1, EMPTY, np.int32)
        labels = np.empty((slots, end - first, 2), np.int32)
        memory = Memory(labels, nowhere, np.empty(slots, np.int32), *_hash_table(FIRST_ROOM), np.zeros(2, np.int32))
        self.arrays = Planner(lines, memory, Paths(np.empty(8 * FIRST_ROOM, NODE), np.zeros(1, np.int32)))

    @property
    def nodes(self) -> np.ndarray:
        return self.arrays.paths.nodes[: self.arrays.paths.used[0]]

    def run(self, work: Callable[..., Answer], *arguments: Any) -> Answer:
        """Call a kernel that takes the planner first and may add paths; again with more room if that ran out."""
        before = len(self.nodes)
        while True:
            answer = work(self.arrays, *arguments)
            if self.arrays.paths.used[0] <= len(self.arrays.paths.nodes):
                return answer
            self.arrays.paths.used[0] = before
            self._grow()

    def store(self, routes: Routes, target: Ints) -> Ints:
        """A path for each route, given its destination."""
        first = len(self.nodes)
        nodes, paths = as_nodes(routes, self.graph.section_of, target, first)
        while first + len(nodes) > len(self.arrays.paths.nodes):
            self._grow()
        self.arrays.paths.nodes[first : first + len(nodes)] = nodes
        self.arrays.paths.used[0] += len(nodes)
        return paths

    def after_alighting(self, ridden: Ints, target: Ints) -> Ints:
        order, paths = np.argsort(target, kind="stable"), np.empty(len(target), np.int32)
        paths[order] = self.run(after_alighting, ints(ridden[order]), ints(target[order]))
        return paths

    def sections(self, path: int) -> list[int]:
        found, nodes = [], self.nodes
        while (at := int(nodes["section"][path])) != END:
            found.append(at)
            path = nodes["next"][path]
        return found

    def _grow(self) -> None:
        lines, memory, paths = self.arrays
        nodes = np.empty(4 * len(paths.nodes), NODE)  # costs no memory until it is written
        nodes[: paths.used[0]] = self.nodes
        keys, answers = _hash_table(4 * len(memory.keys))
        memory.counts[1] = 0
        self.arrays = Planner(lines, memory._replace(keys=keys, answers=answers), paths._replace(nodes=nodes))


def _hash_table(size: int) -> tuple[np.ndarray, Ints]:
    return np.full(size, EMPTY, np.int64), np.empty(size, np.int32)
