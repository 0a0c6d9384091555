"""An announcement as files and links hold it: by ids, so that it means the same on any later day of the code."""

from typing import Any

from pydantic import ConfigDict, Field

from engine.dispatch.announcing.announcement import AT_STATION, MOST_STATIONS, Announcement, Ride
from engine.errors import InputError
from engine.i18n import tr
from engine.methods.tact import notice_ends
from engine.network.lookup import find_run, find_station
from engine.scenario.fields import Date, Name, Time
from engine.scenario.problem import Problem
from engine.scenario.resolving import find_stretch, naming
from engine.validation import Value


class NamedRun(Value):
    trip_id: Name
    service_date: Date | None = None


class NamedRide(NamedRun):
    from_stop: Name
    departure: Time | None = None  # as scheduled; tells two calls at `from_stop` apart
    to_stop: Name


class StoredAnnouncement(Value):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    stations: tuple[Name, ...] = Field(alias="for", min_length=1, max_length=MOST_STATIONS)
    aboard: NamedRun | None = None
    take: NamedRide

    @classmethod
    def of(cls, problem: Problem, said: Announcement) -> "StoredAnnouncement":
        timetable, (board, alight, run) = problem.scheduled, said.ride
        aboard = (
            None
            if run == AT_STATION
            else {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run)}
        )
        stations = [timetable.stations.ids[station] for station in said.stations]
        return cls.model_validate({"for": stations, "aboard": aboard, "take": naming(timetable, board, alight)})

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    def resolve(self, problem: Problem) -> Announcement:
        """Raises InputError if it cannot be said in this scenario."""
        timetable, take = problem.scheduled, self.take
        run = find_run(timetable, take.trip_id, take.service_date)
        _, board, alight = find_stretch(timetable, run, take.from_stop, take.departure, take.to_stop)
        aboard = find_run(timetable, self.aboard.trip_id, self.aboard.service_date) if self.aboard else AT_STATION
        stations = dict.fromkeys(find_station(timetable.stations, station) for station in self.stations)
        check_ride(problem, ride := Ride(board, alight, aboard))
        return Announcement(tuple(stations), ride)


def check_ride(problem: Problem, ride: Ride) -> None:
    timetable, (board, alight, aboard) = problem.timetable, ride
    train, here = timetable.label(timetable.call_run[board]), timetable.station_name(board)
    if timetable.departure[board] < notice_ends(problem):
        fault = tr(
            "{train} leaves {station} too soon to be announced. Choose a train that leaves at {time} or later.",
            train=train, station=here, time=timetable.clock(notice_ends(problem)),
        )  # fmt: skip
    elif problem.cancelled[board:alight].any():
        fault = tr(
            "{train} is cancelled on that part of its run. Choose another train or an earlier stop.", train=train
        )
    elif not timetable.can_board[board]:
        fault = tr("{train} takes no passengers at {station}. Choose another train.", train=train, station=here)
    elif not problem.can_alight[alight]:
        there = timetable.station_name(alight)
        fault = tr("{train} lets nobody off at {station}. Choose another stop.", train=train, station=there)
    elif aboard == timetable.call_run[board]:
        fault = tr("Those aboard {train} cannot change to it. Choose another train.", train=train)
    else:
        return
    raise InputError(fault)
