from typing import Annotated, Self

import numpy as np
from pydantic import Field

from engine.errors import InputError
from engine.i18n import tr
from engine.network.timetable import Timetable
from engine.scenario.actions.base import RunAction, Stage, Words
from engine.scenario.additions import Day
from engine.scenario.fields import LONGEST_DELAY_MIN
from engine.scenario.operations import Operations

Lateness = Annotated[int, Field(ge=-60 * LONGEST_DELAY_MIN, le=60 * LONGEST_DELAY_MIN)]


class Observed(RunAction):
    """What a real-time feed reports of one run. Calls count from 0. Unlike all other actions it covers the past."""

    cancelled_from: int | None = None
    skipped: tuple[int, ...] = Field((), max_length=1000)
    # Call, then seconds late on arrival and on departure. Each entry holds until the next.
    late: tuple[tuple[int, Lateness, Lateness], ...] = Field((), max_length=1000)

    icon = "broadcast"
    stage = Stage.REPORTS
    form = None  # it comes from a feed

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        return [self]

    def resolve(self, day: Day) -> tuple[Self, None]:
        return self, None

    def apply(self, operations: Operations) -> None:
        run, scheduled = self.run(operations.published), operations.scheduled
        calls, usual = scheduled.calls(run), _usual_calls(operations.published, scheduled, run)
        named = (self.cancelled_from or 0, *self.skipped, *(entry[0] for entry in self.late))
        if any(not 0 <= n < len(usual) for n in named):
            raise InputError(
                tr(
                    "The real-time state names a call that {train} does not have. "
                    "It belongs to another timetable; read the real-time file again.",
                    train=scheduled.label(run),
                )
            )
        if self.cancelled_from is not None:
            operations.removed.update(calls[usual[self.cancelled_from] : -1])
        operations.skipped.update(calls[usual[n]] for n in self.skipped)
        if self.late:
            late = np.zeros((len(calls), 2), np.int32)
            for n, arrival, departure in sorted(self.late):
                late[usual[n] :], late[usual[n], 0] = departure, arrival
            operations.set_lateness(run, late)

    @classmethod
    def settle(cls, operations: Operations) -> None:
        operations.carry_lateness_through()

    def words(self, timetable: Timetable) -> Words:
        return Words(tr("Live state of {train}", train=self.train(timetable)), tr("Live state"), self.run(timetable))


def _usual_calls(published: Timetable, scheduled: Timetable, run: int) -> list[int]:
    """Where each published call of a run stands once extra stops are in."""
    before, after = published.calls(run), scheduled.calls(run)
    if len(before) == len(after):
        return list(range(len(before)))
    stations = published.call_station[before.start : before.stop]
    return np.flatnonzero(np.isin(scheduled.call_station[after.start : after.stop], stations)).tolist()
