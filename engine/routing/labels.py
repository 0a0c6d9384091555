"""What the searches share: their questions, their scratch space, and turning labels into routes.

Each section has two nodes: waiting on its platform, and being aboard. A label's *origin* says how it was reached:
2 × the label of the section ridden before (or START), plus 1 if the group stayed seated.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.compiling import inlined, subroutine
from engine.network.arcs import boarding_arc, halt_arc
from engine.routing.costs import ArcCosts
from engine.routing.graph import GraphArrays, Starts
from engine.routing.landmarks import Ticks

START = -1
NOT_FOUND = -2
# The cheapest label on a station's platform in a certain scan, and the rows of its board at which it began and is next.
WAITING = np.dtype([("cost", np.float64), ("scan", np.int64), ("since", np.int32), ("next", np.int32)])


class Requests(NamedTuple):
    """Who wants to go where."""

    start: Ints  # a row of Starts
    target: Ints
    deadline: Ints  # the latest arrival; within the horizon of the start's t0
    size: Ints


class Instance(NamedTuple):
    """All that a search reads."""

    graph: GraphArrays
    costs: ArcCosts
    starts: Starts
    requests: Requests


class Ceilings(NamedTuple):
    """For each request."""

    cost: Floats  # only routes below it are wanted
    guess: Floats  # what its route is expected to cost; searches update it


class Scratch(NamedTuple):
    """Labels for one horizon of sections. A search leaves it as it found it, so nothing is cleared in between."""

    cost: Floats
    origin: Ints
    reached: np.ndarray  # a bit for each section that has a label
    first_goal: Ints  # for each station, the head of a list of requests that may end there
    ticks: Ticks  # for each station, a bound on the time to go
    latest: Ints  # for each station, the last departure that may be of use
    waiting: np.ndarray  # of WAITING, for each station
    costly: Flags  # for each row of the departure boards that a scan has come to: the next of its line is of use
    verdict: np.ndarray  # for each run, 2 × the scan that last looked at it, plus 1 if costly; last, the scans so far

    @classmethod
    def of(cls, sections: int, stations: int, boards: int, runs: int, layers: int = 1) -> "Scratch":
        nodes = 2 * layers * (sections + 1)
        reached = np.zeros(sections // 64 + 2, np.uint64)
        by_station = np.full(stations, -1, np.int32), np.empty(stations, np.int16), np.empty(stations, np.int32)
        headways = np.zeros(stations, WAITING), np.empty(boards, bool), np.zeros(runs + 1, np.int64)
        return cls(np.full(nodes, np.inf), np.empty(nodes, np.int32), reached, *by_station, *headways)


class Found(NamedTuple):
    """Routes as a search writes them."""

    heads: list[tuple[int, int, int, int]]  # request, arrival, transfers, number of legs
    costs: list[float]  # arrival plus all other costs
    legs: list[tuple[int, int]]  # first arc, end arc


@subroutine
def nothing_found() -> Found:
    return Found([(0, 0, 0, 0)][:0], [0.0][:0], [(0, 0)][:0])


@subroutine
def as_arrays(found: Found) -> tuple[Ints, Floats, Ints]:
    heads, legs = np.empty((4, len(found.heads)), np.int32), np.empty((2, len(found.legs)), np.int32)
    costs = np.empty(len(found.costs))
    for row, head in enumerate(found.heads):
        heads[0, row], heads[1, row], heads[2, row], heads[3, row] = head
        costs[row] = found.costs[row]
    for row, leg in enumerate(found.legs):
        legs[0, row], legs[1, row] = leg
    return heads, costs, legs


@inlined
def first_after(times: Ints, time: float) -> int:
    low, high = 0, len(times)
    while low < high:
        middle = (low + high) >> 1
        if times[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def walk_to(graph: GraphArrays, station: int, target: int) -> float:
    for row in range(graph.approach_start[target], graph.approach_start[target + 1]):
        if graph.approach_station[row] == station:
            return float(graph.approach_seconds[row])
    return np.inf


@inlined
def arrival_on_foot(graph: GraphArrays, starts: Starts, start: int, target: int) -> float:
    return starts.t0[start] + walk_to(graph, starts.station[start], target) if starts.may_alight[start] else np.inf


@inlined
def offer(scratch: Scratch, section: int, node: int, cost: float, origin: int) -> None:
    """Keep the cheaper label. Written without a branch, since which one wins is unpredictable."""
    old = scratch.cost[np.uint64(node)]
    scratch.origin[np.uint64(node)] = origin if cost < old else scratch.origin[np.uint64(node)]
    scratch.cost[np.uint64(node)] = min(cost, old)
    scratch.reached[np.uint64(section >> 6)] |= np.uint64(1) << np.uint64(section & 63)


@inlined
def first_section(instance: Instance, start: int) -> int:
    """The first that does not leave before a start's time. Labels are numbered from it."""
    return first_after(instance.graph.departure, instance.starts.t0[start] - 1.0)


@subroutine
def trace(graph: GraphArrays, origins: Ints, first: int, layers: int, label: int, found: Found) -> tuple[int, int]:
    """Append the legs that lead to an aboard label; return how many there are, and how many begin by boarding."""
    begin, boardings, end_arc = len(found.legs), 0, -1
    while label != START:
        call = graph.sections[first + label // layers].call
        end_arc = halt_arc(call + 1) if end_arc < 0 else end_arc
        origin = origins[2 * label + 1]
        label, seated = origin >> 1, origin & 1
        if not seated or label == START or graph.sections[first + label // layers].call != call - 1:
            found.legs.append((boarding_arc(call, seated), end_arc))
            boardings, end_arc = boardings + 1 - seated, -1
    count = len(found.legs) - begin
    for n in range(count // 2):
        found.legs[begin + n], found.legs[-1 - n] = found.legs[-1 - n], found.legs[begin + n]
    return count, boardings
