"""From a list of announcements to each group's advice."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Ints, ints, owners, spans
from engine.dispatch.announcing.announcement import Announcement, Ride
from engine.dispatch.announcing.hearing import UNKNOWN, Onward, ask_onward, followers, hearers
from engine.plan.stage import Advice, Stage
from engine.routing.paths import NO_PATH

NOT_ADDRESSED = -1


class Audience:
    def __init__(self, stage: Stage) -> None:
        self.stage, self.people, timetable = stage, hearers(stage), stage.problem.timetable
        places = zip(self.people.aboard.tolist(), self.people.station.tolist(), strict=True)
        self._places = {place: number for number, place in enumerate(places)}
        self.targets, column = np.unique(self.people.target), np.zeros(len(timetable.stations), np.int32)
        column[self.targets] = np.arange(len(self.targets))
        row, paths = np.full(len(timetable.call_station), -1, np.int32), np.empty((0, len(self.targets)), np.int32)
        self.onward, self._calls = Onward(stage.problem.graph.section_of, row, column, paths), ints([])
        self._exit_group = owners(self.people.exit_start)
        self._prepared: dict[tuple[int, int], int] = {}
        self._followers: dict[Ride, Ints] = {}
        self._addressed: dict[Announcement, Ints] = {}

    def place_of(self, ride: Ride) -> int | None:
        """None if nobody would hear of it."""
        return self._places.get((ride.aboard, int(self.stage.problem.timetable.call_station[ride.board])))

    def prepare(self, departures: Ints) -> None:
        """Ask the journey planner about all rides from these: rows of a place, a call, and the last stop."""
        calls = np.unique(spans(departures[:, 1] + 1, departures[:, 2] + 1))
        calls = calls[self.onward.row[calls] < 0]
        self.onward.row[calls] = len(self._calls) + np.arange(len(calls))
        self._calls = ints(np.append(self._calls, calls))
        paths = np.concatenate((self.onward.path, np.full((len(calls), len(self.targets)), UNKNOWN, np.int32)))
        self.onward, planner = self.onward._replace(path=paths), self.stage.planner
        row, column = np.nonzero(planner.run(ask_onward, self.people, self.onward, departures) & (paths == UNKNOWN))
        paths[row, column] = planner.after_alighting(self.onward.section_of[self._calls[row] - 1], self.targets[column])
        self._prepared |= {(place, board): last for place, board, last in departures.tolist()}

    def followers(self, ride: Ride) -> Ints:
        """Two rows: the groups that could follow it if they were addressed, and their paths."""
        if ride not in self._followers:
            if (place := self.place_of(ride)) is None:
                return np.empty((2, 0), np.int32)
            if self._prepared.get((place, ride.board), -1) < ride.alight:
                self.prepare(ints([[place, ride.board, ride.alight]]))
            found = self.stage.planner.run(
                followers, self.people, self.onward, place, int(ride.board), int(ride.alight)
            )
            self._followers[ride] = ints(found)
        return self._followers[ride]

    def addressed(self, said: Announcement) -> Ints:
        """The same for those whom it names."""
        if said not in self._addressed:
            named = np.zeros(len(self.people.target), bool)
            named[self._exit_group[np.isin(self.people.exits, said.stations)]] = True
            found = self.followers(said.ride)
            self._addressed[said] = found[:, named[found[0]]]
        return self._addressed[said]

    def advice(self, spoken: Sequence[Announcement]) -> Advice:
        advice = np.full(len(self.people.target), NO_PATH, np.int32)
        for said in reversed(spoken):
            groups, paths = self.addressed(said)
            advice[groups] = paths
        return advice

    def heeded(self, spoken: Sequence[Announcement]) -> Ints:
        """For each group, the announcement that is its advice."""
        numbers = np.full(len(self.people.target), NOT_ADDRESSED, np.int32)
        for number in reversed(range(len(spoken))):
            numbers[self.addressed(spoken[number])[0]] = number
        return numbers
