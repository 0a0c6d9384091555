"""How the trains run in a later step of a shift: as the steps before left them, until something changes that."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.arrays import Ints, ints
from engine.network.timetable import Timetable
from engine.scenario.effects import Claim, Hold
from engine.scenario.operations import Operations
from engine.scenario.running import Running


class LaterOperations(Operations):
    """Times are worked out anew only for trains whose reasons to be late have changed, so a step costs what it does."""

    def resume(self, before: Running) -> "LaterOperations":
        """`before` has this step's numbering of calls."""
        self._before, self.was = before, before.timetable
        self.arrival, self.departure = self.was.arrival, self.was.departure
        self.removed, self.skipped, self.parted = set(before.removed), set(before.skipped), set(before.parted)
        self.boarding, self.alighting = dict(before.boarding), dict(before.alighting)
        self.causes, self.feeding = dict(before.causes), set(before.feeding)
        self._reports = dict(before.reports)
        self._reported: set[int] = set()  # runs of which there is news
        self._stale = set(self.scheduled.call_run[list(self._doomed)].tolist())
        return self

    def restore(self, sections: np.ndarray) -> None:
        back = self.removed.intersection(self.touch(sections, alters=False))
        self.removed -= back
        self._give_back(back)
        for cause, claim in self.causes.items():
            if claim.cancels & back:
                self.causes[cause] = claim._replace(cancels=claim.cancels - back)

    def lift(self, cause: Hashable) -> None:
        claim, now, run_of = self.causes.pop(cause), self.known_at, self.scheduled.call_run
        entered = {run_of[call] for call in claim.met if self.departure[call] < now}  # these stay on their diversion
        due = frozenset(call for call in claim.cancels if self.departure[call] < now)
        passed = frozenset(call for call in claim.skips if run_of[call] in entered)
        waited = [hold._replace(until=min(hold.until, now)) for hold in claim.holds if not hold.on_the_way]
        holds = (*waited, *(hold for hold in claim.holds if hold.on_the_way and run_of[hold.call] in entered))
        self.claim(None, Claim(due, passed, holds))
        freed = {hold.call for hold in claim.holds if hold not in holds}
        self._stale.update(run_of[list(freed)].tolist())
        self._give_back(self._release(claim) | freed)

    def retract(self, cause: Hashable, trip_id: str) -> None:
        if (claim := self.causes.pop(cause, None)) is None:
            return
        back = self._release(claim)
        self.restored |= any(self.departure[call] >= self.known_at for call in back)
        self._reported |= claim.timed | set(self.scheduled.call_run[list(back & self.feeding)].tolist())
        for call in claim.doors:
            self.boarding.pop(call, None)
            self.alighting.pop(call, None)
        for run in claim.timed:
            self._reports[run] = {trip: report for trip, report in self._reports[run].items() if trip != trip_id}

    def _release(self, claim: Claim) -> set[int]:
        """Undo what nothing else calls for. Returns those sections and calls."""
        if not (claim.cancels or claim.skips):
            return set()
        sections = set(claim.cancels).difference(*(other.cancels for other in self.causes.values()))
        calls = set(claim.skips).difference(*(other.skips for other in self.causes.values()))
        self.removed -= sections
        self.skipped -= calls
        return sections | calls

    def _give_back(self, calls: set[int]) -> None:
        self.effect.ahead |= calls
        self.effect.altered |= calls
        self.restored |= bool(calls)
        self._stale.update(self.scheduled.call_run[list(calls & self.feeding)].tolist())

    def set_lateness(self, run: int, late: np.ndarray, trip_id: str, timed_from: int) -> None:
        self._note_report(run, late, trip_id, timed_from)
        self._reported.add(run)

    def settle_reports(self) -> None:
        """Left to `catch_up`, which also runs in a step without reports."""

    def catch_up(self) -> None:
        news = self._reported | set(self.scheduled.call_run[list(self.removed & self.feeding - self._before.removed)])
        observed = self._connected(news)
        if not (runs := observed | self._connected(self._stale)):
            return
        self._forget_past_holds()
        scheduled = self.scheduled
        self.parted = {link for link in self.parted if scheduled.call_run[link[0]] not in runs}
        for run in runs:
            self._retime(run)
            part = slice(*scheduled.run_start[run : run + 2])
            self.arrival[part], self.departure[part] = scheduled.arrival[part], scheduled.departure[part]
            if self._reports.get(run):
                self._time_as_reported(run)
        super().settle_reports()
        holds = [
            hold for claim in self.causes.values() for hold in claim.holds if scheduled.call_run[hold.call] in runs
        ]
        for hold in sorted(holds, key=lambda hold: (scheduled.departure[hold.call], hold.call, hold.on_the_way)):
            self._hold(hold)
        self.keep_portions_together()
        for run in runs - observed:
            self._keep_the_past(run)

    def _forget_past_holds(self) -> None:
        """A report knows better what has happened. It need not know of a hold that is still to come."""
        run_of = self.scheduled.call_run
        for cause, claim in self.causes.items():
            if claim.holds:
                kept = (h for h in claim.holds if h.until >= self.known_at or not self._is_timed_anew(run_of[h.call]))
                self.causes[cause] = claim._replace(holds=tuple(kept))

    def _is_timed_anew(self, run: int) -> bool:
        return run in self._reported and bool(self._reports.get(run))

    def _keep_the_past(self, run: int) -> None:
        """A train that is less late than was thought has still not left any earlier."""
        calls, was = self.scheduled.calls(run), self.was
        here = min(calls.start + int(np.searchsorted(was.departure[calls], self.known_at)), calls[-1])
        if here > calls.start:
            self._hold(Hold(here - 1, int(was.departure[here - 1])))
            self._hold(Hold(here - 1, min(int(was.arrival[here]), self.known_at), on_the_way=True))
        if here < calls[-1]:
            self._hold(Hold(here, self.known_at))
        past = slice(calls.start, here)
        self.arrival[past], self.departure[past] = was.arrival[past], was.departure[past]

    @cached_property
    def _neighbours(self) -> dict[int, set[int]]:
        return self._before.neighbours or _neighbours(self.scheduled)

    def _connected(self, runs: Iterable[int]) -> set[int]:
        """With all runs that hand lateness to them or take it from them."""
        found, ahead = set[int](), list(runs)
        while ahead:
            if (run := int(ahead.pop())) not in found:
                found.add(run)
                ahead += self._neighbours.get(run, ())
        return found

    def changed_runs(self) -> Ints:
        if self.arrival is self.was.arrival:
            return ints([])
        differs = (self.arrival != self.was.arrival) | (self.departure != self.was.departure)
        relinked = [left for left, _ in self.parted ^ self._before.parted]
        return ints(np.union1d(self.scheduled.call_run[differs], self.scheduled.call_run[relinked]))

    def newly_removed(self) -> Ints:
        return ints(np.setdiff1d(self.removed_sections(), self._before.sections))

    def newly_barred(self) -> Ints:
        barred, now, was = self.barred(), self.timetable(), self.was
        return barred[
            (now.can_board[barred] < was.can_board[barred]) | (now.can_alight[barred] < was.can_alight[barred])
        ]

    def timetable(self) -> Timetable:
        """The same object if nothing differs, so that its graph is not built again."""
        if self._timetable is None:
            before = self._before
            same = (self.skipped, self.boarding, self.alighting) == (before.skipped, before.boarding, before.alighting)
            if same and not before.renumbered and not len(self.changed_runs()):
                self._timetable = self.was
            else:
                self._timetable = self._as_it_runs()
        return self._timetable

    def running(self) -> Running:
        now, off_schedule = super().running(), self._before.retimed.union(self.changed_runs().tolist())
        return replace(now, retimed=off_schedule, neighbours=self._neighbours)


def _neighbours(timetable: Timetable) -> dict[int, set[int]]:
    found = defaultdict(set)
    for calls in (*timetable.through, *timetable.coupled):
        runs = timetable.call_run[list(calls)].tolist()
        for run in runs:
            found[run].update(runs)
    return dict(found)
