"""Announcements as GTFS-Realtime Service Alerts."""

from collections.abc import Sequence

from google.transit import gtfs_realtime_pb2 as realtime

from engine.dispatch.announcing.announcement import AT_STATION
from engine.dispatch.announcing.announcements import Announcements
from engine.dispatch.announcing.script import Event
from engine.i18n import language, speaking
from engine.scenario.problem import Problem

_EFFECTS = dict.fromkeys((Event.MISSES_CONNECTION, Event.MISSES_CONNECTIONS, Event.LATE), "SIGNIFICANT_DELAYS")


def service_alerts(problem: Problem, announcements: Announcements, languages: Sequence[str] = ()) -> bytes:
    """An alert for each, informing the station or the train where it is spoken until the announced train leaves.

    None has the effect NO_SERVICE, which a consumer would apply to that very station or train.
    """
    timetable, feed = problem.timetable, realtime.FeedMessage()
    feed.header.gtfs_realtime_version, feed.header.timestamp = "2.0", timetable.origin + problem.known_at
    feed.header.incrementality = realtime.FeedHeader.FULL_DATASET
    for number, notice in enumerate(announcements.list, 1):
        (board, _, aboard), script = notice.said.ride, notice.script
        alert = feed.entity.add(id=f"turnout-{feed.header.timestamp}-{number}").alert
        alert.active_period.add(start=feed.header.timestamp, end=timetable.origin + int(timetable.departure[board]))
        informed = alert.informed_entity.add()
        if aboard == AT_STATION:
            informed.stop_id = timetable.stations.ids[timetable.call_station[board]]
        else:
            informed.trip.trip_id = timetable.trip_id(aboard)
            informed.trip.start_date = f"{timetable.service_date(aboard):%Y%m%d}"
        event = script.cause.event if script.cause else Event.BETTER_WAY
        alert.effect = realtime.Alert.Effect.Value(_EFFECTS.get(event, "OTHER_EFFECT"))
        for spoken in languages or [language()]:
            with speaking(spoken):
                alert.header_text.translation.add(text=script.what_happened or script.instruction, language=spoken)
                alert.description_text.translation.add(text=script.text, language=spoken)
    return bytes(feed.SerializeToString())
