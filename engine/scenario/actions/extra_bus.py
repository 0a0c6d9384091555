from pydantic import Field

from engine.i18n import mark
from engine.network.timetable import Timetable
from engine.scenario.actions.extra_train import ExtraTrain
from engine.scenario.additions import NewRun
from engine.scenario.fields import COACH_SEATS, MOST_SEATS, Seats
from engine.scenario.forms import Calls, Form, Number, Text


class ExtraBus(ExtraTrain):
    """A coach with a timetable of its own. Nobody stands in it."""

    seats: Seats = Field(COACH_SEATS, gt=0)

    icon = "bus"
    form = Form(
        mark("Extra bus"),
        mark("Run it"),
        mark("One run, in which nobody stands. A stop left empty is ignored."),
        (
            Text("name", mark("Name"), mark("Bus {n}")),
            Number("seats", mark("Seats"), COACH_SEATS, 1, MOST_SEATS),
            Calls("calls", mark("Another stop")),
        ),
    )

    def new_runs(self, timetable: Timetable) -> list[NewRun]:
        return [run._replace(kind="bus", coach=True) for run in super().new_runs(timetable)]
