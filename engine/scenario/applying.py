"""A scenario's actions, applied to a day: first new runs and calls, then their effects stage by stage."""

from itertools import groupby
from typing import NamedTuple

from engine.clock import format_time, parse_time
from engine.parameters import Parameters
from engine.scenario.actions import ACTION_LISTS, Scenario
from engine.scenario.additions import Day, add_runs
from engine.scenario.operations import Operations

DEFAULT_NOTICE = 30 * 60


class Applied(NamedTuple):
    scenario: Scenario  # resolved
    day: Day  # as scheduled, with the added calls
    operations: Operations


def apply(published: Day, scenario: Scenario, parameters: Parameters) -> Applied:
    timetable, known_at = published.timetable, parse_time(scenario.known_at or "0:00")
    actions = [piece for action in scenario.actions() for piece in action.by_trip(timetable, known_at)]
    new_runs = [action.new_runs(timetable) for action in actions]
    day = add_runs(published, [run for runs in new_runs for run in runs])
    for action in actions:
        day = action.change_day(day)

    # What adds runs speaks of the published day; all else may name what was added.
    found = [action.resolve(published if runs else day) for action, runs in zip(actions, new_runs, strict=True)]
    if scenario.known_at is None:
        begins = min((int(time) for _, time in found if time is not None), default=0)
        known_at = max(0, begins - DEFAULT_NOTICE)

    operations = Operations(timetable, day, parameters, known_at)
    for kind, of_kind in groupby(sorted(actions, key=lambda action: action.stage), lambda action: type(action)):
        for action in of_kind:
            action.apply(operations)
        kind.settle(operations)
    filled = {"date": timetable.date, "known_at": format_time(known_at)}
    emptied = scenario.model_copy(update=filled | dict.fromkeys(ACTION_LISTS.values(), ()))
    return Applied(emptied.adding(*(action for action, _ in found)), day, operations)
