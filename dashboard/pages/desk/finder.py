"""The desk's left column: search, filters and the list of trains."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from dashboard.components.tables import load_column, table
from dashboard.components.widgets import attributes, box, button, icon
from dashboard.pages.desk.describe import SYMBOLS
from dashboard.pages.desk.details import MARK_SELECTED_TRAIN
from engine.i18n import mark, tr
from engine.network.dataset import Dataset

# From the browser's scripts to the server, and from the server to those scripts.
_TIME_FILTERS = {
    "ahead": mark("From now on"),
    "running": mark("Running now"),
    "soon": mark("Next 2 hours"),
    "day": mark("Whole day"),
}


def finder(dataset: Dataset) -> html.Section:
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
