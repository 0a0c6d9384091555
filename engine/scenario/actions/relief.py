from typing import Self

from pydantic import Field

from engine.i18n import mark, tr, trn
from engine.network.timetable import Timetable
from engine.scenario.actions.base import TrainAction, Words
from engine.scenario.additions import CALL_COLUMNS, NewRun
from engine.scenario.fields import LONGEST_DELAY_MIN, MOST_SEATS, Minutes, Name, Seats
from engine.scenario.forms import Form, FromTo, Number


class Relief(TrainAction):
    """An extra train in the scheduled path of a run, or of part of it, `minutes` behind."""

    to_stop: Name | None = None
    seats: Seats = Field(400, gt=0)
    minutes: Minutes = 0

    icon = "train"
    form = Form(
        mark("Relief train"),
        mark("Run relief train"),
        mark("Another train in this one's scheduled path."),
        (
            Number("seats", mark("Seats"), 400, 1, MOST_SEATS),
            Number("minutes", mark("Minutes behind"), 0, 0, LONGEST_DELAY_MIN),
            FromTo(scheduled=True),
        ),
    )

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        return [self]

    def new_runs(self, timetable: Timetable) -> list[NewRun]:
        (run, first, last), later = self.stretch(timetable), round(self.minutes * 60)
        station, arrival, departure, board, alight = (
            getattr(timetable, c)[first : last + 1].copy() for c in CALL_COLUMNS
        )
        arrival[0], departure[-1], board[0], alight[-1] = departure[0], arrival[-1], True, True
        label = tr("Relief {train}", train=timetable.label(run))
        return [NewRun("relief", label, self.seats, station, arrival + later, departure + later, board, alight)]

    def words(self, timetable: Timetable) -> Words:
        fields = {"train": self.part(timetable), "minutes": self.minutes}
        if self.minutes:
            sentence = trn(
                "Relief train with {n} seat in the path of {train}, {minutes} min behind",
                "Relief train with {n} seats in the path of {train}, {minutes} min behind",
                self.seats,
                **fields,
            )
        else:
            sentence = trn(
                "Relief train with {n} seat in the path of {train}",
                "Relief train with {n} seats in the path of {train}",
                self.seats,
                **fields,
            )
        return Words(sentence, tr("Relief train"), self.run(timetable))
