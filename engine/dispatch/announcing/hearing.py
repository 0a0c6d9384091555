"""Who would hear an announcement about a departure, and the path that following it gives them."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, ints, offsets, owners, spans
from engine.compiling import inlined, kernel, wide
from engine.dispatch.announcing.announcement import AT_STATION
from engine.methods.tact import notice_ends
from engine.network.arcs import halt_arc
from engine.plan.stage import Stage
from engine.routing.boarding import BOARD, PLATFORM, edge_kind, edge_section
from engine.routing.paths import NO_PATH, prepend
from engine.routing.profile_scan import Planner
from engine.routing.routes import Routes

UNKNOWN = -2


class Hearers(NamedTuple):
    """A row for each group and *place*: a station at which it could board, with where it would hear of that."""

    place_start: Ints
    aboard: Ints  # for each place: a run, or AT_STATION
    station: Ints  # for each place
    group: Ints
    path: Ints  # of which it rides ...
    steps: Ints  # ... so many sections to get there; they count down from `path`
    edge_start: Ints
    edges: Ints  # what it can catch
    exit_start: Ints  # for each affected group ...
    exits: Ints  # ... the stations at which its plan still has it get off
    target: Ints  # for each affected group
    passed_start: Ints  # for each place ...
    passed: Ints  # ... the stations that it would make no sense to name there, as people have got that far already


class Onward(NamedTuple):
    """The journey planner's paths from calls to destinations, as far as they have been asked for."""

    section_of: Ints  # for each call
    row: Ints  # for each call
    column: Ints  # for each station
    path: Ints  # [row, column]; NO_PATH or UNKNOWN


def hearers(stage: Stage) -> Hearers:
    problem, timetable, affected = stage.problem, stage.problem.timetable, stage.problem.affected
    sections, starts = problem.graph.arrays.sections, (router := problem.router()).starts
    # At a station: wherever the own route boards.
    route, call, seated, step = stage.own.sections()
    group, boards = stage.own.group[route], ~seated
    rows = [(group[boards], step[boards], call[boards], stage.crowd["own"][group[boards]], np.roll(call, 1)[boards])]
    runs = [np.full(boards.sum(), AT_STATION)]

    # Aboard: at every stop up to where the train ends.
    riders = ints(np.flatnonzero(affected.aboard >= 0))
    here, ends = affected.aboard[riders], np.flatnonzero(~problem.goes_on)
    last = ints(ends[np.searchsorted(ends, here)])
    staying = Routes(riders, 0 * last, 0 * last, offsets(1 + 0 * last), ints(halt_arc(here)), ints(halt_arc(last)))
    rider, stops = np.repeat(np.arange(len(riders)), last + 1 - here), spans(here, last + 1)
    usable = (stops == last[rider]) | (timetable.departure[stops] >= notice_ends(problem))
    usable &= np.where(stops == here[rider], affected.may_alight[riders[rider]], problem.can_alight[stops])
    rider, stops, stay = rider[usable], stops[usable], stage.planner.store(staying, affected.target[riders])
    rows.append((riders[rider], stops - here[rider], stops, stay[rider], stops - 1))
    runs.append(timetable.call_run[stops])

    group, steps, call, path, before = (np.concatenate(column) for column in zip(*rows, strict=True))
    table = np.column_stack((np.concatenate(runs), timetable.call_station[call], group))
    table, first = np.unique(table, axis=0, return_index=True)  # a group's first visit to a station counts
    places, place_start = np.unique(table[:, :2], axis=0, return_index=True)
    group, steps, path, came_by = (
        group[first],
        steps[first],
        path[first],
        sections[problem.graph.section_of[before[first]]],
    )

    start, edges = router.requests.start[group], np.concatenate((problem.graph.arrays.edges, starts.edges))
    begin = np.where(steps > 0, came_by["first_edge"], len(edges) - len(starts.edges) + starts.edge_start[start])
    count = np.where(steps > 0, came_by["end_edge"] - came_by["first_edge"], np.diff(starts.edge_start)[start])
    people = Hearers(
        ints(np.append(place_start, len(group))),
        ints(places[:, 0]),
        ints(places[:, 1]),
        ints(group),
        ints(path),
        ints(steps),
        offsets(count),
        edges[spans(ints(begin), ints(begin + count))],
        *_exits(stage),
        affected.target,
        ints([]),
        ints([]),
    )
    passed_start, passed = _passed(stage, people)
    return people._replace(passed_start=passed_start, passed=passed)


