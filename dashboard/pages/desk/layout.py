"""The desk's three columns. Empty boxes are filled by callbacks, or by the scripts in assets/js/desk."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.components.basemap import base_map
from dashboard.components.preparing import preparing_notice
from dashboard.components.theme import LOAD_COLOURS, METHODS, ROOMY_SHARE
from dashboard.components.widgets import attributes, box, button, key
from dashboard.pages import Visit
from dashboard.pages.desk.config import desk_config
from dashboard.pages.desk.demo import demo_offer
from dashboard.pages.desk.details import TABS
from dashboard.pages.desk.diagram import diagram_pane, picture_switch
from dashboard.pages.desk.files import download_menu
from dashboard.pages.desk.finder import finder
from dashboard.pages.desk.outlook import outlook_sections
from engine.i18n import tr
from engine.network.dataset import Dataset

# From the browser's scripts to the server, and from the server to those scripts.
_STORES = (
    "scenario",
    "improve",
    "shown",
    "tab",
    "pins",
    "file",
    "quick",
    "final",
    "overlay",
    "edit",
    "question",
    "reply",
    "foresee",
    "outlook",
    "export",
    "step",
    "stepped",
    "watch",
    "so-far",
    "pin-roles",
)


def desk_layout(visit: Visit) -> html.Div:
    dataset = visit.dataset
    config = desk_config(visit, dataset)
    dialogs = [
        dmc.Drawer(
            box(id="desk-settings"),
            id="desk-settings-drawer",
            title=tr("Settings"),
            position="right",
            size=480,
            overlayProps={"backgroundOpacity": 0.25},
            closeButtonProps={"aria-label": tr("Close")},
        ),
        dmc.Modal(
            [box(id="desk-pin-jobs"), box(html.P(tr("Solving…"), className="muted"), id="desk-pin-table")],
            id="desk-pins-dialog",
            title=tr("Scenarios compared"),
            size=1040,
            overlayProps={"backgroundOpacity": 0.35},
            keepMounted=True,
            closeButtonProps={"aria-label": tr("Close")},
        ),
    ]
    stores = [dcc.Store(id="desk-config", data=config), *(dcc.Store(id=f"desk-{name}") for name in _STORES)]
    columns: list[Any] = [finder(dataset), _stage(dataset), _decision()]
    hidden = box([*stores, dcc.Download(id="desk-download"), *dialogs], hidden=True)
    columns.append(box(None, "composer", id="desk-composer"))
    columns.append(box(None, "composer announcer", id="desk-announcer"))
    columns.append(box(None, "shift-log", id="desk-log"))
    return box([*columns, hidden], "desk", id="desk", **attributes(data_visit=config["visit"]))


def _stage(dataset: Dataset) -> html.Section:
    names = {"map": tr("Map")} | {tab: tr(view.name) for tab, view in TABS.items() if not view.beneath}
    tabs = [html.Button(name, **attributes(data_act="tab", data_tab=tab)) for tab, name in names.items()]
    whole = attributes(data_act="wholeNetwork")
    map_pane = [
        base_map("desk-map", dataset.timetable),
        box(button(tr("Show the whole network"), "focus-centered", icon_only=True, **whole), "whole-network"),
        _legend(),
        diagram_pane(),
        picture_switch(),
    ]
    parts = [
        box([box(tabs, "tabs", id="desk-tabs"), download_menu()], "toolbar"),
        box(
            [
                box(map_pane, "map-pane", id="desk-map-pane"),
                box(None, "details", id="desk-details"),
            ],
            "view",
        ),
        box(None, "messages", id="desk-messages", role="status"),
        box(None, "clock", id="desk-clock"),
        box(None, "chart-heading", id="desk-chart-heading"),
        box([box(None, "chart", id="desk-chart"), box(None, "cursor", id="desk-cursor")], "load-chart"),
    ]
    return html.Section(parts, className="stage", **attributes(aria_label=tr("Map and load")))


def _legend() -> html.Div:
    labels: list[Any] = [tr("to {share}%", share=round(100 * share)) for share in (ROOMY_SHARE, 1)]
    for words in (tr("to {limit}", limit="{}"), tr("over {limit}", limit="{}")):  # a script fills in the limit
        before, _, after = words.partition("{}")
        labels.append(html.Span([html.Span(before, **attributes(data_limit="")), after]))
    scale = [
        key(label, colour, f"arrow level-{level}")
        for level, (label, colour) in enumerate(zip([*labels, tr("no limit")], LOAD_COLOURS, strict=True))
    ]
    plan = [
        key(tr("cancelled"), "var(--ink)", "dashed"),
        key(tr("detours, by volume"), "var(--plan-colour)", "wedge"),
        key(tr("overloaded"), LOAD_COLOURS[3], "thick"),
        key(tr("stranded"), "var(--ink)", "square"),
    ]
    hint = tr("Arrows are trains, at the clock's time. Lines add up the trains within an hour of it; wider is busier.")
    return box(
        [
            box(plan, "of-plan"),
            box(
                [html.B(tr("Seats taken")), *scale, html.Small(tr("Lines: mean, ±1 h"), className="muted")], title=hint
            ),
        ],
        "map-legend",
        id="desk-legend",
    )


def _decision() -> html.Section:
    def tool(name: str, label: str, symbol: str, act: str | None = None) -> html.Button:
        return button(label, symbol, "quiet", icon_only=True, id=f"desk-{name}", **attributes(data_act=act))

    tools = [
        tool("undo", tr("Undo"), "arrow-back-up", "undo"),
        tool("reset", tr("Reset"), "restore", "reset"),
        html.Span(className="gap"),
        button(tr("Pin"), "pin", "quiet", id="desk-pin", **attributes(data_act="pin")),
        button(tr("Compare"), "columns-3", "quiet", id="desk-compare", **attributes(data_act="compare")),
        html.Span(className="gap"),
        tool("link", tr("Copy a link to this view"), "link", "copyLink"),
        tool("save", tr("Save the scenario as a file"), "download"),
        tool("load", tr("Load a scenario file"), "upload", "load"),
        tool("drill", tr("Make a drill of this scenario"), "school", "drill"),
        tool("open-settings", tr("Settings"), "adjustments-horizontal"),
    ]
    heading = [html.H2(tr("Scenario"), className="eyebrow"), html.Span(className="spinner"), box(id="desk-known-at")]
    body = [
        box(None, "train", id="desk-train"),
        box([box(heading, "heading"), box(id="desk-actions")], "scenario"),
        _welcome(),
        box(None, "between", id="desk-between"),
        box(None, "stop-list", id="desk-stops"),
        *preparing_notice(),
        box(None, "result", id="desk-result", **attributes(aria_live="polite")),
        *outlook_sections(),
        box(None, "closing", id="desk-closing", hidden=True),
    ]
    parts = [
        box(tools, "toolbar"),
        box(None, "shift", id="desk-shift", tabIndex=-1),
        box(body, "body", tabIndex=0),
    ]
    return html.Section(parts, className="decision", **attributes(aria_label=tr("Scenario and plans")))


def _welcome() -> html.Div:
    steps = [
        (tr("Pick a train."), tr("The list has the fullest first; the map shows where they are.")),
        (tr("Cancel it."), tr("Whole, or between two stops. This is a what-if: nothing is sent to anyone.")),
        (tr("Compare three plans."), tr("See how its passengers get on, and what to announce.")),
    ]
    methods = [
        html.Div([html.Dt(key(style.name, style.colour)), html.Dd(style.summary, className="muted")])
        for style in METHODS.values()
    ]
    return box(
        [
            html.H2(tr("When a train is cancelled, where do its passengers go?")),
            html.Ol([html.Li(html.Span([html.B(lead), " ", rest])) for lead, rest in steps]),
            demo_offer(),
            html.H3(tr("The three plans"), className="eyebrow"),
            html.Dl(methods),
        ],
        "welcome",
    )
