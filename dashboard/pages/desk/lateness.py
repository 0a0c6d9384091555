"""Those who keep their route and arrive later. They are the same under every plan."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from dashboard.components.widgets import attributes, button
from dashboard.components.wording import signed
from engine.dispatch.impact import Impact
from engine.i18n import number, tr
from engine.plan.figures import Figures
from engine.plan.plan import Plan
from engine.scenario.problem import Problem
from engine.scenario.wording import left_out_words

_MOST_LISTED = 8


def rerouted_figures(problem: Problem, plan: Plan) -> Figures:
    """For figures per rerouted passenger, which must not carry the lateness of everyone else."""
    return replace(plan.figures, added_minutes=plan.figures.added_minutes - Impact.of(problem, plan).delayed_minutes)


def late_sentence(problem: Problem, plan: Plan) -> str:
    outcome, parts = Impact.of(problem, plan), []
    if outcome.passengers_delayed:
        total = signed(outcome.added_minutes, "min")
        parts.append(
            tr(
                "Besides, {n} will be late on their own route. In all: {total}.",
                n=outcome.passengers_delayed,
                total=total,
            )
        )
    return " ".join([*parts, *_left_out(problem)])


def _left_out(problem: Problem) -> list[str]:
    return [f"{left_out_words(problem)}."] if problem.gone_on else []


def late_rows(problem: Problem) -> list[dict[str, Any]]:
    """A row for each arrival at which journeys end late; those that lose most minutes first."""
    timetable, passengers = problem.timetable, problem.passengers
    groups = problem.bystanders.groups[problem.bystanders.late > 0]
    calls, row = np.unique(passengers.alight[passengers.last_leg[groups]], return_inverse=True)
    people = np.bincount(row, passengers.size[groups], len(calls)).astype(int)
    late = timetable.arrival[calls] - problem.scheduled.arrival[calls]
    return [
        {
            "label": timetable.label(timetable.call_run[calls[i]]),
            "place": timetable.station_name(calls[i]),
            "when": tr(
                "{time}, planned {planned}",
                time=timetable.clock(timetable.arrival[calls[i]]),
                planned=timetable.clock(problem.scheduled.arrival[calls[i]]),
            ),
            "passengers": int(people[i]),
            "delay": round(late[i] / 60),
        }
        for i in np.argsort(-people * late, kind="stable")
    ]


def late_summary(problem: Problem, plan: Plan) -> list[Any]:
    """What a scenario costs although it breaks no journey."""
    outcome, rows = Impact.of(problem, plan), late_rows(problem)
    notes = [html.P(note, className="muted") for note in _left_out(problem)]
    if not rows and not round(outcome.added_minutes):
        return notes
    facts = {
        tr("Passengers who arrive late"): number(outcome.passengers_delayed),
        tr("Minutes added, with crowding"): signed(outcome.added_minutes),
    }
    totals = html.Dl([html.Div([html.Dt(name), html.Dd(value)]) for name, value in facts.items()], className="totals")
    if not rows:
        return [totals, *notes]
    head = html.Tr([html.Th(name, scope="col") for name in (tr("Arriving at"), tr("Train"), tr("People"), tr("Late"))])
    body = [
        html.Tr(
            [
                html.Th(row["place"], scope="row"),
                html.Td(row["label"]),
                html.Td(number(row["passengers"])),
                html.Td(signed(row["delay"], "min")),
            ]
        )
        for row in rows[:_MOST_LISTED]
    ]
    more = button(tr("All {count} late arrivals", count=len(rows)), **attributes(data_act="tab", data_tab="late"))
    table = html.Table([html.Thead(head), html.Tbody(body)], className="sides late-list")
    return [totals, table, more if len(rows) > _MOST_LISTED else None, *notes]
