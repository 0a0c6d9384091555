from typing import Self

from engine.i18n import mark, tr
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Stage, TrainAction, Words
from engine.scenario.fields import LONGEST_DELAY_MIN, Minutes
from engine.scenario.forms import Departure, Form, Number
from engine.scenario.operations import Operations
from engine.scenario.resolving import station_name


class Delay(TrainAction):
    """The run leaves `from_stop`, or else the next stop it has not left, so much later. A hold is a delay."""

    minutes: Minutes

    icon = "clock"
    stage = Stage.TIMES
    form = Form(
        mark("Delay"),
        mark("Delay train"),
        mark("It carries down the run. Delays add up."),
        (Number("minutes", mark("Minutes"), 15, 1, LONGEST_DELAY_MIN), Departure("from_stop", mark("Leaving"))),
    )

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        """Only the first that is still under way: it hands the delay on."""
        pieces = super().by_trip(timetable, known_at)
        if len(pieces) == 1:
            return pieces
        ahead = [p for p in pieces if timetable.departure[timetable.calls(p.run(timetable))[-2]] >= known_at]
        return (ahead or pieces)[:1]

    def apply(self, operations: Operations) -> None:
        operations.delay(self.stretch(operations.scheduled), round(self.minutes * 60))

    @classmethod
    def settle(cls, operations: Operations) -> None:
        operations.keep_portions_together()

    def words(self, timetable: Timetable) -> Words:
        train = self.train(timetable)
        if self.from_stop:
            stop = station_name(timetable, self.from_stop)
            sentence = tr("{train} leaves {stop} {minutes} min later", train=train, stop=stop, minutes=self.minutes)
        else:
            sentence = tr("{train} leaves {minutes} min later", train=train, minutes=self.minutes)
        return Words(sentence, train, self.stretch(timetable).run)
