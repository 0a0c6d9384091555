"""GTFS-Realtime trip updates as the state from which a scenario starts."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as realtime

from engine.clock import DAY, format_time, parse_time
from engine.errors import InputError
from engine.importing.notes import counted, quoted
from engine.importing.realtime.stops import observe
from engine.network.timetable import Timetable
from engine.scenario.actions import MOST_ACTIONS, Observed, Scenario

LARGEST_BYTES = 100_000_000
SERVICE_DAY = DAY + 6 * 3600  # a snapshot in the small hours still belongs to the day before
_LAST_TIMESTAMP = 2**33
_TRIP = realtime.TripDescriptor
_REMOVED = (_TRIP.CANCELED, _TRIP.DELETED)


@dataclass(frozen=True)
class Snapshot:
    """A decoded feed, not yet matched to a timetable."""

    name: str
    timestamp: int  # POSIX
    updates: tuple[Any, ...]

    def date_in(self, timetable: Timetable) -> date:
        """The day to open the timetable on."""
        seconds = self.timestamp - timetable.origin
        return timetable.date if 0 <= seconds < SERVICE_DAY else timetable.moment(seconds).date()


@dataclass(frozen=True)
class LiveState:
    scenario: Scenario  # only `observed`, known at the time of the snapshot
    timestamp: int
    updates: int
    matched: int
    unmatched: dict[str, list[str]]  # for each reason, the updates that it kept from being applied

    def under(self, what_if: Scenario) -> Scenario:
        """The what-if on top of this state. It becomes known with the snapshot unless it says when."""
        known_at = what_if.known_at or self.scenario.known_at
        return what_if.model_copy(update={"observed": self.scenario.observed + what_if.observed, "known_at": known_at})

    def report(self) -> list[str]:
        cancelled = sum(report.cancelled_from is not None for report in self.scenario.observed)
        summary = (
            f"Real-time state at {self.scenario.known_at}: {self.matched:,} of {counted(self.updates, 'trip update')} "
            f"matched, {cancelled:,} cancelled."
        )
        return [summary] + [
            f"Not applied, {reason}: {len(names):,} ({', '.join(names[:3])}{', …' * (len(names) > 3)})."
            for reason, names in self.unmatched.items()
        ]


def read_snapshot(path: str | Path) -> Snapshot:
    try:
        with Path(path).open("rb") as file:
            return parse_snapshot(file.read(LARGEST_BYTES + 1), Path(path).name)
    except OSError as error:
        raise InputError(f"The real-time file {path} cannot be read: {error.strerror}. Check the path.") from None


def parse_snapshot(content: bytes, name: str = "The real-time feed") -> Snapshot:
    if len(content) > LARGEST_BYTES:
        raise InputError(f"{name} is larger than {LARGEST_BYTES // 10**6} MB. Use a feed of this railway alone.")
    feed = realtime.FeedMessage()
    try:
        feed.ParseFromString(content)
    except DecodeError:
        feed.Clear()
    if not feed.HasField("header"):
        raise InputError(f"{name} is not GTFS-Realtime. Use the feed of trip updates in its binary form (.pb).")
    if feed.header.incrementality != realtime.FeedHeader.FULL_DATASET:
        raise InputError(f"{name} holds only differences from earlier messages. Use the feed's full dataset.")
    updates = tuple(e.trip_update for e in feed.entity if e.HasField("trip_update") and not e.is_deleted)
    if not updates and any(entity.HasField("vehicle") or entity.HasField("alert") for entity in feed.entity):
        raise InputError(f"{name} has positions or alerts, but no trip updates. Use the feed of trip updates.")
    timestamp = feed.header.timestamp or max((update.timestamp for update in updates), default=0)
    if not 0 < timestamp < _LAST_TIMESTAMP:
        raise InputError(f"{name} does not say when it was made. Its header needs a timestamp in POSIX seconds.")
    return Snapshot(name, timestamp, updates)


def live_state(snapshot: Snapshot, timetable: Timetable) -> LiveState:
    timetable = timetable.apart  # updates name trips as published, and so does `observed`
    now = snapshot.timestamp - timetable.origin
    if not 0 <= now <= timetable.complete_until - DAY:
        day = snapshot.date_in(timetable)
        raise InputError(
            f"{snapshot.name} is from {timetable.moment(now):%Y-%m-%d %H:%M}, but the dataset is open on "
            f"{timetable.date}. Open it on {day} (--date {day})."
        )
    unmatched: dict[str, list[str]] = defaultdict(list)
    find, reports = _run_finder(timetable, now), dict[int, Observed]()
    for update in snapshot.updates:
        trip, name = update.trip, quoted(update.trip.trip_id or f"{update.trip.route_id} {update.trip.start_time}")
        if trip.schedule_relationship not in (_TRIP.SCHEDULED, *_REMOVED):
            unmatched["trips that are added to the timetable or replace one"].append(name)
        elif (run := find(trip)) is None:
            unmatched["trips that the timetable does not have on that day"].append(name)
        else:
            if run in reports:
                unmatched["earlier updates of a trip that has a later one"].append(name)
            reports[run], faults = observe(timetable, run, update, now, removed=trip.schedule_relationship in _REMOVED)
            for reason, stop in faults:
                unmatched[reason].append(f"{quoted(stop)} of {name}")
    observed = [r for r in reports.values() if r.cancelled_from is not None or r.skipped or r.late]
    if len(observed) > MOST_ACTIONS:
        raise InputError(f"{snapshot.name} changes more than {MOST_ACTIONS:,} trips. Use a feed of this railway alone.")
    scenario = Scenario(date=timetable.date, known_at=format_time(now), observed=tuple(observed))
    return LiveState(scenario, snapshot.timestamp, len(snapshot.updates), len(reports), dict(unmatched))


def _run_finder(timetable: Timetable, now: int) -> Callable[[Any], int | None]:
    by_trip, by_route = defaultdict(list), defaultdict(list)
    for run, trip in enumerate(timetable.run_trip.tolist()):
        by_trip[timetable.trips.ids[trip]].append(run)
        by_route[timetable.trips.route_ids[trip]].append(run)

    def distance(run: int) -> int:
        calls = timetable.calls(run)
        return max(0, int(timetable.departure[calls[0]]) - now, now - int(timetable.arrival[calls[-1]]))

    def find(trip: Any) -> int | None:
        try:
            day = datetime.strptime(trip.start_date, "%Y%m%d").date() if trip.start_date else None
            start = parse_time(trip.start_time) if trip.start_time and trip.trip_id not in by_trip else None
        except ValueError:
            return None
        if start is None:
            runs = by_trip.get(trip.trip_id, [])
        elif trip.trip_id:  # a repeat of a trip in frequencies.txt
            runs = by_trip.get(f"{trip.trip_id}@{format_time(start)}", [])
        else:
            leaves = timetable.departure[timetable.run_start[:-1]]
            runs = [run for run in by_route.get(trip.route_id, []) if leaves[run] - timetable.day_shift(run) == start]
        runs = [run for run in runs if day in (None, timetable.service_date(run))]
        # Without a start date the run nearest to the snapshot is meant.
        return min(runs, key=distance) if len({timetable.trip_id(run) for run in runs}) == 1 else None

    return find
