"""Trains that the timetable lacks, or that take another way than it says."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from engine.clock import DAY, day_origin, format_time
from engine.i18n import tr
from engine.importing.realtime.matching import Finder, Match, start_of
from engine.importing.realtime.occupancy import predicted_occupancy
from engine.importing.realtime.reports import Reason, RunReport
from engine.importing.realtime.stops import align, in_order, stop_id_of
from engine.importing.realtime.trip_index import index_of, prefix_of, station_of
from engine.importing.realtime.updates import NOBODY, STOP, UpdateReader
from engine.network.timetable import Timetable
from engine.scenario.actions import Observed
from engine.scenario.actions.observed import MOST_CALLS, Added, NewCall

_LONGEST_NAME = 200
_FURTHEST = 30 * DAY  # from the timetable's day; a time beyond that is none


def new_train(reader: UpdateReader, finder: Finder, update: Any, at: int) -> RunReport | Reason:
    """A train with stops and times of its own. Its seats are those of the nearest train of its route."""
    timetable, trip, index = reader.timetable, update.trip, finder.index
    route = index.by_route.get(trip.route_id, [])
    route = [t for t in route if index.published[t].prefix == finder.home] or route
    prefix = index.published[route[0]].prefix if route else finder.home or ""
    served = [(stop, _new_call(timetable, prefix, stop)) for stop in _served(update)]
    calls = [call for _, call in served if call]
    if fault := _fault(timetable, [time for call in calls for time in (call.arrival, call.departure)]):
        return fault
    runs = [run for t in route for run in index.runs[t]] or _runs_between(timetable, calls[0], calls[1])
    like = min(
        runs, key=lambda run: abs(timetable.departure[timetable.run_start[run]] - calls[0].departure), default=None
    )
    observed = _added(timetable, update, str(trip.trip_id), calls, like)
    for stop, call in served:
        if call is None and observed.added:
            reader.unknown_stop(observed.added.name, prefix, stop)
    occupancy = predicted_occupancy(dict(enumerate(stop for stop, call in served if call)), at)
    return RunReport(observed, None, at, 0, occupancy=occupancy)


def pattern_of(finder: Finder, trip: Any, start: Any) -> Match | Reason:
    """The run that `trip` names, moved to the date and time that `start` gives."""
    timetable, index = finder.timetable, finder.index
    try:
        day, leaves = start_of(start)
    except ValueError:
        return Reason.INCOMPLETE
    trips = finder.named(trip)
    trips = [t for t in trips if index.published[t].prefix == finder.home] or trips
    if not trips or leaves is None or len(index.feeds(trips)) > 1:
        return Reason.UNKNOWN_TRAIN if not trips else Reason.INCOMPLETE if leaves is None else Reason.SEVERAL_TRAINS
    days = ((day or timetable.date) - timetable.date).days
    if abs(days) > _FURTHEST // DAY:
        return Reason.NO_RUN_NEAR
    run = min(index.runs[trips[0]], key=lambda run: abs(timetable.run_day[run] - days))
    moved = day_origin(day or timetable.date, timetable.zone) - day_origin(timetable.service_date(run), timetable.zone)
    return Match(run, moved + leaves - index.published[trips[0]].start, extra=True)


def duplicate(reader: UpdateReader, match: Match, update: Any, at: int) -> RunReport | Reason:
    """A train in the pattern of another."""
    timetable, run = reader.timetable, match.run
    report = reader.report(match, update, at)
    observed, first = report.observed, timetable.run_start[run]
    times = (observed.times(timetable, run) + match.shift).tolist()
    times[0][0] = times[0][1]
    if fault := _fault(timetable, [time for pair in times for time in pair]):
        return fault
    boarding, alighting = dict(observed.boarding), dict(observed.alighting)
    calls = [
        NewCall(
            stop=timetable.stations.ids[timetable.call_station[first + n]],
            arrival=arrival,
            departure=departure,
            boarding=n not in observed.skipped and boarding.get(n, bool(timetable.can_board[first + n])),
            alighting=n not in observed.skipped and alighting.get(n, bool(timetable.can_alight[first + n])),
        )
        for n, (arrival, departure) in enumerate(times)
    ]
    trip_id = str(update.trip_properties.trip_id or update.trip.trip_id)
    return replace(report, observed=_added(timetable, update, trip_id, calls, run), run=None, timed_from=0)


def replacement(reader: UpdateReader, match: Match, update: Any, at: int) -> RunReport | Reason:
    """The run stays itself, so that its passengers stay aboard: it skips the stops it loses, and gains the others."""
    timetable, run, stops = reader.timetable, match.run, _served(update)
    prefix, calls = prefix_of(timetable, run), timetable.calls(run)
    kept = align(timetable, run, stops, reader.now, numbered=not all(map(stop_id_of, stops)))
    new_calls: list[NewCall] = []
    after, times = -1, []
    for place, stop in enumerate(stops):
        call, after = _new_call(timetable, prefix, stop), kept.get(place, after)
        times += [call.arrival, call.departure] if call else []
        if place in kept:
            continue
        if call:
            new_calls.append(call.model_copy(update={"after": after}))
        else:
            reader.unknown_stop(timetable.label(run), prefix, stop)
    if len(kept) + len(new_calls) < 2:
        return Reason.INCOMPLETE
    if new_calls and (fault := _fault(timetable, times)):
        return fault
    report = reader.report_calls(match, {n: stops[place] for place, n in kept.items()}, update, at)
    # Where the plan has the train pass, begin or end, it bars what a stop on the new way allows.
    boards, alights = (column[calls.start : calls.stop] for column in (timetable.can_board, timetable.can_alight))
    opened = [n for n in kept.values() if n in (0, len(calls) - 1) or not (boards[n] or alights[n])]
    stop_at = {n: stops[place].stop_time_properties for place, n in kept.items()}
    fields = {
        "skipped": tuple(sorted(set(range(len(calls))) - set(kept.values()))),
        "new_calls": tuple(new_calls),
        "boarding": report.observed.boarding
        + tuple((n, True) for n in opened if not boards[n] and not stop_at[n].HasField("pickup_type")),
        "alighting": report.observed.alighting
        + tuple((n, True) for n in opened if not alights[n] and not stop_at[n].HasField("drop_off_type")),
    }
    return replace(report, observed=report.observed.model_copy(update=fields))


def _served(update: Any) -> list[Any]:
    return [stop for stop in in_order(update.stop_time_update) if stop.schedule_relationship != STOP.SKIPPED]


def _new_call(timetable: Timetable, prefix: str, stop: Any) -> NewCall | None:
    """None without a known station, or a time."""
    station, properties = station_of(timetable, prefix, stop_id_of(stop)), stop.stop_time_properties
    arrival, departure = (
        event.time or (event.scheduled_time and event.scheduled_time + event.delay)
        for event in (stop.arrival, stop.departure)
    )
    arrival, departure = (arrival or departure) - timetable.origin, (departure or arrival) - timetable.origin
    if station is None or not all(abs(time) <= _FURTHEST for time in (arrival, departure)):
        return None
    return NewCall(
        stop=timetable.stations.ids[station],
        arrival=arrival,
        departure=max(arrival, departure),
        boarding=properties.pickup_type != NOBODY,
        alighting=properties.drop_off_type != NOBODY,
    )


def _fault(timetable: Timetable, times: list[int]) -> Reason | None:
    if not 4 <= len(times) <= 2 * MOST_CALLS or any(a > b for a, b in pairwise(times)):
        return Reason.INCOMPLETE
    return None if times[-1] >= 0 and times[0] <= timetable.complete_until else Reason.NO_RUN_NEAR


def _runs_between(timetable: Timetable, first: NewCall, second: NewCall) -> list[int]:
    a, b = (timetable.call_run[timetable.call_station == timetable.stations.index[c.stop]] for c in (first, second))
    return np.intersect1d(a, b).tolist()


def _added(timetable: Timetable, update: Any, trip_id: str, calls: list[NewCall], like: int | None) -> Observed:
    name = str(update.trip_properties.trip_short_name) or tr("Extra {time}", time=timetable.clock(calls[0].departure))
    if name.isdecimal() and like is not None:
        name = f"{timetable.trips.categories[timetable.run_trip[like]]} {name}"
    trip_id = (trip_id or str(update.trip.route_id) or "added")[:_LONGEST_NAME]
    if not (update.trip_properties.trip_id or update.trip.trip_id) or trip_id in index_of(timetable).by_id:
        trip_id += f"+{str(update.trip.start_time)[:8] or format_time(calls[0].departure % DAY)}"
    added = Added(name=name[:_LONGEST_NAME], like=None if like is None else timetable.trip_id(like))
    return Observed(trip_id=trip_id, service_date=timetable.date, added=added, new_calls=tuple(calls))
