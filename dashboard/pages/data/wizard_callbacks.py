"""The import's buttons, and its card while a job runs."""

import time
from collections import Counter
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update, set_props
from dash.development.base_component import Component

from dashboard.components.widgets import attributes, button, error_notice, icon, notice
from dashboard.pages.data import library, wizard
from dashboard.pages.data.layout import calendar
from dashboard.pages.data.report_view import rows_view
from dashboard.pages.data.uploads import Upload
from dashboard.pages.data.wizard import Stage
from dashboard.server.prefix import prefixed
from engine.errors import InputError
from engine.i18n import retold, tr
from engine.importing.limits import size_text

Stored = dict[str, Any] | None


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("data", "follow"), Output("data-upload-id", "data"), Input("data-upload", "data")
    )
    app.clientside_callback(
        ClientsideFunction("data", "dayText"),
        Output("data-day-text", "children"),
        Input("data-date", "value"),
        Input("data-days", "data"),
    )
    app.callback(
        Output("data-upload", "data"),
        Output("data-message", "children"),
        Input("data-action", "data"),
        State("data-shown", "data"),
        State("data-name", "value"),
        State("data-date", "value"),
        prevent_initial_call=True,
    )(act)
    app.callback(
        Output("data-clock", "max_intervals"),
        Input("data-upload", "data"),
        Input("data-clock", "n_intervals"),
        State("data-days", "data"),
        State("data-date", "value"),
    )(refresh)


def act(action: Stored, shown: dict[str, Any], name: str | None, date: str | None) -> tuple[Any, Any]:
    """Returns the upload to show, if any, and what went wrong."""
    if not action:
        return no_update, no_update
    state = {"id": action.get("upload"), "at": time.time()} if action.get("upload") else None
    try:
        upload = wizard.upload_like(shown["dataset"]) if action["do"] == "again" else Upload(action["upload"])
        state = {"id": upload.id, "at": time.time()}
        if action["do"] == "again":
            like = library.entry_of(shown["dataset"])
            state |= {"name": like.name, "date": str(like.date)}
        if action["do"] == "remove":
            for file in upload.files:
                if file.path.parts[0] == action["name"]:
                    upload.remove(file.name)
        if action["do"] == "discard" or not upload.files:
            wizard.cancel(upload)
            upload.discard()
            state = None
        elif action["do"] == "cancel":
            wizard.cancel(upload)
        elif action["do"] == "import":
            wizard.start_import(upload, name, date)
        else:
            wizard.look_over(upload)
    except InputError as error:
        return state, error_notice(error)
    return state, notice(str(action["error"]), "bad") if action.get("error") else None


def refresh(state: Stored, ticks: int | None, days_shown: Stored, date: str | None) -> int:
    """Draws the card. Returns the clock's limit: one more tick while a job runs, so that requests never pile up."""
    ticks = ticks or 0
    try:
        upload = Upload(state["id"]) if state else None
    except InputError:
        upload = None
    files = _file_list(upload) if upload else []
    set_props("data-wizard", {"hidden": not files})
    set_props("data-report", {"hidden": bool(files)})
    if not (state and upload and files):
        return ticks
    stage = wizard.stage_of(upload)
    if stage.dataset_id:
        upload.discard()
        set_props("data-go", {"data": prefixed(f"/data?dataset={stage.dataset_id}")})
        return ticks
    if stage.running:
        set_props("data-step", {"children": stage.running.step})
        set_props("data-bar", {"value": str(stage.running.share) if stage.running.share else None})
    set_props("data-files", {"children": files})
    set_props("data-working", {"hidden": not stage.running})
    set_props("data-problem", {"children": _problem(stage)})
    set_props("data-form", {"hidden": bool(stage.running or not stage.found)})
    survey = upload.jobs.survey
    if stage.found and (days_shown or {}).get("survey") != survey:
        _fill_form(stage.found, state, days_shown or {}, date)
        shown = {"survey": survey, "upload": upload.id, "suggested": stage.found["date"]}
        set_props("data-days", {"data": shown | {"trains": stage.found["days"]}})
    return ticks + bool(stage.running)


def _file_list(upload: Upload) -> list[Component]:
    """A folder is one entry."""
    sizes: Counter[str] = Counter()
    for file in upload.files:
        sizes[file.path.parts[0]] += file.size
    return [
        html.Li(
            [
                html.Span(name, className="clip", title=name),
                html.Span(size_text(size), className="muted number"),
                button(
                    tr("Remove {name}", name=name),
                    "x",
                    "quiet",
                    icon_only=True,
                    **attributes(data_data_act="remove", data_name=name),
                ),
            ]
        )
        for name, size in sizes.items()
    ]


def _problem(stage: Stage) -> Component | None:
    retry = None if stage.found else button(tr("Read the files"), **attributes(data_data_act="read"))
    if stage.error:
        rows = rows_view(stage.error.problems) if stage.error.problems else None
        remedy = html.P(
            tr("Nothing was stored. A corrected file of the same name replaces the old one."), className="muted"
        )
        return notice([html.Strong(stage.error.summary), rows, remedy], "bad")
    return notice([html.Span(stage.paused), retry]) if stage.paused else None


def _fill_form(found: dict[str, Any], state: dict[str, Any], shown: dict[str, Any], chosen: str | None) -> None:
    """What the user has entered stays when a file is added, unless the new files point to another date."""
    if shown.get("upload") != state["id"]:
        set_props("data-name", {"value": library.unused_name(state.get("name") or found["name"])})
        chosen = state.get("date")
    elif shown["suggested"] != found["date"]:
        chosen = None
    days = found["days"]
    set_props("data-calendar", {"children": calendar(list(days), chosen if chosen in days else found["date"])})
    parts = [
        html.Div(
            [html.Dt([icon("circle-check" if given else "info-circle"), retold(what)]), html.Dd(retold(source))],
            className="given" * given,
        )
        for what, source, given in found["parts"]
    ]
    set_props("data-parts", {"children": html.Dl(parts, className="data-parts")})
