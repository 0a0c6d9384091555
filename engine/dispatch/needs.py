"""Who needs a meal, a bed or a taxi, given what happened to each group."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, ints
from engine.network.stations import metres
from engine.network.timetable import Timetable
from engine.parameters import HORIZON
from engine.plan.plan import Plan
from engine.plan.stage import Journeys
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

MEAL_FROM = 3600  # of delay, as in Article 20 of Regulation (EU) 2021/782
TIME_FOR_A_MEAL = 15 * 60  # who waits nowhere that long is served aboard
LONG_WAIT = 2 * 3600
DEAD_OF_NIGHT = time(3)  # a long wait that spans it is overnight
TAXI_M = 80_000  # as the crow flies; who has further to go gets a bed
TAXI_SEATS = 4


class Care(StrEnum):
    MEALS = "meals"
    MEALS_ABOARD = "meals aboard"
    BEDS = "beds"
    TAXIS = "taxis"


class Need(NamedTuple):
    care: Care
    where: int  # a station; for meals aboard, a run
    since: int
    passengers: int
    target: int = -1  # of a taxi


class _Wait(NamedTuple):
    station: int
    since: int
    until: int


def journeys_of(problem: Problem, plan: Plan) -> Journeys:
    """What happens if everyone does as the plan says."""
    affected = problem.affected
    arrived = np.isin(np.arange(affected.groups), plan.routes.group)
    left, none = ints(np.flatnonzero(~arrived)), ints([])
    nowhere = Routes(left, ints(affected.t0[left] + HORIZON + 1), 0 * left, ints([0, *(0 * left)]), none, none)
    routes = Routes.join([plan.routes, nowhere])
    return Journeys(routes.take(np.argsort(routes.group)), arrived, none, none)


def lateness(problem: Problem, journeys: Journeys) -> Floats:
    """For each affected group, in seconds; infinite if it does not arrive."""
    return np.where(journeys.arrived, journeys.routes.arrival - problem.affected.planned_arrival, np.inf)


def needs(problem: Problem, journeys: Journeys) -> Iterator[Need]:
    for group in np.flatnonzero(lateness(problem, journeys) >= MEAL_FROM).tolist():
        yield from _of_group(problem, journeys, group)
    timetable, passengers, (groups, late, _) = problem.timetable, problem.passengers, problem.bystanders
    for group in groups[late >= MEAL_FROM].tolist():
        board, alight = passengers.board[leg := passengers.last_leg[group]], passengers.alight[leg]
        if timetable.arrival[alight] > problem.known_at:
            run, since = int(timetable.call_run[board]), int(timetable.departure[board])
            yield Need(Care.MEALS_ABOARD, run, since, int(passengers.size[group]))


def _of_group(problem: Problem, journeys: Journeys, group: int) -> Iterator[Need]:
    """One meal, where it waits longest; and a taxi or a bed where it would spend the night."""
    timetable, size, target = problem.timetable, int(problem.affected.size[group]), int(problem.affected.target[group])
    waits, legs = _waits(problem, journeys, group), journeys.routes.legs(group)
    night = _overnight(timetable, waits)
    longest = night or max(waits, key=lambda wait: wait.until - wait.since, default=None)
    if longest and longest.until - longest.since >= TIME_FOR_A_MEAL:
        yield Need(Care.MEALS, longest.station, longest.since, size)
    elif legs:
        board = max(legs, key=lambda leg: timetable.arrival[leg.alight] - timetable.departure[leg.board]).board
        yield Need(Care.MEALS_ABOARD, int(timetable.call_run[board]), int(timetable.departure[board]), size)
    if night and night.station != target:
        lat, lon = timetable.stations.lat, timetable.stations.lon
        if metres(lat[night.station], lon[night.station], lat[target], lon[target]) <= TAXI_M:
            yield Need(Care.TAXIS, night.station, night.since, size, target)
        else:
            yield Need(Care.BEDS, night.station, night.since, size)


def night_wait(problem: Problem, journeys: Journeys, group: int) -> _Wait | None:
    return _overnight(problem.timetable, _waits(problem, journeys, group))


def _overnight(timetable: Timetable, waits: list[_Wait]) -> _Wait | None:
    return next((w for w in waits if w.until - w.since >= LONG_WAIT and spans_the_night(timetable, *w[1:])), None)


def _waits(problem: Problem, journeys: Journeys, group: int) -> list[_Wait]:
    timetable, affected, legs = problem.timetable, problem.affected, journeys.routes.legs(group)
    station, since, waits = int(affected.station[group]), int(affected.t0[group]), []
    for leg in legs:
        if not leg.seated:
            waits.append(_Wait(int(timetable.call_station[leg.board]), since, int(timetable.departure[leg.board])))
        station, since = int(timetable.call_station[leg.alight]), int(timetable.arrival[leg.alight])
    if journeys.routes.arrival[group] == affected.t0[group] + HORIZON + 1:  # it gets no further
        if not legs and group not in journeys.left_groups:
            station, since = int(affected.reaches[group]), int(affected.reaches_at[group])
        waits.append(_Wait(station, since, since + HORIZON + 3600))  # a day may have 25 hours
    return waits


def spans_the_night(timetable: Timetable, since: int, until: int) -> bool:
    begin, end = timetable.moment(since), timetable.moment(until)
    nights = (datetime.combine(begin.date() + timedelta(days), DEAD_OF_NIGHT, timetable.zone) for days in (0, 1))
    return any(begin <= night <= end for night in nights)
