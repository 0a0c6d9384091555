"""Multi-criteria connection scan: a label for each number of transfers, and so the Pareto set of one request."""

from typing import NamedTuple

import numpy as np

from engine.compiling import inlined, subroutine, trailing_zeros, wide
from engine.network.arcs import halt_arc, section_arc
from engine.routing.boarding import PLATFORM, SEATED, edge_kind, edge_section
from engine.routing.costs import TRANSFER_TIE, Party, arc_cost
from engine.routing.labels import (
    START,
    Found,
    Instance,
    Scratch,
    arrival_on_foot,
    first_after,
    first_section,
    offer,
    trace,
    walk_to,
)
from engine.routing.landmarks import TICK, ticks_to

CHEAPEST_ONLY = -1
Criteria = tuple[float, int, float]  # of a route: arrival, transfers, crowding


class Wanted(NamedTuple):
    window: int  # seconds after the earliest arrival, or CHEAPEST_ONLY
    known: Criteria  # a route that prunes the search; infinitely late if there is none


class Label(NamedTuple):
    """A section that has been ridden, or START, and the layers in which one goes on from there."""

    number: int
    crowding: float
    seated_layer: int
    change_layer: int


@inlined
def _relax(instance: Instance, party: Party, scratch: Scratch, first: int, edge: int, reached: Label) -> None:
    graph, costs, (label, crowding, seated_layer, change_layer) = instance.graph, instance.costs, reached
    section, kind, layers = edge_section(edge) - first, edge_kind(edge), costs.max_transfers + 1
    if kind == SEATED:
        onward = graph.sections[np.uint64(edge_section(edge))]
        crowding += arc_cost(costs, halt_arc(onward.call), onward.halt, party)
        offer(scratch, section, 2 * (section * layers + seated_layer) + 1, crowding, 2 * label + 1)
    elif change_layer < layers:
        offer(scratch, section, 2 * (section * layers + change_layer) + (kind != PLATFORM), crowding, 2 * label)


@inlined
def _note_dominator(dominator: np.ndarray, arrival: float, transfers: int, crowding: float) -> None:
    for layer in range(transfers, len(dominator)):
        if crowding < dominator[layer, 1]:
            dominator[layer, 0], dominator[layer, 1] = arrival, crowding - TRANSFER_TIE


@subroutine
def _arrivals(
    instance: Instance, request: int, party: Party, wanted: Wanted, scratch: Scratch, first: int
) -> list[tuple[int, int, float, int]]:
    """Arrival, transfers, crowding and label of routes among which are all that matter."""
    (graph, costs, starts, requests), (window, known) = instance, wanted
    start, target, layers = requests.start[request], requests.target[request], costs.max_transfers + 1
    arrivals, stop = [(0, 0, 0.0, 0)][:0], float(requests.deadline[request])
    # For each layer, arrival and crowding of a route with no more transfers. It dominates what is later and no cheaper.
    dominator = np.full((layers, 2), np.inf)
    _note_dominator(dominator, known[0], known[1], known[2])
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
        if edge_section(starts.edges[row]) < end:
            at_start = Label(wide(START), 0.0, wide(0), wide(starts.first_change[start]))
            _relax(instance, party, scratch, first, starts.edges[row], at_start)

    for word in range((end - first + 63) >> 6):
        while reached[word]:
            at = wide(64 * word + trailing_zeros(reached[word]))
            reached[word] &= reached[word] - np.uint64(1)
            section = graph.sections[np.uint64(first + at)]
            # No route arrives before these times if it waits here, or if it takes this section.
            wait_until = section.departure + TICK * ticks[section.station]
            ride_until = section.arrival + TICK * ticks[section.to_station]
            ride = arc_cost(costs, section_arc(section.call), section.arrival - section.departure, party)
            ride = np.inf if costs.closed[section.call] or ride_until > stop else ride
            can_alight = costs.can_alight[section.call + 1]
            # A label is of use only if it is clearly cheaper than all with fewer transfers.
            wait_bar = ride_bar = np.inf if wait_until <= stop else -np.inf
            for layer in range(layers):
                label = at * layers + layer
                waiting, riding = cost[2 * label], cost[2 * label + 1]
                cost[2 * label] = cost[2 * label + 1] = np.inf
                if min(waiting, riding) == np.inf:
                    continue
                wait_bar = min(wait_bar, dominator[layer, 1]) if wait_until > dominator[layer, 0] else wait_bar
                ride_bar = min(ride_bar, dominator[layer, 1]) if ride_until > dominator[layer, 0] else ride_bar
                if waiting < wait_bar and section.following < end:
                    wait_bar, later = waiting - TRANSFER_TIE, section.following - first
                    offer(scratch, later, 2 * (later * layers + layer), waiting, scratch.origin[2 * label])
                crowding = min(waiting, riding) + ride
                if crowding >= ride_bar:
                    continue
                ride_bar = crowding - TRANSFER_TIE
                scratch.origin[2 * label + 1] = scratch.origin[2 * label + (riding <= waiting)]
                for row in range(section.first_edge, section.end_edge):
                    if edge_section(graph.edges[row]) < end:
                        ridden = Label(label, crowding, layer, layer + 1 if can_alight else layers)
                        _relax(instance, party, scratch, first, graph.edges[row], ridden)
                if can_alight and scratch.first_goal[section.to_station] == 0:
                    arrival = section.arrival + walk_to(graph, section.to_station, target)
                    if arrival <= stop:
                        arrivals.append((int(arrival), layer, crowding, label))
                        _note_dominator(dominator, arrival, layer, crowding)
                        stop = min(stop, arrival + (crowding + layer * costs.transfer if window < 0 else window))

    for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
        scratch.first_goal[graph.approach_station[row]] = -1
    return [entry for entry in arrivals if entry[0] <= stop]


@subroutine
def pareto_scan(instance: Instance, request: int, party: Party, wanted: Wanted, scratch: Scratch, found: Found) -> None:
    """Append the routes that no other dominates in arrival, transfers and crowding, up to a window after the earliest.

    With a window of CHEAPEST_ONLY, append just the cheapest route.
    """
    graph, costs, window = instance.graph, instance.costs, wanted.window
    first = first_section(instance, instance.requests.start[request])
    arrivals = _arrivals(instance, request, party, wanted, scratch, first)
    for this in arrivals:
        arrival, transfers, crowding, label = this
        cost, dominated = arrival + transfers * costs.transfer + crowding, False
        for other in arrivals:
            if window == CHEAPEST_ONLY:
                dominated |= (other[0] + other[1] * costs.transfer + other[2], other[3]) < (cost, label)
            elif other[0] == arrival and other[1] == transfers:
                dominated |= (other[2], other[3]) < (crowding, label)
            else:
                dominated |= other[0] <= arrival and other[1] <= transfers and other[2] < crowding + TRANSFER_TIE
        if not dominated:
            legs, _ = trace(graph, scratch.origin, first, costs.max_transfers + 1, label, found)
            found.heads.append((request, arrival, transfers, legs))
            found.costs.append(cost)
