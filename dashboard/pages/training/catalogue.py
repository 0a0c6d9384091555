"""The list of drills. The browser fills in the trainee's scores."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.components.widgets import attributes, box, icon
from dashboard.pages.training.parts import GRADES, KINDS, action, address, link, panel
from engine.importing.drill_file import shipped_drills
from engine.network.dataset import Dataset
from engine.training.drill import Drill


def catalogue(dataset: Dataset) -> html.Div:
    introduction = [
        html.H2("Can you beat the optimiser?", tabIndex=-1),
        html.P(
            "Each drill is one decision from a dispatcher's day. Make it, then see what it cost the passengers and "
            "what would have been better. 100 points can always be reached.",
            className="muted",
        ),
    ]
    learn = [link("How it works", "info-circle", view="how"), action("Tour of the desk", "tour", "player-play")]
    grades = [
        box([html.H3(name, className="eyebrow"), *cards])
        for grade, name in GRADES.items()
        if (cards := [_card(key, drill) for key, drill in shipped_drills().items() if drill.grade == grade])
    ]
    note = html.P("The course runs on the sample, whose demand is modelled.", className="muted small")
    hero = box([box(introduction), box(learn, "buttons")], "hero")
    return box([hero, box(grades, "course"), note, box([_generator(dataset), _own(), _progress()], "extras")])


def _card(key: str, drill: Drill) -> html.A:
    kind, symbol = KINDS[drill.kind]
    parts = [
        box(icon(symbol), "symbol"),
        box([html.B(drill.title), html.Span(kind, className="muted")], "words"),
        html.Span(className="best number", **attributes(data_best=key)),
    ]
    return html.A(parts, href=address(drill=key), className="drill-card")


def _generator(dataset: Dataset) -> html.Section:
    kinds: Any = [{"value": kind, "label": name} for kind, (name, _) in KINDS.items()]
    fields = [
        dmc.Select(id="training-kind", label="Kind", data=kinds, value="reroute", allowDeselect=False, size="xs"),
        dmc.TextInput(id="training-seed", label="Number", placeholder="any", size="xs", w=76),
        action("Start", "generate", kind="primary"),
    ]
    text = f"Made from {dataset.name}. The same number gives a whole class the same drill."
    return panel("A new drill", html.P(text, className="muted"), box(fields, "buttons"))


def _own() -> html.Section:
    text = "Build a scenario on the desk and press “Make a drill”. Hand it out as a link or a file."
    return panel("Your own", html.P(text, className="muted"), box(action("Open a drill", "load", "upload"), "buttons"))


def _progress() -> html.Section:
    buttons = [action("Export", "exportProgress", "download"), action("Import", "importProgress", "upload")]
    return panel("Your progress", html.P(id="training-summary", className="muted"), box(buttons, "buttons"))
