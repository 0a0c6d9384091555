"""A drill before it is handed in. Nothing here may depend on which answer is best."""

from typing import Any

import numpy as np
from dash import html

from dashboard.components.theme import LOAD_COLOURS, load_levels
from dashboard.components.widgets import attributes, box, icon
from dashboard.components.wording import count, short_station, signed
from dashboard.pages.training.parts import action, briefing, drill_heading, load_bars, loads_legend, panel
from dashboard.pages.training.sitting import Sitting
from engine.network.arcs import call_of, on_sections, section_arc
from engine.network.capacities import UNLIMITED
from engine.plan.itineraries import as_ridden, rides_of
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.training.briefing import offers, trains_of, whereabouts
from engine.training.bundles import Bundle, Exercise
from engine.training.drill import QUESTIONS


def play(sitting: Sitting) -> html.Div:
    drill = sitting.drill
    hint = html.Details([html.Summary([icon("bulb"), "Hint"]), html.P(drill.hint)], className="hint")
    hand_in = [html.Span(id="training-left", className="muted"), action("Submit", "submit", kind="primary")]
    footer = box([hint if drill.hint else None, box(hand_in, "buttons")], "hand-in")
    if drill.kind == "reroute":
        body = _rerouting(sitting.exercise, footer)
    else:
        body = box(panel(QUESTIONS[drill.kind], _options(sitting), footer), "decide")
    timer = action("Timer", "timer", "clock", "quiet")
    heading = drill_heading(sitting, html.Span(id="training-time", className="number", role="timer"), timer)
    return box([heading, briefing(sitting), body], "play")


def _choice(question: int, choice: int, content: list[Any], **data: str) -> html.Button:
    marks = attributes(data_do="choose", data_question=question, data_choice=choice, **data)
    return html.Button(content, className="choice", role="radio", disable_n_clicks=True, **marks)


def _question(label: str, choices: list[html.Button]) -> html.Div:
    return box(choices, "choices", role="radiogroup", **attributes(aria_label=label))


def _options(sitting: Sitting) -> html.Div:
    problem, choices = sitting.case.problem, []
    for n, (label, facts, calls) in enumerate(offers(problem, sitting.drill)):
        words = [html.B(label), *(html.Span(fact, className="muted") for fact in facts)]
        choices.append(_choice(0, n, [*words, _profile(problem, calls) if calls else None]))
    return _question(QUESTIONS[sitting.drill.kind], choices)


def _profile(problem: Problem, calls: range) -> html.Span:
    """The planned load of each section, as wide as it is long in time."""
    timetable, load, seats = problem.scheduled, on_sections(problem.planned_load)[calls], problem.seats[calls]
    levels, shares = load_levels(load, seats, problem.parameters.hard_limit), load / np.maximum(seats, 1)
    bars = [
        html.I(
            title=f"From {timetable.station_name(call)}: {aboard:,} aboard",
            style={"flexGrow": int(timetable.arc_seconds[section_arc(call)]), "--share": f"{share:.2f}"}
            | {"--colour": LOAD_COLOURS[level]},
        )
        for call, aboard, share, level in zip(calls, load, shares, levels, strict=True)
    ]
    first, last = (short_station(timetable.station_name(call)) for call in (calls.start, calls.stop))
    peak = f"up to {shares.max():.0%} full" if seats.min() < UNLIMITED else "no seat limit"
    caption = html.Span([html.Span(text) for text in (first, peak, last)], className="ends muted")
    return html.Span([html.Span(bars, className="sections"), caption], className="profile")


def _rerouting(exercise: Exercise, footer: html.Div) -> html.Div:
    rows = [_bundle(exercise, n) for n in range(len(exercise.bundles))]
    others = exercise.problem.affected.passengers - sum(bundle.size for bundle in exercise.bundles)
    placed = f"Turnout looks after the other {count(others)}; the loads include them." if others else None
    bars = box(load_bars(exercise, [-1] * len(rows)), id="training-loads")
    left = panel(QUESTIONS["reroute"], *rows, html.P(placed, className="muted small"), footer)
    return box([left, panel("Room on the trains", loads_legend(), bars, class_name="side")], "columns")


def _bundle(exercise: Exercise, number: int) -> html.Div:
    problem, bundle = exercise.problem, exercise.bundles[number]
    start, destination, how = place = whereabouts(problem, bundle)
    alike = [other for other in exercise.bundles if whereabouts(problem, other) == place]
    way = f"{short_station(start, 22)} → {short_station(destination, 22)}"
    way += f" ({alike.index(bundle) + 1} of {len(alike)})" if len(alike) > 1 else ""
    who = [html.B(f"{bundle.size:,}", className="size"), html.B(way), html.Span(how, className="muted")]
    choices = [_alternative(problem, number, n, bundle, route) for n, route in enumerate(bundle.alternatives)]
    return box([box(who, "who"), _question(f"{count(bundle.size)}, {start} to {destination}", choices)], "bundle")


def _alternative(problem: Problem, question: int, choice: int, bundle: Bundle, route: Routes) -> html.Button:
    timetable, affected, trains = problem.timetable, problem.affected, trains_of(problem, route)
    if not route.total:
        return _choice(question, choice, [html.B(trains), html.Span("They stay behind", className="muted")])
    planned = affected.size[bundle.groups] @ affected.planned_arrival[bundle.groups].astype(float) / bundle.size
    late = html.Span(signed((route.arrival[0] - planned) / 60, "min"), className="late")
    ridden = as_ridden(rides_of(timetable, problem.scheduled, route.legs(0), problem.parameters.through_running))
    rides = "\n".join(ride.text(timetable) for ride in ridden)
    content = [html.B([timetable.clock(route.arrival[0]), late], className="number"), html.Span(trains)]
    runs = " ".join(map(str, timetable.call_run[call_of(route.first_arc)]))
    return _choice(question, choice, content, title=rides, data_runs=runs)
