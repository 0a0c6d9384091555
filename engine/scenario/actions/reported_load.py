from typing import Annotated, Self

import numpy as np
from pydantic import Field

from engine.i18n import mark, trn
from engine.network.arcs import on_sections
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.scenario.actions.base import Stage, TrainAction, Words
from engine.scenario.additions import Day
from engine.scenario.fields import Seats
from engine.scenario.forms import Form, Load
from engine.scenario.reported_loads import MOST_ABOARD, LoadReport
from engine.scenario.resolving import naming


class ReportedLoad(TrainAction):
    """So many are aboard today on leaving `from_stop`.

    Without one, that is where the train is at `known_at`, or where it is fullest if it is not under way.
    """

    passengers: Annotated[Seats, Field(ge=0, le=MOST_ABOARD)]

    icon = "people"
    stage = Stage.REPORTS
    form = Form(
        mark("Conductor's passenger count"),
        mark("Set load"),
        mark("What the conductor reports. For a train that has not left, give its highest load."),
        (Load("passengers", mark("Passengers aboard"), MOST_ABOARD),),
    )

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        pieces = super().by_trip(timetable, known_at)
        if self.from_stop or self.departure:
            return pieces[:1]
        sections = [call for piece in pieces for call in range(*piece.stretch(timetable)[1:])]
        left = [call for call in sections if timetable.departure[call] < known_at]
        if not left or timetable.arrival[sections[-1] + 1] < known_at:
            return pieces[:1]
        return [self._leaving(timetable, left[-1])]

    def _leaving(self, timetable: Timetable, call: int) -> Self:
        return self.model_copy(update={"departure": None} | naming(timetable, call))

    def _section(self, day: Day) -> int:
        _, first, last = self.stretch(day.timetable)
        return first if self.from_stop or self.departure else first + int(on_sections(day.load)[first:last].argmax())

    def resolve(self, day: Day) -> tuple[Self, None]:
        return self._leaving(day.timetable, self._section(day)), None

    def loads(self, day: Day, parameters: Parameters) -> list[LoadReport]:
        """Coupled portions share the figure as they share the planned load."""
        calls = list(day.timetable.portions.get(call := self._section(day), (call,)))
        planned = np.cumsum(on_sections(day.load)[calls] + 1e-3)
        shares = np.diff(np.round(self.passengers * planned / planned[-1]), prepend=0).astype(int).tolist()
        return [LoadReport(call, share, share) for call, share in zip(calls, shares, strict=True)]

    def words(self, timetable: Timetable) -> Words:
        train, n = self.train(timetable), self.passengers
        if not (self.from_stop or self.departure):
            sentence = trn("{train} has {n} passenger aboard", "{train} has {n} passengers aboard", n, train=train)
        else:
            sentence = trn(
                "{train} leaves {stop} with {n} passenger",
                "{train} leaves {stop} with {n} passengers",
                n,
                train=train,
                stop=timetable.station_name(self.stretch(timetable).first),
            )
        return Words(sentence, train, self.run(timetable))
