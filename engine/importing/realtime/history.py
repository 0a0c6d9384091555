"""Snapshots add to a shift. Feeds forget the stops that a train has passed, and then the train; a shift does not."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import numpy as np

from engine.arrays import Flags
from engine.clock import format_time, parse_time
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.realtime.copies import reconciled
from engine.importing.realtime.lateness import changes
from engine.importing.realtime.occupancy import with_occupancy
from engine.importing.realtime.reports import Reading, RunReport
from engine.network.timetable import Timetable
from engine.scenario.actions import MOST_ACTIONS, Moment, Observed, Scenario
from engine.scenario.actions.observed import MOST_CALLS, NewCall

Standing = dict[tuple[str, date | None], Observed]


def followed(shift: Scenario, reading: Reading, timetable: Timetable, standing: Standing | None = None) -> Scenario:
    """The shift with what is new in a snapshot added to its open step, which becomes known at the snapshot's time.

    A train that the snapshot does not name stays as it was last reported. `standing` are the last reports of
    the closed steps, for a caller that keeps them.
    """
    closed_at = parse_time(shift.earlier[-1].known_at or "0:00") if shift.earlier else 0
    now = reading.timestamp - timetable.origin
    since = min(now, parse_time(shift.known_at) if shift.known_at else closed_at)
    news = last_reports([shift])
    standing = (last_reports(shift.earlier) if standing is None else standing) | news
    for report in _with_copies(reading, standing, timetable):
        old = standing.get(report.key)
        new = _merged(old, with_occupancy(report), timetable.apart, since, now)
        if new != old and (old or new.late or new.changes_anything):
            news[report.key] = new
    if len(news) > MOST_ACTIONS:
        raise InputError(
            tr("The feed changes more than {most} trips. Use a feed of this railway alone.", most=MOST_ACTIONS)
        )
    fields = {"date": timetable.date, "known_at": format_time(max(now, closed_at)), "observed": tuple(news.values())}
    return shift.model_copy(update=fields)


def last_reports(steps: Iterable[Moment]) -> Standing:
    return {(seen.trip_id, seen.service_date): seen for step in steps for seen in step.observed}


def _with_copies(reading: Reading, standing: Standing, timetable: Timetable) -> list[RunReport]:
    """The snapshot's reports, and the earlier ones under another of a train's ids that they overrule."""
    if not timetable.copies:
        return list(reading.reports)
    now, named = reading.timestamp - timetable.origin, {report.key for report in reading.reports}
    vanished = list(_still_due([seen for key, seen in standing.items() if key not in named], timetable.apart, now))
    if not vanished:
        return list(reading.reports)
    settled, _ = reconciled(timetable, [*vanished, *reading.reports], now)
    return [*(new for old, new in zip(vanished, settled, strict=False) if new is not old), *reading.reports]


def _still_due(reports: list[Observed], timetable: Timetable, now: int) -> Iterator[RunReport]:
    for seen in reports:
        late = max(seen.late)[1] if seen.late else 0
        if (late > 0 or seen.cancelled_from is not None) and not seen.added:
            run = timetable.run_of(seen.trip_id, seen.service_date)
            if run is not None and timetable.arrival[timetable.run_start[run + 1] - 1] + late >= now:
                yield RunReport(seen, run, at=0, timed_from=0)


def _merged(old: Observed | None, report: RunReport, timetable: Timetable, since: int, now: int) -> Observed:
    """`old` held until `since`, the time of the snapshot before."""
    new, run = report.observed, report.run
    if run is None:
        kept = _with_passed_calls(old, new, now) if old else new.new_calls
        dropped = len(kept) - len(new.new_calls)
        fields: dict[str, Any] = {
            "new_calls": kept,
            "occupancy": tuple((n + dropped, full) for n, full in new.occupancy),
        }
        return new.model_copy(update=fields | {"added": old.added if old else new.added})
    times = new.times(timetable, run)
    under_way = new.cancelled_from is None and report.timed_from is not None and bool(times[0, 1] < now)
    if old is None:
        return new.model_copy(update={"under_way": True}) if under_way else new
    fields = {"under_way": under_way or old.under_way, "new_calls": _with_passed_calls(old, new, now)}
    was = old.times(timetable, run)
    if report.timed_from is None:
        fields["late"], times = old.late, was
    else:
        fields["late"] = _lateness(old, report, (was < since) & (times < now))
    left = int((times[:-1, 1] < now).sum())
    fields["skipped"] = tuple(sorted({*new.skipped, *(n for n in old.skipped if n < left)}))
    for door in ("boarding", "alighting"):
        said = {n: allowed for n, allowed in getattr(old, door) if n < left} | dict(getattr(new, door))
        fields[door] = tuple(sorted(said.items()))
    if new.cancelled_from is not None and old.under_way:  # it was seen to run, so it ends where it has got to
        fields["cancelled_from"] = max(new.cancelled_from, left) if old.cancelled_from is None else old.cancelled_from
    return new.model_copy(update=fields)


def _lateness(old: Observed, report: RunReport, over: Flags) -> tuple[tuple[int, int, int], ...]:
    """What is `over` by both reports stays as it was, unless the feed gives a time for that very stop."""
    late, calls = report.observed.lateness(len(over)), np.arange(len(over))[:, None]
    kept = over & (calls < (len(over) if report.given_from is None else report.given_from)) & bool(old.late)
    first = min(old.late)[0] if old.late else len(over)
    return changes(np.where(kept, old.lateness(len(over)), late).ravel().tolist(), min(first, report.timed_from or 0))


def _with_passed_calls(old: Observed, new: Observed, now: int) -> tuple[NewCall, ...]:
    listed = {(call.stop, call.after) for call in new.new_calls}
    until = min([now, *(call.arrival for call in new.new_calls[:1])])
    before = new.new_calls[0].after if new.new_calls else MOST_CALLS
    passed = (c for c in old.new_calls if c.departure < until and c.after <= before and (c.stop, c.after) not in listed)
    return (*passed, *new.new_calls)
