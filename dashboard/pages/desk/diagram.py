"""The time-distance diagram's frame, and the switch between it and the map. assets/js/desk/diagram.js draws it."""

from typing import Any

from dash import html

from dashboard.components.theme import LOAD_COLOURS, ROOMY_SHARE
from dashboard.components.widgets import attributes, box, button, empty_state, key
from engine.formats import percent
from engine.i18n import tr


def picture_switch() -> html.Div:
    names = {"map": tr("Map"), "diagram": tr("Diagram")}
    buttons = [html.Button(name, **attributes(data_act="show", data_show=show)) for show, name in names.items()]
    return box(buttons, "segments picture", id="desk-picture", role="group", **attributes(aria_label=tr("Picture")))


def diagram_pane() -> html.Div:
    heading = [
        html.H2(id="desk-diagram-title", className="clip"),
        button(tr("Fit"), "focus-centered", "quiet", id="desk-diagram-fit", **attributes(data_act="fitDiagram")),
    ]
    sheet = [
        box(None, "plot", id="desk-diagram-plot", role="img"),
        box(None, "glow", id="desk-diagram-glow", hidden=True),
        box(None, "cursor number", id="desk-diagram-cursor", hidden=True),
        box(None, "tip", id="desk-diagram-tip", hidden=True),
    ]
    empty = empty_state(
        "train",
        tr("Pick a train to see its line"),
        tr("The diagram shows every train along its way, in both directions: stations downwards, time to the right."),
        button(tr("Find a train"), "search", **attributes(data_act="search")),
    )
    return box([box(heading, "heading"), box(sheet, "sheet"), _legend(), empty], "diagram", id="desk-diagram")


def _legend() -> html.Div:
    labels: list[Any] = [
        *(tr("to {share}", share=percent(share)) for share in (ROOMY_SHARE, 1)),
        *(html.Span(**attributes(data_limit=side)) for side in ("below", "above")),
        tr("no limit"),
    ]
    scale = [key(label, LOAD_COLOURS[level], f"stroke level-{level}") for level, label in enumerate(labels)]
    scenario = {
        "cancelled": key(tr("cancelled"), "var(--ink)", "dashed"),
        "late": key(tr("as timetabled"), "var(--ink)", "line dot"),
        "rerouted": key(tr("takes rerouted passengers"), "var(--plan-colour)", "halo"),
        "exits": key(tr("passengers leave this line"), "var(--plan-colour)", "diamond"),
    }
    return box(
        [
            box([html.B(tr("Seats taken")), *scale]),
            box([html.Span(entry, **attributes(data_key=name)) for name, entry in scenario.items()]),
        ],
        "legend",
    )
