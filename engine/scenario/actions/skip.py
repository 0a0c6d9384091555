from typing import Self

from engine.i18n import mark, tr
from engine.network.lookup import stations_called
from engine.network.timetable import Timetable
from engine.scenario.actions.base import RunAction, Words
from engine.scenario.additions import Day
from engine.scenario.fields import Name, Time
from engine.scenario.forms import Form, Stop
from engine.scenario.operations import Operations, decision_time
from engine.scenario.resolving import find_departure, station_id, station_name


class Skip(RunAction):
    """The run passes a stop without calling."""

    stop: Name
    departure: Time | None = None

    icon = "map-pin-off"
    form = Form(
        mark("Skip a stop"), mark("Skip stop"), mark("The train passes without calling."), (Stop("stop", mark("Stop")),)
    )

    def call(self, timetable: Timetable) -> int:
        return find_departure(timetable, self.run(timetable), self.stop, self.departure)

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        pieces, stations = super().by_trip(timetable, known_at), stations_called(timetable.stations, self.stop)
        if len(pieces) == 1:
            return pieces
        calling = [p for p in pieces if set(stations) & set(timetable.call_station[timetable.calls(p.run(timetable))])]
        return calling or pieces[:1]

    def resolve(self, day: Day) -> tuple[Self, int]:
        call = self.call(timetable := day.timetable)
        begins = decision_time(timetable, timetable.arrival, timetable.departure, call)
        return self.on(timetable, self.run(timetable), stop=station_id(timetable, call)), begins

    def apply(self, operations: Operations) -> None:
        operations.skip(self.call(operations.scheduled))

    def words(self, timetable: Timetable) -> Words:
        train, stop = self.train(timetable), station_name(timetable, self.stop)
        return Words(tr("{train} does not call at {stop}", train=train, stop=stop), train, self.run(timetable))
