"""When the trains run: lateness carries down a run, into the trips that it runs on as, and to coupled portions."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import permutations

import numpy as np

from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.scenario.effects import Effect, Hold
from engine.scenario.running import Report


class Timing:
    def __init__(self, scheduled: Timetable, parameters: Parameters, known_at: int, doomed: set[int]) -> None:
        """`doomed` are sections that will be cancelled, and so hand no delay on."""
        self.scheduled, self.parameters, self.known_at = scheduled, parameters, known_at
        self.was = self.scheduled  # the times that held before this step
        # Copied on the first change, so that a plain cancellation shares the dataset's arrays.
        self.arrival, self.departure = self.scheduled.arrival, self.scheduled.departure
        self.removed: set[int] = set()  # sections
        self.parted: set[tuple[int, int]] = set()  # through-running that reports show not to take place
        self.retimed: set[int] = set()  # runs
        self.effect = Effect()  # of the action that is being applied
        self.feeding: set[int] = set()  # the sections whose lateness another trip depends on
        self._doomed = doomed
        self._reports: dict[int, Mapping[str, Report]] = {}
        self._timed_from: dict[int, int] = {}  # by run, the first call with a reported time; until these are settled

    @cached_property
    def _runs_into(self) -> dict[int, list[int]]:
        links = defaultdict(list)
        for left, joined in sorted(self.scheduled.through) if self.parameters.through_running else ():
            links[left].append(joined)
        return dict(links)

    def _retime(self, run: int) -> None:
        if not self.retimed:
            self.arrival, self.departure = self.arrival.copy(), self.departure.copy()
        self.retimed.add(run)

    def set_lateness(self, run: int, late: np.ndarray, trip_id: str, timed_from: int) -> None:
        """`late` has a row for each call, past ones too: seconds behind the schedule on arrival and on departure.

        Copies of a train are reported each under its `trip_id`, and the train is as late as the latest.
        """
        self._note_report(run, late, trip_id, timed_from)
        self._time_as_reported(run)

    def _note_report(self, run: int, late: np.ndarray, trip_id: str, timed_from: int) -> None:
        report = Report(late, timed_from - int(self.scheduled.run_start[run]))
        self._reports[run] = {**self._reports.get(run, {}), trip_id: report}
        self.effect.claims(timed=frozenset({run}))

    def _time_as_reported(self, run: int) -> None:
        reports = self._reports[run].values()
        self._timed_from[run] = int(self.scheduled.run_start[run]) + min(report.timed_from for report in reports)
        late = np.max([report.late for report in reports], axis=0)
        self._retime(run)
        part = slice(*self.scheduled.run_start[run : run + 2])
        planned = np.column_stack((self.scheduled.arrival[part], self.scheduled.departure[part]))
        times = np.maximum.accumulate((planned + late).ravel())
        self.arrival[part], self.departure[part] = times[::2], times[1::2]

    def settle_reports(self) -> None:
        self._carry_lateness_through()
        self.keep_portions_together()

    def _carry_lateness_through(self) -> None:
        """A train that comes in late cannot run on as another trip before it is there."""
        for left in sorted(self._runs_into, key=lambda call: self.arrival[call]) if self.retimed else ():
            if self.scheduled.call_run[left] in self.retimed:
                self._run_on(left)
        self._timed_from.clear()

    def keep_portions_together(self) -> None:
        """Coupled portions leave when the later one is ready, and each takes the delay on when they part."""
        scheduled, waited = self.scheduled, bool(self.scheduled.coupled)
        while waited:
            groups = {scheduled.portions.get(call) for run in self.retimed for call in scheduled.calls(run)}
            in_order = sorted(filter(None, groups), key=lambda group: (scheduled.departure[group[0]], group))
            waited = sum(self._ride_together(self._still_coupled(group)) for group in in_order) > 0

    def _still_coupled(self, group: tuple[int, ...]) -> list[int]:
        sections = [call for call in group if call not in self.removed]
        self.feeding.update(sections)
        if any(self.departure[call] < self.known_at for call in sections):
            return sections
        return [call for call in sections if call not in self._doomed] or sections

    def _ride_together(self, sections: list[int]) -> bool:
        """Whether one of them had to wait."""
        waited, station = False, self.scheduled.call_station
        for call, other in permutations(sections, 2):
            if (later := int(self.departure[other] - self.departure[call])) > 0:
                self._leave_later(call, later)
                waited = True
            later = int(self.arrival[other + 1] - self.arrival[call + 1])
            if later > 0 and station[call + 1] == station[other + 1]:  # the other has lost time on the way
                self._leave_later(call, later)
                self.departure[call] -= later
                waited = True
        return waited

    def _hold(self, hold: Hold) -> None:
        call, until, on_the_way = hold
        if (seconds := until - int(self.arrival[call + 1] if on_the_way else self.departure[call])) > 0:
            self._leave_later(call, seconds)
            self.departure[call] -= seconds * on_the_way

    def _leave_later(self, call: int, seconds: int) -> None:
        run = int(self.scheduled.call_run[call])
        self._retime(run)
        last = self.scheduled.calls(run)[-1]
        while seconds > 0:
            self.departure[call] += seconds
            if call == last:
                break
            call += 1
            spare = self._spare(call) if call < last else 0
            self.arrival[call] += seconds
            self._run_on(call)
            seconds -= spare

    def _spare(self, call: int) -> int:
        """What a late train can save at a halt."""
        return max(0, int(self.departure[call] - self.arrival[call]) - round(self.parameters.min_dwell_min * 60))

    def _run_on(self, left: int) -> None:
        for joined in self._runs_into.get(left, ()):
            self.feeding.add(left - 1)
            # The next trip has waited for a doomed one only until the news.
            comes = min(self.arrival[left], self.known_at) if left - 1 in self._doomed else self.arrival[left]
            later = int(comes - self.arrival[joined])
            if later <= 0 or left - 1 in self.removed or (left, joined) in self.parted:
                continue
            if self._has_own_report(left, joined):
                self._keep_to_report(left, joined)
            else:
                self._retime(int(self.scheduled.call_run[joined]))
                spare = self._spare(joined)
                self.arrival[joined] += later
                self._leave_later(joined, later - spare)

    def _has_own_report(self, left: int, joined: int) -> bool:
        """Whether the next trip is reported, and is not simply the same train going on."""
        scheduled, (before, after) = self.scheduled, self.scheduled.call_run[[left, joined]].tolist()
        if after not in self._timed_from or self._reports.get(before, {}).keys() & self._reports[after].keys():
            return False
        number, next_number = (scheduled.trips.numbers.get(int(scheduled.run_trip[run])) for run in (before, after))
        return number is None or number != next_number

    def _keep_to_report(self, left: int, joined: int) -> None:
        """The report wins. If the late vehicle cannot be there in time for it, a spare one runs."""
        scheduled, timed = self.scheduled, max(joined, self._timed_from[int(self.scheduled.call_run[joined])])
        needed = int(self.arrival[left] - scheduled.departure[joined])
        times, planned = (self.departure, scheduled.departure) if timed == joined else (self.arrival, scheduled.arrival)
        if needed > times[timed] - planned[timed]:
            self.parted.add((left, joined))
            return
        for times, planned in ((self.arrival, scheduled.arrival), (self.departure, scheduled.departure)):
            times[joined:timed] = np.maximum(times[joined:timed], planned[joined:timed] + needed)
        self.arrival[joined] = self.arrival[left]
