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
from dashboard.pages.desk import live_routes, network_data
from dashboard.pages.desk.demo import demo_offer
from dashboard.pages.desk.describe import SYMBOLS, forms
from dashboard.pages.desk.details import MARK_SELECTED_TRAIN, TABS
from dashboard.pages.desk.diagram import diagram_pane, picture_switch
from dashboard.pages.desk.files import download_menu
from dashboard.pages.desk.network_data import HOUR, day_end
from dashboard.pages.desk.outlook import outlook_sections
from dashboard.server.guards import CHART_PATH
from dashboard.server.prefix import prefixed
from engine.i18n import tr
from engine.importing.realtime import snapshot
from engine.importing.scenario_file import LARGEST_BYTES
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
)
_TIME_FILTERS = {"ahead": "From now on", "running": "Running now", "soon": "Next 2 hours", "day": "Whole day"}


def desk_layout(visit: Visit) -> html.Div:
    dataset = visit.dataset
    config = _config(visit, dataset)
    dialogs = [
        dmc.Drawer(
            box(id="desk-settings"),
            id="desk-settings-drawer",
            title="Settings",
            position="right",
            size=480,
            overlayProps={"backgroundOpacity": 0.25},
            closeButtonProps={"aria-label": "Close"},
        ),
        dmc.Modal(
            [box(id="desk-pin-jobs"), box(html.P("Solving…", className="muted"), id="desk-pin-table")],
            id="desk-pins-dialog",
            title="Pinned scenarios",
            size=1040,
            overlayProps={"backgroundOpacity": 0.35},
            keepMounted=True,
            closeButtonProps={"aria-label": "Close"},
        ),
    ]
    stores = [dcc.Store(id="desk-config", data=config), *(dcc.Store(id=f"desk-{name}") for name in _STORES)]
    columns: list[Any] = [_finder(dataset), _stage(dataset), _decision()]
    hidden = box([*stores, dcc.Download(id="desk-download"), *dialogs], hidden=True)
    columns.append(box(None, "composer", id="desk-composer"))
    columns.append(box(None, "composer announcer", id="desk-announcer"))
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
        "largest_file": LARGEST_BYTES,
        "symbols": SYMBOLS,
        "forms": forms(),
        "live": {
            "url": visit.link(live_routes.ROUTE),
            "polled": visit.settings.has_live_source and not visit.dataset_id,
            "interval": visit.settings.realtime_interval,
            "largest_upload": 0 if visit.settings.demo else snapshot.LARGEST_BYTES,
        },
        "day_end": day_end(timetable),
        "opening_time": opening_time(dataset),
        "wall": wall_clock(timetable),
    }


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

    def choice(name: str, label: str, **props: Any) -> dmc.Select:
        clear = {"aria-label": f"Clear the {label.lower()}"}
        return dmc.Select(id=f"desk-{name}", size="xs", clearButtonProps=clear, **attributes(aria_label=label), **props)

    filters = [
        dmc.TextInput(
            id="desk-search",
            placeholder="Find a train or a stop",
            className="wide",
            leftSection=icon("search"),
            rightSection=html.Kbd("/"),
            size="xs",
            autoComplete="off",
            **attributes(aria_label="Find a train"),
        ),
        choice(
            "time",
            "Time",
            data=[{"value": value, "label": label} for value, label in _TIME_FILTERS.items()],
            value="ahead",
            allowDeselect=False,
        ),
        choice("category", "Category", data=[c for c in categories if c], placeholder="All trains", clearable=True),
        choice(
            "station",
            "Station",
            data=[{"value": timetable.stations.ids[s], "label": timetable.stations.names[s]} for s in served],
            placeholder="Departures from a station",
            className="wide",
            leftSection=icon("map-pin"),
            searchable=True,
            clearable=True,
            limit=30,
            filter={"function": "foldedOptions"},
            nothingFoundMessage="No such station",
        ),
    ]
    columns = [
        {"field": "label", "headerName": "Train", "flex": 1, "cellRenderer": "TwoLines"}
        | {"cellRendererParams": {"detail": "route", "strong": True}},
        {
            "field": "leaves",
            "headerName": "Dep.",
            "width": 52,
            "cellRenderer": "Leaves",
            "sortingOrder": ["asc", "desc"],
        },
        load_column("share", "Peak", "level", 70, detail="note")
        | {"headerValueGetter": {"function": "params.context.loadHeading"}},
    ]
    trains = table(
        "desk-list",
        columns,
        None,
        rowHeight=44,
        context={"loadHeading": "Peak"},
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
    caption = box("Loading the timetable…", "caption muted", id="desk-list-caption", role="status")
    without_train = [
        button(label, SYMBOLS[kind], "quiet", **attributes(data_act="compose", data_kind=kind))
        for kind, label in (("close", "Close a line"), ("extra_train", "Extra train"))
    ]
    footer = [box(without_train, "line-actions"), box(None, "live", id="desk-live")]
    parts = [box(filters, "filters"), caption, box(trains, "fill"), *footer]
    return html.Section(parts, className="finder", **attributes(aria_label="Trains"))


def _stage(dataset: Dataset) -> html.Section:
    names = {"map": "Map"} | {tab: view.name for tab, view in TABS.items() if not view.beneath}
    tabs = [html.Button(name, **attributes(data_act="tab", data_tab=tab)) for tab, name in names.items()]
    whole = attributes(data_act="wholeNetwork")
    map_pane = [
        base_map("desk-map", dataset.timetable),
        box(button("Show the whole network", "focus-centered", icon_only=True, **whole), "whole-network"),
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
    return html.Section(parts, className="stage", **attributes(aria_label="Map and load"))


def _legend() -> html.Div:
    labels = (f"to {ROOMY_SHARE:.0%}", "to 100%", "to ", "over ", "no limit")
    scale = [
        key(
            html.Span(label, **attributes(data_limit="" if label.endswith(" ") else None)),
            colour,
            f"arrow level-{level}",
        )
        for level, (label, colour) in enumerate(zip(labels, LOAD_COLOURS, strict=True))
    ]
    plan = [
        key("cancelled", "var(--ink)", "dashed"),
        key("detours, by volume", "var(--plan-colour)", "wedge"),
        key("overloaded", LOAD_COLOURS[3], "thick"),
        key("stranded", "var(--ink)", "square"),
    ]
    hint = "Arrows are trains, at the clock's time. Lines add up the trains within an hour of it; wider is busier."
    return box(
        [
            box(plan, "of-plan"),
            box([html.B("Seats taken"), *scale, html.Small("Lines: mean, ±1 h", className="muted")], title=hint),
        ],
        "map-legend",
        id="desk-legend",
    )


def _decision() -> html.Section:
    def tool(name: str, label: str, symbol: str, act: str | None = None) -> html.Button:
        return button(label, symbol, "quiet", icon_only=True, id=f"desk-{name}", **attributes(data_act=act))

    tools = [
        tool("undo", "Undo", "arrow-back-up", "undo"),
        tool("reset", "Reset", "restore", "reset"),
        html.Span(className="gap"),
        button("Pin", "pin", "quiet", id="desk-pin", **attributes(data_act="pin")),
        button("Compare", "columns-3", "quiet", id="desk-compare", **attributes(data_act="compare")),
        html.Span(className="gap"),
        tool("link", "Copy a link to this view", "link", "copyLink"),
        tool("save", "Save the scenario as a file", "download"),
        tool("load", "Load a scenario file", "upload", "load"),
        tool("drill", "Make a drill of this scenario", "school", "drill"),
        tool("open-settings", "Settings", "adjustments-horizontal"),
    ]
    heading = [html.H2("Scenario", className="eyebrow"), html.Span(className="spinner"), box(id="desk-known-at")]
    body = [
        box(None, "train", id="desk-train"),
        box([box(heading, "heading"), box(id="desk-actions")], "scenario"),
        _welcome(),
        box(None, "stop-list", id="desk-stops"),
        *preparing_notice(),
        box(None, "result", id="desk-result", **attributes(aria_live="polite")),
        *outlook_sections(),
    ]
    parts = [box(tools, "toolbar"), box(body, "body", tabIndex=0)]
    return html.Section(parts, className="decision", **attributes(aria_label="Scenario and plans"))


def _welcome() -> html.Div:
    steps = [
        ("Pick a train", "in the list or on the map. The fullest come first."),
        ("Cancel it,", "whole or between two stops. This is a what-if: nothing is sent to anyone."),
        (tr("Compare three plans"), tr("for its passengers, and see what to announce.")),
    ]
    methods = [
        html.Div([html.Dt(key(style.name, style.colour)), html.Dd(style.summary, className="muted")])
        for style in METHODS.values()
    ]
    return box(
        [
            html.H2("When a train is cancelled, where do its passengers go?"),
            html.Ol([html.Li(html.Span([html.B(lead), " ", rest])) for lead, rest in steps]),
            demo_offer(),
            html.H3("The three plans", className="eyebrow"),
            html.Dl(methods),
        ],
        "welcome",
    )
