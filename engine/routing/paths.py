"""Routes as linked nodes, a section each. Routes to one destination share their tails, and joining two is cheap."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, ints, offsets, owners
from engine.compiling import inlined
from engine.network.arcs import boarding_arc, halt_arc
from engine.routing.routes import Routes

NO_PATH = -1
END = -1

# A path is the number of its first node. The last node has the section END, and the time of arrival as its `next`.
# Every other node's `next` has a lower number than itself.
NODE = np.dtype([("section", np.int32), ("next", np.int32), ("target", np.int32), ("seated", np.int32)])


class Paths(NamedTuple):
    nodes: np.ndarray  # of NODE
    used: Ints  # one number; beyond the length of `nodes` once they have run out


@inlined
def prepend(paths: Paths, section: int, seated: bool, rest: int, target: int) -> int:
    number = paths.used[0]
    if number >= len(paths.nodes):
        paths.used[0] = len(paths.nodes) + 1
        return NO_PATH
    node = paths.nodes[number]
    node.section, node.next, node.target, node.seated = section, rest, target, seated
    paths.used[0] += 1
    return number


def as_nodes(routes: Routes, section_of: Ints, target: Ints, first: int) -> tuple[np.ndarray, Ints]:
    """Nodes to be stored from number `first` on, and each route's path, whose nodes count down without a gap."""
    route, calls, seated, step = routes.sections()
    sections = np.bincount(route, minlength=routes.total)
    start = offsets(sections + 1)
    head = start[1:] - 1
    nodes, place = np.zeros(start[-1], NODE), head[route] - step
    nodes["section"], nodes["next"], nodes["target"] = END, first + np.arange(len(nodes)) - 1, target[owners(start)]
    nodes["next"][start[:-1]] = routes.arrival
    nodes["section"][place], nodes["seated"][place] = section_of[calls], seated
    return nodes, ints(first + head)


def legs_of(who: Ints, call: Ints, seated: np.ndarray, people: int) -> tuple[Ints, Ints, Ints]:
    """From sections ridden, by person and in order: each person's first leg, and the legs' first and end arcs."""
    goes_on = np.zeros(len(who), bool)
    goes_on[1:] = (who[1:] == who[:-1]) & (call[1:] == call[:-1] + 1) & (seated[1:] != 0)
    begins, ends = ~goes_on, ~np.append(goes_on, False)[1:]
    leg_start = offsets(np.bincount(who[begins], minlength=people))
    return leg_start, ints(boarding_arc(call[begins], seated[begins] != 0)), ints(halt_arc(call[ends] + 1))
