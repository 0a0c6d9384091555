"""Each affected group's old and new journey, in the words of a timetable."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.i18n import listing, tr
from engine.network.timetable import Timetable
from engine.plan.plan import Plan
from engine.routing.routes import Leg
from engine.scenario.problem import Problem


@dataclass(frozen=True)
class Ride:
    run: int
    board: int  # a call
    alight: int
    train: str
    origin: str
    destination: str
    departure: int
    arrival: int
    late_departure: int  # seconds behind the schedule
    late_arrival: int
    seated: bool  # the group was on this train already

    def text(self, timetable: Timetable) -> str:
        leaves = clock_with_lateness(timetable, self.departure, self.late_departure)
        arrives = clock_with_lateness(timetable, self.arrival, self.late_arrival)
        return f"{self.train} {self.origin} {leaves} → {self.destination} {arrives}"


@dataclass(frozen=True)
class Itinerary:
    group: int  # its row among the affected
    group_id: str
    size: int
    start: str  # where it is, or will first be, when it learns of the scenario
    destination: str
    t0: int
    old: tuple[Ride, ...]  # what was left of its plan, at scheduled times
    new: tuple[Ride, ...] | None  # None without a route; empty if it only has to get off or walk
    planned_arrival: int
    arrival: int | None
    transfers: int | None
    overloaded: bool  # the new route has an arc above its hard limit

    @property
    def delay_min(self) -> int | None:
        return None if self.arrival is None else round((self.arrival - self.planned_arrival) / 60)

    def keeps(self, ride: Ride) -> bool:
        """Whether the group had planned to be on this ride anyway."""
        return any(old.board <= ride.board and ride.alight <= old.alight for old in self.old)


def clock_with_lateness(timetable: Timetable, seconds: int, late: int) -> str:
    minutes = round(late / 60)
    time = timetable.clock(seconds)
    if minutes > 0:
        return tr("{time} ({minutes} min late)", time=time, minutes=minutes)
    return tr("{time} ({minutes} min early)", time=time, minutes=-minutes) if minutes else time


def as_ridden(rides: Iterable[Ride]) -> list[Ride]:
    """For people to read: staying aboard from one trip into the next is one ride. Its `run` is the first trip's."""
    joined, names = list[Ride](), list[str]()
    for ride in rides:
        if not (joined and ride.seated):
            joined.append(ride)
            names = [ride.train]
            continue
        joined[-1] = _extended(joined[-1], ride)
        if ride.train != names[-1]:
            names.append(ride.train)
            label = tr("{train} (goes on as {others})", train=names[0], others=listing(names[1:]))
            joined[-1] = replace(joined[-1], train=label)
    return joined


def _extended(ride: Ride, by: Ride) -> Ride:
    return replace(ride, alight=by.alight, destination=by.destination, arrival=by.arrival, late_arrival=by.late_arrival)


def describe(timetable: Timetable, rides: Iterable[Ride] | None) -> str:
    if rides is None:
        return tr("No route")
    return "; ".join(ride.text(timetable) for ride in as_ridden(rides)) or tr("Gets off here, or walks")


def itineraries(problem: Problem, plan: Plan) -> list[Itinerary]:
    """In the order of the affected groups."""
    affected, passengers, names = problem.affected, problem.passengers, problem.timetable.stations.names
    route, used = plan.routes.arcs()
    overloaded = set(route[np.isin(used, plan.arcs[plan.flow > problem.free(plan.arcs)])].tolist())
    found, through = [], problem.parameters.through_running
    for group, row in enumerate(affected.group.tolist()):
        planned = range(affected.next_leg[group], passengers.leg_start[row + 1])
        old = [Leg(int(passengers.board[leg]), int(passengers.alight[leg]), False) for leg in planned]
        legs, chosen = plan.legs(group), plan.route_of.get(group)
        found.append(
            Itinerary(
                group=group,
                group_id=str(passengers.ids[row]),
                size=int(affected.size[group]),
                start=names[affected.station[group]],
                destination=names[affected.target[group]],
                t0=int(affected.t0[group]),
                old=rides_of(problem.scheduled, problem.scheduled, old, through),
                new=None if legs is None else rides_of(problem.timetable, problem.scheduled, legs, through),
                planned_arrival=int(affected.planned_arrival[group]),
                arrival=None if chosen is None else int(plan.routes.arrival[chosen]),
                transfers=None if chosen is None else int(plan.routes.transfers[chosen]),
                overloaded=chosen in overloaded,
            )
        )
    return found


def rides_of(timetable: Timetable, scheduled: Timetable, legs: list[Leg], through_running: bool) -> tuple[Ride, ...]:
    """The model lets a group sit out a long, crowded halt on the platform. To a passenger that is no change."""
    rides: list[Ride] = []
    for leg in legs:
        ride = _ride(timetable, scheduled, *leg)
        if rides and rides[-1].alight == leg.board:
            ride = _extended(rides.pop(), ride)
        elif rides and through_running and (rides[-1].alight, leg.board) in timetable.through:
            ride = replace(ride, seated=True)
        rides.append(ride)
    return tuple(rides)


def _ride(timetable: Timetable, scheduled: Timetable, board: int, alight: int, seated: bool) -> Ride:
    run, departure, arrival = int(timetable.call_run[board]), timetable.departure[board], timetable.arrival[alight]
    places = timetable.label(run), timetable.station_name(board), timetable.station_name(alight)
    late = int(departure - scheduled.departure[board]), int(arrival - scheduled.arrival[alight])
    return Ride(run, board, alight, *places, int(departure), int(arrival), *late, seated)
