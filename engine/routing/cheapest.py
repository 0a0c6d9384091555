"""The cheapest routes from one start to many destinations, in one scan over the sections that can be reached.

The scan ignores the transfer limit, which almost never binds; a route that breaks it is searched again in layers.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, subroutine, trailing_zeros, wide
from engine.network.arcs import halt_arc, section_arc
from engine.routing.boarding import PLATFORM, SEATED
from engine.routing.graph import GraphArrays, Starts
from engine.routing.labels import (
    NOT_FOUND,
    START,
    Found,
    Requests,
    Scratch,
    arrival_on_foot,
    first_after,
    offer,
    trace,
)
from engine.routing.landmarks import latest_departures
from engine.routing.tariff import Tariff, arc_price

FIRST_SLACK, SLACK_GROWTH = 1200.0, 2.0
MOST_AIMED_AT = 200  # with more destinations than this, a scan goes everywhere anyway

# A goal is a station where one request's route may end.
GOAL = np.dtype([("slot", np.int32), ("walk", np.int32), ("next", np.int32)])
BEST = np.dtype([("cost", np.float64), ("deadline", np.float64), ("label", np.int64), ("arrival", np.int64)])


@inlined
def _last_useful_departure(best: np.ndarray) -> float:
    """A route never costs less than its time of arrival, so nothing that leaves after this can win."""
    latest = -np.inf
    for slot in range(len(best)):
        latest = max(latest, min(best[slot].cost, best[slot].deadline))
    return latest


@inlined
def _follow(
    graph: GraphArrays, tariff: Tariff, scratch: Scratch, edge: int, first: int, label: int, size: int, room: int,
    seated_cost: float, change_cost: float,
) -> None:  # fmt: skip
    section, kind = (edge >> 2) - first, edge & 3
    if kind == SEATED:
        onward = graph.sections[np.uint64(edge >> 2)]
        cost = seated_cost + arc_price(tariff, halt_arc(onward.call), onward.halt, size, room)
        offer(scratch, section, 2 * section + 1, cost, 2 * label + 1)
    else:
        offer(scratch, section, 2 * section + (kind != PLATFORM), change_cost, 2 * label)


@inlined
def _scan(
    graph: GraphArrays, tariff: Tariff, starts: Starts, start: int, size: int, room: int, scratch: Scratch,
    goals: np.ndarray, best: np.ndarray, first: int,
) -> None:  # fmt: skip
    stop = _last_useful_departure(best)
    end = first_after(graph.departure, stop)
    cost, reached, latest = scratch.cost, scratch.reached, scratch.latest
    counts = 1.0  # prices count against the latest departures unless a deadline, not a cost, set those
    for slot in range(len(best)):
        counts = 0.0 if best[slot].cost > best[slot].deadline else counts
    for row in range(starts.edge_start[start], starts.edge_start[start + 1]):
        if starts.edges[row] >> 2 < end:
            change = tariff.transfer * starts.first_change[start]
            _follow(graph, tariff, scratch, starts.edges[row], first, START, size, room, 0.0, change)

    for word in range((end - first + 63) >> 6):
        while reached[word]:
            at = wide(64 * word + trailing_zeros(reached[word]))
            reached[word] &= reached[word] - np.uint64(1)
            waiting, riding = cost[2 * at], cost[2 * at + 1]
            cost[2 * at] = cost[2 * at + 1] = np.inf
            section = graph.sections[np.uint64(first + at)]
            least = min(waiting, riding)
            if least == np.inf or section.departure + counts * least > min(latest[section.station], stop):
                continue
            if (
                section.following < end
                and graph.departure[section.following] + counts * waiting <= latest[section.station]
            ):
                later = section.following - first
                offer(scratch, later, 2 * later, waiting, scratch.origin[2 * at])
            scratch.origin[2 * at + 1] = scratch.origin[2 * at + (riding <= waiting)]
            price = arc_price(tariff, section_arc(section.call), section.arrival - section.departure, size, room)
            riding = least + price
            if tariff.closed[section.call] or riding == np.inf:
                continue
            if section.arrival + counts * riding > latest[section.to_station]:
                continue

            change = riding + tariff.transfer if tariff.can_alight[section.call + 1] else np.inf
            for row in range(section.first_edge, section.end_edge):
                if graph.edges[row] >> 2 < end:
                    _follow(graph, tariff, scratch, graph.edges[row], first, at, size, room, riding, change)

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
def _aim(
    graph: GraphArrays, starts: Starts, requests: Requests, batch: Ints, limit: Floats, scratch: Scratch
) -> tuple[np.ndarray, np.ndarray]:
    """The goals of these requests and their answers so far. Also sets the latest departures that may serve them."""
    start, count = requests.start[batch[0]], 0
    for request in batch:
        count += graph.approach_start[requests.target[request] + 1] - graph.approach_start[requests.target[request]]
    goals, best, count = np.empty(count, GOAL), np.empty(len(batch), BEST), 0
    scratch.latest[:] = -(2**30) if len(batch) <= MOST_AIMED_AT else 2**30
    for slot, request in enumerate(batch):
        answer, target = best[slot], requests.target[request]
        answer.cost, answer.deadline, answer.label = limit[slot], requests.deadline[request], NOT_FOUND
        on_foot = arrival_on_foot(graph, starts, start, target)
        if on_foot <= answer.deadline and on_foot < answer.cost:
            answer.cost, answer.label, answer.arrival = on_foot, START, int(on_foot)
        if len(batch) <= MOST_AIMED_AT:
            latest_departures(graph.landmarks, target, min(answer.cost, answer.deadline), scratch.ticks, scratch.latest)
        for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
            station, goal = graph.approach_station[row], goals[count]
            goal.slot, goal.walk, goal.next = slot, graph.approach_seconds[row], scratch.first_goal[station]
            scratch.first_goal[station], count = count, count + 1
    return goals, best


@subroutine
def scan(
    graph: GraphArrays, tariff: Tariff, starts: Starts, requests: Requests, batch: Ints, ceiling: Floats, guess: Floats,
    size: int, room: int, scratch: Scratch, found: Found,
) -> list[int]:  # fmt: skip
    """For requests that share a start, append each one's cheapest route that costs less than its `ceiling`.

    The tighter a ceiling, the less is scanned. So it first tries one just above each `guess`, then ever higher ones,
    and notes the costs it finds as the next guesses. Returns the requests whose cheapest route has too many
    transfers; they get none here.
    """
    start, too_many, slack = requests.start[batch[0]], [0][:0], FIRST_SLACK
    first = first_after(graph.departure, starts.t0[start] - 1.0)
    while len(batch):
        limit, again = np.empty(len(batch)), np.empty_like(batch)
        for slot, request in enumerate(batch):
            is_low = guess[request] + SLACK_GROWTH * slack < min(ceiling[request], requests.deadline[request])
            limit[slot] = guess[request] + slack if is_low and len(batch) <= MOST_AIMED_AT else ceiling[request]
        goals, best = _aim(graph, starts, requests, batch, limit, scratch)
        _scan(graph, tariff, starts, start, size, room, scratch, goals, best, first)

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
            if transfers <= tariff.max_transfers:
                found.heads.append((wide(request), answer.arrival, transfers, legs))
                found.costs.append(answer.cost)
            else:
                del found.legs[len(found.legs) - legs :]
                too_many.append(wide(request))
        batch, slack = again[:left], SLACK_GROWTH * slack
    return too_many
