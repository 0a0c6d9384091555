"""Where passengers stay seated from one trip into the next."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import polars as pl

from engine.arrays import Ints
from engine.i18n import tr, trn
from engine.importing.gtfs.labels import ON_RAILS
from engine.importing.gtfs.schedule import Schedule
from engine.importing.gtfs.transfers import Link
from engine.importing.notes import Notes
from engine.network.stations import LONGEST_WALK_M, Stations, metres

LONGEST_HALT = 2 * 3600  # in a block; after that the vehicle is parked, not running through
_LONGEST_NUMBERED_HALT = 3600
_LONGEST_LINKED_HALT = 12 * 3600
_PAIR = ("trip", "next_trip", "last", "next_first")


def through_calls(schedule: Schedule, runs: pl.DataFrame, notes: Notes) -> frozenset[tuple[int, int]]:
    """`runs` has `trip`, `day`, `shift`, `leaves` and `ends` (shifted), and `first` and `last` (calls)."""
    links = schedule.transfers.links
    pairs = pl.concat([found(schedule, runs).select(_PAIR) for found in (_blocks, _same_number)])
    if not links:
        return frozenset(pairs.select("last", "next_first").iter_rows())
    # Linked trips take precedence over blocks and numbers.
    seated = [link for link in links if link.seated]
    barred = {(link.from_trip, link.to_trip) for link in links if not link.seated}
    linked = _linked(schedule, runs, [link for link in seated if (link.from_trip, link.to_trip) not in barred], notes)
    left, joined = {call for call, _ in linked}, {call for _, call in linked}
    return frozenset(linked) | {
        (last, first)
        for trip, next_trip, last, first in pairs.iter_rows()
        if (trip, next_trip) not in barred and last not in left and first not in joined
    }


def _close(stations: Stations, a: Ints | int, b: Ints | int) -> np.ndarray:
    return (a == b) | (metres(stations.lat[a], stations.lon[a], stations.lat[b], stations.lon[b]) <= LONGEST_WALK_M)


def _blocks(schedule: Schedule, runs: pl.DataFrame) -> pl.DataFrame:
    """Each run with the next of its block, on its service date or else as the first of the next."""
    about = schedule.trips.select("block_id", "origin", "terminus")[runs["trip"].to_numpy()]
    ordered = runs.hstack(about).filter(pl.col("block_id").is_not_null()).sort("block_id", "day", "leaves", "ends")
    following = ("block_id", "trip", "leaves", "first", "origin")
    pairs = ordered.with_columns(pl.col(following).shift(-1).name.prefix("next_")).filter(
        pl.col("block_id") == pl.col("next_block_id"),
        (pl.col("next_leaves") - pl.col("ends")).is_between(0, LONGEST_HALT),
    )
    return pairs.filter(_close(schedule.stations, pairs["terminus"].to_numpy(), pairs["next_origin"].to_numpy()))


def _same_number(schedule: Schedule, runs: pl.DataFrame) -> pl.DataFrame:
    """Each run with those that go on under its train number, unless they go back to the stop before."""
    trip, start, station = runs["trip"].to_numpy(), schedule.call_start, schedule.call_station
    about = schedule.trips.select("train_number", "mode", "origin", "terminus")[trip]
    trains = runs.hstack(about).with_columns(second=station[start[trip] + 1], before=station[start[trip + 1] - 2])
    trains = trains.filter(pl.col("train_number").is_not_null(), pl.col("mode").is_in(ON_RAILS))
    # Joining by the hour too keeps a number that occurs very often from being paired with itself all day.
    ending = trains.with_columns(hour=pl.concat_list(pl.col("ends") // _LONGEST_NUMBERED_HALT + n for n in (0, 1)))
    onward = trains.select(
        pl.col("trip", "leaves", "first", "origin", "second").name.prefix("next_"),
        "train_number",
        hour=pl.col("leaves") // _LONGEST_NUMBERED_HALT,
    )
    pairs = ending.explode("hour").join(onward, on=["train_number", "hour"])
    pairs = pairs.filter(
        (pl.col("next_leaves") - pl.col("ends")).is_between(0, _LONGEST_NUMBERED_HALT),
        pl.col("next_leaves") > pl.col("leaves"),
        pl.col("next_second") != pl.col("before"),
    )
    return pairs.filter(_close(schedule.stations, pairs["terminus"].to_numpy(), pairs["next_origin"].to_numpy()))


@dataclass(frozen=True)
class _Run:
    day: int
    shift: int
    first: int


def _linked(schedule: Schedule, runs: pl.DataFrame, links: list[Link], notes: Notes) -> set[tuple[int, int]]:
    of_trip: dict[int, list[_Run]] = defaultdict(list)
    for trip, *run in runs.select("trip", "day", "shift", "first").iter_rows():
        of_trip[trip].append(_Run(*run))
    start = schedule.call_start
    station, arrival, departure = (schedule.calls[name].to_numpy() for name in ("station", "arrival", "departure"))
    found, faults = set(), []
    for link in links:
        if not (of_trip[link.from_trip] and of_trip[link.to_trip]):
            continue
        a, b = int(start[link.from_trip]), int(start[link.to_trip])
        exits = [c for c in range(start[link.from_trip + 1] - 1, a, -1) if link.from_station in (None, station[c])]
        entries = [c for c in range(b, start[link.to_trip + 1] - 1) if link.to_station in (None, station[c])]
        # The ends of the trips if they meet; otherwise a portion leaves or joins the other trip on its way.
        meetings = [(c, d) for c in exits[:1] for d in entries] + [(c, d) for c in exits[1:] for d in entries[:1]]
        meeting = next(((c, d) for c, d in meetings if _close(schedule.stations, station[c], station[d])), None)
        if meeting is None:
            faults.append(
                tr(
                    "{place}: the two trips don't meet at one station. Correct the trips or the stops.",
                    place=link.place,
                )
            )
            continue
        leave, join = meeting
        day = int(departure[join] < arrival[leave])  # the second trip may belong to the next service date
        if not 0 <= departure[join] + day * 86_400 - arrival[leave] <= _LONGEST_LINKED_HALT:
            faults.append(
                tr(
                    "{place}: the second trip does not leave within 12 hours of the first. Correct it.",
                    place=link.place,
                )
            )
            continue
        found |= {
            (before.first + leave - a, after.first + join - b)
            for before in of_trip[link.from_trip]
            for after in of_trip[link.to_trip]
            if after.day == before.day + day and after.shift + departure[join] >= before.shift + arrival[leave]
        }
    if faults:
        notes.warn(
            trn(
                "{n} rule for staying seated cannot be applied.",
                "{n} rules for staying seated cannot be applied.",
                len(faults),
            ),
            faults,
        )
    return found
