"""Which of a run's calls the stops of an update mean."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from engine.clock import DAY
from engine.importing.realtime.trip_index import index_of, station_of
from engine.network.stations import LONGEST_WALK_M, metres
from engine.network.timetable import Timetable


def in_order(stops: Sequence[Any]) -> list[Any]:
    numbered = all(stop.HasField("stop_sequence") for stop in stops)
    return sorted(stops, key=lambda stop: stop.stop_sequence) if numbered else list(stops)


def stop_id_of(stop: Any) -> str:
    return stop.stop_id or stop.stop_time_properties.assigned_stop_id


def align(timetable: Timetable, run: int, stops: Sequence[Any], now: int, *, numbered: bool = True) -> dict[int, int]:
    """For as many stops as fit in order, the place in `stops` and the call, counted from 0.

    Unless `numbered`, the stops' numbers are their own and not the timetable's.
    """
    options = [calls_meant(timetable, run, stop_id_of(stop), _number(stop, numbered), _moved(stop)) for stop in stops]
    if all(len(calls) == 1 for calls in options) and all(a < b for a, b in pairwise(options)):
        return {place: calls[0] for place, calls in enumerate(options)}

    # For each call, the best way to end there: fewest stops left out, then the best fit.
    best: dict[int, tuple[int, int, tuple[tuple[int, int], ...]]] = {-1: (0, 0, ())}
    for place, calls in enumerate(options):
        for call in reversed(calls):
            count, misfit, pairs = min(way for end, way in best.items() if end < call)
            misfit += _misfit(timetable, timetable.run_start[run] + call, stops[place], now) if len(calls) > 1 else 0
            way = (count - 1, misfit, (*pairs, (place, call)))
            best[call] = min(way, best.get(call, way))
    return dict(min(best.values())[2])


def calls_meant(timetable: Timetable, run: int, stop_id: str, number: int | None, moved: bool = False) -> list[int]:
    """Counted from 0. A number decides, unless the stop is a different station that the train was not `moved` to."""
    part = slice(timetable.run_start[run], timetable.run_start[run + 1])
    stations = timetable.call_station[part].tolist()
    trip = index_of(timetable).published[timetable.run_trip[run]]
    station = station_of(timetable, trip.prefix, stop_id)
    numbers = [] if number is None or timetable.stop_sequence is None else timetable.stop_sequence[part].tolist()
    # A platform that no train is planned to use is no station of the timetable.
    if number in numbers and (station in (None, stations[numbers.index(number)]) or moved):
        return [numbers.index(number)]
    if station is None:
        return []
    if there := [call for call, other in enumerate(stations) if other == station]:
        platforms = trip.loop_stops or ()
        return [call for call, at in enumerate(platforms) if at in (stop_id, f"{trip.prefix}{stop_id}")] or there
    lat, lon = timetable.stations.lat, timetable.stations.lon
    beside = np.flatnonzero(metres(lat[stations], lon[stations], lat[station], lon[station]) <= LONGEST_WALK_M).tolist()
    return [call for call in beside if numbers and numbers[call] == number] or beside


def _number(stop: Any, numbered: bool) -> int | None:
    return stop.stop_sequence if numbered and stop.HasField("stop_sequence") else None


def _moved(stop: Any) -> bool:
    return bool(stop.stop_time_properties.assigned_stop_id)


def _misfit(timetable: Timetable, call: int, stop: Any, now: int) -> int:
    """Tells the calls of a loop apart: by the time given, else the next one ahead is meant."""
    event = stop.arrival if stop.HasField("arrival") else stop.departure
    planned = int((timetable.arrival if stop.HasField("arrival") else timetable.departure)[call])
    if time := event.scheduled_time or (event.time and event.time - event.delay):
        late = time - timetable.origin - planned
        return late if late >= 0 else -10 * late  # trains are often late, and seldom early
    ahead = int(timetable.departure[call]) + event.delay - now
    return ahead if ahead >= 0 else DAY - ahead
