"""A scenario's actions, applied to a day: first new runs and calls, then their effects stage by stage."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine.clock import format_time, parse_time
from engine.parameters import Parameters
from engine.scenario.actions import ACTION_LISTS, Action, Scenario
from engine.scenario.additions import Day, NewRun, add_runs
from engine.scenario.effects import Effect, Idle
from engine.scenario.operations import Operations
from engine.scenario.reported_loads import with_reported_loads

DEFAULT_NOTICE = 30 * 60


class Finding(NamedTuple):
    """An action that changes nothing, or rests on a guess."""

    list_name: str
    given: int  # its place in that list as given ...
    resolved: int  # ... and as resolved, where one on a train of several trips stands for each
    effect: Effect
    idle: Idle | None


class Applied(NamedTuple):
    scenario: Scenario  # resolved
    day: Day  # as scheduled, with the added calls
    operations: Operations
    findings: list[Finding]


class _Piece(NamedTuple):
    action: Action  # for one trip
    origin: tuple[str, int]  # its list and its place there
    new_runs: range


def apply(published: Day, scenario: Scenario, parameters: Parameters) -> Applied:
    timetable, known_at = published.timetable, parse_time(scenario.known_at or "0:00")
    pieces, runs = list[_Piece](), list[NewRun]()
    for name in ACTION_LISTS.values():
        for place, given in enumerate(getattr(scenario, name)):
            for action in given.by_trip(timetable, known_at):
                first = timetable.run_count + len(runs)
                runs += action.new_runs(timetable)
                pieces.append(_Piece(action, (name, place), range(first, timetable.run_count + len(runs))))
    day = add_runs(published._replace(published=timetable), runs)
    for piece in pieces:
        day = piece.action.change_day(day)

    # What adds runs speaks of the published day; all else may name what was added.
    found = [action.resolve(published if new_runs else day) for action, _, new_runs in pieces]
    if loads := [report for piece in pieces for report in piece.action.loads(day, parameters)]:
        day = with_reported_loads(day, loads, parameters.through_running)
    if scenario.known_at is None:
        begins = min((int(time) for _, time in found if time is not None), default=0)
        known_at = max(0, begins - DEFAULT_NOTICE)
    filled = {"date": timetable.date, "known_at": format_time(known_at)}
    emptied = scenario.model_copy(update=filled | dict.fromkeys(ACTION_LISTS.values(), ()))

    # What can still be cancelled depends on the delays, and a cancelled trip hands none on: so go round again.
    tried = [set[int]()]
    while True:
        effects = _operate(operations := Operations(timetable, day, parameters, known_at, tried[-1]), pieces)
        if (doomed := operations.feeding & set().union(*(effect.removed for effect in effects.values()))) in tried:
            break
        tried.append(doomed)
    resolved = emptied.adding(*(action for action, _ in found))
    return Applied(resolved, day, operations, _findings(operations, pieces, effects))


def _operate(operations: Operations, pieces: list[_Piece]) -> dict[tuple[str, int], Effect]:
    effects = {piece.origin: Effect() for piece in pieces}
    for kind, of_kind in groupby(
        sorted(pieces, key=lambda piece: piece.action.stage), lambda piece: type(piece.action)
    ):
        for action, origin, new_runs in of_kind:
            operations.effect = effects[origin]
            for run in new_runs:
                operations.touch(np.array(operations.scheduled.calls(run)[:-1]))
            action.apply(operations)
        operations.effect = Effect()
        kind.settle(operations)
    operations.finish()
    return effects


def _findings(operations: Operations, pieces: list[_Piece], effects: dict[tuple[str, int], Effect]) -> list[Finding]:
    by_closures = (effect.removed for effect in effects.values() if effect.depends_on_times)
    # A delay that runs a train into a closure has changed something.
    late = {c for c in set().union(*by_closures) if operations.departure[c] != operations.scheduled.departure[c]}
    cancelled = operations.removed - late
    findings, counted = [], Counter[str]()
    for (name, place), of_action in groupby(pieces, lambda piece: piece.origin):
        effect = effects[name, place]
        if (idle := effect.idle(cancelled)) or effect.inferred:
            findings.append(Finding(name, place, counted[name], effect, idle))
        counted[name] += len(list(of_action))
    return findings
