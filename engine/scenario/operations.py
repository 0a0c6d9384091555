"""How the trains really run: late, not at all, past a stop, or with other seats."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import permutations, takewhile

import numpy as np

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.i18n import tr
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.scenario.additions import Day
from engine.scenario.closures import ClosedLine, Hit
from engine.scenario.effects import Claim, Effect, Hold
from engine.scenario.resolving import Stretch
from engine.scenario.running import Report, Running
from engine.scenario.seats import reseated

MOST_LATE_MIN = 7 * 24 * 60  # all delays of one train together


class Operations:
    """Collects changes to a scheduled timetable. Nothing but an observation touches what left before `known_at`."""

    def __init__(self, published: Timetable, day: Day, parameters: Parameters, known_at: int, doomed: set[int]) -> None:
        """`doomed` are sections that will be cancelled, and so hand no delay on."""
        self.published, self.day, self.parameters, self.known_at = published, day, parameters, known_at
        self.scheduled, self.capacities = day.timetable, day.capacities  # with the added runs and calls
        self.was = self.scheduled  # the times that held before this step
        # Copied on the first change, so that a plain cancellation shares the dataset's arrays.
        self.arrival, self.departure = self.scheduled.arrival, self.scheduled.departure
        self.removed: set[int] = set()  # sections
        self.skipped: set[int] = set()  # calls
        self.boarding: dict[int, bool] = {}  # the calls where a report allows or bars it against the timetable
        self.alighting: dict[int, bool] = {}
        self.parted: set[tuple[int, int]] = set()  # through-running that reports show not to take place
        self.retimed: set[int] = set()  # runs
        self.reseated: set[int] = set()  # runs
        self.effect = Effect()  # of the action that is being applied
        self.feeding: set[int] = set()  # the sections whose lateness another trip depends on
        self.closed_lines: list[ClosedLine] = []
        self.hits: list[Hit] = []
        self.causes: dict[Hashable, Claim] = {}  # a closure, a trip's report, or None for all else
        self.restored = False  # whether something runs again
        self._doomed = doomed
        self._timetable: Timetable | None = None
        self._added_seats, self._taken_seats = Counter[int](), Counter[int]()
        self._skipped_by: dict[int, Effect] = {}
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

    def touch(self, sections: np.ndarray, alters: bool = True) -> list[int]:
        """Those that have not left, noted as the present action's."""
        ahead = sections[self.departure[sections] >= self.known_at].tolist()
        self.effect.judged = True
        self.effect.ahead.update(ahead)
        self.effect.altered.update(ahead if alters else ())
        return ahead

    def delay(self, stretch: Stretch, seconds: int, *, on_the_way: bool = False) -> None:
        """The train leaves later, or leaves as it would and loses the time `on_the_way` to its next stop."""
        ahead = self.touch(np.arange(stretch.first, stretch.last), seconds > 0)
        if seconds and ahead:
            if self.departure[ahead[0]] + seconds - self.scheduled.departure[ahead[0]] > 60 * MOST_LATE_MIN:
                raise InputError(
                    tr(
                        "The delays of {train} add up to over {limit} minutes. Cancel it instead.",
                        train=self.scheduled.label(stretch.run),
                        limit=MOST_LATE_MIN,
                    )
                )
            until = self.arrival[ahead[0] + 1] if on_the_way else self.departure[ahead[0]]
            self._hold(hold := Hold(ahead[0], int(until) + seconds, on_the_way))
            self.effect.claims(holds=(hold,))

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

    def cancel(self, sections: np.ndarray) -> set[int]:
        """Returns those that were not cancelled before."""
        self.effect.claims(cancels=(ahead := frozenset(self.touch(sections, alters=False))))
        new = set(ahead) - self.removed
        self.removed |= new
        self.effect.removed |= new
        return new

    def skip(self, call: int) -> None:
        self.effect.judged = True
        if decision_time(self.scheduled, self.arrival, self.departure, call) >= self.known_at:
            calls = self.scheduled.calls(self.scheduled.call_run[call])
            beside = {section for section in (call - 1, call) if section in calls[:-1]}
            self.effect.ahead |= beside
            self.effect.claims(skips=frozenset({call}))
            if call not in self.skipped and (self.scheduled.can_board[call] or self.scheduled.can_alight[call]):
                self.effect.altered |= beside
                self.skipped.add(call)
                self._skipped_by[call] = self.effect

    def add_seats(self, stretch: Stretch, seats: int) -> None:
        sections = self.touch(np.arange(stretch.first, stretch.last), seats != 0)
        (self._added_seats if seats > 0 else self._taken_seats).update(dict.fromkeys(sections, abs(seats)))
        self.reseated.add(stretch.run)

    def claim(self, cause: Hashable, claim: Claim) -> None:
        self.causes[cause] = self.causes[cause].joined(claim) if cause in self.causes else claim

    def restore(self, sections: np.ndarray) -> None:
        """This and the next three concern what earlier steps did. See LaterOperations."""
        self.touch(sections, alters=False)

    def lift(self, cause: Hashable) -> None:
        """Take back what is still to come of it."""

    def retract(self, cause: Hashable, trip_id: str) -> None:
        """Take back a trip's report, as there is a newer one."""

    def catch_up(self) -> None:
        """Once all that is done and the reports are in."""

    def finish(self) -> None:
        """After the last action."""
        self.capacities = reseated(self.day, self._added_seats, self._taken_seats)
        for call in self._unserved_ends():
            if call in self._skipped_by and self.departure[call - 1] < self.known_at:  # it cannot go back: it ends here
                self.skipped.remove(call)
                self._skipped_by[call].ahead = self._skipped_by[call].altered = set()

    def _unserved_ends(self) -> list[int]:
        """The calls after the last stop that a run still serves."""
        ends: list[int] = []
        for call in self.skipped:
            calls = self.scheduled.calls(self.scheduled.call_run[call])
            if call == calls[-1] and call not in self._runs_into:
                ends += takewhile(self.skipped.__contains__, calls[:0:-1])
        return ends

    def removed_sections(self) -> Ints:
        return ints(sorted(self.removed | {call - 1 for call in self._unserved_ends()}))

    def barred(self) -> Ints:
        """The calls at which boarding, alighting or both are no longer possible."""
        doors = (call for said in (self.boarding, self.alighting) for call, allowed in said.items() if not allowed)
        return ints(sorted(self.skipped.union(doors)))

    def changed_runs(self) -> Ints:
        """Those whose times are not as they were. This and the next two say what is new in this step."""
        return ints(sorted(self.retimed))

    def newly_removed(self) -> Ints:
        return self.removed_sections()

    def newly_barred(self) -> Ints:
        return self.barred()

    def running(self) -> Running:
        sets = (frozenset(calls) for calls in (self.removed, self.skipped, self.feeding, self.retimed))
        doors, parted = (self.boarding, self.alighting), frozenset(self.parted)
        times = self.scheduled, self.timetable(), self.removed_sections()
        removed, skipped, feeding, retimed = sets
        return Running(*times, removed, skipped, *doors, parted, feeding, retimed, self._reports, self.causes)

    def timetable(self) -> Timetable:
        """Once all is applied."""
        self._timetable = self._timetable or self._as_it_runs()
        return self._timetable

    def _as_it_runs(self) -> Timetable:
        if self.arrival is self.scheduled.arrival and not (self.skipped or self.boarding or self.alighting):
            return self.scheduled
        can_board, can_alight = self.scheduled.can_board.copy(), self.scheduled.can_alight.copy()
        for allowed, said in ((can_board, self.boarding), (can_alight, self.alighting)):
            allowed[list(said)] = list(said.values())
            allowed[list(self.skipped)] = False
        return replace(
            self.scheduled,
            arrival=self.arrival,
            departure=self.departure,
            can_board=can_board,
            can_alight=can_alight,
            through=self.scheduled.through - self.parted,
        )


def decision_time(timetable: Timetable, arrival: Ints, departure: Ints, call: int) -> int:
    """Until when a stop can be skipped. A train that is heading for its last has nowhere else to let people off."""
    calls = timetable.calls(timetable.call_run[call])
    return int(departure[call - 1] if call == calls[-1] else departure[call] if call == calls[0] else arrival[call])
