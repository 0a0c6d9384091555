"""The desk's three columns. Empty boxes are filled by callbacks, or by the scripts in assets/js/desk."""

import uuid
from datetime import datetime, time
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import dcc, html

from dashboard.components.basemap import base_map, network_bounds
from dashboard.components.charts import CONFIG
from dashboard.components.preparing import preparing_notice
from dashboard.components.tables import load_column, table
from dashboard.components.theme import LOAD_COLOURS, METHODS, ROOMY_SHARE, load_scale
from dashboard.components.widgets import attributes, box, button, icon, key
from dashboard.pages import Visit
from dashboard.pages.desk import attention, live_routes, network_data, timeline
from dashboard.pages.desk.demo import demo_offer
from dashboard.pages.desk.describe import SYMBOLS, forms
from dashboard.pages.desk.details import MARK_SELECTED_TRAIN, TABS
from dashboard.pages.desk.diagram import diagram_pane, picture_switch
from dashboard.pages.desk.files import download_menu
from dashboard.pages.desk.network_data import HOUR, day_end
from dashboard.pages.desk.outlook import outlook_sections
from dashboard.server.guards import CALLBACK_PATH, CHART_PATH, largest_request
from dashboard.server.prefix import prefixed
from dashboard.server.recordings import OWN, own_recording
from engine.i18n import mark, tr
from engine.importing.realtime import snapshot
from engine.importing.scenario_file import LARGEST_SHIFT_BYTES
from engine.network.arcs import section_arc
from engine.network.dataset import Dataset
from engine.network.timetable import Timetable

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
_TIME_FILTERS = {
    "ahead": mark("From now on"),
    "running": mark("Running now"),
    "soon": mark("Next 2 hours"),
    "day": mark("Whole day"),
}


def desk_layout(visit: Visit) -> html.Div:
    dataset = visit.dataset
    config = _config(visit, dataset)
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
    columns: list[Any] = [_finder(dataset), _stage(dataset), _decision()]
    hidden = box([*stores, dcc.Download(id="desk-download"), *dialogs], hidden=True)
    columns.append(box(None, "composer", id="desk-composer"))
    columns.append(box(None, "composer announcer", id="desk-announcer"))
    columns.append(box(None, "shift-log", id="desk-log"))
    return box([*columns, hidden], "desk", id="desk", **attributes(data_visit=config["visit"]))


def _config(visit: Visit, dataset: Dataset) -> dict[str, Any]:
    timetable = dataset.timetable
    return {
        "visit": uuid.uuid4().hex,  # tells this page from the one it replaces
        "dataset": visit.dataset_id,
        "date": str(timetable.date),
        "chart_url": prefixed(CHART_PATH),
        "chart": CONFIG,
        "network_url": visit.link(network_data.ROUTE),
        "bounds": network_bounds(timetable),
        "load_scale": load_scale(dataset.parameters.hard_limit),
        "tabs": {tab: view.beneath or tab for tab, view in TABS.items()},
        "compliance": dataset.parameters.compliance,
        "largest_file": _largest_file(visit),
        "symbols": SYMBOLS,
        "forms": forms(),
        "live": {
            "url": visit.link(live_routes.ROUTE),
            "polled": visit.settings.has_live_source and not visit.dataset_id,
            "interval": visit.settings.realtime_interval,
            "largest_upload": 0 if visit.settings.demo else snapshot.LARGEST_BYTES,
            "recording": OWN if own_recording() and not visit.dataset_id else None,
            "recording_url": visit.link(live_routes.RECORDING_ROUTE),
        },
        "shift": {
            "url": visit.link(timeline.ROUTE),
            "handover_url": visit.link(timeline.HANDOVER_ROUTE),
            "attention_url": visit.link(attention.ROUTE),
        },
        "day_end": day_end(timetable),
        "opening_time": opening_time(dataset),
        "wall": wall_clock(timetable),
    }


