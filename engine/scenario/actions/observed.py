from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from engine.arrays import Ints, ints, spans
from engine.errors import InputError
from engine.i18n import tr
from engine.network.lookup import find_station
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.scenario.actions.base import RunAction, Stage, Words
from engine.scenario.added_trains import insert_between, run_as_reported, with_all_calls
from engine.scenario.additions import Day, NewRun
from engine.scenario.fields import LONGEST_DELAY_MIN, Name
from engine.scenario.operations import Operations
from engine.scenario.reported_loads import LoadReport, Status, occupancy_report
from engine.validation import Value

Lateness = Annotated[int, Field(ge=-60 * LONGEST_DELAY_MIN, le=60 * LONGEST_DELAY_MIN)]
Seconds = Annotated[int, Field(ge=-(2**24), le=2**24)]  # from the start of the scenario's day
Percentage = Annotated[int, Field(ge=0, le=1000)]
MOST_CALLS = 1000
USUAL_SEATS = 400


class NewCall(Value):
    """A stop that the timetable does not have for the trip."""

    stop: Name
    arrival: Seconds
    departure: Seconds
    after: int = -1  # the trip's call that it follows
    boarding: bool = True
    alighting: bool = True

    def row(self, timetable: Timetable) -> tuple[int, int, int, bool, bool]:
        return find_station(timetable.stations, self.stop), self.arrival, self.departure, self.boarding, self.alighting


class Added(Value):
    """A train that the timetable lacks."""

    name: Name
    like: Name | None = None  # the trip whose seats it is assumed to have


