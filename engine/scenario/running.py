"""How the trains run at the end of a step, and why. The next step goes on from here."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, ints
from engine.network.timetable import Timetable
from engine.scenario.effects import Claim


class Report(NamedTuple):
    late: np.ndarray  # a row for each of the run's calls: seconds behind the schedule on arrival and on departure
    timed_from: int  # the first of them, from 0, with a time from the feed


@dataclass(frozen=True, eq=False)
class Running:
    scheduled: Timetable
    timetable: Timetable
    sections: Ints  # all that don't run
    removed: frozenset[int]  # those of them that were cancelled
    skipped: frozenset[int]
    boarding: Mapping[int, bool]
    alighting: Mapping[int, bool]
    parted: frozenset[tuple[int, int]]
    feeding: frozenset[int]
    retimed: frozenset[int]  # the runs that have been off their schedule
    reports: Mapping[int, Mapping[str, Report]]  # by run and trip id
    causes: Mapping[Hashable, Claim]
    neighbours: dict[int, set[int]] = field(default_factory=dict)  # runs that hand lateness on; kept once worked out
    renumbered: bool = False  # `timetable` then only tells what was, and is not one to route on

    @property
    def reported_cancelled(self) -> set[int]:
        """The runs that a feed says don't run, or only in part."""
        claims = (claim for cause, claim in self.causes.items() if claim.cancels and isinstance(cause, tuple))
        return set(self.scheduled.call_run[[call for claim in claims for call in claim.cancels]].tolist())

    def on(self, scheduled: Timetable, inserted: Iterable[int]) -> "Running":
        """The same on a schedule with more runs at its end, and with the calls `inserted` into its runs."""
        if scheduled is self.scheduled:
            return self
        old, was = self.scheduled, self.timetable
        new = ints(sorted(call for call in inserted if scheduled.call_run[call] < old.run_count))
        moved = np.delete(np.arange(len(scheduled.call_station)), new)[: len(old.call_station)]
        # The old call that each lies behind, in its own run. Before a run's first call there is none, so that one.
        source = np.maximum(np.searchsorted(moved, new) - 1, old.run_start[scheduled.call_run[new]])
        late = np.zeros((len(scheduled.call_station), 2), np.int32)
        late[moved] = np.column_stack((was.arrival - old.arrival, was.departure - old.departure))
        late[new] = late[moved[source], 1:]
        times = np.column_stack((scheduled.arrival, scheduled.departure)) + late
        reports = dict(self.reports)
        for run in np.unique(scheduled.call_run[new]).tolist():
            calls, own = scheduled.calls(run), scheduled.call_run[new] == run
            part = times[calls.start : calls.stop]
            part[:] = np.minimum.accumulate(part.ravel()[::-1])[::-1].reshape(-1, 2)
            places, rows = new[own] - calls.start - np.arange(own.sum()), source[own] - old.run_start[run]
            reports[run] = {
                trip: Report(np.insert(rows_late, places, rows_late[rows, 1:], axis=0), timed + (places <= timed).sum())
                for trip, (rows_late, timed) in reports.get(run, {}).items()
            }
        can_board, can_alight = scheduled.can_board.copy(), scheduled.can_alight.copy()
        can_board[moved], can_alight[moved] = was.can_board, was.can_alight
        arrival, departure = map(ints, times.T)
        timetable = replace(scheduled, arrival=arrival, departure=departure, can_board=can_board, can_alight=can_alight)
        behind = dict(zip(new.tolist(), source.tolist(), strict=True))
        moved_on = replace(self, scheduled=scheduled, timetable=timetable, reports=reports, renumbered=True)
        return moved_on._with_calls(moved.tolist(), behind) if behind else moved_on

    def _with_calls(self, moved: list[int], behind: dict[int, int]) -> "Running":
        def calls(old: Iterable[int]) -> frozenset[int]:
            return frozenset(moved[call] for call in old)

        def sections(old: frozenset[int]) -> frozenset[int]:
            return calls(old).union(new for new, call in behind.items() if call in old)

        def claim(old: Claim) -> Claim:
            holds = tuple(hold._replace(call=moved[hold.call]) for hold in old.holds)
            return Claim(sections(old.cancels), calls(old.skips), holds, sections(old.met), calls(old.doors), old.timed)

        return replace(
            self,
            sections=ints(sorted(sections(frozenset(self.sections.tolist())))),
            removed=sections(self.removed),
            skipped=calls(self.skipped),
            boarding={moved[call]: allowed for call, allowed in self.boarding.items()},
            alighting={moved[call]: allowed for call, allowed in self.alighting.items()},
            parted=frozenset((moved[left], moved[joined]) for left, joined in self.parted),
            feeding=sections(self.feeding),
            causes={cause: claim(old) for cause, old in self.causes.items()},
        )
