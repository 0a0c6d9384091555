"""How full trip updates and vehicle positions say that a train is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

from google.transit import gtfs_realtime_pb2 as realtime

from engine.importing.realtime.reports import Occupancy, RunReport
from engine.importing.realtime.stops import calls_meant
from engine.importing.realtime.trip_index import station_of
from engine.network.timetable import Timetable
from engine.scenario.reported_loads import Status

_VEHICLE = realtime.VehiclePosition
FULLEST = 300  # per cent; more stands for "unknown", as -1 does once it is read without its sign


def predicted_occupancy(stops: Mapping[int, Any], at: int) -> tuple[Occupancy, ...]:
    statuses = ((n, _status(stop, "departure_occupancy_status")) for n, stop in stops.items())
    return tuple(Occupancy(n, status, None, at, measured=False) for n, status in statuses if status)


def has_occupancy(vehicle: Any) -> bool:
    return _status(vehicle, "occupancy_status") is not None or _percentage(vehicle) is not None


def measured_occupancy(timetable: Timetable, report: RunReport, vehicle: Any, at: int) -> Occupancy:
    """For the section that the vehicle is on, or leaves on next. Where it does not say, the times do."""
    if (run := report.run) is None:
        new_calls = report.observed.new_calls
        departures, station = [call.departure for call in new_calls], station_of(timetable, "", vehicle.stop_id)
        calls = [n for n, call in enumerate(new_calls) if timetable.stations.index[call.stop] == station]
    else:
        departures = report.observed.times(timetable, run)[:, 1].tolist()
        number = vehicle.current_stop_sequence if vehicle.HasField("current_stop_sequence") else None
        calls = calls_meant(timetable, run, vehicle.stop_id, number)
    section = sum(departure <= at - timetable.origin for departure in departures) - 1
    if calls:
        on_the_way = vehicle.current_status != _VEHICLE.STOPPED_AT
        section = min((call - on_the_way for call in calls), key=lambda call: abs(call - section))
    section = min(max(0, section), len(departures) - 2)
    return Occupancy(section, _status(vehicle, "occupancy_status"), _percentage(vehicle), at, measured=True)


def with_occupancy(report: RunReport) -> RunReport:
    """As part of what is observed. A vehicle's own figure beats what was predicted up to there."""
    usable = [one for one in report.occupancy if one.percentage is not None or one.status in get_args(Status)]
    measured = sorted((one for one in usable if one.measured), key=lambda one: one.at)[-1:]
    ahead = [one for one in usable if not one.measured and all(one.call > last.call for last in measured)]
    figures = tuple((one.call, one.status if one.percentage is None else one.percentage) for one in measured + ahead)
    return replace(report, observed=report.observed.model_copy(update={"occupancy": figures})) if figures else report


def _status(message: Any, field: str) -> str | None:
    known = message.HasField(field) and getattr(message, field) != _VEHICLE.NO_DATA_AVAILABLE
    return _VEHICLE.OccupancyStatus.Name(getattr(message, field)) if known else None


def _percentage(vehicle: Any) -> int | None:
    known = vehicle.HasField("occupancy_percentage") and vehicle.occupancy_percentage <= FULLEST
    return vehicle.occupancy_percentage if known else None
