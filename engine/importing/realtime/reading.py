"""A feed's entities, matched to a timetable."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from google.transit import gtfs_realtime_pb2 as realtime

from engine.i18n import tr
from engine.importing.realtime.added import duplicate, new_train, pattern_of, replacement
from engine.importing.realtime.alerts import NoService, read_alert
from engine.importing.realtime.copies import reconciled
from engine.importing.realtime.lateness import EARLIEST_ARRIVAL, LATEST
from engine.importing.realtime.matching import Clues, Finder, Match
from engine.importing.realtime.occupancy import measured_occupancy
from engine.importing.realtime.reports import Reading, Reason, RunReport, SetAside
from engine.importing.realtime.stops import in_order
from engine.importing.realtime.updates import UpdateReader, with_delay
from engine.network.timetable import Timetable
from engine.scenario.actions import Observed

_TRIP = realtime.TripDescriptor
_OLDEST = 30 * 86_400  # an update's own time that is older, or in the future, is a clock's fault


def read_entities(
    timetable: Timetable, timestamp: int, updates: Sequence[Any], alerts: Sequence[Any], vehicles: Sequence[Any]
) -> Reading:
    reader = _Reader(timetable, timestamp, [entity.trip for entity in (*updates, *vehicles)])
    for update in sorted(updates, key=reader.time_of):
        reader.add_update(update)
    matched = len(reader.reports)
    for alert in alerts:
        reader.add_alert(alert)
    for vehicle in vehicles:
        reader.add_vehicle(vehicle)
    reports, conflicts = reconciled(timetable, list(reader.reports.values()), reader.now)
    return Reading(timestamp, len(updates), matched, tuple(reports), (*reader.set_aside, *conflicts))


class _Reader(UpdateReader):
    def __init__(self, timetable: Timetable, timestamp: int, trips: Sequence[Any]) -> None:
        super().__init__(timetable.apart, timestamp - timetable.origin)
        self.timestamp, self.finder = timestamp, Finder(timetable, trips)
        self.reports: dict[int | str, RunReport] = {}  # by run, or by the id of an added train

    def time_of(self, entity: Any) -> int:
        return entity.timestamp if 0 <= self.timestamp - entity.timestamp < _OLDEST else self.timestamp

    def add_update(self, update: Any) -> None:
        report = self._read(update, self.time_of(update))
        if isinstance(report, Reason):
            name, absurd = self.finder.name(update.trip), not EARLIEST_ARRIVAL <= update.delay <= LATEST
            entry = (Reason.ABSURD_TIME, with_delay(name, update.delay)) if absurd else (report, name)
            self.set_aside.append(SetAside(*entry))
            return
        key = report.observed.trip_id if report.run is None else report.run
        if earlier := self.reports.get(key):
            cancelling = [one for one in (earlier, report) if one.observed.cancelled_from is not None]
            # Nobody should be sent to a train that may not run, so at equal times the cancellation stands.
            contradicts = len(cancelling) == 1 and earlier.at == report.at
            reason = Reason.CONTRADICTED if contradicts else Reason.SUPERSEDED
            self.set_aside.append(SetAside(reason, self.finder.name(update.trip)))
            report = cancelling[0] if contradicts else report
        self.reports[key] = report

    def _read(self, update: Any, at: int) -> RunReport | Reason:
        trip, finder, kind = update.trip, self.finder, update.trip.schedule_relationship
        cancels, stops = kind in (_TRIP.CANCELED, _TRIP.DELETED), in_order(update.stop_time_update)
        match: Match | Reason
        if kind == _TRIP.NEW or (kind == _TRIP.ADDED and not finder.named(trip)):
            return new_train(self, finder, update, at)
        if kind == _TRIP.DUPLICATED:
            match = pattern_of(finder, trip, update.trip_properties)
        elif kind == _TRIP.ADDED:  # the older way to say either
            match = pattern_of(finder, trip, trip)
            if isinstance(match, Reason):
                return new_train(self, finder, update, at)
            match = match._replace(extra=bool(match.shift))
        else:
            delay = update.delay or (stops and (stops[0].departure.delay or stops[0].arrival.delay)) or 0
            # A cancellation is often made the day before, and stays true; a delay is of the time when it was seen.
            seen = self.now if cancels else at - self.timetable.origin
            match = finder.find(trip, Clues(seen, stops, delay if 0 < delay <= LATEST else 0, cancels))
        if isinstance(match, Reason):
            unplanned = match == Reason.UNKNOWN_TRAIN and kind == _TRIP.UNSCHEDULED
            return new_train(self, finder, update, at) if unplanned else match
        if match.extra:
            return duplicate(self, match, update, at)
        if kind == _TRIP.REPLACEMENT:
            return replacement(self, match, update, at)
        report = self.report(match, update, at)
        return self._cancelled(report, match.run) if cancels else report

    def _cancelled(self, report: RunReport, run: int) -> RunReport:
        """It never ran, whatever its stops say; unless it was measured on its way, and so ends at its next stop."""
        if not report.has_run:
            report = self._silent(run, report.at)
        left = int((report.observed.times(self.timetable, run)[:-1, 1] < self.now).sum()) if report.has_run else 0
        return replace(report, observed=report.observed.model_copy(update={"cancelled_from": left}))

    def _silent(self, run: int, at: int) -> RunReport:
        return RunReport(
            Observed(trip_id=self.timetable.trip_id(run), service_date=self.timetable.service_date(run)), run, at
        )

    def add_alert(self, alert: Any) -> None:
        for found in read_alert(self.finder, alert, self.now):
            if not isinstance(found, NoService):
                self.set_aside.append(found)
                continue
            report = self.reports.get(found.run) or self._silent(found.run, self.timestamp)
            if found.calls:
                skipped = tuple(sorted({*report.observed.skipped, *found.calls}))
                report = replace(report, observed=report.observed.model_copy(update={"skipped": skipped}))
            self.reports[found.run] = report if found.calls else self._cancelled(report, found.run)

    def add_vehicle(self, vehicle: Any) -> None:
        at, trip = self.time_of(vehicle), vehicle.trip
        key: int | str = trip.trip_id if trip.trip_id in self.reports else f"{trip.trip_id}+{trip.start_time}"
        if key not in self.reports:
            match = self.finder.find(trip, Clues(at - self.timetable.origin))
            if isinstance(match, Reason) or match.extra:
                name = tr("the occupancy of {train}", train=self.finder.name(trip))
                self.set_aside.append(SetAside(match if isinstance(match, Reason) else Reason.NO_RUN_NEAR, name))
                return
            key = match.run
            self.reports.setdefault(key, self._silent(key, at))
        report = self.reports[key]
        occupancy = measured_occupancy(self.timetable, report, vehicle, at)
        self.reports[key] = replace(report, occupancy=(*report.occupancy, occupancy))
