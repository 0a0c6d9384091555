"""The few holds and measures that earn a place in "What to do now". The Measures tab has them all."""

from contextlib import suppress
from typing import NamedTuple

from dashboard.pages.desk.case import Case
from dashboard.server.advising import remembered
from dashboard.server.settings import current_settings
from dashboard.server.solving import trial_solver
from engine.dispatch.connections import decide, open_connections
from engine.dispatch.suggestions import SECONDS_A_TRIAL, suggest
from engine.errors import InputError
from engine.i18n import language
from engine.methods.common import Stopwatch
from engine.scenario.actions import Action

_HOLDS_TRIED, _MEASURES_SHOWN = 3, 2
_SECONDS = 3.0  # nobody asked for these trials, so they must not keep the server busy


class Measure(NamedTuple):
    action: Action
    order_by: int
    text: str
    effect: str


class Measures(NamedTuple):
    list: list[Measure]
    timed_out: bool  # more could be tried


def helpful_measures(case: Case) -> Measures:
    return remembered(case.dataset, case.scenario, ["measures", language()], lambda: _try(case))


def _try(case: Case) -> Measures:
    problem, watch = case.problem, Stopwatch(min(_SECONDS, current_settings().time_limit / 2))
    solver, found = trial_solver(case.dataset, case.scenario, SECONDS_A_TRIAL), list[Measure]()
    with suppress(InputError):  # the server's time limit is up
        for change in open_connections(problem)[:_HOLDS_TRIED]:
            if watch.left and (hold := (decision := decide(problem, change, solver)).best.hold):
                found.append(Measure(hold, change.order_by, decision.sentence, ""))
        if watch.left:
            suggested, held = suggest(case.scenario, solver, seconds=watch.left), [one.action for one in found]
            best = [one for one in suggested.best if one.action not in held][:_MEASURES_SHOWN]
            found += [Measure(one.action, one.order_by, f"{one.measure}.", one.effect) for one in best]
            return Measures(found, timed_out=bool(suggested.untried))
    return Measures(found, timed_out=True)
