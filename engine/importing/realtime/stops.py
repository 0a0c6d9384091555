"""One trip update's stops: which calls they mean, and how a delay carries on."""

from typing import Any

from google.transit import gtfs_realtime_pb2 as realtime

from engine.network.timetable import Timetable
from engine.scenario.actions import Observed
from engine.scenario.fields import LONGEST_DELAY_MIN

_STOP = realtime.TripUpdate.StopTimeUpdate
_NOT_ON_TRIP = "stops that are not on their trip, or out of order"
_IMPLAUSIBLE = "times more than two days off the schedule"


def observe(
    timetable: Timetable, run: int, update: Any, now: int, *, removed: bool
) -> tuple[Observed, list[tuple[str, str]]]:
    """The report of a run, and a reason and a name for each stop that could not be used."""
    calls, faults, skipped = timetable.calls(run), [], []
    late: dict[int, tuple[int, int]] = {}
    carried = update.delay if update.HasField("delay") and _is_plausible(update.delay) else None
    if carried is not None:  # the trip's own delay is its present one, and holds until the first stop that says more
        ahead = next((n for n, call in enumerate(calls) if timetable.departure[call] + carried >= now), len(calls) - 1)
        late[max(0, ahead - 1)] = (carried, carried)
    has_run, after = False, calls.start
    for stop in update.stop_time_update:
        call = _call_of(timetable, range(after, calls.stop), stop)
        if call is None:
            faults.append((_NOT_ON_TRIP, stop.stop_id or f"number {stop.stop_sequence}"))
            continue
        after, n = call + 1, call - calls.start
        arrival = _lateness(stop.arrival, timetable.origin + int(timetable.arrival[call]))
        departure = _lateness(stop.departure, timetable.origin + int(timetable.departure[call]))
        if stop.schedule_relationship == _STOP.SKIPPED:  # an earlier delay carries on past it
            skipped.append(n)
            continue
        if stop.schedule_relationship == _STOP.NO_DATA:  # nothing is known from here on, so the schedule holds
            arrival = departure = 0
        elif not (_is_plausible(arrival or 0) and _is_plausible(departure or 0)):
            faults.append((_IMPLAUSIBLE, stop.stop_id or f"number {stop.stop_sequence}"))
            continue
        elif (departure := arrival if departure is None else departure) is None:
            continue
        else:
            arrival = min(departure, departure if carried is None else carried) if arrival is None else arrival
            has_run |= timetable.departure[call] + departure < now
        late = {before: lateness for before, lateness in late.items() if before < n} | {n: (arrival, departure)}
        carried = departure

    entries = tuple((n, *lateness) for n, lateness in late.items()) if any(map(any, late.values())) else ()
    cancelled_from = (_first_not_left(timetable, calls, late, now) if has_run else 0) if removed else None
    run_of = {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run)}
    return Observed(**run_of, cancelled_from=cancelled_from, skipped=tuple(skipped), late=entries), faults


def _is_plausible(seconds: int) -> bool:
    return abs(seconds) <= 60 * LONGEST_DELAY_MIN


def _lateness(event: Any, scheduled: int) -> int | None:
    """An absolute time takes precedence over a delay."""
    if event.time:
        return event.time - scheduled
    return event.delay if event.HasField("delay") else None


def _call_of(timetable: Timetable, calls: range, stop: Any) -> int | None:
    station = timetable.stations.index.get(stop.stop_id)
    there = [call for call in calls if not stop.stop_id or timetable.call_station[call] == station]
    if stop.HasField("stop_sequence") and timetable.stop_sequence is not None:
        numbered = [call for call in there if timetable.stop_sequence[call] == stop.stop_sequence]
        if numbered:
            return numbered[0]
    return there[0] if there and stop.stop_id else None


def _first_not_left(timetable: Timetable, calls: range, late: dict[int, tuple[int, int]], now: int) -> int:
    """A cancelled train that has reported a departure did run, so it ends at its next stop."""
    lateness = 0
    for n, call in enumerate(calls):
        lateness = late.get(n, (0, lateness))[1]
        if timetable.departure[call] + lateness >= now:
            return n
    return len(calls) - 1
