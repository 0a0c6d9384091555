"""Alerts of no service. One that names a train is applied.

One for a line or a station is only reported: whether all of it is out, or a part, stands in its free text.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from google.transit import gtfs_realtime_pb2 as realtime

from engine.i18n import language, tr
from engine.importing.notes import quoted
from engine.importing.realtime.matching import Clues, Finder, Match
from engine.importing.realtime.reports import Reason, SetAside
from engine.importing.realtime.stops import calls_meant
from engine.importing.realtime.trip_index import prefix_of, station_of
from engine.network.timetable import Timetable

_FOREVER = 2**40


class NoService(NamedTuple):
    run: int
    calls: tuple[int, ...]  # those not served; none stands for the whole run


def is_no_service(alert: Any) -> bool:
    return alert.HasField("effect") and alert.effect == realtime.Alert.NO_SERVICE


def read_alert(finder: Finder, alert: Any, now: int) -> Iterator[NoService | SetAside]:
    timetable = finder.timetable
    periods = [
        (period.start - timetable.origin, (period.end or _FOREVER) - timetable.origin)
        for period in alert.impact_period or alert.active_period
    ] or [(-_FOREVER, _FOREVER)]
    periods = [(start, end) for start, end in periods if start <= timetable.complete_until and end > 0]
    wider = []
    for entity in alert.informed_entity if periods else ():
        if entity.trip.trip_id or entity.trip.start_time:
            yield from _of_train(finder, alert, entity, periods, now)
        elif any(end > now for _, end in periods):
            wider.append(_subject(finder, entity, now))
    if wider:
        yield SetAside(Reason.ALERT, _titled(alert, ", ".join(list(dict.fromkeys(wider))[:5])))


def _of_train(
    finder: Finder, alert: Any, entity: Any, periods: list[tuple[int, int]], now: int
) -> Iterator[NoService | SetAside]:
    timetable, trip = finder.timetable, realtime.TripDescriptor()
    trip.CopyFrom(entity.trip)
    if isinstance(entity.route_id, str) and not trip.route_id:
        trip.route_id = entity.route_id
    for start, end in periods:
        found = finder.find(trip, Clues(min(max(now, start), end), cancels=True))
        if not isinstance(found, Match):
            if end > now:
                yield SetAside(found, tr("the alert for {train}", train=finder.name(trip)))
            continue
        calls = timetable.calls(run := found.run)
        overlaps = start <= timetable.arrival[calls[-1]] and timetable.departure[calls[0]] < end
        # An active period only says when to show the alert, which may be before the train is due.
        if not overlaps and (alert.impact_period or not start <= now < end):
            continue
        if not entity.stop_id:
            yield NoService(run, ())
        elif skipped := calls_meant(timetable, run, entity.stop_id, None):
            yield NoService(run, tuple(skipped))
        else:
            stop = _station_name(timetable, prefix_of(timetable, run), entity.stop_id)
            where = tr("{train} at {stop}", train=timetable.label(run), stop=stop)
            yield SetAside(Reason.UNKNOWN_STOP, tr("the alert for {train}", train=where))


def _subject(finder: Finder, entity: Any, now: int) -> str:
    """The station, or the line by its next train, as lines have no names here."""
    timetable, route = finder.timetable, entity.route_id or entity.trip.route_id
    runs = [run for trip in finder.index.by_route.get(route, []) for run in finder.index.runs[trip]]
    ahead = [run for run in runs if timetable.arrival[timetable.calls(run)[-1]] >= now]
    line = tr("the line of {train}", train=timetable.label(min(ahead or runs))) if runs else route and quoted(route)
    stop = entity.stop_id and _station_name(timetable, finder.home or "", entity.stop_id)
    return tr("{train} at {stop}", train=line, stop=stop) if line and stop else line or stop or tr("all trains")


def _station_name(timetable: Timetable, prefix: str, stop_id: str) -> str:
    station = station_of(timetable, prefix, stop_id)
    return quoted(stop_id) if station is None else timetable.stations.names[station]


def _titled(alert: Any, subject: str) -> str:
    texts = sorted(alert.header_text.translation, key=lambda text: text.language[:2] != language())
    return tr("{title} for {subject}", title=quoted(texts[0].text), subject=subject) if texts else subject