def _largest_file(visit: Visit) -> int:
    """A file grows by a third on its way to the server."""
    return min(LARGEST_SHIFT_BYTES, largest_request(visit.settings, CALLBACK_PATH) * 7 // 10)


def wall_clock(timetable: Timetable) -> dict[str, Any]:
    """For each hour, the seconds by which the wall clock is ahead of the timetable's time: 0 unless clocks change."""
    hours = range(min(0, int(timetable.arrival.min()) // HOUR), int(timetable.departure.max()) // HOUR + 1)
    midnight = datetime.combine(timetable.date, time())
    shown = [(timetable.moment(hour * HOUR).replace(tzinfo=None) - midnight).total_seconds() for hour in hours]
    return {"first_hour": hours.start, "shifts": [int(s) - hour * HOUR for s, hour in zip(shown, hours, strict=True)]}


def opening_time(dataset: Dataset) -> int:
    """The start of the day's busiest hour."""
    timetable, calls = dataset.timetable, dataset.timetable.sections
    calls = calls[(timetable.departure[calls] >= 0) & (timetable.departure[calls] < 24 * HOUR)]
    if not len(calls):
        return 0
    hour = np.bincount(timetable.departure[calls] // HOUR, dataset.load[section_arc(calls)] + 1e-3).argmax()
    return int(hour) * HOUR


def _finder(dataset: Dataset) -> html.Section:
    timetable, trips = dataset.timetable, dataset.timetable.trips
    categories = sorted({category for category, listed in zip(trips.categories, trips.listed, strict=True) if listed})
    calls = np.bincount(timetable.call_station, minlength=len(timetable.stations))
    served = np.argsort(-calls, kind="stable")[: np.count_nonzero(calls)].tolist()

    def choice(name: str, label: str, clearing: str = "", **props: Any) -> dmc.Select:
        clear = {"aria-label": clearing or label}
        return dmc.Select(id=f"desk-{name}", size="xs", clearButtonProps=clear, **attributes(aria_label=label), **props)

    filters = [
        dmc.TextInput(
            id="desk-search",
            placeholder=tr("Find a train or a stop"),
            className="wide",
            leftSection=icon("search"),
            rightSection=html.Kbd("/"),
            size="xs",
            autoComplete="off",
            **attributes(aria_label=tr("Find a train")),
        ),
        choice(
            "time",
            tr("Time"),
            data=[{"value": value, "label": tr(label)} for value, label in _TIME_FILTERS.items()],
            value="ahead",
            allowDeselect=False,
        ),
        choice(
            "category",
            tr("Category"),
            tr("Clear the category"),
            data=[c for c in categories if c],
            placeholder=tr("All trains"),
            clearable=True,
        ),
        choice(
            "station",
            tr("Station"),
            tr("Clear the station"),
            data=[{"value": timetable.stations.ids[s], "label": timetable.stations.names[s]} for s in served],
            placeholder=tr("Departures from a station"),
            className="wide",
            leftSection=icon("map-pin"),
            searchable=True,
            clearable=True,
            limit=30,
            filter={"function": "foldedOptions"},
            nothingFoundMessage=tr("No such station"),
        ),
    ]
    columns = [
        {"field": "label", "headerName": tr("Train"), "flex": 1, "cellRenderer": "TwoLines"}
        | {"cellRendererParams": {"detail": "route", "strong": True}},
        {
            "field": "leaves",
            "headerName": tr("Dep."),
            "width": 52,
            "cellRenderer": "Leaves",
            "sortingOrder": ["asc", "desc"],
        },
        load_column("share", tr("Peak"), "level", 70, detail="note")
        | {"headerValueGetter": {"function": "params.context.loadHeading"}},
    ]
    trains = table(
        "desk-list",
        columns,
        None,
        rowHeight=44,
        context={"loadHeading": tr("Peak")},
        getRowId={"function": "params.data.id"},
        rowClassRules=MARK_SELECTED_TRAIN
        | {
            "cancelled": "params.data.cancelled",
            "partly-cancelled": "params.data.partly",
            "other-day": "params.data.day",
            "late-train": "params.data.late === 'late-train'",
            "late-departure": "params.data.late === 'late-departure'",
            "noted": "params.data.note",
        },
        enableCellTextSelection=False,
    )
    caption = box(tr("Loading the timetable…"), "caption muted", id="desk-list-caption", role="status")
    without_train = [
        button(label, SYMBOLS[kind], "quiet", **attributes(data_act="compose", data_kind=kind))
        for kind, label in (("close", tr("Close a line")), ("extra_train", tr("Extra train")))
    ]
    footer = [box(without_train, "line-actions"), box(None, "live", id="desk-live")]
    matters = box(None, "attention", id="desk-attention", hidden=True)
    parts = [matters, box(filters, "filters"), caption, box(trains, "fill"), *footer]
    return html.Section(parts, className="finder", **attributes(aria_label=tr("Trains")))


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
