"""Today's loads: passengers are added or taken away until a section carries what is reported of it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Ints, ints
from engine.demand.habits import form_groups
from engine.network.capacities import UNLIMITED, places
from engine.network.passengers import Passengers
from engine.parameters import Parameters
from engine.scenario.additions import Day
from engine.scenario.travellers import Travellers

MOST_ABOARD = 10_000

Status = Literal[
    "EMPTY", "MANY_SEATS_AVAILABLE", "FEW_SEATS_AVAILABLE", "STANDING_ROOM_ONLY", "CRUSHED_STANDING_ROOM_ONLY", "FULL"
]
# GTFS-Realtime leaves these to each operator. The shares of the seats taken are our reading.
_SEATED = {"EMPTY": (0, 0.1), "MANY_SEATS_AVAILABLE": (0, 0.7), "FEW_SEATS_AVAILABLE": (0.7, 1)}


class LoadReport(NamedTuple):
    """A planned load between the two figures is left as it is."""

    call: int  # the section that leaves it
    least: int
    most: int


def occupancy_report(day: Day, call: int, occupancy: Status | int, parameters: Parameters) -> list[LoadReport]:
    """A number is a percentage of the seats and standing places together. Without a seat limit it tells nothing."""
    if (seats := int(day.capacities.seats[call])) >= UNLIMITED:
        return []
    limit = int(places(seats, parameters.hard_limit))
    if isinstance(occupancy, int):
        ends = (limit * occupancy / 100,) * 2
    elif occupancy in _SEATED:
        ends = seats * _SEATED[occupancy][0], seats * _SEATED[occupancy][1]
    else:
        ends = (seats, max(seats, limit)) if occupancy == "STANDING_ROOM_ONLY" else (limit, MOST_ABOARD)
    return [LoadReport(call, *(min(round(end), MOST_ABOARD) for end in ends))]


def with_reported_loads(day: Day, reports: Iterable[LoadReport], through_running: bool) -> Day:
    """No other train's load changes. Of two reports for one section, the later counts."""
    changing, last_run = _Changing(day), -1
    for report in sorted({report.call: report for report in reports}.values()):
        run = int(day.timetable.call_run[report.call])
        changing.meet(report, since=report.call if run == last_run else int(day.timetable.run_start[run]))
        last_run = run
    if (passengers := changing.passengers()) is day.passengers:
        return day
    if day.travellers is None:
        return day._replace(passengers=passengers, load=passengers.load(day.timetable, through_running))
    newcomers = passengers.take(ints(np.arange(len(kept := changing.kept()), len(passengers))))
    travellers = day.travellers.take(day.passengers, kept)
    travellers = travellers.followed_by(Travellers.as_planned(day.timetable, newcomers, through_running))
    load = travellers.load(day.timetable, passengers, through_running)
    return day._replace(passengers=passengers, travellers=travellers, load=load, newcomers=len(newcomers))


class _Changing:
    def __init__(self, day: Day) -> None:
        self._timetable, self._planned = day.timetable, day.passengers
        self._travellers, self._step = day.travellers, f"{day.closed_steps + 1}." if day.closed_steps else ""
        self._size = day.passengers.size.copy()
        self._added: dict[int, list[list[int]]] = defaultdict(list)  # by run: boarding call, alighting call, people

    def meet(self, report: LoadReport, since: int) -> None:
        """The sections before `since` stay as they are."""
        planned, call, run = self._planned, report.call, int(self._timetable.call_run[report.call])
        legs = planned.legs_on(self._timetable, ints([run]))
        legs = legs[(planned.board[legs] <= call) & (call < planned.alight[legs])]
        legs = self._ridden(legs)
        added = [ride for ride in self._added[run] if ride[0] <= call < ride[1]]
        rides = np.column_stack((planned.board[legs], planned.alight[legs], self._size[planned.leg_group[legs]]))
        rides = ints(np.concatenate((rides, ints(added).reshape(-1, 3))))
        aboard, random = int(rides[:, 2].sum()), np.random.default_rng(call)
        if aboard < report.least:
            self._add(rides if aboard else self._any_rides(call), report.least - aboard, since, random)
        elif aboard > report.most:
            # Those with one leg go first, so that journeys with changes stay whole where they can.
            changes = np.append(np.diff(planned.leg_start)[planned.leg_group[legs]] > 1, np.zeros(len(added), bool))
            surplus = aboard - report.most
            for at in np.lexsort((random.random(len(rides)), changes)).tolist():
                board, _, people = rides[at].tolist()
                surplus -= (gone := min(people, surplus))
                if at < len(legs):
                    self._take_off(int(legs[at]), gone)
                else:
                    added[at - len(legs)][2] -= gone
                if board < since:
                    self._added[run].append([board, since, gone])
                if not surplus:
                    break

    def _add(self, like: Ints, people: int, since: int, random: np.random.Generator) -> None:
        """They ride as those aboard do. Nothing is known of their other trains."""
        _, sizes = form_groups(ints([people]), random)
        rides = like[random.choice(len(like), len(sizes), p=like[:, 2] / like[:, 2].sum())]
        rows = np.column_stack((np.maximum(rides[:, 0], since), rides[:, 1], sizes))
        self._added[int(self._timetable.call_run[since])] += rows.tolist()

    def _any_rides(self, call: int) -> Ints:
        timetable = self._timetable
        later = range(call + 1, timetable.calls(timetable.call_run[call]).stop)
        return ints([(call, end, 1) for end in later if timetable.can_alight[end] or end == later[-1]])

    def _take_off(self, leg: int, people: int) -> None:
        planned, group = self._planned, int(self._planned.leg_group[leg])
        self._size[group] -= people
        for other in self._ridden(ints(planned.legs(group))):
            if other != leg:
                board, alight = int(planned.board[other]), int(planned.alight[other])
                self._added[int(self._timetable.call_run[board])].append([board, alight, people])

    def _ridden(self, legs: Ints) -> Ints:
        return legs[self._travellers.ridden(self._planned, legs)] if self._travellers else legs

    def kept(self) -> Ints:
        """The groups of which anyone is left."""
        return ints(np.flatnonzero(self._size))

    def passengers(self) -> Passengers:
        planned, timetable = self._planned, self._timetable
        added = [(run, n, *ride) for run, rides in self._added.items() for n, ride in enumerate(rides, 1) if ride[2]]
        if not added and (self._size == planned.size).all():
            return planned
        kept = self.kept()
        rest, (_, _, board, alight, size) = planned.take(kept), ints(added).reshape(-1, 5).T
        names = {run: f"{timetable.trip_id(run)}@{timetable.service_date(run)}" for run in self._added}
        ids = np.array([f"{names[run]} reported {self._step}{n}" for run, n, *_ in added], rest.ids.dtype)
        return Passengers(
            np.concatenate((rest.ids, ids)),
            ints(np.append(self._size[kept], size)),
            ints(np.append(rest.leg_start, rest.leg_start[-1] + 1 + np.arange(len(added)))),
            ints(np.append(rest.board, board)),
            ints(np.append(rest.alight, alight)),
        )
