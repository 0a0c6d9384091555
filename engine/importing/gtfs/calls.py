"""Each trip's calls, in order and with times; trips that cannot be used are set aside with the reason."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from engine.importing.gtfs.calendar import Calendar
from engine.importing.gtfs.feed import Feeds
from engine.importing.notes import Notes, counted, quoted
from engine.importing.tables.table import convert, look_up, sequence_numbers
from engine.importing.tables.values import read_time
from engine.network.stations import Stations, metres

_TRIP_STARTS = pl.col("trip").ne_missing(pl.col("trip").shift(1))
_TRIP_ENDS = pl.col("trip").ne_missing(pl.col("trip").shift(-1))


@dataclass(frozen=True)
class BrokenTrip:
    trip_id: str
    service: int | None
    reason: str


def read_calls(
    feeds: Feeds, stations: Stations, calendar: Calendar, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame, list[BrokenTrip]]:
    """The sound trips with their route's columns, their calls, and the broken trips.

    Calls have `trip` (a row of the trips), `stop_id`, `station`, `arrival`, `departure`, `board` and `alight`.
    """
    trips = _trips(feeds, calendar, notes)
    calls = _calls(feeds, trips, stations, notes)
    reasons: dict[int, str] = {}

    def reject(table: str, frame: pl.DataFrame, faulty: pl.Expr, column: str, fault: str) -> None:
        rows = frame.filter(faulty).unique("trip", keep="first", maintain_order=True)
        for trip, feed, row, value in rows.select("trip", "feed", "row", column).iter_rows():
            reasons.setdefault(trip, f"{feeds.place(table, feed, row)}: {column} {quoted(value)} {fault}")

    reject("trips", trips, pl.col("known_route").is_null(), "route_id", "is not in routes.txt. Add the route.")
    reject("trips", trips, pl.col("service").is_null(), "service_id", "is in no calendar. Add its dates.")
    reject("stop_times", calls, pl.col("station").is_null(), "stop_id", "is not in stops.txt. Add the stop.")
    reject("stop_times", calls, pl.col("order").is_null(), "stop_sequence", "is not a number. Number the stops.")
    for name in ("arrival", "departure"):
        unreadable = pl.col(name).is_null() & pl.col(f"{name}_time").is_not_null()
        reject("stop_times", calls, unreadable, f"{name}_time", "is not a time. Write HH:MM:SS.")
    repeated = ~_TRIP_STARTS & (pl.col("order") == pl.col("order").shift(1))
    reject("stop_times", calls, repeated, "stop_sequence", "occurs twice in the trip. Number the stops anew.")
    lengths = pl.Series(np.bincount(calls["trip"].to_numpy(), minlength=len(trips)))
    reject("trips", trips, pl.lit(lengths) < 2, "trip_id", "has fewer than two stops. Add them to stop_times.txt.")

    calls = calls.with_columns(
        arrival=pl.coalesce("arrival", "departure"), departure=pl.coalesce("departure", "arrival")
    )
    untimed = pl.col("arrival").is_null() & (_TRIP_STARTS | _TRIP_ENDS)
    reject("stop_times", calls, untimed, "stop_id", "begins or ends the trip, but has no time. Fill it in.")
    # Nobody is aboard before the first departure or after the last arrival, so those two times cannot break a trip.
    calls = calls.with_columns(
        arrival=pl.when(_TRIP_STARTS).then(pl.min_horizontal("arrival", "departure")).otherwise("arrival"),
        departure=pl.when(_TRIP_ENDS).then(pl.max_horizontal("arrival", "departure")).otherwise("departure"),
    )
    backwards = "Correct it; after midnight, count on from 24:00:00."
    early = ~_TRIP_STARTS & (pl.col("arrival") < pl.col("departure").forward_fill().shift(1))
    reject("stop_times", calls, early, "arrival_time", f"is before the train left its last stop. {backwards}")
    early = pl.col("departure") < pl.col("arrival")
    reject("stop_times", calls, early, "departure_time", f"is before the train arrives. {backwards}")

    broken = [BrokenTrip(trips["trip_id"][at], trips["service"][at], reasons[at]) for at in sorted(reasons)]
    sound = np.ones(len(trips), bool)
    sound[list(reasons)] = False
    calls = calls.select("trip", "order", "stop_id", "station", "arrival", "departure", "board", "alight")
    calls = calls.filter(sound[calls["trip"].to_numpy()])
    calls = calls.with_columns(trip=(np.cumsum(sound) - 1).astype(np.int32)[calls["trip"].to_numpy()])
    return trips.filter(sound).drop("trip", "known_route"), _interpolated(calls, stations, notes), broken


def _trips(feeds: Feeds, calendar: Calendar, notes: Notes) -> pl.DataFrame:
    usable = pl.col("trip_id").is_first_distinct() & pl.col("trip_id").is_not_null()
    if len(repeated := feeds["trips"].filter(~usable)):
        notes.warn(
            f"{counted(len(repeated), 'row')} of trips.txt without a trip_id of their own: left out.",
            [
                f"{feeds.place('trips', feed, row)}: trip_id {quoted(trip)} is empty or taken. Give it its own."
                for feed, row, trip in repeated.select("feed", "row", "trip_id").iter_rows()
            ],
        )
    routes = feeds["routes"].drop("row", "feed").unique("route_id", keep="first").with_columns(known_route=True)
    trips = feeds["trips"].filter(usable).join(routes, on="route_id", how="left", maintain_order="left")
    service = look_up(trips["service_id"], calendar.index, pl.Int32)
    return trips.with_columns(service=service, trip=pl.int_range(pl.len(), dtype=pl.Int32))


def _calls(feeds: Feeds, trips: pl.DataFrame, stations: Stations, notes: Notes) -> pl.DataFrame:
    rows = feeds["stop_times"]
    calls = rows.with_columns(
        trip=rows["trip_id"].replace_strict(trips["trip_id"], trips["trip"], default=None, return_dtype=pl.Int32),
        station=look_up(rows["stop_id"], dict(stations.index), pl.Int32),
        order=sequence_numbers(rows["stop_sequence"]),
        arrival=convert(rows["arrival_time"], read_time, pl.Int32)[0],
        departure=convert(rows["departure_time"], read_time, pl.Int32)[0],
        board=~pl.col("pickup_type").eq_missing("1"),
        alight=~pl.col("drop_off_type").eq_missing("1"),
    ).drop("pickup_type", "drop_off_type")
    if len(strays := calls.filter(pl.col("trip").is_null()).unique("trip_id", keep="first", maintain_order=True)):
        notes.warn(
            f"stop_times.txt has {counted(len(strays), 'trip')} that trips.txt lacks: left out.",
            [
                f"{feeds.place('stop_times', feed, row)}: trip_id {quoted(trip)} is not in trips.txt. Add it there."
                for feed, row, trip in strays.select("feed", "row", "trip_id").iter_rows()
            ],
        )
        calls = calls.filter(pl.col("trip").is_not_null())
    same = ("trip", "order", "stop_id", "arrival", "departure", "board", "alight")
    copy = pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift(1)) for name in same)
    return calls.drop("trip_id").sort("trip", "order", "row").filter(~copy)


def _interpolated(calls: pl.DataFrame, stations: Stations, notes: Notes) -> pl.DataFrame:
    """Blank times, in proportion to the distance between the timed calls on either side."""
    blank = calls["arrival"].is_null().to_numpy()
    if not blank.any():
        return calls
    station, position = calls["station"].to_numpy(), np.arange(len(calls))
    lat, lon = stations.lat[station], stations.lon[station]
    hops = np.nan_to_num(metres(lat[:-1], lon[:-1], lat[1:], lon[1:]), nan=1000) + 1
    along = np.concatenate(([0], np.cumsum(hops)))
    before = np.maximum.accumulate(np.where(blank, 0, position))[blank]
    after = np.minimum.accumulate(np.where(blank, len(calls), position)[::-1])[::-1][blank]
    arrival, departure = (calls[name].fill_null(0).to_numpy(writable=True) for name in ("arrival", "departure"))
    share = (along[blank] - along[before]) / (along[after] - along[before])
    arrival[blank] = departure[blank] = departure[before] + np.round(share * (arrival[after] - departure[before]))
    notes.tell(f"{counted(int(blank.sum()), 'call has', 'calls have')} no time; it is estimated from the distance.")
    return calls.with_columns(arrival=arrival, departure=departure)
