"""All routes of a request up to a cost, cheapest first. What a proof of optimality needs beyond the LP's routes.

A backward scan gives the exact cost to go from every node, so a best-first walk only ever extends useful routes.
Most routes differ only where there is plenty of room. So only *watched* arcs count: a partial route is dropped when
another reached the same node with no more transfers, no higher cost before tolls, and only watched arcs of its own.
"""

import heapq
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, subroutine, wide
from engine.network.arcs import boarding_arc, halt_arc, section_arc
from engine.routing.boarding import PLATFORM, SEATED
from engine.routing.graph import GraphArrays, Starts
from engine.routing.labels import START, Found, Requests, arrival_on_foot, first_after, walk_to
from engine.routing.tariff import Tariff, arc_price

ARRIVED = 3  # a kind besides those of edges: the route ends
STEPS_A_ROUTE, MOST_STEPS = 200, 200_000
STEP = np.dtype(
    [
        ("edge", np.int64),  # by which its node was reached
        ("before", np.int32),  # the step of the ride before, or START
        ("rival", np.int32),  # the step that reached the same node before this one, or -1
        ("transfers", np.int32),
        ("cost", np.float64),  # so far, without tolls
        ("toll", np.float64),
    ]
)


class Tree(NamedTuple):
    """The partial routes of one search."""

    steps: np.ndarray  # of STEP
    marks: np.ndarray  # for each step, a bit for each watched arc that it has used
    bit: Ints  # for each arc; -1 if it is not watched

    @classmethod
    def of(cls, routes: int, arcs: int, watched: Ints) -> "Tree":
        steps, bit = min(STEPS_A_ROUTE * routes, MOST_STEPS), np.full(arcs, -1, np.int32)
        bit[watched] = np.arange(len(watched))
        return cls(np.empty(steps, STEP), np.empty((steps, len(watched) // 64 + 1), np.uint64), bit)


@inlined
def _edge_price(graph: GraphArrays, tariff: Tariff, edge: int, room: int, change: float) -> float:
    onward = graph.sections[edge >> 2]
    return arc_price(tariff, halt_arc(onward.call), onward.halt, 1, room) if edge & 3 == SEATED else change


@inlined
def _ride_price(graph: GraphArrays, tariff: Tariff, at: int, room: int) -> float:
    section = graph.sections[at]
    price = arc_price(tariff, section_arc(section.call), section.arrival - section.departure, 1, room)
    return np.inf if tariff.closed[section.call] else price


@inlined
def _arrival(graph: GraphArrays, tariff: Tariff, at: int, target: int, deadline: float) -> float:
    section = graph.sections[at]
    arrival = section.arrival + walk_to(graph, section.to_station, target)
    return arrival if arrival <= deadline and tariff.can_alight[section.call + 1] else np.inf


@inlined
def _node(first: int, edge: int) -> int:
    return 2 * ((edge >> 2) - first) + ((edge & 3) != PLATFORM)


@inlined
def _to_go(to_go: Floats, first: int, edge: int) -> float:
    return to_go[_node(first, edge)] if _node(first, edge) < len(to_go) else np.inf


@subroutine
def _costs_to_go(graph: GraphArrays, tariff: Tariff, first: int, target: int, deadline: float, room: int) -> Floats:
    end = max(first, first_after(graph.departure, deadline))
    to_go = np.empty(2 * (end - first))
    for at in range(end - 1, first - 1, -1):
        section, best = graph.sections[at], _arrival(graph, tariff, at, target, deadline)
        change = tariff.transfer if tariff.can_alight[section.call + 1] else np.inf
        for row in range(section.first_edge, section.end_edge):
            edge = wide(graph.edges[row])
            best = min(best, _edge_price(graph, tariff, edge, room, change) + _to_go(to_go, first, edge))
        to_go[2 * (at - first) + 1] = best = best + _ride_price(graph, tariff, at, room)
        to_go[2 * (at - first)] = min(best, _to_go(to_go, first, 4 * section.following + PLATFORM))
    return to_go


@inlined
def _mark(tariff: Tariff, tree: Tree, step: int, arc: int) -> None:
    tree.steps[step].toll += tariff.toll[arc]
    if tree.bit[arc] >= 0:
        tree.marks[step, tree.bit[arc] >> 6] |= np.uint64(1) << np.uint64(tree.bit[arc] & 63)


@inlined
def _is_beaten(tree: Tree, step: int, ended: bool) -> bool:
    this, rival = tree.steps[step], tree.steps[step].rival
    while rival >= 0:
        other, word = tree.steps[rival], 0
        if other.cost <= this.cost + 1e-7 and (ended or other.transfers <= this.transfers):
            while word < tree.marks.shape[1] and not tree.marks[rival, word] & ~tree.marks[step, word]:
                word += 1
            if word == tree.marks.shape[1]:
                return True
        rival = other.rival
    return False


@subroutine
def _write(graph: GraphArrays, steps: np.ndarray, ride: int, found: Found) -> int:
    legs, end_arc = [(0, 0)][:0], -1
    while ride != START:
        edge, ride = steps[ride].edge, steps[ride].before
        call, seated = graph.sections[edge >> 2].call, edge & 3 == SEATED
        end_arc = halt_arc(call + 1) if end_arc < 0 else end_arc
        if not seated or ride == START or graph.sections[steps[ride].edge >> 2].call != call - 1:
            legs.append((boarding_arc(call, seated), end_arc))
            end_arc = -1
    found.legs.extend(legs[::-1])
    return len(legs)


@subroutine
def list_routes(
    graph: GraphArrays, tariff: Tariff, starts: Starts, requests: Requests, request: int, ceiling: float, most: int,
    tree: Tree, found: Found,
) -> float:  # fmt: skip
    """Append up to `most` unbeaten routes with room for the whole group that cost at most `ceiling`.

    Returns the cost up to which the list is complete.
    """
    start, target, room = requests.start[request], wide(requests.target[request]), wide(requests.size[request])
    deadline = min(float(requests.deadline[request]), ceiling)
    first = first_after(graph.departure, starts.t0[start] - 1.0)
    to_go = _costs_to_go(graph, tariff, first, target, deadline, room)
    latest, count, listed = np.full(len(to_go) + 1, -1, np.int32), 0, 0  # each node's last step; the end's comes last

    # Entries: cost in all, cost so far, the edge to follow, the ride before, transfers.
    on_foot = arrival_on_foot(graph, starts, start, target)
    heap = [(on_foot if on_foot <= deadline else np.inf, 0.0, ARRIVED, START, 0)]
    for row in range(starts.edge_start[start], starts.edge_start[start + 1]):
        edge, counts = wide(starts.edges[row]), wide(starts.first_change[start])
        paid = _edge_price(graph, tariff, edge, room, tariff.transfer * counts)
        heapq.heappush(heap, (paid + _to_go(to_go, first, edge), paid, edge, START, counts * (edge & 3 != SEATED)))

    while heap and heap[0][0] <= ceiling:
        if listed == most or count == len(tree.steps):
            return heap[0][0]
        total, paid, edge, before, transfers = heapq.heappop(heap)
        at, kind, step = edge >> 2, edge & 3, tree.steps[count]
        node = len(to_go) if kind == ARRIVED else _node(first, edge)
        step.edge, step.before, step.rival, step.transfers = edge, before, latest[node], transfers
        step.toll = 0.0 if before == START else tree.steps[before].toll
        for word in range(tree.marks.shape[1]):
            tree.marks[count, word] = 0 if before == START else tree.marks[before, word]
        if kind != ARRIVED and kind != PLATFORM:
            paid += _ride_price(graph, tariff, at, room)
            for arc in range(
                boarding_arc(graph.sections[at].call, kind == SEATED), halt_arc(graph.sections[at].call + 1)
            ):
                _mark(tariff, tree, count, arc)
        step.cost = (total if kind == ARRIVED else paid) - step.toll
        if transfers > tariff.max_transfers or _is_beaten(tree, count, kind == ARRIVED):
            continue
        this, latest[node], count = count, count, count + 1

        if kind == ARRIVED:
            found.heads.append((request, round(total - paid), transfers, _write(graph, tree.steps, before, found)))
            found.costs.append(total)
            listed += 1
        elif kind == PLATFORM:
            for onward in (edge + 1, 4 * graph.sections[at].following + PLATFORM):
                heapq.heappush(heap, (paid + _to_go(to_go, first, onward), paid, onward, before, transfers))
        else:
            section = graph.sections[at]
            heapq.heappush(heap, (paid + _arrival(graph, tariff, at, target, deadline), paid, ARRIVED, this, transfers))
            change = tariff.transfer if tariff.can_alight[section.call + 1] else np.inf
            for row in range(section.first_edge, section.end_edge):
                edge = wide(graph.edges[row])
                price, changes = paid + _edge_price(graph, tariff, edge, room, change), transfers + (edge & 3 != SEATED)
                heapq.heappush(heap, (price + _to_go(to_go, first, edge), price, edge, this, changes))
    return ceiling
