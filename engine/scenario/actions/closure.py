from typing import Self

import numpy as np

from engine.clock import parse_time
from engine.errors import InputError
from engine.i18n import listing, mark, tr, trn
from engine.network.lookup import find_station
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Action, Words
from engine.scenario.additions import Day
from engine.scenario.closures import Line
from engine.scenario.effects import Effect, Idle
from engine.scenario.fields import Name, Time
from engine.scenario.forms import Clock, Form, Station, YesNo
from engine.scenario.operations import Operations

MOST_NAMED = 4


class Closure(Action):
    """Cancel every section on the line between two stations, both ways, that leaves from `start` until `end`."""

    from_stop: Name
    to_stop: Name
    start: Time
    end: Time
    passing_trains: bool = True  # also those that are inferred to pass through without calling

    icon = "barrier-block"
    form = Form(
        mark("Close a line"),
        mark("Close line"),
        mark("Cancels what enters the line in that time, both ways."),
        (
            Station("from_stop", mark("Between")),
            Station("to_stop", mark("And"), stops_ahead=1),
            Clock("start", mark("Closed from")),
            Clock("end", mark("Until"), minutes_ahead=60),
            YesNo(
                "passing_trains",
                mark("Trains that do not call there"),
                mark("are stopped too, going by the map"),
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
        return self.model_copy(update={"from_stop": a, "to_stop": b}), parse_time(self.start)

    def apply(self, operations: Operations) -> None:
        line = Line(operations.published, operations.day, *self.stations(operations.scheduled))
        sections, operations.effect.depends_on_times = line.calling(), True
        operations.cancel(sections[self._is_closed(operations.departure[sections])])
        if self.passing_trains:
            sections, share = line.passing()
            leaves, arrives = operations.departure[sections], operations.arrival[sections + 1]
            caught = sections[self._is_closed(np.round(leaves + share * (arrives - leaves)))]
            operations.effect.inferred |= operations.cancel(caught)

    def _is_closed(self, times: np.ndarray) -> np.ndarray:
        return (times >= parse_time(self.start)) & (times <= parse_time(self.end))

    def words(self, timetable: Timetable) -> Words:
        a, b = (timetable.stations.names[station] for station in self.stations(timetable))
        sentence = tr("Line closed between {a} and {b}, {start} to {end}", a=a, b=b, start=self.start, end=self.end)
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
