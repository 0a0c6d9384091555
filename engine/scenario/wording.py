"""Scenarios and data in a dispatcher's words."""

from typing import NamedTuple

from engine.network.dataset import Dataset
from engine.network.lookup import find_run, find_station
from engine.network.timetable import Timetable
from engine.scenario.actions import (
    Action,
    Cancel,
    Closure,
    Delay,
    ExtraSeats,
    ExtraStop,
    ExtraTrain,
    Observed,
    Relief,
    Scenario,
    Skip,
    TrainAction,
)
from engine.scenario.problem import Problem
from engine.scenario.resolving import locate


class Words(NamedTuple):
    subject: str  # "ICE 571"
    what: str  # "cancelled from Hannover Hbf"
    run: int | None = None  # the train concerned

    def __str__(self) -> str:
        return f"{self.subject} {self.what}"


def count(number: int, noun: str = "passenger") -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def seats_assumed(dataset: Dataset) -> bool:
    return bool(dataset.capacities.assumed[dataset.capacities.source].any())


def data_note(dataset: Dataset) -> str:
    assumed = dataset.capacities.assumed[dataset.capacities.source]
    seats = ", assumed seats" if assumed.all() else ", some seats assumed" if assumed.any() else ""
    return f"{dataset.demand} demand{seats}"


def describe_scenario(problem: Problem) -> list[str]:
    """A line for each action, and one for the real-time state."""
    scenario = problem.scenario
    live = [str(live_words(scenario))] if scenario.observed else []
    if problem.gone_on:
        live.append(f"Left out: {count(problem.gone_on)} whose plan failed over two hours ago")
    return live + [describe_action(problem.scheduled, a) for a in scenario.actions() if not isinstance(a, Observed)]


def live_words(scenario: Scenario) -> Words:
    return Words("Live state", f"of {count(len(scenario.observed), 'train')}")


def describe_action(timetable: Timetable, action: Action) -> str:
    return str(action_words(timetable, action))


def action_words(timetable: Timetable, action: Action) -> Words:
    """Raises InputError if the action does not fit the timetable, which must be the scheduled one."""

    def name(stop: str) -> str:
        return timetable.stations.names[find_station(timetable.stations, stop)]

    if isinstance(action, Closure):
        between = f"between {name(action.from_stop)} and {name(action.to_stop)}"
        return Words("Line closed", f"{between}, {action.start} to {action.end}")
    if isinstance(action, ExtraTrain):
        first, last = action.calls[0], action.calls[-1]
        leaves, arrives = first.departure or first.arrival, last.arrival or last.departure
        way = f"{name(first.stop)} {leaves} → {name(last.stop)} {arrives}"
        return Words(action.name, f"with {count(action.seats, 'seat')}, {way}")
    run = find_run(timetable, action.trip_id, action.service_date)
    train = timetable.label(run) + (f" of {timetable.service_date(run)}" if timetable.run_day[run] else "")
    stretch = _stretch(timetable, action) if isinstance(action, TrainAction) else ""
    match action:
        case Cancel():
            return Words(train, f"cancelled{stretch}", run)
        case Delay():
            stop = f" {name(action.from_stop)}" if action.from_stop else ""
            return Words(train, f"leaves{stop} {action.minutes:g} min later", run)
        case Skip():
            return Words(train, f"does not call at {name(action.stop)}", run)
        case ExtraSeats():
            seats = count(abs(action.seats), "fewer seat" if action.seats < 0 else "more seat")
            return Words(seats, f"on {train}{stretch}", run)
        case ExtraStop():
            return Words(train, f"also calls at {name(action.stop)}", run)
        case Relief():
            later = f", {action.minutes:g} min behind" if action.minutes else ""
            path = f"in the path of {train}{stretch}{later}"
            return Words("Relief train", f"with {count(action.seats, 'seat')} {path}", run)
    return Words("Live state", f"of {train}", run)


def _stretch(timetable: Timetable, action: TrainAction) -> str:
    """Nothing for a whole run."""
    run, first, last = locate(timetable, action)
    calls = timetable.calls(run)
    end = f" to {timetable.station_name(last)}" if last < calls[-1] else ""
    return f" from {timetable.station_name(first)}{end}" if end or first > calls[0] else ""
