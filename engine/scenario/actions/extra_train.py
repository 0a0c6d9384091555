from itertools import pairwise
from typing import Self

import numpy as np
from pydantic import Field

from engine.arrays import ints
from engine.clock import parse_time
from engine.errors import InputError
from engine.i18n import mark, tr, trn
from engine.network.lookup import find_station
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Action, Words
from engine.scenario.additions import Day, NewRun
from engine.scenario.fields import MOST_SEATS, Name, Seats, Time
from engine.scenario.forms import Calls, Form, Number, Text
from engine.scenario.resolving import station_name
from engine.validation import Value


class Call(Value):
    """A stop of an extra train. One of the times is enough."""

    stop: Name
    arrival: Time | None = None
    departure: Time | None = None


class ExtraTrain(Action):
    """An extra train with a timetable of its own."""

    name: Name
    seats: Seats = Field(gt=0)
    calls: tuple[Call, ...] = Field(min_length=2, max_length=200)

    icon = "train"
    form = Form(
        mark("Extra train"),
        mark("Run it"),
        mark("With a timetable of its own. A stop left empty is ignored."),
        (
            Text("name", mark("Name"), mark("Extra {n}")),
            Number("seats", mark("Seats"), 400, 1, MOST_SEATS),
            Calls("calls", mark("Another stop")),
        ),
    )

    def times(self) -> list[int]:
        """Arrivals and departures in turn."""
        times, name = [], self.name
        for call in self.calls:
            arrival, departure = call.arrival or call.departure, call.departure or call.arrival
            if not (arrival and departure):
                raise InputError(
                    tr('"{name}" has no time at {stop}. Give an arrival or a departure.', name=name, stop=call.stop)
                )
            times += [parse_time(arrival), parse_time(departure)]
        if any(a > b for a, b in pairwise(times)):
            raise InputError(
                tr('The times of "{name}" run backwards. List its stops in order; 25:10 is after midnight.', name=name)
            )
        return times

    def new_runs(self, timetable: Timetable) -> list[NewRun]:
        times, stations = self.times(), ints([find_station(timetable.stations, call.stop) for call in self.calls])
        arrival, departure, served = ints(times[::2]), ints(times[1::2]), np.ones(len(stations), bool)
        return [NewRun("extra", self.name, self.seats, stations, arrival, departure, served, served, own_way=True)]

    def resolve(self, day: Day) -> tuple[Self, int]:
        stations = day.timetable.stations
        calls = (
            call.model_copy(update={"stop": stations.ids[find_station(stations, call.stop)]}) for call in self.calls
        )
        return self.model_copy(update={"calls": tuple(calls)}), self.times()[1]

    def words(self, timetable: Timetable) -> Words:
        first, last = self.calls[0], self.calls[-1]
        start = f"{station_name(timetable, first.stop)} {first.departure or first.arrival}"
        way = f"{start} → {station_name(timetable, last.stop)} {last.arrival or last.departure}"
        sentence = trn(
            "{name} with {n} seat, {way}", "{name} with {n} seats, {way}", self.seats, name=self.name, way=way
        )
        return Words(sentence, self.name)
