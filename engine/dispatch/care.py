"""Who needs a taxi or a hotel: long waits, and groups without a route."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from enum import StrEnum

import numpy as np

from engine.arrays import Ints, ints
from engine.methods.common import router_for
from engine.network.timetable import Timetable
from engine.parameters import HORIZON
from engine.plan.itineraries import Itinerary, itineraries
from engine.plan.plan import Plan
from engine.scenario.problem import Problem

LONG_WAIT = 2 * 3600
DEAD_OF_NIGHT = time(3)  # a long wait that spans it is overnight


class Reason(StrEnum):
    NOTHING_RUNS = "nothing runs within 24 hours"
    DELAY_LIMIT = "every route with room arrives after the delay limit"
    TOO_LARGE = "the group is too large for the places left"
    FULL = "everything is full"
    NOT_CHOSEN = "a route has room, but this method did not take it"


@dataclass(frozen=True)
class Wait:
    itinerary: Itinerary
    station: int
    place: str
    since: int
    until: int
    overnight: bool
    at_origin: bool  # the group has not set out, and may be able to wait at home

    @property
    def minutes(self) -> int:
        return (self.until - self.since) // 60


@dataclass(frozen=True)
class Stranded:
    itinerary: Itinerary
    station: int  # the last stop that its plan still reaches
    place: str
    since: int
    reason: Reason


@dataclass(frozen=True)
class CareList:
    waits: list[Wait]  # overnight first, then by place and time
    stranded: list[Stranded]  # by place and time


def care_list(problem: Problem, plan: Plan) -> CareList:
    journeys, affected, names = itineraries(problem, plan), problem.affected, problem.timetable.stations.names
    waits = [wait for journey in journeys for wait in _waits(problem, journey)]
    left = ints([journey.group for journey in journeys if journey.new is None])
    stranded = [
        Stranded(journeys[g], int(affected.reaches[g]), names[affected.reaches[g]], int(affected.reaches_at[g]), reason)
        for g, reason in zip(left.tolist(), _reasons(problem, plan, left), strict=True)
    ]
    waits.sort(key=lambda wait: (not wait.overnight, wait.place, wait.since))
    return CareList(waits, sorted(stranded, key=lambda entry: (entry.place, entry.since)))


def _waits(problem: Problem, journey: Itinerary) -> list[Wait]:
    timetable, came_by = problem.timetable, int(problem.affected.came_by[journey.group])
    since, at_origin, waits = journey.t0, came_by < 0, []
    for ride in journey.new or ():
        if not ride.seated and ride.departure - since >= LONG_WAIT:
            overnight = _spans_the_night(timetable, since, ride.departure)
            station = int(timetable.call_station[ride.board])
            waits.append(Wait(journey, station, ride.origin, since, ride.departure, overnight, at_origin))
        since, at_origin = ride.arrival, False
    return waits


def _spans_the_night(timetable: Timetable, since: int, until: int) -> bool:
    begin, end = timetable.moment(since), timetable.moment(until)
    nights = (datetime.combine(begin.date() + timedelta(days), DEAD_OF_NIGHT, timetable.zone) for days in (0, 1))
    return any(begin <= night <= end for night in nights)


def _reasons(problem: Problem, plan: Plan, groups: Ints) -> list[Reason]:
    """Lift one restriction after the other, and see which one stood in the way."""
    if not len(groups):
        return []
    size, load = problem.affected.size, plan.load(problem.base_load)
    strict, patient = router_for(problem), router_for(problem, deadline=problem.affected.t0 + HORIZON)
    none, one = np.zeros_like(size), np.ones_like(size)
    trials = (
        (strict, size, Reason.NOT_CHOSEN),
        (patient, size, Reason.DELAY_LIMIT),
        (strict, one, Reason.TOO_LARGE),
        (strict, none, Reason.FULL),
        (patient, none, Reason.DELAY_LIMIT),
    )
    reasons: dict[int, Reason] = {}
    for router, room, reason in trials:
        for group in router.cheapest(router.costs._replace(load=load), room, among=groups).routes.group.tolist():
            reasons.setdefault(group, reason)
    return [reasons.get(group, Reason.NOTHING_RUNS) for group in groups.tolist()]
