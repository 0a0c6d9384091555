"""Where searches keep their labels."""

import threading

from engine.routing.graph import Graph
from engine.routing.labels import Scratch


class _Scratches(threading.local):
    """Each thread keeps its scratch space: on a large network, filling a new one takes as long as many searches."""

    def __init__(self) -> None:
        self._kept: dict[bool, tuple[tuple[int, ...], Scratch]] = {}

    def fitting(self, graph: Graph, layers: int) -> Scratch:
        sizes = len(graph.changes.start), len(graph.arrays.boards), len(graph.arrays.run_start)
        shape, kept = (graph.most_in_horizon, *sizes, layers), self._kept.get(layers > 1)
        if kept is None or kept[0] != shape:
            kept = self._kept[layers > 1] = shape, Scratch.of(*shape)
        return kept[1]


scratches = _Scratches()
