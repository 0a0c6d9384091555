import numpy as np

from engine.i18n import tr
from engine.network.timetable import Timetable
from engine.scenario.actions.base import TrainAction, Words
from engine.scenario.fields import Name
from engine.scenario.operations import Operations


class Cancel(TrainAction):
    """Remove a run's sections from `from_stop` to `to_stop` (default: all) that have not left yet."""

    to_stop: Name | None = None

    icon = "ban"
    form = None  # the train's card

    def apply(self, operations: Operations) -> None:
        _, first, last = self.stretch(operations.scheduled)
        operations.cancel(np.arange(first, last))

    def words(self, timetable: Timetable) -> Words:
        train, ends = self.train(timetable), self.ends(timetable)
        if "last" in ends:
            sentence = tr("{train} cancelled from {first} to {last}", train=train, **ends)
        elif ends:
            sentence = tr("{train} cancelled from {first}", train=train, **ends)
        else:
            sentence = tr("{train} cancelled", train=train)
        return Words(sentence, train, self.run(timetable))
