from engine.i18n import mark, trn
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Stage, TrainAction, Words
from engine.scenario.fields import MOST_SEATS, Name, Seats
from engine.scenario.forms import Form, FromTo, Number, Sign
from engine.scenario.operations import Operations


class ExtraSeats(TrainAction):
    """More seats on part of a run, or fewer if `seats` is negative."""

    to_stop: Name | None = None
    seats: Seats

    icon = "armchair"
    stage = Stage.SEATS
    form = Form(
        mark("Seats"),
        mark("Change seats"),
        mark("In a short train, those aboard keep their places."),
        (
            Number("seats", mark("Seats"), 200, 1, MOST_SEATS),
            Sign("seats", mark("More or fewer"), mark("more: a second unit"), mark("fewer: a short train")),
            FromTo(),
        ),
    )

    def apply(self, operations: Operations) -> None:
        operations.add_seats(self.stretch(operations.scheduled), self.seats)

    def words(self, timetable: Timetable) -> Words:
        n, train, run = abs(self.seats), self.part(timetable), self.run(timetable)
        if self.seats < 0:
            sentence = trn("{n} fewer seat on {train}", "{n} fewer seats on {train}", n, train=train)
            return Words(sentence, trn("{n} fewer seat", "{n} fewer seats", n), run)
        sentence = trn("{n} more seat on {train}", "{n} more seats on {train}", n, train=train)
        return Words(sentence, trn("{n} more seat", "{n} more seats", n), run)
