from typing import Self

import numpy as np
from pydantic import Field

from engine.arrays import ints
from engine.clock import parse_time
from engine.errors import InputError
from engine.i18n import listing, mark, tr, trn
from engine.network.lookup import find_run, find_station
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Action, Words
from engine.scenario.additions import Day
from engine.scenario.blocking import block
from engine.scenario.closures import ClosedLine, Handling, Line, Passes
from engine.scenario.effects import Effect, Idle
from engine.scenario.fields import Date, Minutes, Name, Time
from engine.scenario.forms import Clock, Form, Station, YesNo
from engine.scenario.operations import Operations
from engine.scenario.pieces import stretches_called
from engine.validation import Value

MOST_NAMED = 4


class TrainHandling(Value):
    """What one train does about a closure."""

    trip_id: Name
    service_date: Date | None = None
    handling: Handling
    diversion_min: Minutes | None = None  # default: the closure's

    def runs(self, timetable: Timetable) -> list[int]:
        pieces = stretches_called(timetable, self.trip_id, self.service_date)
        return [piece.run for piece in pieces] or [find_run(timetable, self.trip_id, self.service_date)]

    def by_id(self, timetable: Timetable) -> Self:
        """A name that stands for several trips is kept."""
        run, *more = self.runs(timetable)
        trip = {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run)}
        return self if more else self.model_copy(update=trip)


class Closure(Action):
    """No train enters the line between two stations, either way, from `start` until `end`."""

    from_stop: Name
    to_stop: Name
    start: Time
    end: Time
    passing_trains: bool = True  # also those that are inferred to pass through without calling
    handling: Handling = Handling.TURN_SHORT
    diversion_min: Minutes = 30  # that a diverted train loses
    trains: tuple[TrainHandling, ...] = Field((), max_length=2000)  # those handled otherwise

    icon = "barrier-block"
    form = Form(
        mark("Close a line"),
        mark("Close line"),
        mark("Trains turn short, both ways. Then compare that with waiting and diverting."),
        (
            Station("from_stop", mark("Between")),
            Station("to_stop", mark("And"), stops_ahead=1),
            Clock("start", mark("Closed from")),
            Clock("end", mark("Until"), minutes_ahead=60),
            YesNo(
                "passing_trains",
                mark("Trains that pass without calling"),
                mark("are blocked too, if their way leads over this line"),
                mark("take another line"),
            ),
        ),
    )

    def stations(self, timetable: Timetable) -> tuple[int, int]:
        return find_station(timetable.stations, self.from_stop), find_station(timetable.stations, self.to_stop)

    def resolve(self, day: Day) -> tuple[Self, int]:
        a, b = (day.timetable.stations.ids[station] for station in self.stations(day.timetable))
        if parse_time(self.end) < parse_time(self.start):
            raise InputError(
                tr("The closure ends at {end}, before it starts. After midnight, write 25:10 for 01:10.", end=self.end)
            )
        trains = tuple(train.by_id(day.timetable) for train in self.trains)
        return self.model_copy(update={"from_stop": a, "to_stop": b, "trains": trains}), parse_time(self.start)

    def apply(self, operations: Operations) -> None:
        timetable, effect = operations.scheduled, operations.effect
        line = Line(operations.published, operations.day, *self.stations(timetable))
        calling, passing = line.calling(), line.passing() if self.passing_trains else Passes(ints([]), np.zeros(0))
        sections, share = np.append(calling, passing.section), np.append(np.zeros(len(calling)), passing.share)
        inner = {station for pair in line.pairs for station in pair} - set(line.ends)
        window, usual = (parse_time(self.start), parse_time(self.end)), (self.handling, self.diversion_min)
        by_run = {
            run: (train.handling, self.diversion_min if train.diversion_min is None else train.diversion_min)
            for train in self.trains
            for run in train.runs(timetable)
        }
        effect.depends_on_times = True
        closed = ClosedLine(sections, share, set(calling.tolist()), inner, *window, usual, by_run, effect)
        operations.closed_lines.append(closed)

    @classmethod
    def settle(cls, operations: Operations) -> None:
        block(operations)

    def words(self, timetable: Timetable) -> Words:
        a, b = (timetable.stations.names[station] for station in self.stations(timetable))
        fields = {"a": a, "b": b, "start": self.start, "end": self.end, "minutes": self.diversion_min}
        if self.handling is Handling.WAIT:
            sentence = tr("Line closed between {a} and {b}, {start} to {end}; trains wait", **fields)
        elif self.handling is Handling.DIVERT:
            sentence = tr(
                "Line closed between {a} and {b}, {start} to {end}; trains are diverted, +{minutes} min", **fields
            )
        else:
            sentence = tr("Line closed between {a} and {b}, {start} to {end}", **fields)
        if self.trains:
            sentence = trn(
                "{closure} ({n} train handled otherwise)",
                "{closure} ({n} trains handled otherwise)",
                len(self.trains),
                closure=sentence,
            )
        return Words(sentence, tr("Line closed"))

    def remark(self, timetable: Timetable, effect: Effect, idle: Idle | None, known_at: int) -> str | None:
        if idle is Idle.LEFT:
            return tr(
                "This changes nothing: no train that leaves from {time} on enters the line while it is closed.",
                time=timetable.clock(known_at),
            )
        if not effect.inferred:
            return super().remark(timetable, effect, idle, known_at)
        sections = sorted(effect.inferred, key=lambda call: (timetable.departure[call], call))
        names = [timetable.label(run) for run in dict.fromkeys(timetable.call_run[sections].tolist())]
        others = trn("{n} other", "{n} others", more := len(names) - MOST_NAMED)
        return trn(
            "Going by the map, {n} train passes through without calling and is stopped too: {trains}.",
            "Going by the map, {n} trains pass through without calling and are stopped too: {trains}.",
            len(names),
            trains=listing([*names[:MOST_NAMED], others] if more > 1 else names),
        )
