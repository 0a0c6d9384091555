import numpy as np

from engine.i18n import tr
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Stage, TrainAction, Words
from engine.scenario.effects import Effect, Idle
from engine.scenario.fields import Name
from engine.scenario.operations import Operations


class Restore(TrainAction):
    """What earlier steps cancelled of a run, from `from_stop` to `to_stop`, runs after all if it is not yet due."""

    to_stop: Name | None = None

    icon = "train"
    stage = Stage.UNDOING
    form = None  # offered beside the cancellation

    def apply(self, operations: Operations) -> None:
        _, first, last = self.stretch(operations.scheduled)
        operations.restore(np.arange(first, last))

    def words(self, timetable: Timetable) -> Words:
        return Words(
            tr("{train} runs after all", train=self.part(timetable)), self.train(timetable), self.run(timetable)
        )

    def remark(self, timetable: Timetable, effect: Effect, idle: Idle | None, known_at: int) -> str | None:
        if idle is Idle.SAME:
            return tr("This changes nothing: no earlier step cancels what is still to come of that part.")
        return super().remark(timetable, effect, idle, known_at)
