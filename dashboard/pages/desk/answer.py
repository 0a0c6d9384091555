"""The answer to a scenario: its actions in words, and the plans side by side."""

import json
import math
from collections.abc import Mapping
from typing import Any

from babel.numbers import format_decimal
from dash import html

from dashboard.components.comparison import comparison_table
from dashboard.components.theme import METHODS
from dashboard.components.widgets import attributes, button, error_notice, icon, notice
from dashboard.pages.desk.case import LIVE, Case, split_scenario_text
from dashboard.pages.desk.describe import SYMBOLS, Entry, describe_parameters, entries
from dashboard.pages.desk.faults import explain
from dashboard.pages.desk.lateness import late_sentence, late_summary, rerouted_figures
from dashboard.pages.desk.live_routes import live_facts
from dashboard.pages.desk.overfull import overfull_notice
from dashboard.server.datasets import get_dataset
from dashboard.server.live_states import stored_state
from dashboard.server.solving import plan_so_far
from engine.clock import parse_time
from engine.dispatch.recommend import proof_sentence, recommend, stranded_sentence
from engine.dispatch.shift.again import hit_again_sentence
from engine.errors import InputError
from engine.i18n import locale, tr, trn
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
        what_if, state_id, _ = split_scenario_text(text)
        try:
            case = Case.open(dataset_id, text)
        except InputError:
            if state_id is not None:  # the what-ifs stay in sight
                lost = Entry(Words(tr("Live state is not available"), tr("Live state")), "alert-triangle", LIVE)
                found["actions"] = _action_list([*entries(Case(get_dataset(dataset_id), what_if)), lost], what_if)
            raise
        if what_if.earlier:  # the timeline and the next steps need them stored
            found["respelled"] = json.dumps(case.for_address())
        if case.scenario.earlier:
            found["closed_at"] = parse_time(case.scenario.earlier[-1].known_at or "0:00")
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
        way_out = button(tr("Start again"), "restore", **attributes(data_act="reset"))
        return found | {"failed": True, "result": [fault, way_out]}
    best = recommend(plans)
    final = len(plans) == len(METHODS)
    result = _result(problem, plans, best.method if final else None, best.sentence)
    found["affected"] = problem.affected.passengers
    return found | {"final": final, "methods": list(plans), "recommended": best.method, "result": result}


def answer_so_far(dataset_id: str | None, text: str, *, stop: bool) -> dict[str, Any]:
    """The comparison with the ILP's best plan yet, if its search has taken long enough to show one."""
    case = Case.open(dataset_id, text)
    if (plan := plan_so_far(case.dataset, case.scenario, stop=stop)) is None:
        return {"scenario": text}
    enough = attributes(data_act="stopSearch")
    halt = button(tr("Stopping…") if stop else tr("Stop and use it"), id="desk-stop", disabled=stop, **enough)
    words = html.Span([tr("The ILP is still improving its plan."), " ", html.B(proof_sentence(plan))])
    headline, table, _, *notes = _result(case.problem, case.plans(QUICK_METHODS) | {"optimal": plan}, None, "")
    return {"scenario": text, "result": [headline, table, html.P([words, halt], className="verdict so-far"), *notes]}


def _action_list(listed: list[Entry], scenario: Scenario) -> html.Ul:
    items = []
    for words, symbol, name, place, train, remark in listed[:_MOST_ACTIONS_LISTED]:
        show = attributes(data_act="select", data_train=train) if train else {}
        before, subject, after = words.sentence.partition(words.subject)
        note = html.Small(remark, className="remark") if remark else None
        text = html.Button([before, html.B(subject), after, note], className="words", title=str(words), **show)
        remove = attributes(data_act="removeLive" if name == LIVE else "remove", data_list=name, data_index=str(place))
        items.append(
            html.Li(
                [
                    icon(symbol),
                    text,
                    button(tr("Remove {action}", action=words.subject), "x", "quiet", icon_only=True, **remove),
                ]
            )
        )
    if (more := len(listed) - _MOST_ACTIONS_LISTED) > 0:
        items.append(html.Li(tr("and {n} more", n=more), className="muted"))
    if settings := describe_parameters(scenario.parameters):
        items.append(html.Li([icon("adjustments-horizontal"), html.Span(settings)], className="muted"))
    return html.Ul(items)


def _nobody_affected(problem: Problem, plan: Plan, listed: list[Entry]) -> list[Any]:
    if (overfull := overfull_notice(problem)) is not None:
        verdict = overfull
    elif sum(finding.idle is not None for finding in problem.findings) == len(listed):
        verdict = notice(tr("Nothing changes: all trains run as they would have."))
    else:
        verdict = notice(tr("Nobody needs a new route: no journey is broken."), "good")
    return [html.Div(verdict, className="unbroken"), *late_summary(problem, plan)]


def _result(problem: Problem, plans: Mapping[str, Plan], recommended: str | None, sentence: str) -> list[Any]:
    affected = problem.affected
    need = trn("{n} passenger needs a new route", "{n} passengers need a new route", affected.passengers)
    headline = html.H2([need, html.Small(trn("{n} group", "{n} groups", affected.groups))])
    figures = {method: rerouted_figures(problem, plans[method]) if method in plans else None for method in METHODS}
    table = comparison_table(figures, problem.parameters.late_after_min, recommended, brief=True)
    if recommended:
        proof = _proof(plans["optimal"])
        words: list[Any] = [sentence, " ", html.Span(proof and tr("ILP: {proof}", proof=proof), className="muted")]
    else:
        words = [tr("Greedy's plan is ready to use. The ILP is looking for a better one.")]
    late = late_sentence(problem, plans[recommended or "greedy"])
    notes = [(hit_again_sentence(problem), "proof again"), (late, "proof")]
    return [headline, table, html.P(words, className="verdict"), *(html.P(n, className=c) for n, c in notes if n)]


def _proof(plan: Plan) -> str | None:
    if plan.proof and plan.proof.stopped_by == "gap":  # the usual end, which needs no reason given
        proven = trn(
            "Proven within {n} passenger-minute ({gap}%) of the best.",
            "Proven within {n} passenger-minutes ({gap}%) of the best.",
            math.ceil(plan.gap_minutes or 0),
            gap=format_decimal(max(100 * (plan.gap or 0), 0.01), "0.00", locale()),
        )
        return " ".join(filter(None, (proven, stranded_sentence(plan, plan.proof))))
    return proof_sentence(plan)
