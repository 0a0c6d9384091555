"""Each trip's calls, in order and with times; trips that cannot be used are set aside with the reason."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from engine.clock import DAY
from engine.i18n import joined, tr, trn
from engine.importing.gtfs.calendar import Calendar
from engine.importing.gtfs.feed import ON_REQUEST, Feeds
from engine.importing.notes import Notes, at_place, quoted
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
    trips, calls = _without_calls_on_request(trips, calls, notes)
    reasons: dict[int, str] = {}

    def reject(table: str, frame: pl.DataFrame, faulty: pl.Expr, column: str, fault: str) -> None:
        rows = frame.filter(faulty).unique("trip", keep="first", maintain_order=True)
        for trip, feed, row, value in rows.select("trip", "feed", "row", column).iter_rows():
            cell = f"{column} {quoted(value)}"
            reasons.setdefault(trip, at_place(feeds.place(table, feed, row), joined(cell, fault)))

    reject("trips", trips, pl.col("known_route").is_null(), "route_id", tr("is not in routes.txt. Add the route."))
    reject("trips", trips, pl.col("service").is_null(), "service_id", tr("is in no calendar. Add its dates."))
    reject("stop_times", calls, pl.col("station").is_null(), "stop_id", tr("is not in stops.txt. Add the stop."))
    reject("stop_times", calls, pl.col("order").is_null(), "stop_sequence", tr("is not a number. Number the stops."))
    for name in ("arrival", "departure"):
        unreadable = pl.col(name).is_null() & pl.col(f"{name}_time").is_not_null()
        reject("stop_times", calls, unreadable, f"{name}_time", tr("is not a time. Write HH:MM:SS."))
    repeated = ~_TRIP_STARTS & (pl.col("order") == pl.col("order").shift(1))
    reject("stop_times", calls, repeated, "stop_sequence", tr("occurs twice in the trip. Number the stops anew."))
    lengths = pl.Series(np.bincount(calls["trip"].to_numpy(), minlength=len(trips)))
    reject("trips", trips, pl.lit(lengths) < 2, "trip_id", tr("has fewer than two stops. Add them to stop_times.txt."))

    calls = calls.with_columns(
        arrival=pl.coalesce("arrival", "departure"), departure=pl.coalesce("departure", "arrival")
    )
    untimed = pl.col("arrival").is_null() & (_TRIP_STARTS | _TRIP_ENDS)
    reject("stop_times", calls, untimed, "stop_id", tr("begins or ends the trip, but has no time. Fill it in."))
    calls = _counted_on_after_midnight(feeds, calls, notes)
    # Nobody is aboard before the first departure or after the last arrival, so those two times cannot break a trip.
    calls = calls.with_columns(
        arrival=pl.when(_TRIP_STARTS).then(pl.min_horizontal("arrival", "departure")).otherwise("arrival"),
        departure=pl.when(_TRIP_ENDS).then(pl.max_horizontal("arrival", "departure")).otherwise("departure"),
    )
    backwards = tr("Correct it; after midnight, count on from 24:00:00.")
    early = ~_TRIP_STARTS & (pl.col("arrival") < pl.col("departure").forward_fill().shift(1))
    reject(
        "stop_times",
        calls,
        early,
        "arrival_time",
        tr("is before the train left its last stop. {backwards}", backwards=backwards),
    )
    early = pl.col("departure") < pl.col("arrival")
    reject(
        "stop_times",
        calls,
        early,
        "departure_time",
        tr("is before the train arrives. {backwards}", backwards=backwards),
    )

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
            trn(
                "{n} row of trips.txt without a trip_id of their own: left out.",
                "{n} rows of trips.txt without a trip_id of their own: left out.",
                len(repeated),
            ),
            [
                tr(
                    "{place}: trip_id {trip} is empty or taken. Give it its own.",
                    place=feeds.place("trips", feed, row),
                    trip=quoted(trip),
                )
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
            trn(
                "stop_times.txt has {n} trip that trips.txt lacks: left out.",
                "stop_times.txt has {n} trips that trips.txt lacks: left out.",
                len(strays),
            ),
            [
                tr(
                    "{place}: trip_id {trip} is not in trips.txt. Add it there.",
                    place=feeds.place("stop_times", feed, row),
                    trip=quoted(trip),
                )
                for feed, row, trip in strays.select("feed", "row", "trip_id").iter_rows()
            ],
        )
        calls = calls.filter(pl.col("trip").is_not_null())
    same = ("trip", "order", "stop_id", "arrival", "departure", "board", "alight")
    copy = pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift(1)) for name in same)
    return calls.drop("trip_id").sort("trip", "order", "row").filter(~copy)


def _without_calls_on_request(
    trips: pl.DataFrame, calls: pl.DataFrame, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Rows for an area or a time window are left out, and so is a trip that has no ride without them."""
    area, group, window = (pl.col(name).is_not_null() for name in ON_REQUEST)
    untimed = pl.col("arrival_time").is_null() & pl.col("departure_time").is_null()
    on_request = ((area | group) & pl.col("stop_id").is_null()) | (window & untimed)
    flexible = calls.filter(on_request)["trip"]
    if flexible.is_empty():
        return trips, calls
    notes.tell(
        trn(
            "{n} row of stop_times.txt is for service on request, which is not offered as an alternative.",
            "{n} rows of stop_times.txt are for service on request, which is not offered as an alternative.",
            len(flexible),
        )
    )
    calls = calls.filter(~on_request)
    kept = np.bincount(calls["trip"].to_numpy(), minlength=len(trips)) >= 2
    kept |= ~np.isin(np.arange(len(trips)), flexible.to_numpy())
    number = pl.lit(pl.Series(np.cumsum(kept) - 1, dtype=pl.Int32)).gather(pl.col("trip")).alias("trip")
    return trips.filter(kept).with_columns(number), calls.filter(kept[calls["trip"].to_numpy()]).with_columns(number)


