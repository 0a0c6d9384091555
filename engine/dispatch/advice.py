"""A plan as announcements: what to tell whom, at each station and on each train."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from engine.i18n import number, tr, trn
from engine.network.timetable import Timetable
from engine.plan.itineraries import Itinerary, Ride, itineraries
from engine.plan.plan import Plan
from engine.scenario.problem import Problem


@dataclass(frozen=True)
class Option:
    """One way onward, and how many should take it."""

    passengers: int
    rides: tuple[Ride, ...] | None  # None: no route
    arrival: int | None
    delay_min: int | None  # the mean over these passengers
    text: str  # "ICE 573 at 10:26, arriving 14:35, +62 min"


@dataclass(frozen=True)
class Advice:
    """For everyone at one station, or on one train, who is going to one place."""

    run: int | None  # the train on which it is to be announced; None for a station's advice
    station: int  # where the passengers leave their plan
    where: str  # the train's or the station's name
    place: str  # the station's name
    destination: str
    passengers: int
    since: int  # when the first of them is there
    options: tuple[Option, ...]  # by departure
    text: str


class _Turn(NamedTuple):
    """The point at which a group leaves its plan."""

    journey: Itinerary
    station: int
    time: int
    run: int | None  # the train that brings it there
    rides: tuple[Ride, ...] | None


def station_advice(problem: Problem, plan: Plan) -> list[Advice]:
    """The busiest station first, and in each the commonest destination."""
    return _gather(problem, [turn._replace(run=None) for turn in _turns(problem, plan)])


def train_advice(problem: Problem, plan: Plan) -> list[Advice]:
    """The same for the trains that bring passengers to the station where they must leave their plan."""
    return _gather(problem, [turn for turn in _turns(problem, plan) if turn.run is not None])


def _turns(problem: Problem, plan: Plan) -> list[_Turn]:
    return [_turn(problem, journey) for journey in itineraries(problem, plan)]


def _turn(problem: Problem, journey: Itinerary) -> _Turn:
    affected, timetable, group = problem.affected, problem.timetable, journey.group
    run = int(timetable.call_run[affected.aboard[group]]) if affected.aboard[group] >= 0 else None
    if journey.new is None:
        station, time = int(affected.reaches[group]), int(affected.reaches_at[group])
        bringing = [ride.run for ride in journey.old if _arrives(timetable, ride, station, time)]
        return _Turn(journey, station, time, bringing[0] if bringing else None, None)
    station, time, rides = int(affected.station[group]), journey.t0, journey.new
    # Rides that begin as planned need no announcement, only their end does; the last is always named.
    while len(rides) > 1 and _begins_as_planned(journey, rides[0]):
        ride, rides = rides[0], rides[1:]
        station, time, run = int(timetable.call_station[ride.alight]), ride.arrival, ride.run
        if all(old.alight != ride.alight for old in journey.old):
            break
    return _Turn(journey, station, time, run, rides)


def _arrives(timetable: Timetable, ride: Ride, station: int, time: int) -> bool:
    calls = range(ride.board + 1, timetable.calls(ride.run).stop)
    return any(timetable.call_station[call] == station and timetable.arrival[call] == time for call in calls)


def _begins_as_planned(journey: Itinerary, ride: Ride) -> bool:
    return ride.seated or any(old.board == ride.board for old in journey.old)


def _gather(problem: Problem, turns: list[_Turn]) -> list[Advice]:
    bundles, volume = defaultdict(list), defaultdict[object, int](int)
    for turn in turns:
        bundles[turn.run, turn.station, int(problem.affected.target[turn.journey.group])].append(turn)
        volume[turn.station if turn.run is None else turn.run] += turn.journey.size
    advice = [_advice(problem.timetable, bundle) for bundle in bundles.values()]

    def order(entry: Advice) -> tuple:
        audience = entry.station if entry.run is None else entry.run
        return -volume[audience], audience, -entry.passengers, entry.destination

    return sorted(advice, key=order)


def _advice(timetable: Timetable, bundle: list[_Turn]) -> Advice:
    first, ways = bundle[0], defaultdict(list)
    place, destination = timetable.stations.names[first.station], first.journey.destination
    for turn in bundle:
        ways[turn.rides].append(turn.journey)
    order = sorted(ways, key=lambda rides: (rides is None, [(ride.departure, ride.arrival) for ride in rides or ()]))
    options = tuple(_option(timetable, rides, ways[rides], place, destination) for rides in order)
    passengers = sum(option.passengers for option in options)
    what = options[0].text if len(options) == 1 else "; ".join(_share(option) for option in options)
    where = place if first.run is None else timetable.label(first.run)
    heading = place if first.run is None else tr("Aboard {train}, at {station}", train=where, station=place)
    text = trn(
        "{where}, for {destination} ({n} passenger): {advice}",
        "{where}, for {destination} ({n} passengers): {advice}",
        passengers,
        where=heading,
        destination=destination,
        advice=what,
    )
    since = min(turn.time for turn in bundle)
    return Advice(first.run, first.station, where, place, destination, passengers, since, options, text)


def _share(option: Option) -> str:
    boards = bool(option.rides) and not (option.rides and option.rides[0].seated)
    if boards:
        return tr("{passengers} on {way}", passengers=option.passengers, way=option.text)
    return f"{number(option.passengers)}: {option.text}"


def _option(
    timetable: Timetable, rides: tuple[Ride, ...] | None, journeys: list[Itinerary], place: str, destination: str
) -> Option:
    passengers, arrival = sum(journey.size for journey in journeys), journeys[0].arrival
    if rides is None or arrival is None:
        return Option(passengers, None, None, None, tr("no route, please see the staff"))
    delay = round(sum(journey.size * (journey.delay_min or 0) for journey in journeys) / passengers)
    steps, here = list[str](), place
    for ride in rides:
        train, time = ride.train, timetable.clock(ride.departure)
        if ride.origin == here:
            boarding = tr("{train} at {time}", train=train, time=time)
        else:
            boarding = tr("{train} at {time} from {station}", train=train, time=time, station=ride.origin)
        if not steps:
            steps.append(tr("stay on {train}", train=train) if ride.seated else boarding)
        elif ride.seated:
            steps.append(tr("stay aboard as it goes on as {train}", train=train))
        else:
            steps.append(tr("change at {station} to {ride}", station=here, ride=boarding))
        here = ride.destination
    if here != destination:
        steps.append(tr("walk from {station}", station=here))
    way = ", ".join(steps) or tr("get off")
    text = tr("{way}, arriving {time}, {delay} min", way=way, time=timetable.clock(arrival), delay=f"{delay:+}")
    return Option(passengers, rides, arrival, delay, text)
