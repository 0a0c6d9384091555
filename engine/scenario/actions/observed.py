from typing import Annotated, Self

import numpy as np
from pydantic import Field

from engine.arrays import Ints, ints, spans
from engine.errors import InputError
from engine.i18n import tr
from engine.network.timetable import Timetable
from engine.scenario.actions.base import RunAction, Stage, Words
from engine.scenario.additions import Day
from engine.scenario.fields import LONGEST_DELAY_MIN
from engine.scenario.operations import Operations

Lateness = Annotated[int, Field(ge=-60 * LONGEST_DELAY_MIN, le=60 * LONGEST_DELAY_MIN)]


class Observed(RunAction):
    """What a real-time feed reports of one trip, whose calls count from 0 as the feed has them.

    Unlike all other actions it covers the past.
    """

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
        dataset = operations.published
        calls = dataset.apart.calls(self.run(dataset.apart))
        named = (self.cancelled_from or 0, *self.skipped, *(entry[0] for entry in self.late))
        if any(not 0 <= n < len(calls) for n in named):
            raise InputError(
                tr(
                    "The real-time state names a call that {train} does not have. "
                    "It belongs to another timetable; read the real-time file again.",
                    train=dataset.label(self.run(dataset)),
                )
            )
        arrives, leaves = _scheduled_calls(operations, calls)
        if self.cancelled_from is not None:
            operations.removed.update(
                spans(leaves[self.cancelled_from : -1], arrives[self.cancelled_from + 1 :]).tolist()
            )
        operations.skipped.update(int(ends[n]) for n in self.skipped for ends in (arrives, leaves))
        if self.late:
            self._set_lateness(operations, arrives, leaves)

    def _set_lateness(self, operations: Operations, arrives: Ints, leaves: Ints) -> None:
        scheduled, stated = operations.scheduled, np.zeros((len(arrives), 2), np.int32)
        for n, arrival, departure in sorted(self.late):
            stated[n:], stated[n, 0] = departure, arrival
        for run in np.unique(scheduled.call_run[leaves[:-1]]).tolist():
            calls = scheduled.calls(run)
            late = np.zeros((len(calls), 2), np.int32)
            for comes, goes, (arrival, departure) in zip(
                arrives.tolist(), leaves.tolist(), stated.tolist(), strict=True
            ):
                if comes in calls or goes in calls:
                    n = (comes if comes in calls else goes) - calls.start
                    late[n:], late[n, 0] = departure, arrival
            operations.set_lateness(run, late, self.trip_id)

    @classmethod
    def settle(cls, operations: Operations) -> None:
        operations.carry_lateness_through()
        operations.keep_portions_together()

    def words(self, timetable: Timetable) -> Words:
        return Words(tr("Live state of {train}", train=self.train(timetable)), tr("Live state"), self.run(timetable))


def _scheduled_calls(operations: Operations, published: range) -> tuple[Ints, Ints]:
    """For each call of a trip as the feed has it, where its train arrives and where it leaves."""
    dataset, scheduled, copies = operations.published, operations.scheduled, operations.published.copies
    calls = np.array((copies.arrives[published], copies.leaves[published]) if copies else (published, published))
    runs = dataset.call_run[calls]
    for run in np.unique(runs).tolist():
        usual = np.array(_usual_calls(dataset, scheduled, run))
        calls[runs == run] = scheduled.run_start[run] + usual[calls[runs == run] - dataset.run_start[run]]
    return ints(calls[0]), ints(calls[1])


def _usual_calls(published: Timetable, scheduled: Timetable, run: int) -> list[int]:
    """Where each published call of a run stands once extra stops are in."""
    before, after = published.calls(run), scheduled.calls(run)
    if len(before) == len(after):
        return list(range(len(before)))
    stations = published.call_station[before.start : before.stop]
    return np.flatnonzero(np.isin(scheduled.call_station[after.start : after.stop], stations)).tolist()
