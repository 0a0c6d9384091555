"""Enumeration of a request's routes up to a cost, cheapest first: what a proof needs beyond the LP's routes.

A backward scan gives the exact cost to go from every node, so a best-first walk only ever extends useful routes.
Most routes differ only where there is plenty of room. So only *enforced* arcs count: a partial route is dropped when
another reached the same node with no more transfers, no higher cost before their duals, and a subset of its enforced
arcs; or when a whole route with such a subset costs no more than it still can, which a second backward scan tells.
"""

import heapq
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, subroutine, wide
from engine.network.arcs import boarding_arc, halt_arc, section_arc
from engine.routing.boarding import BOARD, PLATFORM, SEATED, edge_kind, edge_section, edge_to
from engine.routing.costs import ArcCosts, Party, arc_cost
from engine.routing.graph import GraphArrays
from engine.routing.labels import (
    START,
    Found,
    Instance,
    arrival_on_foot,
    first_after,
    first_section,
    walk_to,
)
from engine.tuning import TUNING

ARRIVED = 3  # a kind besides those of edges: the route ends
STEP = np.dtype(
    [
        ("edge", np.int64),  # by which its node was reached
        ("before", np.int32),  # the step of the ride before, or START
        ("sibling", np.int32),  # the step that reached the same node before this one, or -1
        ("transfers", np.int32),
        ("cost", np.float64),  # so far, without the enforced arcs' dual prices
        ("dual", np.float64),
    ]
)


