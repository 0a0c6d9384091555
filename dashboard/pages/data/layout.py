"""The page's frame: datasets and the drop zone on the left; a report, or an import under way, on the right."""

import datetime as dt
import uuid
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from dashboard.components.widgets import attributes, box, button, icon, notice
from dashboard.components.wording import dataset_name
from dashboard.pages import Visit
from dashboard.pages.data import library
from dashboard.pages.data.routes import TEMPLATE_ZIP
from dashboard.server.prefix import prefixed
from engine.formats import day_text
from engine.i18n import tr
from engine.importing import limits


def data_layout(visit: Visit) -> Component:
    upload = None if visit.settings.demo else visit.query.get("upload")
    waiting = box([html.Span(className="spinner"), tr("Reading the dataset…")], "data-card data-waiting", role="status")
    main = [
        box(None, id="data-message", role="status"),
        box(None, id="data-transfer"),  # assets/js/data.js fills this and #data-picker
        _wizard(),
        box(waiting, id="data-report", hidden=bool(upload)),
    ]
    stores = [
        dcc.Store(id="data-shown", data={"dataset": visit.dataset_id}),
        dcc.Store(id="data-upload", data={"id": upload} if upload else None),
        *(dcc.Store(id=f"data-{name}") for name in ("upload-id", "action", "days", "go")),
        dcc.Interval(id="data-clock", interval=300, max_intervals=0),
    ]
    side = html.Aside([_datasets(visit), _bring(visit)], className="data-side")
    return box([side, box(main, "data-main"), *stores, _delete_dialog(visit)], "page data", id="data")


def _datasets(visit: Visit) -> Component:
    items = [
        html.Li(
            html.A(
                [
                    html.Strong(dataset_name(entry.name)),
                    html.Span(" · ".join(filter(None, (day_text(entry.date) if entry.date else "", entry.remark)))),
                ],
                href=Visit(visit.settings, entry.id, {}).link("/data"),
                **attributes(aria_current="true" if entry.id == visit.dataset_id else None),
            )
        )
        for entry in library.entries()
    ]
    return html.Section([html.H2(tr("Datasets"), className="eyebrow"), html.Ul(items, className="data-list")])


def _bring(visit: Visit) -> Component:
    heading = html.H2(tr("Bring your own railway"), className="eyebrow")
    template = html.A([icon("download"), tr("Template")], href=prefixed(TEMPLATE_ZIP), className="button quiet")
    if visit.settings.demo:
        return html.Section(
            [heading, notice(tr("This is a demo, so nothing can be uploaded. Your own Turnout can.")), template]
        )
    zone = [
        icon("upload"),
        html.Strong(tr("Drop files here")),
        html.P(tr("A GTFS timetable is enough. Add seats, and bookings or counts, as CSV or Excel if you have them.")),
        button(tr("Choose files"), kind="primary", **attributes(data_data_act="choose")),
    ]
    most = html.Span(tr("Up to {size}", size=limits.size_text(limits.UPLOAD_BYTES)), className="muted")
    return html.Section(
        [
            heading,
            box(zone, "data-drop", id="data-drop", **attributes(data_most_bytes=limits.UPLOAD_BYTES)),
            box([most, template], "data-row"),
            box(None, id="data-picker", hidden=True),
        ]
    )


def _wizard() -> Component:
    def act(label: str, name: str, symbol: str = "", kind: str = "") -> Component:
        return button(label, symbol, kind, **attributes(data_data_act=name))

    heading = [
        html.H2(tr("New dataset")),
        act(tr("Add files"), "choose", "upload"),
        act(tr("Discard"), "discard", "x", "quiet"),
    ]
    bar = html.Progress(id="data-bar", max="1", **attributes(aria_labelledby="data-step"))
    working = [box([html.Span(id="data-step", role="status"), bar], "data-step"), act(tr("Cancel"), "cancel")]
    details = [
        box(None, id="data-parts"),
        dmc.TextInput(id="data-name", label=tr("Name"), size="sm", inputProps={"maxLength": 100}),
        box([html.Span(id="data-day-text"), act(tr("Import"), "import", kind="primary")], "data-row"),
    ]
    form = [
        box([html.H3(tr("Day to work on")), box(calendar(), id="data-calendar")], "data-calendar"),
        box(details, "data-details"),
    ]
    return box(
        [
            box(heading, "data-heading"),
            html.Ul(id="data-files", className="data-files"),
            box(None, id="data-problem"),
            box(working, "data-working", id="data-working", hidden=True),
            box(form, "data-form", id="data-form", hidden=True),
        ],
        "data-card",
        id="data-wizard",
        hidden=True,
    )


def calendar(days: Sequence[str] = (), chosen: str | None = None) -> Component:
    """Only `days` can be picked."""
    limited: dict[str, Any] = {}
    if days:
        first, last = dt.date.fromisoformat(days[0]), dt.date.fromisoformat(days[-1])
        between = {str(first + dt.timedelta(offset)) for offset in range((last - first).days)}
        limited = {"minDate": days[0], "maxDate": days[-1], "disabledDates": sorted(between.difference(days))}
    labels: Any = {
        "previousMonth": tr("Previous month"),
        "previousYear": tr("Previous year"),
        "previousDecade": tr("Previous decade"),
        "nextMonth": tr("Next month"),
        "nextYear": tr("Next year"),
        "nextDecade": tr("Next decade"),
    }
    picker = dmc.DatePicker(
        id="data-date",
        value=chosen,
        defaultDate=chosen,
        hideOutsideDates=True,
        weekendDays=[],
        ariaLabels=labels,
        **limited,
    )
    picker_in_words = dmc.DatesProvider(picker, settings={"locale": "reader"})  # see assets/js/data.js
    return box(picker_in_words, key=uuid.uuid4().hex)  # only a new picker turns to the chosen day's month


def _delete_dialog(visit: Visit) -> Component:
    text = box(tr("The dataset and the copies of your files are removed from this server. This cannot be undone."))
    choices = [
        button(tr("Keep it"), **attributes(data_data_act="keep")),
        button(tr("Delete dataset"), kind="danger", id="data-delete"),
    ]
    return dmc.Modal(
        [text, box(choices, "data-choices")],
        id="data-delete-dialog",
        title=tr("Delete “{name}”?", name=library.entry_of(visit.dataset_id).name),
        centered=True,
        withCloseButton=False,
    )
