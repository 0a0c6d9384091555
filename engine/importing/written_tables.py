"""A dataset's seats and passengers as the rows of capacities.csv and passengers.csv."""

from itertools import pairwise

import numpy as np
import polars as pl

from engine.arrays import Ints, ints, spans
from engine.clock import format_time
from engine.importing.capacities import read_seat_rules
from engine.importing.files import File
from engine.importing.gtfs.schedule import Schedule
from engine.importing.notes import Notes
from engine.importing.seating import assign_seats
from engine.network.capacities import UNLIMITED, Capacities
from engine.network.dataset import Dataset

_SEAT_COLUMNS = pl.Schema(
    [
        *((name, pl.String) for name in ("trip_id", "route_id", "from_stop", "to_stop", "service_date")),
        ("figure", pl.Int64),
    ]
)


def inert(rows: pl.DataFrame) -> pl.DataFrame:
    """With an apostrophe before text that a spreadsheet would run as a formula. The reader takes it off again."""
    return rows.with_columns(pl.col(pl.String).str.replace(r"^('*[=@+-])", "'${1}"))


def seat_sheet(dataset: Dataset) -> pl.DataFrame:
    """A row for each train by its name, for people to correct. A train whose seats vary has its first section's."""
    timetable = dataset.timetable
    runs = np.lexsort((timetable.run_day != 0, ~timetable.trips.listed[timetable.run_trip]))
    first, last = timetable.run_start[runs], timetable.run_start[runs + 1] - 1
    names = pl.Series(timetable.stations.names)
    rows = pl.select(
        train=pl.Series(timetable.trips.labels)[timetable.run_trip[runs]],
        seats=_seats_text(pl.lit(pl.Series(dataset.capacities.seats[first]))),
        runs=names[timetable.call_station[first]] + " → " + names[timetable.call_station[last]],
    )
    return inert(rows.unique("train", keep="first", maintain_order=True))


def _seats_text(seats: pl.Expr) -> pl.Expr:
    return pl.when(seats >= UNLIMITED).then(pl.lit("unlimited")).otherwise(seats.cast(pl.String)).alias("seats")


def capacity_rows(dataset: Dataset, schedule: Schedule, stated: File | None) -> pl.DataFrame:
    """A row for each route, then rows for the trips, the parts of trips and the dates that differ from it."""
    timetable, copies, start = dataset.timetable.apart, dataset.timetable.copies, schedule.call_start
    rules = read_seat_rules(stated, schedule, timetable.date, Notes())
    undated = schedule.trips.select(trip=pl.int_range(pl.len()), day=pl.lit(None, pl.Int32), shift=0)
    usual = _figures(assign_seats(rules, schedule, undated, Notes()))
    trips = schedule.trips.select("route_id", figure=usual[start[:-1]])
    by_route = trips.group_by("route_id", maintain_order=True).agg(pl.col("figure").mode().min())
    of_route = trips.select("route_id").join(by_route, on="route_id", maintain_order="left")["figure"].to_numpy()
    rows = [(None, route, None, None, None, figure) for route, figure in by_route.iter_rows()]
    rows += [(None, name, None, None, None, 1) for key, name in sorted(schedule.idle_ids) if key == "route_id"]

    for trip in np.unique(schedule.calls["trip"].to_numpy()[usual != np.repeat(of_route, np.diff(start))]).tolist():
        rows += _trip_rows(schedule, trip, usual[start[trip] : start[trip + 1]], None)
    index = {trip_id: trip for trip, trip_id in enumerate(schedule.trips["trip_id"])}
    run_trip = ints([index[trip_id] for trip_id in timetable.trips.ids])[timetable.run_trip]
    actual = _figures(dataset.capacities)[copies.leaves if copies else slice(None)]
    differing = (actual != usual[spans(start[run_trip], start[run_trip + 1])])[timetable.sections]
    for run in np.unique(timetable.call_run[timetable.sections[differing]]).tolist():
        rows += _trip_rows(schedule, int(run_trip[run]), actual[timetable.calls(run)], str(timetable.service_date(run)))

    table = pl.DataFrame(rows, _SEAT_COLUMNS, orient="row").select(
        "trip_id",
        "route_id",
        _seats_text(pl.col("figure") // 2),
        "from_stop",
        "to_stop",
        "service_date",
        assumed=pl.when(pl.col("figure") % 2 == 1).then(pl.lit("yes")),
    )
    return table.select(column for column in table if column.is_not_null().any())


def _figures(capacities: Capacities) -> np.ndarray:
    """Seats and whether they are assumed, as one number to compare."""
    return 2 * capacities.seats.astype(np.int64) + capacities.assumed[capacities.source]


def _trip_rows(schedule: Schedule, trip: int, figures: np.ndarray, date: str | None) -> list[tuple]:
    trip_id, first = schedule.trips["trip_id"][trip], schedule.call_start[trip]
    stops = [schedule.stations.ids[station] for station in schedule.call_station[first : first + len(figures)]]
    rows: list[tuple] = [(trip_id, None, None, None, date, int(figures[0]))]
    loops = len(set(stops)) < len(stops)  # then only neighbouring stops name a stretch beyond doubt
    cuts = [at for at in range(1, len(stops) - 1) if loops or figures[at] != figures[at - 1]]
    parts = {(stops[a], stops[b]): int(figures[a]) for a, b in pairwise([*cuts, len(stops) - 1])}
    return rows + [(trip_id, None, *ends, date, figure) for ends, figure in parts.items() if figure != figures[0]]


def passenger_rows(dataset: Dataset) -> pl.DataFrame:
    """`service_date` and `departure` are filled in only where they are needed."""
    timetable, passengers = dataset.timetable, dataset.passengers
    run, stops = timetable.call_run[passengers.board], pl.Series(timetable.stations.ids)
    visits = pl.DataFrame({"run": timetable.call_run, "station": timetable.call_station})
    unclear = visits.is_duplicated().to_numpy()[passengers.board]
    departure = pl.Series(dtype=pl.String).extend_constant(None, len(run))
    if unclear.any():
        departure.scatter(np.flatnonzero(unclear), _departures(dataset, passengers.board[unclear]))
    day = pl.lit(pl.Series(timetable.run_day[run]))
    rows = pl.select(
        group_id=pl.Series(passengers.ids.tolist(), dtype=pl.String)[passengers.leg_group],
        size=passengers.size[passengers.leg_group],
        trip_id=pl.Series(timetable.trips.ids)[timetable.run_trip[run]],
        from_stop=stops[timetable.call_station[passengers.board]],
        to_stop=stops[timetable.call_station[passengers.alight]],
        service_date=pl.when(day != 0).then(pl.lit(timetable.date) + pl.duration(days=day)),
        departure=departure,
    )
    return rows.drop(name for name in ("service_date", "departure") if rows[name].is_null().all())


def _departures(dataset: Dataset, calls: Ints) -> list[str]:
    timetable = dataset.timetable
    times = {
        call: format_time(int(timetable.departure[call]) - timetable.day_shift(timetable.call_run[call]))
        for call in set(calls.tolist())
    }
    return [times[call] for call in calls.tolist()]