class Tree(NamedTuple):
    """The partial routes of one search."""

    steps: np.ndarray  # of STEP
    marks: np.ndarray  # for each step, a bit for each enforced arc that it has used
    bit: Ints  # for each arc; -1 if it is not enforced
    toll_free: ArcCosts  # without the enforced arcs' dual prices

    @classmethod
    def of(cls, routes: int, costs: ArcCosts, enforced: Ints) -> "Tree":
        steps, bit = min(TUNING.labels_a_route * routes, TUNING.most_labels), np.full(len(costs.load), -1, np.int32)
        bit[enforced], dual = np.arange(len(enforced)), costs.dual.copy()
        dual[enforced] = 0
        marks = np.empty((steps, len(enforced) // 64 + 1), np.uint64)
        return cls(np.empty(steps, STEP), marks, bit, costs._replace(dual=dual))


@inlined
def _edge_cost(graph: GraphArrays, costs: ArcCosts, edge: int, room: int, change: float) -> float:
    onward = graph.sections[edge_section(edge)]
    return arc_cost(costs, halt_arc(onward.call), onward.halt, Party(1, room)) if edge_kind(edge) == SEATED else change


@inlined
def _ride_cost(graph: GraphArrays, costs: ArcCosts, at: int, room: int) -> float:
    section = graph.sections[at]
    price = arc_cost(costs, section_arc(section.call), section.arrival - section.departure, Party(1, room))
    return np.inf if costs.closed[section.call] else price


@inlined
def _arrival(graph: GraphArrays, costs: ArcCosts, at: int, target: int, deadline: float) -> float:
    section = graph.sections[at]
    arrival = section.arrival + walk_to(graph, section.to_station, target)
    return arrival if arrival <= deadline and costs.can_alight[section.call + 1] else np.inf


@inlined
def _node(first: int, edge: int) -> int:
    return 2 * (edge_section(edge) - first) + (edge_kind(edge) != PLATFORM)


@inlined
def _to_go(to_go: Floats, first: int, edge: int) -> float:
    return to_go[_node(first, edge)] if _node(first, edge) < len(to_go) else np.inf


@subroutine
def _costs_to_go(graph: GraphArrays, costs: ArcCosts, first: int, target: int, deadline: float, room: int) -> Floats:
    end = max(first, first_after(graph.departure, deadline))
    to_go = np.empty(2 * (end - first))
    for at in range(end - 1, first - 1, -1):
        section, best = graph.sections[at], _arrival(graph, costs, at, target, deadline)
        change = costs.transfer if costs.can_alight[section.call + 1] else np.inf
        for row in range(section.first_edge, section.end_edge):
            edge = wide(graph.edges[row])
            best = min(best, _edge_cost(graph, costs, edge, room, change) + _to_go(to_go, first, edge))
        to_go[2 * (at - first) + 1] = best = best + _ride_cost(graph, costs, at, room)
        to_go[2 * (at - first)] = min(best, _to_go(to_go, first, edge_to(section.following, PLATFORM)))
    return to_go


@inlined
def _mark(costs: ArcCosts, tree: Tree, step: int, arc: int) -> None:
    if tree.bit[arc] >= 0:
        tree.steps[step].dual += costs.dual[arc]
        tree.marks[step, tree.bit[arc] >> 6] |= np.uint64(1) << np.uint64(tree.bit[arc] & 63)


@inlined
def _is_dominated(tree: Tree, step: int, sibling: int, cost: float, transfers: int) -> bool:
    while sibling >= 0:
        other, word = tree.steps[sibling], 0
        if other.cost <= cost + 1e-7 and other.transfers <= transfers:
            while word < tree.marks.shape[1] and not tree.marks[sibling, word] & ~tree.marks[step, word]:
                word += 1
            if word == tree.marks.shape[1]:
                return True
        sibling = other.sibling
    return False


@subroutine
def _write(graph: GraphArrays, steps: np.ndarray, ride: int, found: Found) -> int:
    legs, end_arc = [(0, 0)][:0], -1
    while ride != START:
        edge, ride = steps[ride].edge, steps[ride].before
        call, seated = graph.sections[edge_section(edge)].call, edge_kind(edge) == SEATED
        end_arc = halt_arc(call + 1) if end_arc < 0 else end_arc
        if not seated or ride == START or graph.sections[edge_section(steps[ride].edge)].call != call - 1:
            legs.append((boarding_arc(call, seated), end_arc))
            end_arc = -1
    found.legs.extend(legs[::-1])
    return len(legs)


@subroutine
def list_routes(instance: Instance, request: int, ceiling: float, most: int, tree: Tree, found: Found) -> float:
    """Append up to `most` undominated routes with room for the whole group that cost at most `ceiling`.

    Returns the cost up to which the list is complete.
    """
    graph, costs, starts, requests = instance
    start, target, room = requests.start[request], wide(requests.target[request]), wide(requests.size[request])
    deadline = min(float(requests.deadline[request]), ceiling)
    first = first_section(instance, start)
    to_go = _costs_to_go(graph, costs, first, target, deadline, room)
    least_to_go = _costs_to_go(graph, tree.toll_free, first, target, deadline, room)
    latest, count, listed = np.full(len(to_go) + 1, -1, np.int32), 0, 0  # each node's last step; the end's comes last

    # Entries: cost in all, cost so far, the edge to follow, the ride before, transfers.
    on_foot = arrival_on_foot(graph, starts, start, target)
    heap = [(on_foot if on_foot <= deadline else np.inf, 0.0, ARRIVED, START, 0)]
    for row in range(starts.edge_start[start], starts.edge_start[start + 1]):
        edge, counts = wide(starts.edges[row]), wide(starts.first_change[start])
        paid = _edge_cost(graph, costs, edge, room, costs.transfer * counts)
        heapq.heappush(
            heap, (paid + _to_go(to_go, first, edge), paid, edge, START, counts * (edge_kind(edge) != SEATED))
        )

    while heap and heap[0][0] <= ceiling:
        if listed == most or count == len(tree.steps):
            return heap[0][0]
        total, paid, edge, before, transfers = heapq.heappop(heap)
        at, kind, step = edge_section(edge), edge_kind(edge), tree.steps[count]
        node = len(to_go) if kind == ARRIVED else _node(first, edge)
        step.edge, step.before, step.sibling, step.transfers = edge, before, latest[node], transfers
        step.dual = 0.0 if before == START else tree.steps[before].dual
        for word in range(tree.marks.shape[1]):
            tree.marks[count, word] = 0 if before == START else tree.marks[before, word]
        least = total - step.dual if kind == ARRIVED else paid - step.dual + least_to_go[node]
        if kind != ARRIVED and kind != PLATFORM:
            paid += _ride_cost(graph, costs, at, room)
            for arc in range(
                boarding_arc(graph.sections[at].call, kind == SEATED), halt_arc(graph.sections[at].call + 1)
            ):
                _mark(costs, tree, count, arc)
        step.cost = (total if kind == ARRIVED else paid) - step.dual
        if transfers > costs.max_transfers or _is_dominated(tree, count, wide(latest[-1]), least, costs.max_transfers):
            continue
        if _is_dominated(tree, count, wide(step.sibling), step.cost, transfers):
            continue
        this, latest[node], count = count, count, count + 1

        if kind == ARRIVED:
            found.heads.append((request, round(total - paid), transfers, _write(graph, tree.steps, before, found)))
            found.costs.append(total)
            listed += 1
        elif kind == PLATFORM:
            for onward in (edge_to(at, BOARD), edge_to(graph.sections[at].following, PLATFORM)):
                heapq.heappush(heap, (paid + _to_go(to_go, first, onward), paid, onward, before, transfers))
        else:
            section = graph.sections[at]
            heapq.heappush(heap, (paid + _arrival(graph, costs, at, target, deadline), paid, ARRIVED, this, transfers))
            change = costs.transfer if costs.can_alight[section.call + 1] else np.inf
            for row in range(section.first_edge, section.end_edge):
                edge = wide(graph.edges[row])
                price, changes = (
                    paid + _edge_cost(graph, costs, edge, room, change),
                    transfers + (edge_kind(edge) != SEATED),
                )
                heapq.heappush(heap, (price + _to_go(to_go, first, edge), price, edge, this, changes))
    return ceiling
