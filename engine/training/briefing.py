"""What a trainee is told beforehand: facts that a dispatcher would have, and no results."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import ints
from engine.dispatch.connections import Connection, broken_connections
from engine.i18n import tr, trn
from engine.network.arcs import call_of, section_arc
from engine.network.lookup import describe_run
from engine.routing.graph import NO_CALL
from engine.routing.routes import Routes
from engine.scenario.actions import Action, Cancel, Delay, ExtraStop, Relief
from engine.scenario.actions.base import TrainAction
from engine.scenario.problem import Problem
from engine.scenario.wording import describe_scenario
from engine.training.bundles import Bundle
from engine.training.drill import Option

MOST_LINES = 5


class Offer(NamedTuple):
    label: str
    facts: list[str]
    calls: range  # those that begin the sections it concerns


def situation(problem: Problem) -> list[str]:
    """ "15:10, Kassel: ICE 571 ends here, 612 aboard", or else the scenario's actions in words."""
    scenario, timetable = problem.scenario, problem.scheduled
    now = timetable.clock(problem.known_at)
    if len(scenario.actions()) == len(scenario.cancel) == 1:
        run, first, last = scenario.cancel[0].stretch(timetable)
        calls = timetable.calls(run)
        if calls[0] < first and last == calls[-1] and timetable.departure[first] >= problem.known_at:
            place, aboard = timetable.station_name(first), problem.planned_load[section_arc(first - 1)]
            arrives = timetable.clock(timetable.arrival[first])
            fields = {"time": now, "station": place, "train": timetable.label(run), "arrival": arrives, "n": aboard}
            return [tr("{time}, {station}: {train} ends here at {arrival}, {n} aboard.", **fields)]
    lines = describe_scenario(problem)
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [tr("And {n} more", n=len(lines) - MOST_LINES)]
    return [f"{now}: {lines[0]}.", *(f"{line}." for line in lines[1:])] if lines else [tr("It is {time}.", time=now)]


def whereabouts(problem: Problem, bundle: Bundle) -> tuple[str, str, str]:
    """A bundle's station, its destination, and how it comes to be there."""
    affected, timetable, group = problem.affected, problem.timetable, bundle.groups[0]
    came_by, at = affected.came_by[group], timetable.clock(affected.t0[group])
    if affected.aboard[group] != NO_CALL:
        how = tr("on {train}, there at {time}", train=timetable.label(timetable.call_run[came_by]), time=at)
    else:
        how = tr("waiting from {time}", time=at)
    return timetable.stations.names[affected.station[group]], timetable.stations.names[affected.target[group]], how


def trains_of(problem: Problem, route: Routes) -> str:
    if not route.total:
        return tr("No onward route")
    runs = dict.fromkeys(problem.timetable.call_run[call_of(route.first_arc)].tolist())
    return " › ".join(problem.timetable.label(run) for run in runs) or tr("On foot")


def offer(problem: Problem, option: Option) -> Offer:
    """Raises InputError if the option does not fit the timetable."""
    actions, timetable = option.changes.actions()[:MOST_LINES], problem.scheduled
    words = [str(action.words(timetable)) for action in actions]
    facts = [fact for action in actions for fact in _facts(problem, action)] + ([option.note] if option.note else [])
    stretch = next((a.stretch(timetable) for a in actions if isinstance(a, TrainAction)), None)
    calls = range(stretch[1], stretch[2]) if stretch else range(0)
    if option.label:
        return Offer(option.label, words + facts, calls)
    match actions:
        case [Delay() as hold]:
            run, call, _ = hold.stretch(timetable)
            where = {"train": timetable.label(run), "station": timetable.station_name(call)}
            words = [tr("Hold {train} for {minutes} min at {station}", minutes=hold.minutes, **where)]
        case [Cancel() as cancel]:
            words = [tr("Cancel {train}", train=cancel.part(timetable))]
    return Offer("; ".join(words) or tr("Do nothing"), facts, calls)


def offers(problem: Problem, options: Sequence[Option]) -> list[Offer]:
    """The option that does nothing says whom it leaves to the other trains."""
    missed = [_without(problem, connection) for connection in at_stake(problem, options)]
    found = [offer(problem, option) for option in options]
    for option, (_, facts, _) in zip(options, found, strict=True):
        facts += [] if option.changes.actions() else missed or [_as_it_is(problem)]
    return found


def _as_it_is(problem: Problem) -> str:
    if not problem.affected.passengers:
        return tr("No train is added or changed.")
    return trn(
        "No train is added or changed. {n} passenger needs a place on the remaining trains.",
        "No train is added or changed. {n} passengers need a place on the remaining trains.",
        problem.affected.passengers,
    )


def at_stake(problem: Problem, options: Sequence[Option]) -> list[Connection]:
    """The broken changes onto a train that an option holds."""
    held = {hold.stretch(problem.scheduled)[1] for option in options for hold in option.changes.delay[:MOST_LINES]}
    return [connection for connection in broken_connections(problem) if connection.board in held][:MOST_LINES]


def _facts(problem: Problem, action: Action) -> list[str]:
    if isinstance(action, ExtraStop):
        return [tr("The stop costs everyone aboard {minutes} min", minutes=action.minutes)]
    if not isinstance(action, TrainAction):
        return []
    timetable, passengers = problem.scheduled, problem.passengers
    run, first, last = action.stretch(timetable)
    riding = (passengers.alight > first) & (passengers.board < last)
    riders = int(passengers.size[np.unique(passengers.leg_group[riding])].sum())
    start, end = timetable.station_name(first), timetable.station_name(last)
    planned = trn(
        "{n} passenger planned to ride {train} between {start} and {end}",
        "{n} passengers planned to ride {train} between {start} and {end}",
        riders,
        train=timetable.label(run),
        start=start,
        end=end,
    )
    if isinstance(action, Relief):
        return [f"{timetable.clock(action.new_runs(timetable)[0].departure[0])} {start} → {end}", planned]
    return [describe_run(timetable, run), planned]


def _without(problem: Problem, connection: Connection) -> str:
    affected, passengers = problem.affected, problem.passengers
    changing = passengers.board[affected.failed_leg] == connection.board
    groups = ints(np.flatnonzero(changing & (passengers.alight[affected.failed_leg - 1] == connection.came_by)))
    routes = problem.router().earliest(groups)
    text = trn(
        "It is missed by {n} passenger from {train}.",
        "It is missed by {n} passengers from {train}.",
        connection.passengers,
        train=connection.feeder,
    )
    if not 0 < routes.total == len(groups):
        return " ".join((text, tr("Some have no other way.")))
    late = np.average(routes.arrival - affected.planned_arrival[routes.group], weights=affected.size[routes.group])
    then = tr(
        "On the next trains, if those have room, they arrive {n} min late on average.", n=round(max(0, late) / 60)
    )
    return f"{text} {then}"
