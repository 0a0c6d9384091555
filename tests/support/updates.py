"""GTFS-Realtime messages in few words, for datasets of 10 March 2026 in Berlin's time."""

from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2 as realtime

from engine.clock import day_origin, parse_time
from engine.importing.realtime.snapshot import live_state, parse_snapshot
from engine.scenario.building import build_problem
from tests.support.feeds import DATE


def posix(time):
    return day_origin(DATE, ZoneInfo("Europe/Berlin")) + parse_time(time)


def stop(name=None, arrival=None, departure=None, kind=None, **fields):
    """`name` is a stop id or a number. A time is "08:05", or minutes late."""

    def event(time):
        return None if time is None else {"time": posix(time)} if isinstance(time, str) else {"delay": 60 * time}

    key = "stop_sequence" if isinstance(name, int) else "stop_id"
    return {key: name, "arrival": event(arrival), "departure": event(departure), "schedule_relationship": kind} | fields


def update(*stops, minutes=None, kind=None, at=None, properties=None, **trip):
    trip = {"trip_id": "T1", "schedule_relationship": kind} | trip
    fields = {"delay": minutes and 60 * minutes, "timestamp": at and posix(at), "trip_properties": properties}
    return {"trip_update": {"trip": trip, "stop_time_update": stops} | fields}


def message(*entities, now="8:10", **header):
    header = {"gtfs_realtime_version": "2.0", "timestamp": posix(now)} | header
    numbered = [{"id": str(n)} | entity for n, entity in enumerate(entities)]
    return realtime.FeedMessage(header=header, entity=numbered).SerializeToString()


def reading(dataset, *entities, **header):
    return parse_snapshot(message(*entities, **header)).on(dataset.timetable)


def state(dataset, *entities, **header):
    return live_state(parse_snapshot(message(*entities, **header)), dataset.timetable)


def problem(dataset, *entities, **header):
    return build_problem(dataset, state(dataset, *entities, **header).scenario)


def outcome(dataset, *entities, **header):
    """Each run reported, as "T1" or, on another day, "T1 +1"; then each reason for setting something aside."""
    found = reading(dataset, *entities, **header)
    days = [(trip_id, (day - DATE).days) for trip_id, day in (report.key for report in found.reports)]
    return [f"{trip} {day:+}" if day else trip for trip, day in days] + [entry.reason.name for entry in found.set_aside]
