"""Connection scan: the cheapest routes from one start to many destinations, in one pass over reachable sections.

The scan ignores the transfer limit, which almost never binds; a route that breaks it is searched again in layers.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, subroutine, trailing_zeros, wide
from engine.network.arcs import halt_arc, section_arc
from engine.routing.boarding import PLATFORM, SEATED, edge_kind, edge_section
from engine.routing.costs import Party, arc_cost
from engine.routing.labels import (
    NOT_FOUND,
    START,
    Ceilings,
    Found,
    Instance,
    Scratch,
    arrival_on_foot,
    first_after,
    first_section,
    offer,
    trace,
)
from engine.routing.landmarks import latest_departures
from engine.routing.platforms import next_of_use
from engine.routing.prefetch import prefetch
from engine.tuning import TUNING

# A goal is a station where one request's route may end.
GOAL = np.dtype([("slot", np.int32), ("walk", np.int32), ("next", np.int32)])
BEST = np.dtype([("cost", np.float64), ("deadline", np.float64), ("label", np.int64), ("arrival", np.int64)])


class Label(NamedTuple):
    """A section that has been ridden, or START, and the cost of going on from there."""

    number: int
    seated: float
    changing: float


@inlined
def _last_useful_departure(best: np.ndarray) -> float:
    """A route never costs less than its time of arrival, so nothing that leaves after this can win."""
    latest = -np.inf
    for slot in range(len(best)):
        latest = max(latest, min(best[slot].cost, best[slot].deadline))
    return latest


@inlined
def _relax(instance: Instance, party: Party, scratch: Scratch, first: int, edge: int, reached: Label) -> None:
    section, kind, label = edge_section(edge) - first, edge_kind(edge), reached.number
    if kind == SEATED:
        onward = instance.graph.sections[np.uint64(edge_section(edge))]
        cost = reached.seated + arc_cost(instance.costs, halt_arc(onward.call), onward.halt, party)
        offer(scratch, section, 2 * section + 1, cost, 2 * label + 1)
        prefetch(instance.graph.edges, onward.first_edge)
    else:
        prefetch(instance.graph.sections, edge_section(edge))
        offer(scratch, section, 2 * section + (kind != PLATFORM), reached.changing, 2 * label)


@inlined
def _scan(instance: Instance, start: int, party: Party, scratch: Scratch, goals: np.ndarray, best: np.ndarray) -> None:
    graph, costs, starts, first = instance.graph, instance.costs, instance.starts, first_section(instance, start)
    stop = _last_useful_departure(best)
    end = first_after(graph.departure, stop)
    cost, reached, latest = scratch.cost, scratch.reached, scratch.latest
    scratch.verdict[-1] = scan = scratch.verdict[-1] + 1
    counts = 1.0  # costs count against the latest departures unless a deadline, not a cost, set those
    for slot in range(len(best)):
        counts = 0.0 if best[slot].cost > best[slot].deadline else counts
    for row in range(starts.edge_start[start], starts.edge_start[start + 1]):
        if edge_section(starts.edges[row]) < end:
            change = costs.transfer * starts.first_change[start]
            _relax(instance, party, scratch, first, starts.edges[row], Label(wide(START), 0.0, change))

    for word in range((end - first + 63) >> 6):
        while reached[word]:
            at = wide(64 * word + trailing_zeros(reached[word]))
            reached[word] &= reached[word] - np.uint64(1)
            waiting, riding = cost[2 * at], cost[2 * at + 1]
            cost[2 * at] = cost[2 * at + 1] = np.inf
            section = graph.sections[np.uint64(first + at)]
            platform = scratch.waiting[np.uint64(section.station)]
            if waiting < np.inf:
                if platform.scan != scan or waiting < platform.cost:
                    platform.scan, platform.cost, platform.since = scan, waiting, section.board
                elif platform.next != section.board:
                    waiting = np.inf  # someone has been waiting here for no more
            least = min(waiting, riding)
            if least == np.inf or section.departure + counts * least > min(latest[section.station], stop):
                continue
            if waiting < np.inf:
                until = min(latest[section.station], stop) - counts * waiting
                platform.next = row = next_of_use(instance, party, scratch, first + at, platform.since, until)
                if graph.boards[row].time <= until:
                    later = graph.boards[row].section - first
                    prefetch(graph.sections, first + later)
                    offer(scratch, later, 2 * later, waiting, scratch.origin[2 * at])
            scratch.origin[2 * at + 1] = scratch.origin[2 * at + (riding <= waiting)]
            ride = arc_cost(costs, section_arc(section.call), section.arrival - section.departure, party)
            riding = least + ride
            if costs.closed[section.call] or riding == np.inf:
                continue
            if section.arrival + counts * riding > latest[section.to_station]:
                continue

            change = riding + costs.transfer if costs.can_alight[section.call + 1] else np.inf
            for row in range(section.first_edge, section.end_edge):
                if edge_section(graph.edges[row]) < end:
                    _relax(instance, party, scratch, first, graph.edges[row], Label(at, riding, change))

            goal = scratch.first_goal[section.to_station] if change < np.inf else -1
            while goal >= 0:
                answer, arrival = best[goals[goal].slot], section.arrival + goals[goal].walk
                if arrival <= answer.deadline and arrival + riding < answer.cost:
                    was_last = min(answer.cost, answer.deadline) >= stop
                    answer.cost, answer.label, answer.arrival = arrival + riding, at, arrival
                    if was_last:
                        stop = _last_useful_departure(best)
                goal = goals[goal].next


@subroutine
def _aim(instance: Instance, batch: Ints, limit: Floats, scratch: Scratch) -> tuple[np.ndarray, np.ndarray]:
    """The goals of these requests and their answers so far. Also sets the latest departures that may serve them."""
    graph, _, starts, requests = instance
    start, count = requests.start[batch[0]], 0
    for request in batch:
        count += graph.approach_start[requests.target[request] + 1] - graph.approach_start[requests.target[request]]
    goals, best, count = np.empty(count, GOAL), np.empty(len(batch), BEST), 0
    scratch.latest[:] = -(2**30) if len(batch) <= TUNING.most_aimed_at else 2**30
    for slot, request in enumerate(batch):
        answer, target = best[slot], requests.target[request]
        answer.cost, answer.deadline, answer.label = limit[slot], requests.deadline[request], NOT_FOUND
        on_foot = arrival_on_foot(graph, starts, start, target)
        if on_foot <= answer.deadline and on_foot < answer.cost:
            answer.cost, answer.label, answer.arrival = on_foot, START, int(on_foot)
        if len(batch) <= TUNING.most_aimed_at:
            latest_departures(graph.landmarks, target, min(answer.cost, answer.deadline), scratch.ticks, scratch.latest)
        for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
            station, goal = graph.approach_station[row], goals[count]
            goal.slot, goal.walk, goal.next = slot, graph.approach_seconds[row], scratch.first_goal[station]
            scratch.first_goal[station], count = count, count + 1
    return goals, best


@subroutine
def connection_scan(
    instance: Instance, batch: Ints, ceilings: Ceilings, party: Party, scratch: Scratch, found: Found
) -> list[int]:
    """For requests that share a start, append each one's cheapest route that costs less than its ceiling.

    The tighter a ceiling, the less is scanned. So it first tries one just above each guess, then ever higher ones,
    and notes the costs it finds as the next guesses. Returns the requests whose cheapest route has too many
    transfers; they get none here.
    """
    (graph, costs, starts, requests), (ceiling, guess) = instance, ceilings
    start, too_many, slack = requests.start[batch[0]], [0][:0], TUNING.first_slack
    first = first_section(instance, start)
    while len(batch):
        limit, again = np.empty(len(batch)), np.empty_like(batch)
        for slot, request in enumerate(batch):
            is_low = guess[request] + TUNING.slack_growth * slack < min(ceiling[request], requests.deadline[request])
            limit[slot] = guess[request] + slack if is_low and len(batch) <= TUNING.most_aimed_at else ceiling[request]
        goals, best = _aim(instance, batch, limit, scratch)
        _scan(instance, start, party, scratch, goals, best)

        left = 0
        for slot, request in enumerate(batch):
            answer, target = best[slot], requests.target[request]
            for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
                scratch.first_goal[graph.approach_station[row]] = -1
            if answer.label == NOT_FOUND:
                again[left], left = request, left + (limit[slot] < ceiling[request])
                guess[request] = max(guess[request], limit[slot])
                continue
            guess[request] = answer.cost
            legs, boardings = trace(graph, scratch.origin, first, wide(1), answer.label, found)
            transfers = max(0, boardings - 1 + starts.first_change[start])
            if transfers <= costs.max_transfers:
                found.heads.append((wide(request), answer.arrival, transfers, legs))
                found.costs.append(answer.cost)
            else:
                del found.legs[len(found.legs) - legs :]
                too_many.append(wide(request))
        batch, slack = again[:left], TUNING.slack_growth * slack
    return too_many
