"""A closure's choices: turn short, wait or divert, for all the trains that it hits and for each."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.components.widgets import box, notice
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.sides import sides_table, worst_list
from dashboard.pages.desk.trial_slots import apply_button, part_id, slot_on_request, slot_when_ready
from dashboard.server.settings import current_settings
from dashboard.server.solving import trial_solver
from engine.dispatch.closure_choices import HitTrain, compare, diversion_note, handling_name, hit_trains
from engine.dispatch.impact import side_by_side
from engine.errors import InputError
from engine.i18n import tr, trn
from engine.scenario.actions import Closure
from engine.scenario.closures import Handling
from engine.scenario.fields import LONGEST_DELAY_MIN

_MOST_LISTED = 60
_SHARE_A_TRIAL = 0.3  # of the time limit: up to three are solved


def closure_cards(case: Case, shown: Shown) -> list[Any]:
    """Only the first is compared unasked, as each takes two solves."""
    hit = {n: trains for n in range(len(case.problem.scenario.close)) if (trains := hit_trains(case.problem, n))}
    return [_card(case, shown, number, trains, number == min(hit)) for number, trains in hit.items()]


def _card(case: Case, shown: Shown, number: int, trains: list[HitTrain], at_once: bool) -> html.Article:
    closure = case.problem.scenario.close[number]
    a, b = (case.problem.timetable.stations.names[station] for station in closure.stations(case.problem.timetable))
    title = trn("{a} – {b} is closed to {n} train", "{a} – {b} is closed to {n} trains", len(trains), a=a, b=b)
    question = {"closure": number, "diversion_min": closure.diversion_min}
    answer = slot_when_ready(shown, **question) if at_once else slot_on_request(shown, tr("Compare"), **question)
    rows: list[Any] = [_row(case, shown, question, train) for train in trains[:_MOST_LISTED]]
    if (more := len(trains) - _MOST_LISTED) > 0:
        rows.append(html.Li(trn("And {n} later train.", "And {n} later trains.", more), className="muted"))
    each = html.Details([html.Summary(tr("Train by train")), html.Ul(rows)], className="hit-trains", open=True)
    return html.Article([html.H3(title), answer, each], className="card closed-line")


def _row(case: Case, shown: Shown, question: dict[str, Any], train: HitTrain) -> html.Li:
    doing = {Handling.TURN_SHORT: tr("turns short"), Handling.WAIT: tr("waits"), Handling.DIVERT: tr("is diverted")}
    words = [
        html.B(train.train),
        f" {doing[train.handling]}",
        html.P(train.text(case.problem.timetable), className="muted"),
    ]
    return html.Li([box(words), slot_on_request(shown, tr("Compare"), **question, run=train.runs[0])])


def choices_view(case: Case, trial: dict[str, Any]) -> html.Div:
    problem, number = case.problem, trial["closure"]
    trains = hit_trains(problem, number)
    train = next((train for train in trains if train.runs[0] == trial.get("run")), None)
    if not trains or ("run" in trial and train is None):
        raise InputError(tr("The closure does not hit this train any more. Reload the page."))
    closure = problem.scenario.close[number]
    minutes = Closure.parse(
        closure.model_dump() | {"diversion_min": trial["diversion_min"]}, tr("The diversion")
    ).diversion_min
    solver = trial_solver(case.dataset, case.scenario, _SHARE_A_TRIAL * current_settings().time_limit)
    found = compare(problem, number, solver, train, minutes)
    names = [handling_name(choice.handling) for choice in found.choices]
    rows = side_by_side([choice.outcome for choice in found.choices], problem.parameters.late_after_min)
    buttons = [
        apply_button(name, "primary" * (choice is found.best), choice.closure, trial["scenario"], number)
        for name, choice in zip(names, found.choices, strict=True)
        if not choice.is_current
    ]
    parts = [
        sides_table(names, rows, found.choices.index(found.best)),
        box([notice(found.sentence, "good"), box(buttons, "choices")], "advice"),
        worst_list({name: choice.worst for name, choice in zip(names, found.choices, strict=True)}),
    ]
    if any(choice.handling is Handling.DIVERT for choice in found.choices):
        deadline = min(one.order_by for one in ([train] if train else trains) if Handling.DIVERT in one.possible)
        asked = trial | {"diversion_min": closure.diversion_min}
        parts.append(_diversion(asked, minutes, problem.timetable.clock(max(deadline, problem.known_at))))
    return box(parts, "both-ways")


def _diversion(asked: dict[str, Any], minutes: float, order_by: str) -> html.Div:
    """trials.py solves again when the minutes change. The field's id is that of the question as first `asked`."""
    bounds: dict[str, Any] = {"min": 0, "max": LONGEST_DELAY_MIN, "clampBehavior": "strict", "allowNegative": False}
    field = dmc.NumberInput(
        id=part_id("minutes", asked), value=minutes, debounce=True, hideControls=True, size="xs", **bounds
    )
    label = html.Label([tr("Minutes lost by a diversion"), field], title=diversion_note(minutes))
    note = tr("An assumption. Order it by {time}; track is not checked.", time=order_by)
    return box([label, html.Span(note, className="muted")], "diversion")
