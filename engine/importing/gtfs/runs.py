"""The timetable of one date, cut from the schedule."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import polars as pl

from engine.arrays import Ints, ints, offsets, spans
from engine.clock import DAY
from engine.i18n import tr
from engine.importing import limits
from engine.importing.gtfs.copies import arrivals_through, join_copies
from engine.importing.gtfs.labels import ON_RAILS
from engine.importing.gtfs.schedule import Schedule
from engine.importing.gtfs.through import through_calls
from engine.importing.notes import Notes
from engine.network.platforms import PlatformCodes
from engine.network.sharing import coupled_sections
from engine.network.stations import TransferRules
from engine.network.timetable import Published, Timetable, Trips

HELD_AT_LEAST = 3 * DAY


@dataclass(frozen=True, eq=False)
class Cut:
    """A timetable, and where its published runs are in the schedule."""

    timetable: Timetable
    runs: pl.DataFrame  # trip (of the schedule), day, shift, leaves, ends, first and last (calls)
    trips: Ints  # for each trip of the timetable, that of the schedule


def cut_timetable(
    schedule: Schedule,
    date: dt.date,
    notes: Notes,
    until: int = HELD_AT_LEAST,
    also: pl.DataFrame | None = None,
    *,
    join_trips: bool = True,
) -> Cut:
    """The date's runs, all that are under way between 0 and `until`, and those in `also` (`trip` and `day`)."""
    runs = _runs(schedule, date, until, also)
    trip, shift = runs["trip"].to_numpy(), runs["shift"].to_numpy()
    first, end = schedule.call_start[trip], schedule.call_start[trip + 1]
    if (end - first).sum(dtype=np.int64) > limits.CALLS:
        raise limits.too_large(tr("The timetable"), tr("{calls} calls in the days that are held", calls=limits.CALLS))
    run_start, source = offsets(end - first), spans(first, end)
    runs = runs.with_columns(first=run_start[:-1], last=run_start[1:] - 1)

    def column(name: str) -> np.ndarray:
        return schedule.calls[name].to_numpy()[source]

    call_shift = np.repeat(shift, end - first)
    arrival, departure = ints(column("arrival") + call_shift), ints(column("departure") + call_shift)
    through = through_calls(schedule, runs, notes)
    arrival = arrivals_through(arrival, run_start, *ints(list(through)).reshape(-1, 2).T)
    held, run_trip = np.unique(trip, return_inverse=True)
    timetable = Timetable(
        date=date,
        zone=schedule.zones[0],
        stations=schedule.stations,
        trips=_trips(schedule, held),
        rules=_rules(schedule, held),
        complete_until=until,
        run_trip=ints(run_trip),
        run_day=ints(runs["day"].to_numpy()),
        run_start=run_start,
        call_station=ints(column("station")),
        arrival=arrival,
        departure=departure,
        can_board=column("board"),
        can_alight=column("alight"),
        through=through,
        stop_sequence=column("order"),
    )
    if join_trips:
        on_rails = schedule.trips["mode"].is_in(ON_RAILS).to_numpy()[held]
        timetable = join_copies(timetable, on_rails)
        timetable = replace(timetable, coupled=coupled_sections(timetable, on_rails))
    return Cut(timetable, runs, ints(held))


def _runs(schedule: Schedule, date: dt.date, until: int, also: pl.DataFrame | None) -> pl.DataFrame:
    days = set(range(-schedule.days_under_way, until // DAY + 2)).union(() if also is None else also["day"].unique())
    runs = schedule.runs(date, sorted(days))
    times = schedule.trips.select("leaves", "ends")[runs["trip"].to_numpy()]
    runs = runs.with_columns(leaves=times["leaves"] + runs["shift"], ends=times["ends"] + runs["shift"])
    wanted = (pl.col("day") == 0) | ((pl.col("ends") >= 0) & (pl.col("leaves") <= until))
    if also is not None:
        runs = runs.join(also.select("trip", "day").unique().with_columns(used=True), on=["trip", "day"], how="left")
        wanted |= pl.col("used").is_not_null()
    return runs.filter(wanted).select("trip", "day", "shift", "leaves", "ends").sort("leaves", "trip", "day")


def _trips(schedule: Schedule, held: np.ndarray) -> Trips:
    rows = schedule.trips[held]
    ids, labels, categories, routes = (tuple(rows[name]) for name in ("trip_id", "label", "category", "route_id"))
    shapes = {trip: schedule.shapes[shape] for trip, shape in enumerate(rows["shape_id"]) if shape in schedule.shapes}
    described = rows["prefix", "feed_trip_id", "direction_id", "leaves", "headway", "loop_stops"]
    published = tuple(map(Published._make, described.rows()))
    numbers = {trip: number for trip, number in enumerate(rows["train_number"]) if number}
    listed = rows["listed"].to_numpy()
    return Trips(ids, labels, categories, routes, listed, shapes, published, numbers, _platforms(schedule, held))


def _platforms(schedule: Schedule, held: np.ndarray) -> PlatformCodes:
    if not schedule.platform_codes:
        return PlatformCodes()
    calls = schedule.calls.filter(pl.col("platform").is_not_null() & pl.col("trip").is_in(held.tolist()))
    trip, station, stop = (calls[name].to_numpy() for name in ("trip", "station", "platform"))
    return PlatformCodes.of(schedule.platform_codes, ints(np.searchsorted(held, trip)), station, stop)


def _rules(schedule: Schedule, held: np.ndarray) -> TransferRules:
    new = {old: trip for trip, old in enumerate(held.tolist())}

    @cache
    def renumbered(trips: frozenset[int] | None) -> frozenset[int] | None:
        return None if trips is None else frozenset(new[trip] for trip in trips if trip in new)

    rules = (
        replace(rule, from_trips=renumbered(rule.from_trips), to_trips=renumbered(rule.to_trips))
        for rule in schedule.transfers.named
    )
    named = tuple(rule for rule in rules if frozenset() not in (rule.from_trips, rule.to_trips))
    return TransferRules(schedule.transfers.stated, named, frozenset(schedule.transfers.linked))