def _counted_on_after_midnight(feeds: Feeds, calls: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Some exporters write 00:20 for 24:20. A time that falls back by half a day or more is on the next day."""

    def wraps(time: pl.Expr, before: pl.Expr) -> pl.Expr:
        return ((time < DAY) & (before - time).is_between(DAY // 2, DAY)).fill_null(False)

    on_the_way = wraps(pl.col("arrival"), pl.col("departure").forward_fill().shift(1)) & ~_TRIP_STARTS
    at_the_stop = wraps(pl.col("departure"), pl.col("arrival"))
    wrapped = calls.filter(on_the_way | at_the_stop).unique("trip", keep="first", maintain_order=True)
    if wrapped.is_empty():
        return calls
    notes.warn(
        trn(
            "In {n} trip the times start again at midnight. They are read as those of the next day.",
            "In {n} trips the times start again at midnight. They are read as those of the next day.",
            len(wrapped),
        ),
        (
            tr("{place}: after midnight, count on from 24:00:00.", place=feeds.place("stop_times", feed, row))
            for feed, row in wrapped.select("feed", "row").iter_rows()
        ),
        len(wrapped),
    )
    calls = calls.with_columns(on_the_way=on_the_way.cast(pl.Int32), at_the_stop=at_the_stop.cast(pl.Int32))
    days = (pl.col("on_the_way") + pl.col("at_the_stop")).cum_sum().over("trip")
    return calls.with_columns(
        arrival=pl.col("arrival") + DAY * (days - pl.col("at_the_stop")), departure=pl.col("departure") + DAY * days
    )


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
    notes.tell(
        trn(
            "{n} call has no time; it is estimated from the distance.",
            "{n} calls have no time; it is estimated from the distance.",
            int(blank.sum()),
        )
    )
    return calls.with_columns(arrival=arrival, departure=departure)
