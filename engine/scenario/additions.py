"""Measures that add calls to the timetable: extra stops, relief trains, and extra trains or buses."""

import itertools
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints
from engine.errors import InputError
from engine.i18n import mark, tr
from engine.network.arcs import arcs_for, halt_arc, on_both_arcs, section_arc
from engine.network.capacities import Capacities
from engine.network.passengers import Passengers
from engine.network.stations import metres
from engine.network.timetable import Timetable
from engine.scenario.travellers import Travellers

FROM_SCENARIO, FOR_ADDED_TRAIN = mark("the scenario"), mark("assumed for an added train")
# A station counts as on a section's way if going by it is at most this much longer, as the crow flies.
DETOUR_SHARE, DETOUR_M = 0.25, 3000
CALL_COLUMNS = ("call_station", "arrival", "departure", "can_board", "can_alight")


class Day(NamedTuple):
    """Everything that is numbered by calls, and so changes together when calls are added."""

    timetable: Timetable
    capacities: Capacities
    passengers: Passengers
    load: Ints
    extra_stops: tuple[int, ...] = ()  # calls
    own_way: tuple[int, ...] = ()  # the added runs that no closure stops
    coaches: tuple[int, ...] = ()  # and those in which nobody stands
    published: Timetable | None = None  # the dataset's, once `timetable` is another
    inserted: tuple[int, ...] = ()  # the calls that were put into runs ...
    reported_calls: tuple[
        tuple[tuple[object, ...], int], ...
    ] = ()  # ... and those of real-time reports, each with its key
    travellers: Travellers | None = None  # after the first step of a shift
    closed_steps: int = 0
    newcomers: int = 0  # the last so many groups come from the loads that this later step reports


class NewRun(NamedTuple):
    kind: str  # ids count within a kind, so that adding one kind never renames the other
    label: str
    seats: int
    call_station: Ints
    arrival: Ints
    departure: Ints
    can_board: np.ndarray
    can_alight: np.ndarray
    own_way: bool = False  # no closure stops it: a replacement bus is the usual answer to one
    trip_id: str | None = None  # a real-time feed's; its trains' seats are assumed ...
    like: int | None = None  # ... to be those of this run, if there is one
    coach: bool = False


def add_runs(day: Day, runs: list[NewRun]) -> Day:
    """New runs come last, so all other runs and calls keep their numbers."""
    if not runs:
        return day
    timetable, trips, count = day.timetable, day.timetable.trips, len(runs)
    numbers = {run.kind: itertools.count(1) for run in runs}
    ids = [
        run.trip_id or next(name for n in numbers[run.kind] if (name := f"{run.kind}-{n}") not in trips.index)
        for run in runs
    ]
    lengths = [len(run.call_station) for run in runs]
    trips = replace(
        trips,
        ids=(*trips.ids, *ids),
        labels=(*trips.labels, *(run.label for run in runs)),
        categories=trips.categories + ("Extra",) * count,
        route_ids=trips.route_ids + ("",) * count,
        listed=np.append(trips.listed, np.ones(count, bool)),
    )
    columns: dict[str, Any] = {
        c: np.concatenate([getattr(timetable, c), *(getattr(run, c) for run in runs)]) for c in CALL_COLUMNS
    }
    timetable = replace(
        timetable,
        trips=trips,
        stop_sequence=None,
        run_trip=ints(np.append(timetable.run_trip, np.arange(len(trips) - count, len(trips)))),
        run_day=ints(np.append(timetable.run_day, [0] * count)),
        run_start=ints(np.append(timetable.run_start, timetable.run_start[-1] + np.cumsum(lengths))),
        **columns,
    )
    old = day.capacities
    seats = [run.seats if run.like is None else old.seats[timetable.calls(run.like)[:-1]].min() for run in runs]
    capacities = Capacities(
        ints(np.append(old.seats, np.repeat(seats, lengths))),
        ints(np.append(old.source, np.repeat([len(old.sources) + bool(run.trip_id) for run in runs], lengths))),
        (*old.sources, FROM_SCENARIO, FOR_ADDED_TRAIN),
        np.append(old.assumed, (False, True)),
    )
    own_way = (*day.own_way, *(n for n, run in enumerate(runs, day.timetable.run_count) if run.own_way))
    coaches = (*day.coaches, *(n for n, run in enumerate(runs, day.timetable.run_count) if run.coach))
    load = np.pad(day.load, (0, arcs_for(sum(lengths))))
    return day._replace(timetable=timetable, capacities=capacities, load=load, own_way=own_way, coaches=coaches)