class Observed(RunAction):
    """What a real-time feed reports of one trip, whose calls count from 0 as the feed has them.

    Unlike all other actions it covers the past.
    """

    cancelled_from: int | None = None
    skipped: tuple[int, ...] = Field((), max_length=MOST_CALLS)
    # Call, then seconds late on arrival and on departure. Each entry holds until the next.
    late: tuple[tuple[int, Lateness, Lateness], ...] = Field((), max_length=MOST_CALLS)
    # Call, and whether it is possible there; only where the timetable says otherwise.
    boarding: tuple[tuple[int, bool], ...] = Field((), max_length=MOST_CALLS)
    alighting: tuple[tuple[int, bool], ...] = Field((), max_length=MOST_CALLS)
    new_calls: tuple[NewCall, ...] = Field((), max_length=MOST_CALLS)  # in order; all of an added train's
    added: Added | None = None
    under_way: bool = False  # a shift has seen it reported on its way, so a later cancellation is not of all of it
    # Call, and how full the train is on leaving it: a status, or per cent of its seats and standing places.
    occupancy: tuple[tuple[int, Status | Percentage], ...] = Field((), max_length=MOST_CALLS)
    # Station, and the platform to which the train has moved there; empty if the timetable does not know its code.
    platforms: tuple[tuple[Name, Annotated[str, Field(max_length=300)]], ...] = Field((), max_length=MOST_CALLS)

    icon = "broadcast"
    stage = Stage.REPORTS
    form = None  # it comes from a feed

    @model_validator(mode="after")
    def _calls_in_order(self) -> Self:
        times = [time for call in self.new_calls for time in (call.arrival, call.departure)]
        places = [call.after for call in self.new_calls]
        if times != sorted(times) or places != sorted(places) or (self.added and len(places) < 2):
            raise ValueError(tr("list new_calls in order, and at least two for an added train"))
        return self

    @property
    def changes_anything(self) -> bool:
        others = self.skipped or self.boarding or self.alighting or self.new_calls or self.occupancy or self.platforms
        return bool(others) or self.cancelled_from is not None or any(a or d for _, a, d in self.late)

    def lateness(self, calls: int) -> Ints:
        """For each of the trip's calls, seconds late on arrival and on departure."""
        late = np.zeros((calls, 2), np.int32)
        for n, arrival, departure in sorted(self.late):
            late[n:], late[n, 0] = departure, arrival
        return late

    def times(self, timetable: Timetable, run: int) -> Ints:
        """The same for the times themselves. `timetable` has the trips apart."""
        calls = timetable.calls(run)
        planned = np.column_stack((timetable.arrival[calls], timetable.departure[calls]))
        return np.maximum.accumulate((planned + self.lateness(len(calls))).ravel()).reshape(-1, 2)

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        return [self]

    def new_runs(self, timetable: Timetable) -> list[NewRun]:
        if not self.added:
            return []
        if self.trip_id in timetable.trips.index:
            raise _of_another_timetable(self.added.name)
        station, arrival, departure, boards, alights = ints([call.row(timetable) for call in self.new_calls]).T
        alike = np.flatnonzero(timetable.apart.run_trip == timetable.trips.index.get(self.added.like or "", -1))
        like = int(timetable.copies.run[alike[0]] if timetable.copies else alike[0]) if len(alike) else None
        columns = station, arrival, departure, boards > 0, alights > 0
        return [NewRun("added", self.added.name, USUAL_SEATS, *columns, trip_id=self.trip_id, like=like)]

    def change_day(self, day: Day) -> Day:
        """New calls are scheduled where they fit between their neighbours. `apply` then gives them their times."""
        if self.added:
            return with_all_calls(day, self.run(day.timetable), [call.row(day.timetable) for call in self.new_calls])
        for place, call in enumerate(self.new_calls):
            if (key := self._key(place)) not in (placed := dict(day.reported_calls)):  # else an earlier step has it
                beside = int(self._scheduled_calls(day)[1][max(0, call.after)])
                shares_gap = place > 0 and self.new_calls[place - 1].after == call.after
                new = placed[self._key(place - 1)] + 1 if shares_gap else beside + (call.after >= 0)
                day = insert_between(day, int(day.timetable.call_run[beside]), new, call.row(day.timetable))
                day = day._replace(reported_calls=(*day.reported_calls, (key, new)))
        return day

    def _key(self, place: int) -> tuple[object, ...]:
        """The same for a new call in every report of the trip."""
        *before, own = [(call.after, call.stop) for call in self.new_calls[: place + 1]]
        return self.trip_id, self.service_date, own, before.count(own)

    def _dropped_calls(self, day: Day) -> set[int]:
        """The new calls of an earlier report of the trip that this one does not have."""
        keys, trip = set(map(self._key, range(len(self.new_calls)))), (self.trip_id, self.service_date)
        return {call for key, call in day.reported_calls if key[:2] == trip and key not in keys}

    def loads(self, day: Day, parameters: Parameters) -> list[LoadReport]:
        if not self.occupancy:
            return []
        leaves = day.timetable.calls(self.run(day.timetable)) if self.added else self._scheduled_calls(day)[1]
        sections = [(int(leaves[n]), occupancy) for n, occupancy in self.occupancy if 0 <= n < len(leaves) - 1]
        return [report for section in sections for report in occupancy_report(day, *section, parameters)]

    def resolve(self, day: Day) -> tuple[Self, None]:
        return self, None

    def apply(self, operations: Operations) -> None:
        if self.added:
            operations.effect.judged = False  # a report stands, also when its train is past
            rows = [call.row(operations.scheduled) for call in self.new_calls]
            run_as_reported(operations, self.run(operations.scheduled), rows, self.trip_id)
            return
        arrives, leaves = self._scheduled_calls(operations.day)
        first = len(leaves) - 1 if self.cancelled_from is None else self.cancelled_from
        operations.removed |= (cancels := frozenset(spans(leaves[first:-1], arrives[first + 1 :]).tolist()))
        skips = frozenset(int(ends[n]) for n in self.skipped for ends in (arrives, leaves))
        operations.skipped |= (skips := skips | self._dropped_calls(operations.day))
        operations.boarding |= (boarding := {int(leaves[n]): allowed for n, allowed in self.boarding})
        operations.alighting |= (alighting := {int(arrives[n]): allowed for n, allowed in self.alighting})
        operations.effect.claims(cancels=cancels, skips=skips, doors=frozenset(boarding | alighting))
        if self.late or self.new_calls:
            self._set_lateness(operations, arrives, leaves)

    def _scheduled_calls(self, day: Day) -> tuple[Ints, Ints]:
        """For each call of the trip as the feed has it, where its train arrives and where it leaves."""
        dataset = day.published or day.timetable
        published, copies = dataset.apart.calls(self.run(dataset.apart)), dataset.copies
        named = [self.cancelled_from or 0, *self.skipped, *(call.after + (call.after == -1) for call in self.new_calls)]
        named += [entry[0] for entry in (*self.late, *self.boarding, *self.alighting)]
        if any(not 0 <= n < len(published) for n in named):
            raise _of_another_timetable(dataset.label(self.run(dataset)))
        calls = np.array((copies.arrives[published], copies.leaves[published]) if copies else (published, published))
        for new in sorted(day.inserted):
            calls += calls >= new
        return ints(calls[0]), ints(calls[1])

    def _set_lateness(self, operations: Operations, arrives: Ints, leaves: Ints) -> None:
        scheduled, stated = operations.scheduled, self.lateness(len(arrives)).tolist()
        placed = dict(operations.day.reported_calls)
        for run in np.unique(scheduled.call_run[leaves[:-1]]).tolist():
            calls = scheduled.calls(run)
            late = np.zeros((len(calls), 2), np.int32)
            for comes, goes, (arrival, departure) in zip(arrives.tolist(), leaves.tolist(), stated, strict=True):
                if comes in calls or goes in calls:
                    n = (comes if comes in calls else goes) - calls.start
                    late[n:], late[n, 0] = departure, arrival
            for place, new in enumerate(self.new_calls):
                if (call := placed[self._key(place)]) in calls:
                    planned = scheduled.arrival[call], scheduled.departure[call]
                    late[call - calls.start] = np.subtract((new.arrival, new.departure), planned)
            timed_from = int(leaves[min(self.late, default=(0,))[0]])
            operations.set_lateness(run, late, self.trip_id, timed_from if timed_from in calls else calls.start)

    @classmethod
    def settle(cls, operations: Operations) -> None:
        operations.settle_reports()

    def words(self, timetable: Timetable) -> Words:
        return Words(tr("Live state of {train}", train=self.train(timetable)), tr("Live state"), self.run(timetable))


def _of_another_timetable(train: str) -> InputError:
    return InputError(
        tr(
            "The real-time state names a call that {train} does not have. "
            "It belongs to another timetable; read the real-time file again.",
            train=train,
        )
    )
