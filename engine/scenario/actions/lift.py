from collections.abc import Iterable
from typing import Self

from engine.i18n import tr
from engine.network.lookup import find_station
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Action, Stage, Words
from engine.scenario.actions.closure import Closure
from engine.scenario.additions import Day
from engine.scenario.effects import Effect, Idle
from engine.scenario.fields import Name
from engine.scenario.operations import Operations


class Lift(Action):
    """The closures of earlier steps between two stations end now. To change one's end, close the line anew as well."""

    from_stop: Name
    to_stop: Name

    icon = "barrier-block"
    stage = Stage.UNDOING
    form = None  # offered beside the closure

    def stations(self, timetable: Timetable) -> tuple[int, int]:
        return find_station(timetable.stations, self.from_stop), find_station(timetable.stations, self.to_stop)

    def resolve(self, day: Day) -> tuple[Self, None]:
        a, b = (day.timetable.stations.ids[station] for station in self.stations(day.timetable))
        return self.model_copy(update={"from_stop": a, "to_stop": b}), None

    def apply(self, operations: Operations) -> None:
        timetable, operations.effect.judged = operations.scheduled, True
        for cause in list(operations.causes):
            if isinstance(cause, Closure) and set(cause.stations(timetable)) == set(self.stations(timetable)):
                operations.lift(cause)

    def is_renewed(self, closures: Iterable[Closure]) -> bool:
        """Whether one of these, of the same step, only gives the closure another end."""
        return any({closure.from_stop, closure.to_stop} == {self.from_stop, self.to_stop} for closure in closures)

    def words(self, timetable: Timetable) -> Words:
        a, b = (timetable.stations.names[station] for station in self.stations(timetable))
        return Words(tr("Line open again between {a} and {b}", a=a, b=b), tr("Line open again"))

    def remark(self, timetable: Timetable, effect: Effect, idle: Idle | None, known_at: int) -> str | None:
        return tr("This changes nothing: no earlier closure of that line stops a train any more.") if idle else None
