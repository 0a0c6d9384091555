"""What an ordinary journey planner answers: earliest arrival, then fewest changes, blind to loads.

One backward connection scan for a destination answers every question about getting there. Among equals it keeps its
seat, and takes the last departure. Scans are kept in slots, and answers for those left behind in a hash table.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.compiling import inlined, kernel, subroutine, wide
from engine.network.stations import ChangeTimes
from engine.routing.boarding import BOARD, PLATFORM, SEATED, edge_kind, edge_section, edge_to
from engine.routing.labels import first_after
from engine.routing.paths import END, NO_PATH, Paths, prepend

CHANGES = 64  # a label is the time of arrival × this, plus the changes ahead
NOWHERE = 2**31 - 2 * CHANGES
RIDING, WAITING = 0, 1
ARRIVE, NO_EDGE = -1, -2
EMPTY = -1


class Lines(NamedTuple):
    """The network, as far as the planner looks."""

    sections: np.ndarray
    edges: Ints
    closed: Flags
    can_alight: Flags
    changes: ChangeTimes
    station_start: Ints  # into the next two: each station's departures
    leaving: Ints
    leaves_at: Ints
    first: int  # the sections that it considers
    end: int


class Memory(NamedTuple):
    labels: Ints  # [slot, section − first, RIDING or WAITING]
    slot_of: Ints  # for each station, or EMPTY
    target_of: Ints  # for each slot
    keys: np.ndarray  # hash table of section and destination ...
    answers: Ints  # ... and the path for those left behind there
    counts: Ints  # scans made; answers kept


class Planner(NamedTuple):
    lines: Lines
    memory: Memory
    paths: Paths


@inlined
def _walk(changes: ChangeTimes, station: int, target: int) -> int:
    """Seconds, or -1."""
    if station == target:
        return 0
    for row in range(changes.start[station], changes.start[station + 1]):
        if changes.station[row] == target:
            return changes.seconds[row]
    return -1


@inlined
def _label(lines: Lines, labels: Ints, edge: int) -> int:
    at = edge_section(edge)
    return labels[at - lines.first, WAITING if edge_kind(edge) == PLATFORM else RIDING] if at < lines.end else NOWHERE


@inlined
def _onward(lines: Lines, labels: Ints, at: int, walk: int, may_stay: bool) -> tuple[int, int]:
    """The best label after riding a section, and the edge to it. `walk` leads from there to the destination."""
    section, best, chosen, changing, change = lines.sections[at], NOWHERE, NO_EDGE, NOWHERE, NO_EDGE
    for row in range(section.first_edge, section.end_edge):
        edge = wide(lines.edges[row])
        label = _label(lines, labels, edge)
        if edge_kind(edge) != SEATED:
            if label + 1 < changing:
                changing, change = label + 1, edge
        elif may_stay and label < best:
            best, chosen = label, edge
    if lines.can_alight[section.call + 1]:
        if walk >= 0 and CHANGES * (section.arrival + walk) <= best:
            best, chosen = CHANGES * (section.arrival + walk), ARRIVE
        if changing < best:
            best, chosen = changing, change
    return best, chosen


@subroutine
def _labels_for(lines: Lines, memory: Memory, target: int) -> Ints:
    if memory.slot_of[target] == EMPTY:
        slot = memory.counts[0] % len(memory.target_of)
        if memory.counts[0] >= len(memory.target_of):
            memory.slot_of[memory.target_of[slot]] = EMPTY
        memory.slot_of[target], memory.target_of[slot] = slot, target
        memory.counts[0] += 1
        labels, walks = memory.labels[slot], np.empty(len(memory.slot_of), np.int32)
        for station in range(len(walks)):
            walks[station] = _walk(lines.changes, station, target)
        for at in range(lines.end - 1, lines.first - 1, -1):
            section = lines.sections[at]
            riding, _ = _onward(lines, labels, at, walks[section.to_station], True)
            labels[at - lines.first, RIDING] = riding = NOWHERE if lines.closed[section.call] else riding
            later = _label(lines, labels, edge_to(section.following, PLATFORM))
            labels[at - lines.first, WAITING] = min(riding, later)
    return memory.labels[memory.slot_of[target]]


@inlined
def _trace(planner: Planner, labels: Ints, edge: int, target: int, known: Ints, trail: Ints) -> int:
    """The path that follows an edge. `known` has the path after each section, if any, and is filled in; or is empty."""
    lines, length, rest = planner.lines, 0, NO_PATH
    while rest == NO_PATH:
        at = edge_section(edge)
        if edge_kind(edge) == PLATFORM:
            label = _label(lines, labels, edge)
            while _label(lines, labels, edge_to(lines.sections[at].following, PLATFORM)) == label:
                at = lines.sections[at].following
        trail[length], length = edge_to(at, SEATED if edge_kind(edge) == SEATED else BOARD), length + 1
        if len(known) and known[at - lines.first] != NO_PATH:
            rest = known[at - lines.first]
            break
        label, edge = _onward(lines, labels, at, _walk(lines.changes, lines.sections[at].to_station, target), True)
        if edge == ARRIVE:
            rest = prepend(planner.paths, END, False, label // CHANGES, target)
            break
    for step in range(length - 1, -1, -1):
        if len(known):
            known[edge_section(trail[step]) - lines.first] = rest
        rest = prepend(planner.paths, edge_section(trail[step]), edge_kind(trail[step]) == SEATED, rest, target)
    return rest


@subroutine
def _plan_again(planner: Planner, at: int, target: int) -> int:
    lines, best, chosen = planner.lines, NOWHERE, NO_EDGE
    labels, changes = _labels_for(lines, planner.memory, target), lines.changes
    here, time = lines.sections[at].station, lines.sections[at].departure
    for row in range(changes.start[here] - 1, changes.start[here + 1]):
        is_walk = row >= changes.start[here]
        station, ready = (changes.station[row], time + changes.seconds[row]) if is_walk else (here, time + 1)
        begin, end = lines.station_start[station], lines.station_start[station + 1]
        next_one = begin + first_after(lines.leaves_at[begin:end], max(ready - 1.0, time))
        edge = edge_to(wide(lines.leaving[next_one]) if next_one < end else lines.end, PLATFORM)
        if _label(lines, labels, edge) < best:
            best, chosen = _label(lines, labels, edge), edge
    walk = _walk(changes, here, target)
    if walk >= 0 and CHANGES * (time + walk) <= best:
        return prepend(planner.paths, END, False, time + walk, target)
    trail = np.empty(lines.end - lines.first, np.int32)
    return NO_PATH if chosen == NO_EDGE else _trace(planner, labels, chosen, target, trail[:0], trail)


@inlined
def after_missing(planner: Planner, at: int, target: int) -> int:
    """The path for someone whom a section's train has left on the platform."""
    memory = planner.memory
    key, mask = wide(at) * len(memory.slot_of) + target, len(memory.keys) - 1
    place = (key * 0x9E3779B1 >> 7) & mask
    while memory.keys[place] != key:
        if memory.keys[place] == EMPTY:
            if 2 * memory.counts[1] > mask:
                planner.paths.used[0] = len(planner.paths.nodes) + 1  # out of room, as if the nodes were
                return NO_PATH
            memory.keys[place], memory.answers[place] = key, _plan_again(planner, wide(at), wide(target))
            memory.counts[1] += 1
            break
        place = (place + 1) & mask
    return memory.answers[place]


@kernel
def after_alighting(planner: Planner, ridden: Ints, target: Ints) -> Ints:
    """The paths for people who get off at the end of these sections. Those with one target come together."""
    lines, found = planner.lines, np.empty(len(ridden), np.int32)
    known, trail = np.empty(lines.end - lines.first, np.int32), np.empty(lines.end - lines.first, np.int32)
    labels = planner.memory.labels[0]
    for row in range(len(ridden)):
        at, goal = wide(ridden[row]), wide(target[row])
        if row == 0 or goal != target[row - 1]:
            labels, known[:] = _labels_for(lines, planner.memory, goal), NO_PATH
        label, edge = _onward(lines, labels, at, _walk(lines.changes, lines.sections[at].to_station, goal), False)
        if edge == ARRIVE:
            found[row] = prepend(planner.paths, END, False, label // CHANGES, goal)
        elif edge == NO_EDGE:
            found[row] = NO_PATH
        else:
            found[row] = path = _trace(planner, labels, edge, goal, known, trail)
            if path != NO_PATH:  # nobody gets off only to board the same train again
                first = planner.paths.nodes[path]
                first.seated = lines.sections[first.section].call == lines.sections[at].call + 1
    return found
