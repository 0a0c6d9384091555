"""The search that counts transfers: a label for each number of them, and so the whole Pareto set of one request."""

import numpy as np

from engine.compiling import inlined, subroutine, trailing_zeros, wide
from engine.network.arcs import halt_arc, section_arc
from engine.routing.boarding import PLATFORM, SEATED
from engine.routing.graph import GraphArrays, Starts
from engine.routing.labels import (
    START,
    Found,
    Requests,
    Scratch,
    arrival_on_foot,
    first_after,
    offer,
    trace,
    walk_to,
)
from engine.routing.landmarks import TICK, ticks_to
from engine.routing.tariff import TRANSFER_TIE, Tariff, arc_price

CHEAPEST_ONLY = -1
Outcome = tuple[float, int, float]  # of a route: arrival, transfers, price


@inlined
def _follow(
    graph: GraphArrays, tariff: Tariff, scratch: Scratch, edge: int, first: int, label: int, size: int, room: int,
    price: float, seated_layer: int, change_layer: int,
) -> None:  # fmt: skip
    section, kind, layers = (edge >> 2) - first, edge & 3, tariff.max_transfers + 1
    if kind == SEATED:
        onward = graph.sections[np.uint64(edge >> 2)]
        price += arc_price(tariff, halt_arc(onward.call), onward.halt, size, room)
        offer(scratch, section, 2 * (section * layers + seated_layer) + 1, price, 2 * label + 1)
    elif change_layer < layers:
        offer(scratch, section, 2 * (section * layers + change_layer) + (kind != PLATFORM), price, 2 * label)


@inlined
def _note_rival(rival: np.ndarray, arrival: float, transfers: int, price: float) -> None:
    for layer in range(transfers, len(rival)):
        if price < rival[layer, 1]:
            rival[layer, 0], rival[layer, 1] = arrival, price - TRANSFER_TIE


@subroutine
def _arrivals(
    graph: GraphArrays, tariff: Tariff, starts: Starts, requests: Requests, request: int, size: int, room: int,
    window: int, known: Outcome, scratch: Scratch, first: int,
) -> list[tuple[int, int, float, int]]:  # fmt: skip
    """Arrival, transfers, price and label of routes among which are all that matter. Prices leave out transfers."""
    start, target, layers = requests.start[request], requests.target[request], tariff.max_transfers + 1
    arrivals, stop = [(0, 0, 0.0, 0)][:0], float(requests.deadline[request])
    # For each layer, arrival and price of a route with no more transfers. It beats what is later and no cheaper.
    rival = np.full((layers, 2), np.inf)
    _note_rival(rival, known[0], known[1], known[2])
    on_foot = arrival_on_foot(graph, starts, start, target)
    if on_foot <= stop:
        arrivals.append((int(on_foot), 0, 0.0, START))
        stop = min(stop, on_foot)
    end = first_after(graph.departure, stop)
    cost, reached, ticks = scratch.cost, scratch.reached, scratch.ticks
    ticks_to(graph.landmarks, target, ticks)
    for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
        scratch.first_goal[graph.approach_station[row]] = 0
    for row in range(starts.edge_start[start], starts.edge_start[start + 1]):
        if starts.edges[row] >> 2 < end:
            edge = starts.edges[row]
            _follow(graph, tariff, scratch, edge, first, START, size, room, 0.0, 0, starts.first_change[start])

    for word in range((end - first + 63) >> 6):
        while reached[word]:
            at = wide(64 * word + trailing_zeros(reached[word]))
            reached[word] &= reached[word] - np.uint64(1)
            section = graph.sections[np.uint64(first + at)]
            # No route arrives before these times if it waits here, or if it takes this section.
            wait_until = section.departure + TICK * ticks[section.station]
            ride_until = section.arrival + TICK * ticks[section.to_station]
            ride = arc_price(tariff, section_arc(section.call), section.arrival - section.departure, size, room)
            ride = np.inf if tariff.closed[section.call] or ride_until > stop else ride
            can_alight = tariff.can_alight[section.call + 1]
            # A label is of use only if it is clearly cheaper than all with fewer transfers.
            wait_bar = ride_bar = np.inf if wait_until <= stop else -np.inf
            for layer in range(layers):
                label = at * layers + layer
                waiting, riding = cost[2 * label], cost[2 * label + 1]
                cost[2 * label] = cost[2 * label + 1] = np.inf
                if min(waiting, riding) == np.inf:
                    continue
                wait_bar = min(wait_bar, rival[layer, 1]) if wait_until > rival[layer, 0] else wait_bar
                ride_bar = min(ride_bar, rival[layer, 1]) if ride_until > rival[layer, 0] else ride_bar
                if waiting < wait_bar and section.following < end:
                    wait_bar, later = waiting - TRANSFER_TIE, section.following - first
                    offer(scratch, later, 2 * (later * layers + layer), waiting, scratch.origin[2 * label])
                price = min(waiting, riding) + ride
                if price >= ride_bar:
                    continue
                ride_bar = price - TRANSFER_TIE
                scratch.origin[2 * label + 1] = scratch.origin[2 * label + (riding <= waiting)]
                for row in range(section.first_edge, section.end_edge):
                    if graph.edges[row] >> 2 < end:
                        edge, changed = graph.edges[row], layer + 1 if can_alight else layers
                        _follow(graph, tariff, scratch, edge, first, label, size, room, price, layer, changed)
                if can_alight and scratch.first_goal[section.to_station] == 0:
                    arrival = section.arrival + walk_to(graph, section.to_station, target)
                    if arrival <= stop:
                        arrivals.append((int(arrival), layer, price, label))
                        _note_rival(rival, arrival, layer, price)
                        stop = min(stop, arrival + (price + layer * tariff.transfer if window < 0 else window))

    for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
        scratch.first_goal[graph.approach_station[row]] = -1
    return [entry for entry in arrivals if entry[0] <= stop]


@subroutine
def scan_layers(
    graph: GraphArrays, tariff: Tariff, starts: Starts, requests: Requests, request: int, size: int, room: int,
    window: int, known: Outcome, scratch: Scratch, found: Found,
) -> None:  # fmt: skip
    """Append the routes that no other beats in arrival, transfers and price, up to `window` after the earliest.

    With a window of CHEAPEST_ONLY, append just the cheapest route.
    """
    first = first_after(graph.departure, starts.t0[requests.start[request]] - 1.0)
    arrivals = _arrivals(graph, tariff, starts, requests, request, size, room, window, known, scratch, first)
    for this in arrivals:
        arrival, transfers, price, label = this
        cost, beaten = arrival + transfers * tariff.transfer + price, False
        for other in arrivals:
            if window == CHEAPEST_ONLY:
                beaten |= (other[0] + other[1] * tariff.transfer + other[2], other[3]) < (cost, label)
            elif other[0] == arrival and other[1] == transfers:
                beaten |= (other[2], other[3]) < (price, label)
            else:
                beaten |= other[0] <= arrival and other[1] <= transfers and other[2] < price + TRANSFER_TIE
        if not beaten:
            legs, _ = trace(graph, scratch.origin, first, tariff.max_transfers + 1, label, found)
            found.heads.append((request, arrival, transfers, legs))
            found.costs.append(cost)
