"""One trip update, as the report of a run of the timetable."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from google.transit import gtfs_realtime_pb2 as realtime

from engine.i18n import tr
from engine.importing.notes import quoted
from engine.importing.realtime.lateness import Told, changes, lateness
from engine.importing.realtime.matching import Match
from engine.importing.realtime.occupancy import predicted_occupancy
from engine.importing.realtime.reports import Reason, RunReport, SetAside
from engine.importing.realtime.stops import align, in_order, stop_id_of
from engine.importing.realtime.trip_index import prefix_of, station_of
from engine.network.timetable import Timetable
from engine.scenario.actions import Observed

STOP = realtime.TripUpdate.StopTimeUpdate
NOBODY = STOP.StopTimeProperties.NONE


class UpdateReader:
    """Reads the updates of one snapshot, and collects what cannot be used in `set_aside`."""

    def __init__(self, timetable: Timetable, now: int) -> None:
        self.timetable, self.now = timetable, now
        self.set_aside: list[SetAside] = []

    def report(self, match: Match, update: Any, at: int) -> RunReport:
        stops = in_order(update.stop_time_update)
        calls = align(self.timetable, match.run, stops, self.now - match.shift)
        for place, stop in enumerate(stops):
            if place not in calls:
                self.unknown_stop(self.timetable.label(match.run), prefix_of(self.timetable, match.run), stop)
        return self.report_calls(match, {n: stops[place] for place, n in calls.items()}, update, at)

    def report_calls(self, match: Match, stops: Mapping[int, Any], update: Any, at: int) -> RunReport:
        """`stops` are the update's, by their calls."""
        timetable, run = self.timetable, match.run
        told = self._told(match, stops, update)
        skipped = tuple(n for n, stop in stops.items() if stop.schedule_relationship == STOP.SKIPPED)
        calls = timetable.calls(run)
        shift = 0 if match.extra else match.shift  # an extra train is late against its own start
        timed_from = told.timed_from(self.now)
        observed = Observed(
            trip_id=timetable.trip_id(run),
            service_date=timetable.service_date(run),
            skipped=skipped,
            late=changes([seconds + shift for seconds in lateness(told, self.now)], timed_from),
            boarding=_doors(stops, "pickup_type", timetable.can_board[calls.start : calls.stop]),
            alighting=_doors(stops, "drop_off_type", timetable.can_alight[calls.start : calls.stop]),
            platforms=_new_platforms(timetable, run, stops),
        )
        # Feeds go on listing the plan, or the last forecast, of a train that never left.
        past = [told.planned[event] + late < self.now for event, late in told.late.items()]
        measured = any(
            late and event > 1 and _event(stops[event // 2], event).time for event, late in told.late.items()
        )
        occupancy = predicted_occupancy(stops, at)
        given_from = min((event // 2 for event in told.late), default=None)
        return RunReport(observed, run, at, timed_from, measured and all(past), occupancy, given_from)

    def unknown_stop(self, train: str, prefix: str, stop: Any) -> None:
        station = station_of(self.timetable, prefix, stop_id := stop_id_of(stop))
        name = quoted(stop_id or stop.stop_sequence) if station is None else self.timetable.stations.names[station]
        self.set_aside.append(SetAside(Reason.UNKNOWN_STOP, tr("{train} at {stop}", train=train, stop=name)))

    def _told(self, match: Match, stops: Mapping[int, Any], update: Any) -> Told:
        timetable, calls = self.timetable, self.timetable.calls(match.run)
        part = slice(calls.start, calls.stop)
        planned = np.column_stack((timetable.arrival[part], timetable.departure[part])).ravel() + match.shift
        told = Told(planned.tolist(), first_listed=min(stops, default=None))
        if update.HasField("delay"):
            if told.is_plausible(update.delay):
                told.trip_delay = update.delay
            else:
                self._absurd(timetable.label(match.run), update.delay)
        carried = told.trip_delay or 0
        for n, stop in stops.items():
            if stop.schedule_relationship == STOP.NO_DATA:
                told.no_data.add(n)
                continue
            for event in (2 * n, 2 * n + 1):
                if (late := _late(_event(stop, event), timetable.origin + told.planned[event])) is None:
                    continue
                if not told.is_plausible(late, arriving=event == 2 * n or n == len(calls) - 1):
                    train, station = timetable.label(match.run), timetable.station_name(calls[n])
                    self._absurd(tr("{train} at {stop}", train=train, stop=station), late)
                elif stop.schedule_relationship != STOP.SKIPPED or late > carried:  # some fill in the plan there
                    told.late[event] = carried = late
        return told

    def _absurd(self, where: str, seconds: int) -> None:
        entry = SetAside(Reason.ABSURD_TIME, with_delay(where, seconds))
        if self.set_aside[-1:] != [entry]:  # arrival and departure are one fault
            self.set_aside.append(entry)


def with_delay(name: str, seconds: int) -> str:
    minutes = round(abs(seconds) / 60)
    if seconds < 0:
        return tr("{train}, {minutes} min early", train=name, minutes=minutes)
    return tr("{train}, {minutes} min late", train=name, minutes=minutes)


def _event(stop: Any, event: int) -> Any:
    return stop.departure if event % 2 else stop.arrival


def _late(event: Any, planned: int) -> int | None:
    """An absolute time takes precedence over a delay."""
    if event.time:
        return event.time - planned
    return event.delay if event.HasField("delay") else None


def _doors(stops: Mapping[int, Any], field: str, planned: np.ndarray) -> tuple[tuple[int, bool], ...]:
    """The calls at which the feed allows or bars what the timetable does not."""
    said = ((n, stop.stop_time_properties) for n, stop in stops.items())
    allowed = ((n, getattr(properties, field) != NOBODY) for n, properties in said if properties.HasField(field))
    return tuple((n, is_allowed) for n, is_allowed in allowed if is_allowed != planned[n])


def _new_platforms(timetable: Timetable, run: int, stops: Mapping[int, Any]) -> tuple[tuple[str, str], ...]:
    """So that no announcement sends people to the planned platform when the train has moved."""
    codes, prefix, moved = timetable.trips.platforms.of_stop, prefix_of(timetable, run), []
    for n, stop in stops.items() if codes else ():
        call, assigned = timetable.calls(run)[n], stop.stop_time_properties.assigned_stop_id
        code = codes.get(f"{prefix}{assigned or stop.stop_id}", codes.get(assigned or stop.stop_id, ""))
        if (assigned or code) and code != timetable.platform(call):
            moved.append((timetable.stations.ids[timetable.call_station[call]], code[:300]))
    return tuple(moved)
