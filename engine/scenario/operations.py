"""How the trains really run: late, not at all, past a stop, or with other seats."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from itertools import takewhile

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
from engine.scenario.running import Running
from engine.scenario.seats import reseated
from engine.scenario.timing import Timing

MOST_LATE_MIN = 7 * 24 * 60  # all delays of one train together


class Operations(Timing):
    """Collects changes to a scheduled timetable. Nothing but an observation touches what left before `known_at`."""

    def __init__(self, published: Timetable, day: Day, parameters: Parameters, known_at: int, doomed: set[int]) -> None:
        super().__init__(day.timetable, parameters, known_at, doomed)  # with the added runs and calls
        self.published, self.day, self.capacities = published, day, day.capacities
        self.skipped: set[int] = set()  # calls
        self.boarding: dict[int, bool] = {}  # the calls where a report allows or bars it against the timetable
        self.alighting: dict[int, bool] = {}
        self.reseated: set[int] = set()  # runs
        self.closed_lines: list[ClosedLine] = []
        self.hits: list[Hit] = []
        self.causes: dict[Hashable, Claim] = {}  # a closure, a trip's report, or None for all else
        self.restored = False  # whether something runs again
        self._timetable: Timetable | None = None
        self._added_seats, self._taken_seats = Counter[int](), Counter[int]()
        self._skipped_by: dict[int, Effect] = {}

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