def passing(timetable: Timetable, sections: Ints, station: int | Ints) -> tuple[Floats, Ints]:
    """For each section, the detour in metres by way of a station (infinite if too far), and when it would be there.

    A column of stations gives a row for each.
    """
    lat, lon = timetable.stations.lat, timetable.stations.lon
    a, b = timetable.call_station[sections], timetable.call_station[sections + 1]
    there, onward = (
        metres(lat[a], lon[a], lat[station], lon[station]),
        metres(lat[station], lon[station], lat[b], lon[b]),
    )
    direct = metres(lat[a], lon[a], lat[b], lon[b])
    detour = there + onward - direct
    on_the_way = (detour <= DETOUR_SHARE * direct + DETOUR_M) & (a != station) & (b != station)
    share, seconds = np.nan_to_num(there / np.maximum(there + onward, 1)), timetable.arc_seconds[section_arc(sections)]
    after = np.minimum(60 * np.round(share * seconds / 60), seconds)
    return np.where(on_the_way, detour, np.inf), ints(timetable.departure[sections] + after)


def add_stop(day: Day, run: int, station: int) -> Day:
    """The day with a call of no duration at the station."""
    timetable, calls = day.timetable, day.timetable.calls(run)
    label, name = timetable.label(run), timetable.stations.names[station]
    there = [call for call in calls[1:-1] if timetable.call_station[call] == station]
    for call in there:
        if not (timetable.can_board[call] and timetable.can_alight[call]):
            can_board, can_alight = timetable.can_board.copy(), timetable.can_alight.copy()
            can_board[call] = can_alight[call] = True
            opened = replace(timetable, can_board=can_board, can_alight=can_alight)
            return day._replace(timetable=opened, extra_stops=(*day.extra_stops, call))
    if station in timetable.call_station[calls.start : calls.stop]:
        raise InputError(
            tr("{label} calls at {name} already. Choose a station that it passes.", label=label, name=name)
        )
    detour, time = passing(timetable, ints(calls[:-1]), station)
    if not np.isfinite(detour.min()):
        raise InputError(
            tr(
                "{name} is not on the way of {label}. Choose a station between two of its stops.",
                name=name,
                label=label,
            )
        )
    new, when = calls.start + int(detour.argmin()) + 1, time[detour.argmin()]
    day = insert_calls(day, run, ints([new]), [(station, when, when, True, True)])
    return day._replace(extra_stops=(*day.extra_stops, new))


def insert_calls(day: Day, run: int, before: Ints, rows: list[tuple]) -> Day:
    """Each row of CALL_COLUMNS becomes a call of the run, before the given one. Those are in ascending order."""
    timetable, calls = day.timetable, day.timetable.calls(run)
    moved = ints(np.arange(len(timetable.call_station)))
    moved += np.searchsorted(before, moved, "right")
    columns: dict[str, Any] = {
        c: np.insert(getattr(timetable, c), before, values)
        for c, values in zip(CALL_COLUMNS, zip(*rows, strict=True), strict=True)
    }
    timetable = replace(
        timetable,
        run_start=ints(timetable.run_start + len(rows) * (np.arange(len(timetable.run_start)) > run)),
        stop_sequence=None,
        through=frozenset(map(tuple, moved[timetable.links].tolist())),
        coupled=tuple(tuple(int(moved[call]) for call in group) for group in timetable.coupled),
        **columns,
    )
    beside, old = np.clip(before - 1, calls[0], calls[-2]), day.capacities
    seats, source = (np.insert(column, before, column[beside]) for column in (old.seats, old.source))
    aboard = day.load[section_arc(beside)] * ((before > calls[0]) & (before <= calls[-1]))
    return day._replace(
        timetable=timetable,
        inserted=(*(int(moved[call]) for call in day.inserted), *(before + np.arange(len(rows))).tolist()),
        capacities=replace(old, seats=seats, source=source),
        passengers=replace(day.passengers, board=moved[day.passengers.board], alight=moved[day.passengers.alight]),
        load=np.insert(day.load, on_both_arcs(halt_arc(before)), on_both_arcs(aboard)),
        extra_stops=tuple(int(moved[call]) for call in day.extra_stops),
        reported_calls=tuple((key, int(moved[call])) for key, call in day.reported_calls),
    )
