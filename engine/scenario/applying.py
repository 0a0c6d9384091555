"""A scenario's actions, applied to a day: first new runs and calls, then their effects stage by stage."""

from collections import Counter
from collections.abc import Hashable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from engine.clock import format_time, parse_time
from engine.errors import InputError
from engine.i18n import tr
from engine.parameters import Parameters
from engine.scenario.actions import ACTION_LISTS, Action, Closure, Observed, Scenario
from engine.scenario.actions.base import Stage
from engine.scenario.additions import Day, NewRun, add_runs
from engine.scenario.effects import Effect, Idle
from engine.scenario.later_operations import LaterOperations
from engine.scenario.operations import Operations
from engine.scenario.past import Past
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


def apply(published: Day, scenario: Scenario, parameters: Parameters, past: Past | None = None) -> Applied:
    """In a shift, to the day as the closed steps left it."""
    start, not_before = (past.day, past.known_at) if past else (published, 0)
    timetable, known_at = published.timetable, parse_time(scenario.known_at) if scenario.known_at else not_before
    if known_at < not_before:
        raise InputError(
            tr(
                "{time} is before the last closed step. Make this known at {earliest} or later, or undo that step.",
                time=format_time(known_at),
                earliest=format_time(not_before),
            )
        )
    pieces, runs = list[_Piece](), list[NewRun]()
    for name in ACTION_LISTS.values():
        for place, given in enumerate(getattr(scenario, name)):
            for action in given.by_trip(timetable, known_at):
                first = start.timetable.run_count + len(runs)
                runs += (run for run in action.new_runs(timetable) if run.trip_id not in start.timetable.trips.index)
                pieces.append(_Piece(action, (name, place), range(first, start.timetable.run_count + len(runs))))
    day = add_runs(start._replace(published=timetable), runs)
    for piece in pieces:
        day = piece.action.change_day(day)

    # What adds runs speaks of the published day; all else may name what was added.
    found = [action.resolve(published if new_runs else day) for action, _, new_runs in pieces]
    if loads := [report for piece in pieces for report in piece.action.loads(day, parameters)]:
        day = with_reported_loads(day, loads, parameters.through_running)
    if scenario.known_at is None:
        begins = min((int(time) for _, time in found if time is not None), default=0)
        known_at = max(not_before, begins - DEFAULT_NOTICE)
    filled = {"date": timetable.date, "known_at": format_time(known_at)}
    emptied = scenario.model_copy(update=filled | dict.fromkeys(ACTION_LISTS.values(), ()))

    # What can still be cancelled depends on the delays, and a cancelled trip hands none on: so go round again.
    tried, before = [set[int]()], past and past.running.on(day.timetable, day.inserted[len(start.inserted) :])
    while True:
        given = timetable, day, parameters, known_at, tried[-1]
        operations = LaterOperations(*given).resume(before) if before else Operations(*given)
        effects = _operate(operations, pieces, [action for action, _ in found])
        if (doomed := operations.feeding & set().union(*(effect.removed for effect in effects.values()))) in tried:
            break
        tried.append(doomed)
    resolved = emptied.adding(*(action for action, _ in found))
    return Applied(resolved, day, operations, _findings(operations, pieces, effects))


def _operate(operations: Operations, pieces: list[_Piece], resolved: list[Action]) -> dict[tuple[str, int], Effect]:
    effects = {piece.origin: Effect() for piece in pieces}
    causes = {piece.origin: _cause(operations, action) for piece, action in zip(pieces, resolved, strict=True)}
    for report in (action for action in resolved if isinstance(action, Observed)):
        operations.retract(_cause(operations, report), report.trip_id)
    for stage in Stage:
        for kind in (kind for kind in ACTION_LISTS if kind.stage is stage):
            of_kind = [piece for piece in pieces if type(piece.action) is kind]
            if kind is Closure and (operations.retimed or any(piece.new_runs for piece in pieces)):
                for piece in _still_closed(operations):
                    effects[piece.origin] = Effect(spared=operations.causes[piece.action].met)
                    causes[piece.origin] = piece.action
                    of_kind.append(piece)
            _apply_all(operations, of_kind, effects)
        if stage is Stage.REPORTS:
            operations.catch_up()
    operations.finish()
    for origin, cause in causes.items():
        met = effects[origin].ahead if isinstance(cause, Closure) else ()
        operations.claim(cause, effects[origin].claim._replace(met=frozenset(met)))
    return effects


def _apply_all(operations: Operations, of_kind: list[_Piece], effects: dict[tuple[str, int], Effect]) -> None:
    for action, origin, new_runs in of_kind:
        operations.effect = effects[origin]
        for run in new_runs:
            operations.touch(np.array(operations.scheduled.calls(run)[:-1]))
        action.apply(operations)
    operations.effect = Effect()
    if of_kind:
        of_kind[0].action.settle(operations)


def _cause(operations: Operations, action: Action) -> Hashable:
    """What a later step can take back as a whole: a closure, or the report on a trip."""
    if isinstance(action, Observed):
        return action.trip_id, action.service_date or operations.scheduled.date
    return action if isinstance(action, Closure) else None


def _still_closed(operations: Operations) -> list[_Piece]:
    """The closures of earlier steps also stop the trains that this step adds, or delays into them."""
    closures = (cause for cause in operations.causes if isinstance(cause, Closure))
    standing = (closure for closure in closures if parse_time(closure.end) >= operations.known_at)
    return [_Piece(closure, ("earlier", place), range(0)) for place, closure in enumerate(standing)]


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
