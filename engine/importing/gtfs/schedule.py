"""Everything that the feeds say, for all dates."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from engine.arrays import Flags, Ints, ints, offsets
from engine.clock import day_origin
from engine.errors import InputError
from engine.i18n import mark, tr
from engine.importing.feed_files import FeedFiles
from engine.importing.gtfs.calendar import Calendar, read_calendar
from engine.importing.gtfs.calls import BrokenTrip, read_calls
from engine.importing.gtfs.feed import read_feeds
from engine.importing.gtfs.frequencies import expand_frequencies
from engine.importing.gtfs.labels import name_trips
from engine.importing.gtfs.placeholders import without_placeholders
from engine.importing.gtfs.shapes import Shapes, read_shapes
from engine.importing.gtfs.stations import read_stations
from engine.importing.gtfs.transfers import Transfers, read_transfers
from engine.importing.notes import Notes, listed, quoted
from engine.network.stations import Stations
from engine.progress import Progress


@dataclass(frozen=True, eq=False)
class Schedule:
    """A trip is a row of `trips`, and a call a row of `calls`. Times are those of the trip's own service date."""

    zones: tuple[ZoneInfo, ...]  # for each feed; the first is the dataset's
    stations: Stations
    stop_codes: dict[str, str]  # stop_code to stop_id
    calendar: Calendar
    trips: pl.DataFrame
    calls: pl.DataFrame
    broken: list[BrokenTrip]
    idle_ids: frozenset[tuple[str, str]]  # column and id of the routes and trips that are in a feed, but not here
    transfers: Transfers
    shapes: Shapes
    platform_codes: dict[str, str]  # by stop id; a call's `platform` is a place in it, or null

    @cached_property
    def call_start(self) -> Ints:
        """Each trip's first call, then the number of calls."""
        return offsets(np.bincount(self.calls["trip"].to_numpy(), minlength=len(self.trips)))

    @cached_property
    def call_station(self) -> Ints:
        return ints(self.calls["station"].to_numpy())

    @cached_property
    def days(self) -> dict[dt.date, int]:
        """The dates with service, and their numbers of trains."""
        return self.calendar.trips_per_day(ints(self.trips["service"].to_numpy()))

    def running(self, date: dt.date) -> Flags:
        """For each trip, whether this is one of its service dates."""
        return self.calendar.active(date)[self.trips["service"].to_numpy()]

    def runs(self, date: dt.date, days: range | list[int]) -> pl.DataFrame:
        """`trip`, `day` and `shift` of the runs of some days, counted from `date`. Shifted times count from it too."""
        origin, feed = day_origin(date, self.zones[0]), self.trips["feed"].to_numpy()
        frames = [pl.DataFrame(schema=dict.fromkeys(("trip", "day", "shift"), pl.Int32))]
        for day in days:
            service_date = date + dt.timedelta(day)
            trips = ints(np.flatnonzero(self.running(service_date)))
            shifts = ints([day_origin(service_date, zone) - origin for zone in self.zones])
            frames.append(pl.DataFrame({"trip": trips, "day": np.full_like(trips, day), "shift": shifts[feed[trips]]}))
        return pl.concat(frames, rechunk=True)

    @property
    def days_under_way(self) -> int:
        """How many days before a date a run may have begun."""
        return int(self.trips["ends"].to_numpy().max()) // 86_400 + 2


def read_schedule(files: tuple[FeedFiles, ...], notes: Notes, progress: Progress) -> Schedule:
    feeds = read_feeds(files, notes, progress)
    progress(mark("Checking the timetable"), 0)
    stations, calendar = read_stations(feeds, notes), read_calendar(feeds, notes)
    trips, calls, broken = read_calls(feeds, stations, calendar, notes)
    if trips.is_empty():
        raise InputError(tr("None of the timetable's trips can be used:"), listed([describe(trip) for trip in broken]))
    progress(mark("Checking the timetable"), 0.6)
    stations = without_placeholders(stations, calls, notes)
    trips, calls = expand_frequencies(feeds, trips, calls, notes)
    start = offsets(np.bincount(calls["trip"].to_numpy(), minlength=len(trips)))
    first, last = calls[start[:-1]], calls[start[1:] - 1]
    trips = trips.with_columns(
        leaves=first["departure"], ends=last["arrival"], origin=first["station"], terminus=last["station"]
    )
    trips = name_trips(trips, stations.names)
    progress(mark("Checking the timetable"), 0.9)
    transfers = read_transfers(feeds, stations, trips, calls, notes)
    codes = dict(feeds["stops"].select("stop_code", "stop_id").drop_nulls().iter_rows())
    shapes = read_shapes(feeds, notes)
    routes = set(feeds["routes"]["route_id"].drop_nulls()) - set(trips["route_id"])
    idle = frozenset([("route_id", route) for route in routes] + [("trip_id", trip.trip_id) for trip in broken])
    trips = trips.with_columns(_loop_stops(calls, len(trips)))
    platforms = dict(feeds["stops"].select("stop_id", "platform_code").drop_nulls().iter_rows())
    places = {stop: place for place, stop in enumerate(platforms)}
    platform = pl.col("stop_id").replace_strict(places, default=None, return_dtype=pl.Int32) if places else None
    calls = calls.with_columns(platform=platform).drop("stop_id").rechunk()
    schedule = Schedule(
        feeds.zones, stations, codes, calendar, trips.rechunk(), calls, broken, idle, transfers, shapes, platforms
    )
    if not schedule.days:
        raise InputError(tr("No train of the timetable runs on any date. Check calendar.txt and calendar_dates.txt."))
    return schedule


def _loop_stops(calls: pl.DataFrame, trip_count: int) -> pl.Series:
    """Calls keep only their stations. A trip that calls at two platforms of one also keeps its stop ids."""
    counts = calls.group_by("trip").agg(pl.col("stop_id", "station").n_unique())
    loops = calls.join(
        counts.filter(pl.col("stop_id") > pl.col("station")), on="trip", how="semi", maintain_order="left"
    )
    trips = pl.DataFrame({"trip": np.arange(trip_count, dtype=np.int32)})
    stops = loops.group_by("trip").agg(loop_stops="stop_id")
    return trips.join(stops, on="trip", how="left", maintain_order="left")["loop_stops"]


def describe(trip: BrokenTrip) -> str:
    return tr("Trip {trip_id}, {reason}", trip_id=quoted(trip.trip_id), reason=trip.reason)
