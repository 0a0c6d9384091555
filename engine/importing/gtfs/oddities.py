"""What a user should know about a date's trains: which are left out, and which are there twice."""

import datetime as dt

import numpy as np
import polars as pl

from engine.i18n import tr, trn
from engine.importing.gtfs.runs import Cut
from engine.importing.gtfs.schedule import Schedule, describe
from engine.importing.notes import Notes, quoted


def note_broken_trips(schedule: Schedule, date: dt.date, notes: Notes) -> int:
    """Returns the number of the date's trips that are left out."""
    active = schedule.calendar.active(date)
    today = [trip.service is not None and bool(active[trip.service]) for trip in schedule.broken]
    if schedule.broken:
        ordered = sorted(zip(today, schedule.broken, strict=True), key=lambda entry: not entry[0])
        notes.warn(
            trn(
                "{n} broken trip is left out; {total} would run on {date}.",
                "{n} broken trips are left out; {total} would run on {date}.",
                len(today),
                total=sum(today) or tr("none"),
                date=date,
            ),
            [describe(trip) for _, trip in ordered],
        )
    return sum(today)


def note_duplicates(schedule: Schedule, cut: Cut, notes: Notes) -> None:
    """Those that were not joined: buses, and all if `join_trips` is off."""
    timetable, date, running = cut.timetable, cut.timetable.date, np.zeros(len(schedule.trips), bool)
    running[cut.trips[timetable.run_trip[timetable.run_day == 0]]] = True
    calls = schedule.calls.filter(running[schedule.calls["trip"].to_numpy()])
    pattern = (pl.struct("station", "arrival", "departure").hash() // 2**20).alias("pattern")
    trips = calls.select("trip", pattern).group_by("trip").sum().sort("trip")
    trips = trips.hstack(schedule.trips.select("trip_id", "label")[trips["trip"].to_numpy()])
    # Two portions that run coupled have the same times under different names, and are no mistake.
    copies = trips.with_columns(first=pl.col("trip_id").first().over("pattern", "label"))
    copies = copies.filter(pl.col("trip_id") != pl.col("first"))
    if len(copies):
        notes.warn(
            trn(
                "{n} trip repeats another on {date}, stop for stop. Each counts as a train with seats of its own.",
                "{n} trips repeat another on {date}, stop for stop. Each counts as a train with seats of its own.",
                len(copies),
                date=date,
            ),
            (
                tr(
                    "Trip {trip} ({label}) repeats {first}. If it is the same train, remove one.",
                    trip=quoted(trip),
                    label=label,
                    first=quoted(first),
                )
                for trip, label, first in copies.select("trip_id", "label", "first").iter_rows()
            ),
            len(copies),
        )
