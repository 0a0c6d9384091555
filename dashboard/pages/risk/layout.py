"""The Risk page's frame. Callbacks fill it."""

from typing import Any

import dash_leaflet as dl
import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.components.basemap import base_map
from dashboard.components.charts import chart
from dashboard.components.tables import table
from dashboard.components.theme import LOAD_COLOURS
from dashboard.components.widgets import attributes, box, button, icon, key
from dashboard.pages import Visit
from dashboard.pages.risk import ranking, slack
from engine.i18n import tr
from engine.network.dataset import Dataset
from engine.study.slack import HOURS

PLANNED, AFTER = "planned", "after"
WHOLE_DAY = "day"


def risk_layout(visit: Visit) -> html.Div:
    bar = [
        html.H2(tr("What if a train fails?")),
        box(None, "standing muted number", id="risk-standing"),
        button(tr("Check all trains"), kind="primary", id="risk-start", hidden=True),
        button(tr("Stop checking"), "player-pause", id="risk-stop", hidden=True),
    ]
    state = [dcc.Interval(id="risk-tick"), dcc.Store(id="risk-action"), dcc.Store(id="risk-progress")]
    top = box([box(bar, "bar"), box(None, "notices", id="risk-notices")], "top")
    return box([top, _ranking(visit.dataset), _slack(visit.dataset), *state], "risk")


def _switch(component_id: str, name: str, choices: dict[str, str], value: str) -> dmc.SegmentedControl:
    data: Any = [{"value": choice, "label": label} for choice, label in choices.items()]
    return dmc.SegmentedControl(id=component_id, data=data, value=value, size="xs", **attributes(aria_label=name))


def _ranking(dataset: Dataset) -> html.Section:
    views = {ranking.WORST: tr("Would hurt most"), ranking.SPARE: tr("Can be spared")}
    find = dmc.TextInput(
        id="risk-search",
        placeholder=tr("Find a train"),
        leftSection=icon("search"),
        size="xs",
        **attributes(aria_label=tr("Find a train")),
    )
    grid = table("risk-table", ranking.columns(dataset), [], rowHeight=46)
    grid.getRowId = "params.data.trip_id"  # new results then keep the scroll position
    parts = [
        box([_switch("risk-view", tr("Which trains"), views, ranking.WORST), find], "tools"),
        html.P(id="risk-explanation", className="caption muted"),
        box([grid, box(None, "cover", id="risk-empty")], "rows"),
    ]
    return html.Section(parts, className="ranking", **attributes(aria_label=tr("Cancellations")))


def _slack(dataset: Dataset) -> html.Section:
    hours: Any = [{"value": WHOLE_DAY, "label": tr("Whole day")}]
    hours += [{"value": str(hour), "label": slack.hour_name(dataset, hour)} for hour in HOURS]
    when = dmc.Select(
        id="risk-hour", data=hours, value=WHOLE_DAY, allowDeselect=False, size="xs", w=130,
        **attributes(aria_label=tr("Hour on the map")),
    )  # fmt: skip
    scripts: Any = {name: {"variable": f"turnout.risk.{name}"} for name in ("style", "pointToLayer", "onEachFeature")}
    lines = dl.GeoJSON(id="risk-lines", **scripts)
    scale = [key(name, colour) for name, colour in zip(slack.level_names(dataset), LOAD_COLOURS, strict=False)]
    hint = tr(
        "A line adds up its trains in the fuller direction; wider is busier. A bar counts trains, and picks its hour."
    )
    legend = box(box([html.B(tr("Seats taken")), *scale], title=hint), "map-legend")
    loads = {PLANNED: tr("As planned"), AFTER: tr("After one cancellation")}
    parts = [
        box([_switch("risk-loads", tr("Which loads"), loads, PLANNED), when], "tools"),
        html.P(id="risk-summary", className="caption muted"),
        box([base_map("risk-map", dataset.timetable, [lines]), legend], "where"),
        box(chart("risk-day"), "when"),
    ]
    return html.Section(parts, className="slack", **attributes(aria_label=tr("Where and when there is no room")))
