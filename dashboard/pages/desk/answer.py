"""The answer to a scenario: its actions in words, and the plans side by side."""

import math
from collections.abc import Mapping
from typing import Any

from dash import html

from dashboard.components.comparison import comparison_table
from dashboard.components.theme import METHODS
from dashboard.components.widgets import attributes, button, error_notice, icon, notice
from dashboard.components.wording import count
from dashboard.pages.desk.case import LIVE, Case, split_scenario_text
from dashboard.pages.desk.describe import SYMBOLS, Entry, describe_parameters, entries
from dashboard.pages.desk.faults import explain
from dashboard.pages.desk.lateness import late_sentence, late_summary, rerouted_figures
from dashboard.pages.desk.live_routes import live_facts
from dashboard.server.datasets import get_dataset
from dashboard.server.live_states import stored_state
from engine.dispatch.recommend import proof_sentence, recommend
from engine.errors import InputError
from engine.i18n import tr
from engine.plan.plan import Plan
from engine.scenario.actions import Scenario
from engine.scenario.actions.base import Words
from engine.scenario.problem import Problem

QUICK_METHODS = ("nocap", "greedy")
_MOST_ACTIONS_LISTED = 40


def answer(dataset_id: str | None, text: str, methods: tuple[str, ...]) -> dict[str, Any]:
    """What assets/js/desk/results.js shows. It names its scenario, so that a late answer is never taken for a newer."""
    found: dict[str, Any] = {"scenario": text, "final": True}
    try:
        what_if, state_id = split_scenario_text(text)
        try:
            case = Case.open(dataset_id, text)
        except InputError:
            if state_id is not None:  # the what-ifs stay in sight
                lost = Entry(Words(tr("Live state is not available"), tr("Live state")), "alert-triangle", LIVE)
                found["actions"] = _action_list([*entries(Case(get_dataset(dataset_id), what_if)), lost], what_if)
            raise
        listed = entries(case)
        if state_id is not None:
            found["live"] = live_facts(state_id, stored_state(state_id))
            if not case.scenario.observed:
                listed.append(Entry(Words(tr("Live state shows no change"), tr("Live state")), SYMBOLS[LIVE], LIVE))
        found["actions"] = _action_list(listed, what_if)
        problem = case.problem
        found["known_at"] = problem.known_at
        if not listed:
            return found
        if not problem.affected.groups:
            result = _nobody_affected(problem, case.plan("optimal"), listed)
            return found | {"methods": ["optimal"], "recommended": "optimal", "result": result}
        plans = case.plans(methods)
    except Exception as error:
        fault = error_notice(error) if isinstance(error, InputError) else notice(explain(error), "bad")
        way_out = button("Start again", "restore", **attributes(data_act="reset"))
        return found | {"failed": True, "result": [fault, way_out]}
    best = recommend(plans)
    final = len(plans) == len(METHODS)
    result = _result(problem, plans, best.method if final else None, best.sentence)
    found["affected"] = problem.affected.passengers
    return found | {"final": final, "methods": list(plans), "recommended": best.method, "result": result}


def _action_list(listed: list[Entry], scenario: Scenario) -> html.Ul:
    items = []
    for words, symbol, name, place, train, remark in listed[:_MOST_ACTIONS_LISTED]:
        show = attributes(data_act="select", data_train=train) if train else {}
        before, subject, after = words.sentence.partition(words.subject)
        note = html.Small(remark, className="remark") if remark else None
        text = html.Button([before, html.B(subject), after, note], className="words", title=str(words), **show)
        remove = attributes(data_act="removeLive" if name == LIVE else "remove", data_list=name, data_index=str(place))
        items.append(
            html.Li([icon(symbol), text, button(f"Remove {words.subject}", "x", "quiet", icon_only=True, **remove)])
        )
    if (more := len(listed) - _MOST_ACTIONS_LISTED) > 0:
        items.append(html.Li(f"and {more:,} more", className="muted"))
    if settings := describe_parameters(scenario.parameters):
        items.append(html.Li([icon("adjustments-horizontal"), html.Span(settings)], className="muted"))
    return html.Ul(items)


def _nobody_affected(problem: Problem, plan: Plan, listed: list[Entry]) -> list[Any]:
    if sum(finding.idle is not None for finding in problem.findings) == len(listed):
        verdict = notice(tr("Nothing changes: all trains run as they would have."))
    else:
        verdict = notice(tr("Nobody needs a new route: no journey is broken."), "good")
    return [html.Div(verdict, className="unbroken"), *late_summary(problem, plan)]


def _result(problem: Problem, plans: Mapping[str, Plan], recommended: str | None, sentence: str) -> list[Any]:
    affected = problem.affected
    need = "needs" if affected.passengers == 1 else "need"
    headline = html.H2(
        [f"{count(affected.passengers, 'passenger')} {need} a new route", html.Small(count(affected.groups, "group"))]
    )
    figures = {method: rerouted_figures(problem, plans[method]) if method in plans else None for method in METHODS}
    table = comparison_table(figures, problem.parameters.late_after_min, recommended, brief=True)
    if recommended:
        proof = _proof(plans["optimal"])
        words: list[Any] = [sentence, " ", html.Span(proof and tr("ILP: {proof}", proof=proof), className="muted")]
    else:
        words = [tr("Greedy's plan is ready to use. The ILP is looking for a better one.")]
    late = late_sentence(problem, plans[recommended or "greedy"])
    return [headline, table, html.P(words, className="verdict"), html.P(late, className="proof") if late else None]


def _proof(plan: Plan) -> str | None:
    if plan.proof and plan.proof.stopped_by == "gap":  # the usual end, which needs no reason given
        minutes = count(math.ceil(plan.gap_minutes or 0), "passenger-minute")
        return f"Proven within {minutes} ({max(plan.gap or 0, 0.0001):.2%}) of the best."
    return proof_sentence(plan)
