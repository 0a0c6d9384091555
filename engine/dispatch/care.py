"""Who needs looking after: long waits and groups without a route, and what to order for them."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from engine.arrays import Ints, ints
from engine.dispatch.needs import LONG_WAIT, TAXI_SEATS, Care, journeys_of, lateness, needs, spans_the_night
from engine.dispatch.orders import LEAD_MIN, CareOrders, Order, PlaceOrders, place_text
from engine.i18n import mark
from engine.parameters import HORIZON
from engine.plan.itineraries import Itinerary, itineraries
from engine.plan.plan import Plan
from engine.plan.stage import Journeys
from engine.scenario.problem import Problem


class Reason(StrEnum):
    NOTHING_RUNS = mark("nothing runs within 24 hours")
    DELAY_LIMIT = mark("every route with room arrives after the delay limit")
    TOO_LARGE = mark("the group is too large for the places left")
    FULL = mark("everything is full")
    NOT_CHOSEN = mark("a route has room, but this method did not take it")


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
            overnight = spans_the_night(timetable, since, ride.departure)
            station = int(timetable.call_station[ride.board])
            waits.append(Wait(journey, station, ride.origin, since, ride.departure, overnight, at_origin))
        since, at_origin = ride.arrival, False
    return waits


def _reasons(problem: Problem, plan: Plan, groups: Ints) -> list[Reason]:
    """Lift one restriction after the other, and see which one stood in the way."""
    if not len(groups):
        return []
    size, load = problem.affected.size, plan.load(problem.base_load)
    strict, patient = problem.router(), problem.router(deadline=problem.affected.t0 + HORIZON)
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


def care_orders(problem: Problem, journeys: Plan | Journeys | Sequence[Journeys]) -> CareOrders:
    """Totals if everyone follows a plan, or in one draw, or as the mean over several draws."""
    if isinstance(journeys, Plan):
        journeys = journeys_of(problem, journeys)
    draws = [journeys] if isinstance(journeys, Journeys) else journeys
    places = defaultdict(list)
    for (care, where), order in _mean_orders(problem, draws).items():
        places[care is Care.MEALS_ABOARD, where].append(order)
    found = [_place(problem, aboard, where, orders) for (aboard, where), orders in places.items()]
    found.sort(key=lambda place: (place.order_by, -place.orders[0].count, place.place))
    late = np.array([np.append(lateness(problem, draw), problem.bystanders.late) for draw in draws])
    size = np.append(problem.affected.size, problem.passengers.size[problem.bystanders.groups])
    from_60, from_120 = (round(float(((late >= 60 * minutes) @ size).mean())) for minutes in (60, 120))
    stations, trains = [p for p in found if p.run is None], [p for p in found if p.run is not None]
    return CareOrders(stations, trains, from_60 - from_120, from_120)


def _mean_orders(problem: Problem, draws: Sequence[Journeys]) -> dict[tuple[Care, int], Order]:
    """By kind and place. Each is timed for the first who need it in any draw."""
    people, count, since = Counter[tuple[Care, int]](), Counter[tuple[Care, int]](), dict[tuple[Care, int], int]()
    for draw in draws:
        sharing = Counter[tuple[Care, int, int]]()
        for need in needs(problem, draw):
            sharing[need.care, need.where, need.target] += need.passengers
            since[need.care, need.where] = min(need.since, since.get((need.care, need.where), need.since))
        for (care, where, _), size in sharing.items():
            people[care, where] += size
            count[care, where] += math.ceil(size / TAXI_SEATS) if care is Care.TAXIS else size
    orders = {}
    for key, first in since.items():
        if mean := int(count[key] / len(draws) + 0.5):
            times = (max(problem.known_at, time) for time in (first, first - 60 * LEAD_MIN[key[0]]))
            orders[key] = Order(key[0], mean, int(people[key] / len(draws) + 0.5), *times)
    return orders


def _place(problem: Problem, aboard: bool, where: int, orders: list[Order]) -> PlaceOrders:
    timetable, orders = problem.timetable, sorted(orders, key=lambda order: (order.order_by, order.care))
    name = timetable.label(where) if aboard else timetable.stations.names[where]
    times = [
        (order, timetable.clock(order.order_by) if order.order_by > problem.known_at else None) for order in orders
    ]
    station, run = (None, where) if aboard else (where, None)
    return PlaceOrders(station, run, name, tuple(orders), place_text(name, aboard, times))
