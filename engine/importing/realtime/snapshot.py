"""A GTFS-Realtime snapshot as the state from which a scenario starts.

`parse_snapshot(content).on(timetable)` gives what is reported of each run, and `LiveState.of` makes that a scenario.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from gzip import GzipFile
from io import BytesIO
from pathlib import Path
from typing import Any, Self

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as realtime

from engine.clock import DAY, format_time
from engine.errors import InputError
from engine.i18n import by_medium, joined, tr, trn
from engine.importing.realtime.alerts import is_no_service
from engine.importing.realtime.occupancy import has_occupancy, with_occupancy
from engine.importing.realtime.reading import read_entities
from engine.importing.realtime.reports import Reading, Reason, RunReport, explain
from engine.network.timetable import Timetable
from engine.scenario.actions import MOST_ACTIONS, Observed, Scenario

LARGEST_BYTES = 100_000_000
SERVICE_DAY = DAY + 6 * 3600  # a snapshot in the small hours still belongs to the day before
_LAST_TIMESTAMP = 2**33
_GZIP = b"\x1f\x8b"  # no protocol buffer begins like this


@dataclass(frozen=True)
class Snapshot:
    """A decoded feed, not yet matched to a timetable."""

    name: str
    timestamp: int  # POSIX
    updates: tuple[Any, ...]
    alerts: tuple[Any, ...] = ()  # of no service
    vehicles: tuple[Any, ...] = ()  # that say how full they are

    def date_in(self, timetable: Timetable) -> date:
        """The day to open the timetable on."""
        seconds = self.timestamp - timetable.origin
        return timetable.date if 0 <= seconds < SERVICE_DAY else timetable.moment(seconds).date()

    def on(self, timetable: Timetable) -> Reading:
        """Runs and calls are those of `timetable.apart`, as updates name trips as they are published."""
        now = self.timestamp - timetable.origin
        if not 0 <= now <= timetable.complete_until - DAY:
            day = self.date_in(timetable)
            raise InputError(
                joined(
                    tr(
                        "{name} is from {moment}, but the dataset is open on {date}.",
                        name=self.name,
                        moment=timetable.moment(now).strftime("%Y-%m-%d %H:%M"),
                        date=timetable.date,
                    ),
                    by_medium(
                        browser=tr("Open the dataset on {day}: see “Other date or files” on the Data page.", day=day),
                        terminal=f"Open it on {day} (--date {day}).",
                    ),
                )
            )
        return read_entities(timetable, self.timestamp, self.updates, self.alerts, self.vehicles)


@dataclass(frozen=True)
class LiveState:
    scenario: Scenario  # only `observed`, known at the time of the snapshot
    timestamp: int
    updates: int
    matched: int
    unmatched: dict[str, list[str]]  # for each Reason, what it kept from being applied

    @classmethod
    def of(cls, reading: Reading, timetable: Timetable) -> Self:
        if len(observed := observations(reading.reports, timetable)) > MOST_ACTIONS:
            raise InputError(
                tr("The feed changes more than {most} trips. Use a feed of this railway alone.", most=MOST_ACTIONS)
            )
        unmatched = defaultdict(list)
        for reason, name in reading.set_aside:
            unmatched[str(reason)].append(name)
        known_at = format_time(reading.timestamp - timetable.origin)
        scenario = Scenario(date=timetable.date, known_at=known_at, observed=observed)
        return cls(scenario, reading.timestamp, reading.updates, reading.matched, dict(unmatched))

    def under(self, what_if: Scenario) -> Scenario:
        """The what-if on top of this state. It becomes known with the snapshot unless it says when."""
        known_at = what_if.known_at or self.scenario.known_at
        return what_if.model_copy(update={"observed": self.scenario.observed + what_if.observed, "known_at": known_at})

    def report(self) -> list[str]:
        summary = trn(
            "Real-time state at {time}: {matched} of {n} trip update matched, {cancelled} cancelled.",
            "Real-time state at {time}: {matched} of {n} trip updates matched, {cancelled} cancelled.",
            self.updates,
            time=self.scenario.known_at,
            matched=self.matched,
            cancelled=sum(report.cancelled_from is not None for report in self.scenario.observed),
        )
        return [summary] + [explain(reason, self.unmatched[reason]) for reason in Reason if reason in self.unmatched]


def live_state(snapshot: Snapshot, timetable: Timetable) -> LiveState:
    return LiveState.of(snapshot.on(timetable), timetable)


def observations(reports: Iterable[RunReport], timetable: Timetable) -> tuple[Observed, ...]:
    """The reports that change something. A punctual trip does if its vehicle is due to come off a late one."""
    reports, timetable = [with_occupancy(report) for report in reports], timetable.apart
    onward = defaultdict(list)
    for before, after in timetable.call_run[timetable.links].tolist():
        onward[before].append(after)
    timed = {report.run: report.observed for report in reports if report.run is not None and report.observed.late}
    late, following = [run for run, observed in timed.items() if observed.changes_anything], set[int]()
    while late:
        found = set(onward[late.pop()]) - following
        following |= found
        late += found - timed.keys()
    return tuple(r.observed for r in reports if r.observed.changes_anything or (r.run in following and r.run in timed))


def read_snapshot(path: str | Path) -> Snapshot:
    try:
        with Path(path).open("rb") as file:
            return parse_snapshot(file.read(LARGEST_BYTES + 1), Path(path).name)
    except OSError as error:
        raise InputError(
            tr("The real-time file {path} cannot be read: {cause}. Check the path.", path=path, cause=error.strerror)
        ) from None


def unpacked(content: bytes, largest: int, name: str) -> bytes:
    """Without gzip, if it has that. Unpacking stops one byte past `largest`."""
    if not content.startswith(_GZIP):
        return content
    try:
        with GzipFile(fileobj=BytesIO(content)) as file:
            return file.read(largest + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(tr("{name} is packed with gzip, but damaged or cut off. Fetch it again.", name=name)) from None


def parse_snapshot(content: bytes, name: str | None = None) -> Snapshot:
    name = name or tr("The real-time feed")
    if len(content) > LARGEST_BYTES or len(content := unpacked(content, LARGEST_BYTES, name)) > LARGEST_BYTES:
        raise InputError(
            tr("{name} is larger than {mb} MB. Use a feed of this railway alone.", name=name, mb=LARGEST_BYTES // 10**6)
        )
    feed = realtime.FeedMessage()
    try:
        feed.ParseFromString(content)
    except DecodeError:
        feed.Clear()
    if not feed.HasField("header"):
        raise InputError(
            tr("{name} is not GTFS-Realtime. Use the feed of trip updates in its binary form (.pb).", name=name)
        )
    if feed.header.incrementality != realtime.FeedHeader.FULL_DATASET:
        raise InputError(
            tr("{name} holds only differences from earlier messages. Use the feed's full dataset.", name=name)
        )
    updates, alerts, vehicles = (
        tuple(getattr(entity, kind) for entity in feed.entity if entity.HasField(kind) and not entity.is_deleted)
        for kind in ("trip_update", "alert", "vehicle")
    )
    no_service, occupied = tuple(filter(is_no_service, alerts)), tuple(filter(has_occupancy, vehicles))
    if (alerts or vehicles) and not (updates or no_service or occupied):
        raise InputError(
            tr("{name} has positions or alerts, but no trip updates. Use the feed of trip updates.", name=name)
        )
    timestamp = feed.header.timestamp or max((entity.timestamp for entity in (*updates, *occupied)), default=0)
    if not 0 < timestamp < _LAST_TIMESTAMP:
        raise InputError(
            tr("{name} does not say when it was made. Its header needs a timestamp in POSIX seconds.", name=name)
        )
    return Snapshot(name, timestamp, updates, no_service, occupied)
