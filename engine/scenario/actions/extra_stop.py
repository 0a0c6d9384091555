from typing import Self

import numpy as np

from engine.clock import format_time
from engine.errors import InputError
from engine.i18n import mark, tr
from engine.network.lookup import find_station
from engine.network.timetable import Timetable
from engine.scenario.actions.base import RunAction, Stage, Words
from engine.scenario.additions import Day, add_stop
from engine.scenario.fields import LONGEST_DELAY_MIN, Minutes, Name
from engine.scenario.forms import Form, Number, PassedStation
from engine.scenario.operations import Operations
from engine.scenario.resolving import Stretch, station_id, station_name


class ExtraStop(RunAction):
    """The run also calls at a station on its way, which costs it `minutes`."""

    stop: Name
    minutes: Minutes = 3

    icon = "map-pin-plus"
    stage = Stage.STOPS
    form = Form(
        mark("Extra stop"),
        mark("Add stop"),
        mark("Stations near its way, as the crow flies. Track is not checked."),
        (PassedStation("stop", mark("Station")), Number("minutes", mark("Minutes lost"), 3, 0, LONGEST_DELAY_MIN)),
    )

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        return [self]

    def change_day(self, day: Day) -> Day:
        return add_stop(day, self.run(day.timetable), find_station(day.timetable.stations, self.stop))

    def onward(self, day: Day) -> Stretch:
        """The run from the new stop on."""
        run, station = self.run(timetable := day.timetable), find_station(timetable.stations, self.stop)
        calls = timetable.calls(run)
        call = next(call for call in day.extra_stops if call in calls and timetable.call_station[call] == station)
        return Stretch(run, call, calls[-1])

    def resolve(self, day: Day) -> tuple[Self, int]:
        run, call, _ = self.onward(day)
        return self.on(day.timetable, run, stop=station_id(day.timetable, call)), day.timetable.arrival[call]

    def apply(self, operations: Operations) -> None:
        onward, timetable = self.onward(operations.day), operations.scheduled
        if operations.arrival[onward.first] < operations.known_at:
            raise InputError(
                tr(
                    "{train} has passed {stop} by {time}. Set an earlier time, or remove the stop.",
                    train=timetable.label(onward.run),
                    stop=timetable.station_name(onward.first),
                    time=format_time(operations.known_at),
                )
            )
        operations.touch(np.arange(onward.first - 1, onward.last))
        operations.delay(onward, round(self.minutes * 60))

    @classmethod
    def settle(cls, operations: Operations) -> None:
        operations.keep_portions_together()

    def words(self, timetable: Timetable) -> Words:
        train, stop = self.train(timetable), station_name(timetable, self.stop)
        return Words(tr("{train} also calls at {stop}", train=train, stop=stop), train, self.run(timetable))