def _passed(stage: Stage, people: Hearers) -> tuple[Ints, Ints]:
    """The place's own station, and those that most who get off there have behind them."""
    affected, count = stage.problem.affected, np.int64(len(stage.problem.timetable.stations))
    rows, place = np.arange(len(people.group)), owners(people.place_start)
    ridden = stage.planner.nodes["section"][spans(people.path - people.steps + 1, people.path + 1)]
    reached = np.repeat(rows, people.steps) * count + stage.problem.graph.arrays.sections["to_station"][ridden]
    first, end = people.exit_start[people.group], people.exit_start[people.group + 1]
    row, station = np.repeat(rows, end - first), people.exits[spans(first, end)]
    behind = np.isin(row * count + station, reached) | (station == affected.station[people.group[row]])
    behind |= station == people.station[place[row]]
    keys, key = np.unique(place[row] * count + station, return_inverse=True)
    keys = keys[np.bincount(key, (2 * behind - 1) * affected.size[people.group[row]], len(keys)) >= 0]
    return offsets(np.bincount(keys // count, minlength=len(people.aboard))), ints(keys % count)


def _exits(stage: Stage) -> tuple[Ints, Ints]:
    problem, affected, passengers = stage.problem, stage.problem.affected, stage.problem.passengers
    end = passengers.leg_start[affected.group + 1]
    legs, who = spans(affected.next_leg, end), owners(offsets(end - affected.next_leg))
    gets_off = ~passengers.stays_seated(problem.timetable, legs + 1, problem.parameters.through_running)
    pairs = np.unique(np.column_stack((who, problem.timetable.call_station[passengers.alight[legs]]))[gets_off], axis=0)
    return offsets(np.bincount(pairs[:, 0], minlength=affected.groups)), ints(pairs[:, 1])


@inlined
def can_catch(planner: Planner, people: Hearers, row: int, at: int) -> bool:
    sections = planner.lines.sections
    for edge in people.edges[people.edge_start[row] : people.edge_start[row + 1]]:
        if edge_kind(edge) == BOARD and edge_section(edge) == at:
            return True
        if edge_kind(edge) == PLATFORM and edge_section(edge) <= at:  # noqa: SIM102
            if sections[edge_section(edge)].station == sections[at].station:
                return True
    return False


@inlined
def is_home(planner: Planner, at: int, target: int) -> bool:
    section = planner.lines.sections[at]
    return section.to_station == target and planner.lines.can_alight[section.call + 1]


@kernel
def ask_onward(planner: Planner, people: Hearers, onward: Onward, departures: Ints) -> np.ndarray:
    """Which entries of `onward.path` rides from these departures need. Each is a place, a call and its last stop."""
    needed = np.zeros(onward.path.shape, np.bool_)
    for n in range(len(departures)):
        place, board, last = departures[n, 0], departures[n, 1], departures[n, 2]
        for row in range(people.place_start[place], people.place_start[place + 1]):
            target = people.target[people.group[row]]
            for call in range(board + 1, last + 1 if can_catch(planner, people, row, onward.section_of[board]) else 0):
                needed[onward.row[call], onward.column[target]] = True
                if is_home(planner, onward.section_of[call - 1], target):
                    break
    return needed


@kernel
def followers(planner: Planner, people: Hearers, onward: Onward, place: int, board: int, alight: int) -> Ints:
    """The groups that hear of a ride, can catch it and can go on from it; and their paths."""
    found, count = np.empty((2, people.place_start[place + 1] - people.place_start[place]), np.int32), 0
    nodes = planner.paths.nodes
    for row in range(people.place_start[place], people.place_start[place + 1]):
        if not can_catch(planner, people, row, onward.section_of[board]):
            continue
        group, steps, off = people.group[row], people.steps[row], board + 1
        target, nearest = wide(people.target[group]), people.path[row] - steps + 1
        while off < alight and not is_home(planner, onward.section_of[off - 1], target):
            off += 1
        path = wide(onward.path[onward.row[off], onward.column[target]])
        if path == NO_PATH:
            continue
        is_on_it = steps > 0 and planner.lines.sections[nodes[nearest].section].call == board - 1
        for call in range(off - 1, board - 1, -1):
            path = prepend(planner.paths, wide(onward.section_of[call]), call > board or is_on_it, path, target)
        for node in range(nearest, nearest + steps):
            path = prepend(planner.paths, wide(nodes[node].section), nodes[node].seated == 1, path, target)
        found[0, count], found[1, count], count = group, path, count + 1
    return found[:, :count]
