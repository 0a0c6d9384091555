"""The trains that take the rerouted passengers."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from engine.arrays import Ints, ints
from engine.i18n import tr, trn
from engine.network.arcs import call_of, halt_arc
from engine.network.capacities import UNLIMITED
from engine.plan.itineraries import itineraries
from engine.plan.plan import Plan
from engine.scenario.problem import Problem


class Level(IntEnum):
    SEATED = 0
    STANDING = 1
    OVERLOADED = 2


@dataclass(frozen=True)
class Peak:
    """A train's fullest section."""

    passengers: int
    seats: int | None  # None if unlimited
    level: Level

    @property
    def share(self) -> float | None:
        return None if self.seats is None else self.passengers / max(self.seats, 1)


@dataclass(frozen=True)
class Boarding:
    call: int
    place: str
    departure: int
    passengers: int


@dataclass(frozen=True)
class ReceivingTrain:
    run: int
    train: str
    extra: int  # passengers who had not planned to be where they now are on it
    before: Peak  # as planned; both peaks are over the sections that carry rerouted passengers
    after: Peak
    boardings: tuple[Boarding, ...]  # where the extra passengers join
    text: str  # "ICE 573: expect 120 more passengers: 84 at Hannover Hbf (10:26), 36 at Göttingen (11:03)"

    @property
    def newly_critical(self) -> bool:
        return self.after.level > self.before.level


def receiving_trains(problem: Problem, plan: Plan) -> list[ReceivingTrain]:
    """Newly critical trains first, the worst of them on top; then by how many they take."""
    joining: dict[int, Counter[int]] = defaultdict(Counter)
    for journey in itineraries(problem, plan):
        counted = set()
        for ride in journey.new or ():
            if not journey.keeps(ride) and ride.run not in counted:
                # Someone who stays on beyond the planned exit is extra from there.
                planned = [old.alight for old in journey.old if old.board <= ride.board < old.alight]
                joining[ride.run][max([ride.board, *planned])] += journey.size
                counted.add(ride.run)
    after = problem.base_load[plan.arcs] + plan.flow
    trains = [_train(problem, plan, after, run, calls) for run, calls in joining.items()]
    return sorted(trains, key=lambda t: (-t.after.level * t.newly_critical, -t.extra, t.train))


def _train(problem: Problem, plan: Plan, after: Ints, run: int, joining: Counter[int]) -> ReceivingTrain:
    timetable = problem.timetable
    rows = slice(*np.searchsorted(plan.arcs, ints(halt_arc(timetable.run_start[run : run + 2]))))
    arcs = ints(plan.arcs[rows])
    boardings = tuple(
        Boarding(call, timetable.station_name(call), int(timetable.departure[call]), joining[call])
        for call in sorted(joining)
    )
    extra, label = joining.total(), timetable.label(run)
    places = ", ".join(
        tr(
            "{passengers} at {station} ({time})",
            passengers=b.passengers,
            station=b.place,
            time=timetable.clock(b.departure),
        )
        for b in boardings
    )
    text = trn(
        "{train}: expect {n} more passenger: {places}",
        "{train}: expect {n} more passengers: {places}",
        extra,
        train=label,
        places=places,
    )
    peaks = _peak(problem, arcs, problem.planned_load[arcs]), _peak(problem, arcs, after[rows])
    return ReceivingTrain(run, label, extra, *peaks, boardings, text)


def _peak(problem: Problem, arcs: Ints, load: Ints) -> Peak:
    seats = problem.seats[call_of(arcs)]
    at = int((load / np.maximum(seats, 1)).argmax())
    level = Level.OVERLOADED if (load > problem.limit(arcs)).any() else Level(int((load > seats).any()))
    return Peak(int(load[at]), None if seats[at] >= UNLIMITED else int(seats[at]), level)
