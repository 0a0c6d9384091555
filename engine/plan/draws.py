"""The draws of a play-out: sections are served in order of departure, and who does not fit asks the planner again."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, kernel, trailing_zeros, wide
from engine.network.arcs import halt_arc, section_arc
from engine.network.capacities import UNLIMITED
from engine.parameters import HORIZON
from engine.plan.chance import LISTENS, QUEUE, bits, load_factor, uniform
from engine.routing.costs import ArcCosts
from engine.routing.paths import END, NO_PATH
from engine.routing.profile_scan import Planner, after_missing

MINUTES_LOST, LEFT_BEHIND, LATE, NOT_ARRIVED = range(4)
NOTHING, DEMAND, JOURNEYS = range(3)  # what is noted besides the figures
NOBODY = -1

TRAVELLER = np.dtype(
    [
        *((name, np.int32) for name in ("size", "t0", "target", "planned_arrival", "planned_transfers")),
        ("free_boardings", np.int32),  # 1 at the start of a journey, where boarding is no transfer
        ("own", np.int32),  # the path that it takes without advice
        # Within a draw:
        ("node", np.int32),
        ("behind", np.int32),  # the next in the same queue
        ("boardings", np.int32),
        ("was_left", np.int32),
    ]
)


class World(NamedTuple):
    """What the affected meet."""

    costs: ArcCosts  # at the base load
    call_run: Ints
    load_error: Floats  # for each run
    compliance: float
    transfer_penalty: float  # minutes
    late_after: float


class Platforms(NamedTuple):
    """Scratch space, empty between draws."""

    first: Ints  # for each section, the head of its queue
    occupied: np.ndarray  # a bit for each section with a queue
    order: np.ndarray  # room for one queue
    factor: Floats  # for each run, on its load ...
    factor_of: np.ndarray  # ... in this draw
    visits: Floats  # when noting DEMAND: for each node, the passengers who came for it, summed over the draws


@inlined
def _join(planner: Planner, platforms: Platforms, crowd: np.ndarray, group: int, node: int) -> None:
    crowd[group].node = node
    at = END if node == NO_PATH else planner.paths.nodes[node].section
    if at != END:
        crowd[group].behind, platforms.first[at] = platforms.first[at], group
        platforms.occupied[at >> 6] |= np.uint64(1) << np.uint64(at & 63)


@inlined
def _sort(values: np.ndarray, count: int) -> None:
    """Shell sort: numba's own allocates, and takes seconds to compile."""
    gap = count // 3 + 1
    while True:
        for n in range(gap, count):
            value, place = values[n], n
            while place >= gap and values[place - gap] > value:
                values[place], place = values[place - gap], place - gap
            values[place] = value
        if gap == 1:
            return
        gap = gap // 3 + 1


@inlined
def _crowding(costs: ArcCosts, seats: int, base: int, more: int) -> float:
    """What `more` passengers add, in extra minutes a minute."""
    added = 0.0
    for step in range(len(costs.shares)):
        added += costs.steps[step] * min(max(base + more - int(costs.shares[step] * seats + 1e-9), 0), more)
    return added


@inlined
def _score(planner: Planner, world: World, crowd: np.ndarray, figures: Floats) -> None:
    for group in range(len(crowd)):
        who = crowd[group]
        arrival = who.t0 + HORIZON + 1 if who.node == NO_PATH else planner.paths.nodes[who.node].next
        if arrival <= who.t0 + HORIZON:
            transfers = max(0, who.boardings - who.free_boardings) - who.planned_transfers
            minutes = (arrival - who.planned_arrival) / 60
            figures[LATE] += who.size * (minutes > world.late_after)
            minutes += world.transfer_penalty * transfers
        else:
            minutes = max(0, who.t0 + HORIZON - who.planned_arrival) / 60
            figures[LATE] += who.size
            figures[NOT_ARRIVED] += who.size
        figures[MINUTES_LOST] += who.size * minutes
        figures[LEFT_BEHIND] += who.size * who.was_left


