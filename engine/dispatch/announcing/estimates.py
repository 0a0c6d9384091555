"""What an announcement would save, by the congestion model: roughly for every ride, and closely for a few."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.compiling import inlined, kernel, wide
from engine.dispatch.announcing.announcement import MOST_STATIONS
from engine.dispatch.announcing.hearing import Hearers, Onward, can_catch, is_home
from engine.plan.congestion import Congestion, conclude, path_price, try_adding
from engine.routing.paths import END, NO_PATH
from engine.routing.profile_scan import Planner


class Present(NamedTuple):
    """For each affected group."""

    path: Ints  # that its listeners take now
    is_advised: Flags
    listeners: Floats


class Trial(NamedTuple):
    place: int
    followers: Ints
    comes_first: bool  # in the list, so that it also takes those who have other advice
    doubt: float  # minutes taken off the saving, times the square of the listeners moved


@inlined
def _sum_of_best(values: Floats, count: int) -> float:
    """Of the MOST_STATIONS largest positive ones among the first `count`, which it spoils."""
    total = 0.0
    for _ in range(MOST_STATIONS):
        best = 0
        for n in range(1, count):
            best = n if values[n] > values[best] else best
        if values[best] <= 0:
            break
        total, values[best] = total + values[best], 0.0
    return total


@kernel
def linear_savings(
    planner: Planner, model: Congestion, people: Hearers, onward: Onward, present: Present, departures: Ints
) -> Floats:
    """[departure, stops ridden − 1], at fixed prices and for the best stations. Departures come by place."""
    nodes, price = planner.paths.nodes, np.empty(planner.paths.used[0])
    for node in range(len(price)):
        at, rest = nodes[node].section, nodes[node].next
        price[node] = (
            rest / 60
            if at == END
            else price[rest] + model.sections[at].price + model.transfer * (1 - nodes[node].seated)
        )
    longest = 1
    for n in range(len(departures)):
        longest = max(longest, departures[n, 2] - departures[n, 1])
    savings, by_exit = np.zeros((len(departures), longest)), np.zeros((longest, len(onward.column)))
    slot, slots, spare = np.empty(len(onward.column), np.int32), 0, np.empty(len(people.group))

    for n in range(len(departures)):
        place, board, last = departures[n, 0], departures[n, 1], departures[n, 2]
        if n == 0 or place != departures[n - 1, 0]:
            slot[:], slots = -1, 0
            for row in range(people.place_start[place], people.place_start[place + 1]):
                group = people.group[row]
                getting_there = path_price(planner, model, wide(people.path[row]), wide(people.steps[row]))
                spare[row] = price[present.path[group]] - getting_there - model.transfer
                for station in people.exits[people.exit_start[group] : people.exit_start[group + 1]]:
                    if slot[station] < 0:
                        slot[station], slots = slots, slots + 1
        by_exit[: last - board, :slots] = 0.0
        for row in range(people.place_start[place], people.place_start[place + 1]):
            group, left, saved, home = people.group[row], spare[row], 0.0, False
            if present.path[group] == NO_PATH or not can_catch(planner, people, row, onward.section_of[board]):
                continue
            for call in range(board, last):
                if not home:
                    at, target = onward.section_of[call], people.target[group]
                    rest = onward.path[onward.row[call + 1], onward.column[target]]
                    left, home = left - model.sections[at].price, is_home(planner, at, target)
                    saved = 0.0 if rest == NO_PATH else present.listeners[group] * (left - price[rest])
                    # Those who have better advice keep it, if this announcement comes after theirs.
                    saved = max(saved, 0.0) if present.is_advised[group] else saved
                for station in people.exits[people.exit_start[group] : people.exit_start[group + 1]]:
                    by_exit[call - board, slot[station]] += saved
        for call in range(board, last):
            for station in people.passed[people.passed_start[place] : people.passed_start[place + 1]]:
                by_exit[call - board, slot[station]] = 0.0
            if planner.lines.can_alight[call + 1]:
                savings[n, call - board] = _sum_of_best(by_exit[call - board], slots)
    return savings


@inlined
def _try_moving(
    planner: Planner, model: Congestion, present: Present, followers: Ints, moves: Flags, sign: float
) -> float:
    minutes = 0.0
    for n in range(followers.shape[1]):
        if moves[n]:
            group = followers[0, n]
            minutes += try_adding(planner, model, wide(followers[1, n]), sign * present.listeners[group])
            minutes += try_adding(planner, model, wide(present.path[group]), -sign * present.listeners[group])
    return minutes


@inlined
def _gets_off_at(people: Hearers, group: int, station: int) -> bool:
    for row in range(people.exit_start[group], people.exit_start[group + 1]):  # noqa: SIM110
        if people.exits[row] == station:
            return True
    return False


@kernel
def best_stations(
    planner: Planner,
    model: Congestion,
    people: Hearers,
    present: Present,
    trial: Trial,
    keep: bool,
) -> tuple[float, float, list[int]]:
    """What a ride saves, how many it moves, and the stations to name, added one by one. `keep` keeps the move."""
    place, followers, comes_first, doubt = trial
    count, named, total = followers.shape[1], [0][:0], 0.0
    is_open, moves, moved = np.empty(count, np.bool_), np.empty(count, np.bool_), np.zeros(count, np.bool_)
    stations, hope = [0][:0], [0.0][:0]  # what each station saved when it was last tried; savings mostly shrink
    for station in people.passed[people.passed_start[place] : people.passed_start[place + 1]]:
        stations.append(wide(station))
        hope.append(0.0)
    for n in range(count):
        group = followers[0, n]
        is_open[n] = present.path[group] != NO_PATH and (comes_first or not present.is_advised[group])
        for row in range(people.exit_start[group], people.exit_start[group + 1] if is_open[n] else 0):
            if wide(people.exits[row]) not in stations:
                stations.append(wide(people.exits[row]))
                hope.append(np.inf)
    tried, people_moved = -1, 0.0
    while len(named) < MOST_STATIONS and len(stations):
        best = 0
        for n in range(len(stations)):
            best = n if hope[n] > hope[best] else best
        if hope[best] <= 1.0:
            break
        with_these = people_moved
        for n in range(count):
            moves[n] = is_open[n] and not moved[n] and _gets_off_at(people, followers[0, n], stations[best])
            with_these += moves[n] * present.listeners[followers[0, n]]
        is_taken = best == tried
        hope[best] = -_try_moving(planner, model, present, followers, moves, 1.0) - conclude(model, is_taken)
        hope[best], tried = hope[best] - doubt * (with_these**2 - people_moved**2), best
        if is_taken:
            named.append(stations[best])
            total, hope[best], tried, people_moved = total + hope[best], 0.0, -1, with_these
            for n in range(count):
                moved[n] |= moves[n]
    if not keep:
        _try_moving(planner, model, present, followers, moved, -1.0)
        conclude(model, True)
    return total, people_moved, named
