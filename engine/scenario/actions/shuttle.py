import math
from typing import Self

import numpy as np
from pydantic import Field

from engine.arrays import Ints, ints
from engine.clock import parse_time
from engine.errors import InputError
from engine.i18n import mark, tr, trn
from engine.network.lookup import find_station
from engine.network.stations import metres
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Action, Words
from engine.scenario.additions import Day, NewRun
from engine.scenario.fields import COACH_SEATS, Minutes, Name, Seats, Time
from engine.scenario.forms import Clock, Form, Number, Station, YesNo

# Assumptions: 65 km/h on roads 30% longer than the beeline, and some minutes to get through each town.
BEELINE_KMH, MINUTES_A_STOP = 50, 10
TURNING_MIN = 10
MOST_DEPARTURES, MOST_BUSES, MOST_COACH_SEATS = 300, 50, 200


class Shuttle(Action):
    """Coaches that leave each end every so many minutes, from `start` until `end`. Nobody stands in them."""

    from_stop: Name
    to_stop: Name
    start: Time
    end: Time
    every_min: Minutes = Field(30, ge=1)
    buses: Seats = Field(1, gt=0, le=MOST_BUSES)  # at each departure; a group may spread over them
    seats: Seats = Field(COACH_SEATS, gt=0, le=MOST_COACH_SEATS)  # of one bus
    via: tuple[Name, ...] = Field((), max_length=30)
    minutes: Minutes = 0  # from end to end; 0 to go by the distance
    both_ways: bool = True

    icon = "bus"
    form = Form(
        mark("Bus shuttle"),
        mark("Run shuttle"),
        mark("Nobody stands in a coach. Roads are not checked."),
        (
            Station("from_stop", mark("Between")),
            Station("to_stop", mark("And"), stops_ahead=1),
            Clock("start", mark("First bus"), minutes_ahead=45),
            Clock("end", mark("Last bus"), minutes_ahead=165),
            Number("every_min", mark("Minutes apart"), 30, 1, 240),
            Number("minutes", mark("Ride in minutes (0: by distance)"), 0, 0, 24 * 60),
            Number("buses", mark("Buses each time"), 1, 1, MOST_BUSES),
            Number("seats", mark("Seats in a bus"), COACH_SEATS, 1, MOST_COACH_SEATS),
            YesNo("both_ways", mark("Direction"), mark("both ways"), mark("one way")),
        ),
    )

    def stations(self, timetable: Timetable) -> Ints:
        found = ints([find_station(timetable.stations, stop) for stop in (self.from_stop, *self.via, self.to_stop)])
        if len(set(found.tolist())) < len(found):
            raise InputError(tr("The shuttle names a station twice. Give each of its stops once."))
        return found

    def departures(self) -> range:
        start, end = parse_time(self.start), parse_time(self.end)
        if end < start:
            raise InputError(
                tr("The shuttle ends at {end}, before it starts. After midnight, write 25:10 for 01:10.", end=self.end)
            )
        if len(times := range(start, end + 1, round(60 * self.every_min))) > MOST_DEPARTURES:
            raise InputError(
                tr(
                    "A shuttle has at most {n} departures each way. Run it less often, with more buses.",
                    n=MOST_DEPARTURES,
                )
            )
        return times

    def ride(self, timetable: Timetable) -> Ints:
        """Seconds from the first stop to each."""
        stations = self.stations(timetable)
        lat, lon = timetable.stations.lat[stations], timetable.stations.lon[stations]
        minutes = MINUTES_A_STOP + metres(lat[:-1], lon[:-1], lat[1:], lon[1:]) / 1000 / BEELINE_KMH * 60
        if np.isnan(minutes).any():
            if not self.minutes:
                raise InputError(tr("The timetable does not say where the shuttle's stops lie. Give its minutes."))
            minutes = np.ones(len(minutes))
        way = np.cumsum([0, *minutes])
        return ints(60 * np.round(way * (self.minutes or way[-1]) / way[-1]))

    def fleet(self, timetable: Timetable) -> int:
        """How many buses it takes, if each goes back and forth."""
        one_way, departures = self.ride(timetable)[-1] / 60 + TURNING_MIN, len(self.departures())
        if self.both_ways:
            return self.buses * 2 * min(departures, math.ceil(one_way / self.every_min))
        return self.buses * min(departures, math.ceil(2 * one_way / self.every_min))

    def new_runs(self, timetable: Timetable) -> list[NewRun]:
        stations, ride, seats, runs = self.stations(timetable), self.ride(timetable), self.buses * self.seats, []
        ways, served = [(stations, ride), (stations[::-1], ride[-1] - ride[::-1])], np.ones(len(stations), bool)
        for leaves in self.departures():
            for stops, after in ways[: 1 + self.both_ways]:
                label, times = tr("Bus to {station}", station=timetable.stations.names[stops[-1]]), leaves + after
                runs.append(NewRun("shuttle", label, seats, stops, times, times, served, served, True, coach=True))
        return runs

    def resolve(self, day: Day) -> tuple[Self, int]:
        a, *via, b = (day.timetable.stations.ids[station] for station in self.stations(day.timetable))
        return self.model_copy(update={"from_stop": a, "via": tuple(via), "to_stop": b}), parse_time(self.start)

    def words(self, timetable: Timetable) -> Words:
        a, *_, b = (timetable.stations.names[station] for station in self.stations(timetable))
        sentence = trn(
            "Bus shuttle {way}, {start} to {end}, every {every} min, with {n} bus in all",
            "Bus shuttle {way}, {start} to {end}, every {every} min, with {n} buses in all",
            self.fleet(timetable),
            way=f"{a} {'↔' if self.both_ways else '→'} {b}",
            start=self.start,
            end=self.end,
            every=self.every_min,
        )
        return Words(sentence, tr("Bus shuttle"))