@kernel
def play_draws(
    planner: Planner,
    world: World,
    crowd: np.ndarray,
    advice: Ints,
    draws: np.ndarray,
    noting: int,
    platforms: Platforms,
) -> tuple[Floats, Ints]:
    """Each draw's figures, and the notes.

    A note of DEMAND is: draw, section, passengers who came, passengers who rode. One of JOURNEYS is: draw, group, node,
    whether it rode; a group's last note has the node of its arrival, if it arrives.
    """
    costs, nodes, order, notes = world.costs, planner.paths.nodes, platforms.order, [(0, 0, 0, 0)][:0]
    figures, visits = np.zeros((len(draws), 4)), platforms.visits
    for row in range(len(draws)):
        draw = draws[row]
        for group in range(len(crowd)):
            follows = advice[group] != NO_PATH and uniform(draw, LISTENS, group) < world.compliance
            crowd[group].boardings = crowd[group].was_left = 0
            _join(planner, platforms, crowd, group, advice[group] if follows else crowd[group].own)

        for word in range(planner.lines.first >> 6, len(platforms.occupied)):
            while platforms.occupied[word]:
                at = wide(64 * word + trailing_zeros(platforms.occupied[word]))
                platforms.occupied[word] &= platforms.occupied[word] - np.uint64(1)
                section, count, came, group = planner.lines.sections[at], 0, 0, wide(platforms.first[at])
                platforms.first[at] = NOBODY
                while group != NOBODY:
                    order[count], count, came = group, count + 1, came + crowd[group].size
                    group = wide(crowd[group].behind)

                run, seats, arc = world.call_run[section.call], costs.seats[section.call], section_arc(section.call)
                if platforms.factor_of[run] != draw:
                    platforms.factor[run], platforms.factor_of[run] = (
                        load_factor(draw, run, world.load_error[run]),
                        draw,
                    )
                base = int(costs.load[arc] * platforms.factor[run] + 0.5)
                room, riding, staying = costs.limit[arc] - base, 0, 0
                if came > room:  # those who are seated first, and then by lot
                    for n in range(count):
                        boards = 1 - nodes[crowd[order[n]].node].seated
                        rank = boards << 30 | bits(draw, QUEUE, order[n] << 26 | at) >> 1
                        order[n] |= rank << 32
                    _sort(order, count)
                for n in range(count):
                    group = order[n] & 0xFFFFFFFF
                    who = crowd[group]
                    node, rides = nodes[who.node], riding + who.size <= room
                    if noting == DEMAND:
                        visits[who.node] += who.size
                    elif noting == JOURNEYS:
                        notes.append((row, group, wide(who.node), wide(rides)))
                    if rides:
                        riding, staying, onward = riding + who.size, staying + who.size * node.seated, node.next
                        who.boardings += 1 - node.seated
                    else:
                        who.was_left, in_time = 1, section.departure < who.t0 + HORIZON
                        onward = after_missing(planner, at, who.target) if in_time else NO_PATH
                    _join(planner, platforms, crowd, group, onward)

                if seats < UNLIMITED:
                    halting = int(costs.load[halt_arc(section.call)] * platforms.factor[run] + 0.5)
                    seconds = _crowding(costs, seats, base, riding) * (section.arrival - section.departure)
                    figures[row, MINUTES_LOST] += (
                        seconds + _crowding(costs, seats, halting, staying) * section.halt
                    ) / 60
                if noting == DEMAND:
                    notes.append((row, at, came, riding))
            if planner.paths.used[0] > len(nodes):  # some paths are broken; the caller starts again
                platforms.first[:], platforms.occupied[:] = NOBODY, 0
                return figures, np.empty((4, 0), np.int32)

        _score(planner, world, crowd, figures[row])
        for group in range(len(crowd) if noting == JOURNEYS else 0):
            if crowd[group].node != NO_PATH:
                notes.append((row, group, wide(crowd[group].node), 1))

    table = np.empty((4, len(notes)), np.int32)
    for n, note in enumerate(notes):
        table[0, n], table[1, n], table[2, n], table[3, n] = note
    return figures, table


@kernel
def load_factors(draws: np.ndarray, runs: Ints, load_error: Floats) -> Floats:
    """[run, draw], as `play_draws` has them."""
    factors = np.empty((len(runs), len(draws)))
    for n in range(len(runs)):
        for row in range(len(draws)):
            factors[n, row] = load_factor(draws[row], runs[n], load_error[runs[n]])
    return factors
