"""How the trains really run: late, not at all, past a stop, or with other seats."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import permutations

import numpy as np

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.network.capacities import UNLIMITED, Capacities
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.scenario.additions import FROM_SCENARIO, Day
from engine.scenario.resolving import Stretch


class Operations:
    """Collects changes to a scheduled timetable. Nothing but an observation touches what left before `known_at`."""

    def __init__(self, published: Timetable, day: Day, parameters: Parameters, known_at: int) -> None:
        self.published, self.day, self.parameters, self.known_at = published, day, parameters, known_at
        self.scheduled, self.capacities = day.timetable, day.capacities  # with the added runs and calls
        # Copied on the first change, so that a plain cancellation shares the dataset's arrays.
        self.arrival, self.departure = self.scheduled.arrival, self.scheduled.departure
        self.removed: set[int] = set()  # sections
        self.skipped: set[int] = set()  # calls
        self.retimed: set[int] = set()  # runs
        self.reseated: set[int] = set()  # runs
        self._reports: dict[int, dict[str, np.ndarray]] = defaultdict(dict)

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

    def set_lateness(self, run: int, late: np.ndarray, trip_id: str) -> None:
        """`late` has a row for each call, past ones too: seconds behind the schedule on arrival and on departure.

        Copies of a train are reported each under its `trip_id`, and the train is as late as the latest.
        """
        self._reports[run][trip_id] = late
        late = np.max(list(self._reports[run].values()), axis=0)
        self._retime(run)
        part = slice(*self.scheduled.run_start[run : run + 2])
        planned = np.column_stack((self.scheduled.arrival[part], self.scheduled.departure[part]))
        times = np.maximum.accumulate((planned + late).ravel())
        self.arrival[part], self.departure[part] = times[::2], times[1::2]

    def carry_lateness_through(self) -> None:
        """A train that comes in late cannot run on as another trip before it is there."""
        for left in sorted(self._runs_into, key=lambda call: self.arrival[call]) if self.retimed else ():
            if self.scheduled.call_run[left] in self.retimed:
                self._run_on(left)

    def keep_portions_together(self) -> None:
        """Coupled portions leave when the later one is ready, and each takes the delay on when they part."""
        scheduled, waited = self.scheduled, bool(self.scheduled.coupled)
        while waited:
            groups = {scheduled.portions.get(call) for run in self.retimed for call in scheduled.calls(run)}
            in_order = sorted(filter(None, groups), key=lambda group: (scheduled.departure[group[0]], group))
            waited = sum(self._ride_together([c for c in group if c not in self.removed]) for group in in_order) > 0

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

    def delay(self, stretch: Stretch, seconds: int) -> None:
        ahead = self._ahead(np.arange(stretch.first, stretch.last))
        if seconds and len(ahead):
            self._leave_later(int(ahead[0]), seconds)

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
            later = int(self.arrival[left] - self.arrival[joined])
            if later > 0 and left - 1 not in self.removed:
                self._retime(int(self.scheduled.call_run[joined]))
                spare = self._spare(joined)
                self.arrival[joined] += later
                self._leave_later(joined, later - spare)

    def _ahead(self, calls: np.ndarray) -> np.ndarray:
        return calls[self.departure[calls] >= self.known_at]

    def cancel(self, sections: np.ndarray) -> None:
        self.removed.update(self._ahead(sections).tolist())

    def skip(self, call: int) -> None:
        is_first = call == self.scheduled.run_start[self.scheduled.call_run[call]]
        is_last = call + 1 == self.scheduled.run_start[self.scheduled.call_run[call] + 1]
        # A train that is heading for its last stop has nowhere else to let people off.
        decided = self.departure[call - 1] if is_last else self.departure[call] if is_first else self.arrival[call]
        if decided >= self.known_at:
            self.skipped.add(call)

    def add_seats(self, stretch: Stretch, seats: int) -> None:
        calls, old = self._ahead(np.arange(stretch.first, stretch.last)), self.capacities
        label = self.scheduled.label(stretch.run)
        if (old.seats[calls] >= UNLIMITED).any():
            raise InputError(
                f"{label} counts as unlimited, so its seats cannot change. Give it seats in capacities.csv."
            )
        if (old.seats[calls] + seats < 0).any():
            fewest = old.seats[calls].min()
            raise InputError(
                f"{label} has only {fewest} seats, so {-seats} cannot be taken away. Take {fewest} at most."
            )
        if not self.reseated:
            sources = (*old.sources, FROM_SCENARIO)
            self.capacities = Capacities(old.seats.copy(), old.source.copy(), sources, np.append(old.assumed, False))
        self.reseated.add(stretch.run)
        self.capacities.seats[calls] += seats
        self.capacities.source[calls] = len(self.capacities.sources) - 1

    def removed_sections(self) -> Ints:
        """Those cancelled, and those after the last stop that a run still serves."""
        removed = set(self.removed)
        for call in self.skipped:
            calls = self.scheduled.calls(self.scheduled.call_run[call])
            if call == calls[-1] and call not in self._runs_into:
                while call > calls[0] and call in self.skipped:
                    call -= 1
                    removed.add(call)
        return ints(sorted(removed))

    def timetable(self) -> Timetable:
        if not self.retimed and not self.skipped:
            return self.scheduled
        served = np.ones(len(self.arrival), bool)
        served[list(self.skipped)] = False
        can_board, can_alight = self.scheduled.can_board & served, self.scheduled.can_alight & served
        return replace(
            self.scheduled, arrival=self.arrival, departure=self.departure, can_board=can_board, can_alight=can_alight
        )
