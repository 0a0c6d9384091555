"""Reports for copies of one train. All of them reach it, so those that are out of date must go first."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from engine.arrays import spans
from engine.importing.realtime.reports import Reason, RunReport, SetAside
from engine.network.timetable import Copies, Timetable

AGREEING = 120  # seconds between two delays that are no contradiction


@dataclass(eq=False)
class _Claim:
    report: RunReport
    sections: set[int]  # of the train
    late: dict[int, int]  # on arrival, by the train's calls that are still ahead
    ended: bool

    @property
    def cancels(self) -> bool:
        return self.report.observed.cancelled_from is not None

    def withdraw(self, **fields: Any) -> None:
        self.report, self.late = replace(self.report, observed=self.report.observed.model_copy(update=fields)), {}


def reconciled(timetable: Timetable, reports: list[RunReport], now: int) -> tuple[list[RunReport], list[SetAside]]:
    """The later report wins. Of two made at once, a cancellation or the longer delay does once they are applied."""
    if not (copies := timetable.copies):
        return reports, []
    riding = defaultdict(list)
    for place, report in enumerate(reports):
        if report.run is not None:
            for run in set(timetable.call_run[copies.leaves[copies.apart.calls(report.run)[:-1]]].tolist()):
                riding[run].append(place)
    pairs = sorted({pair for places in riding.values() for pair in combinations(places, 2)})
    claims = {place: _claim(copies, reports[place], now) for place in {place for pair in pairs for place in pair}}
    set_aside = []
    for pair in pairs:
        old, new = sorted((claims[place] for place in pair), key=lambda claim: (not claim.ended, claim.report.at))
        if old.sections & new.sections and (reason := _settle(old, new)):
            set_aside.append(SetAside(reason, copies.apart.label(old.report.run or 0)))
    settled = [claims[place].report if place in claims else report for place, report in enumerate(reports)]
    return settled, list(dict.fromkeys(set_aside))


def _claim(copies: Copies, report: RunReport, now: int) -> _Claim:
    calls, observed = copies.apart.calls(run := report.run or 0), report.observed
    sections = set(spans(copies.leaves[calls[:-1]], copies.arrives[calls[1:]]).tolist())
    times = observed.times(copies.apart, run)[:, 0]
    ahead = np.array(calls)[times >= now]
    late = zip(
        copies.arrives[ahead].tolist(), (times[times >= now] - copies.apart.arrival[ahead]).tolist(), strict=True
    )
    return _Claim(report, sections, dict(late) if observed.late else {}, bool(times[-1] < now))


def _settle(old: _Claim, new: _Claim) -> Reason | None:
    later = new.report.at > old.report.at
    if old.cancels != new.cancels:
        if old.cancels and later and new.late and old.sections <= new.sections:
            old.withdraw(cancelled_from=None, late=())
            return Reason.SUPERSEDED
        return Reason.CONTRADICTED if (new if old.cancels else old).late else None
    if old.report.observed.new_calls and new.report.observed.new_calls:  # the train takes its new way only once
        old.withdraw(new_calls=(), skipped=(), late=())
    elif old.ended and not new.ended and new.late:  # feeds go on giving a finished copy the train's present delay
        old.withdraw(late=())
    elif (shared := old.late.keys() & new.late.keys()) and abs(
        old.late[max(shared)] - new.late[max(shared)]
    ) > AGREEING:
        if not later:
            return Reason.CONTRADICTED
        old.withdraw(late=())
        return Reason.SUPERSEDED
    return None
