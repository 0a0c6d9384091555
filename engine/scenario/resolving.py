"""From the names in a scenario to runs and calls, and back to ids."""

from typing import Any

from engine.clock import format_time, parse_time
from engine.errors import InputError
from engine.i18n import tr
from engine.network.lookup import find_call, find_station, stations_called
from engine.network.timetable import Timetable
from engine.network.trains import Stretch


def find_stretch(
    timetable: Timetable, run: int, from_stop: str | None, departure: str | None, to_stop: str | None
) -> Stretch:
    calls = timetable.calls(run)
    first, last = find_departure(timetable, run, from_stop, departure), calls[-1]
    if first == last:
        name = timetable.station_name(last)
        raise InputError(
            tr("{label} ends at {name}. Choose an earlier stop to start from.", label=timetable.label(run), name=name)
        )
    if to_stop:
        last = find_call(timetable, run, to_stop, range(first + 1, calls.stop))
    return Stretch(run, first, last)


def find_departure(timetable: Timetable, run: int, stop: str | None, departure: str | None) -> int:
    calls = timetable.calls(run)
    first = find_call(timetable, run, stop) if stop else calls[0]
    if departure is None:
        return first
    stations = stations_called(timetable.stations, stop) if stop else None
    there = [call for call in calls if stations is None or timetable.call_station[call] in stations]
    leaves = [int(timetable.departure[call]) - timetable.day_shift(run) for call in there]
    if parse_time(departure) not in leaves:
        times = ", ".join(map(format_time, leaves))
        raise InputError(
            tr(
                "{label} does not leave there at {departure}. Choose one of: {times}.",
                label=timetable.label(run),
                departure=departure,
                times=times,
            )
        )
    return there[leaves.index(parse_time(departure))]


def station_id(timetable: Timetable, call: int) -> str:
    return timetable.stations.ids[timetable.call_station[call]]


def station_name(timetable: Timetable, stop: str) -> str:
    return timetable.stations.names[find_station(timetable.stations, stop)]


def naming(timetable: Timetable, first: int, last: int | None = None) -> dict[str, Any]:
    """The fields of an action that starts at one call of the scheduled timetable, and may end at another."""
    run, ids, station = int(timetable.call_run[first]), timetable.stations.ids, timetable.call_station[first]
    fields = {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run), "from_stop": ids[station]}
    if station in timetable.call_station[timetable.run_start[run] : first]:
        fields["departure"] = format_time(int(timetable.departure[first]) - timetable.day_shift(run))
    return fields if last is None else fields | {"to_stop": ids[timetable.call_station[last]]}
