"""The Risk page's wiring. A light poll follows the sweep, and now and then tells the table and the map to catch up."""

import time
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update

from dashboard.components.widgets import empty_state, error_notice, notice
from dashboard.pages import DATASET_ID
from dashboard.pages.risk import ranking, slack, sweep
from dashboard.pages.risk.layout import AFTER
from dashboard.pages.risk.status import standing
from dashboard.server.datasets import get_dataset
from dashboard.server.jobs import cancel_job, job_status
from dashboard.server.settings import Settings
from engine.errors import InputError
from engine.i18n import joined, tr
from engine.network.arcs import on_sections
from engine.study.risk import ranked_trains
from engine.study.slack import HOURS

_DATASET = State(DATASET_ID, "data")
_PROGRESS = Input("risk-progress", "data")
_POLL_MS = {True: 1000, False: 5000}  # idle too, as a colleague may start the sweep
_REDRAW_SECONDS = 4


def register(app: Dash, settings: Settings) -> None:
    app.callback(
        Output("risk-action", "data"),
        Input("risk-start", "n_clicks"),
        Input("risk-stop", "n_clicks"),
        _DATASET,
        prevent_initial_call=True,
    )(_start_or_stop)
    app.callback(
        output={
            "text": Output("risk-standing", "children"),
            "notices": Output("risk-notices", "children"),
            "start_label": Output("risk-start", "children"),
            "hide_start": Output("risk-start", "hidden"),
            "hide_stop": Output("risk-stop", "hidden"),
            "interval": Output("risk-tick", "interval"),
            "progress": Output("risk-progress", "data"),
            "loads": Output("risk-loads", "value"),
        },
        inputs=[Input("risk-tick", "n_intervals"), Input("risk-action", "data")],
        state=[State("risk-progress", "data"), _DATASET],
    )(_poll)
    app.callback(
        Output("risk-table", "rowData"),
        Output("risk-explanation", "children"),
        Output("risk-empty", "children"),
        _PROGRESS,
        Input("risk-view", "value"),
        _DATASET,
    )(_show_ranking)
    app.callback(
        Output("risk-lines", "data"),
        Output("risk-day", "figure"),
        Output("risk-summary", "children"),
        _PROGRESS,
        Input("risk-loads", "value"),
        Input("risk-hour", "value"),
        _DATASET,
    )(_show_slack)
    app.clientside_callback(
        ClientsideFunction("risk", "pickHour"),
        Output("risk-hour", "value"),
        Input("risk-day", "clickData"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("risk", "search"), Input("risk-search", "value"), prevent_initial_call=True
    )


def _start_or_stop(_starts: int, _stops: int, dataset_id: str | None) -> dict[str, Any]:
    try:
        dataset = get_dataset(dataset_id)
        if ctx.triggered_id == "risk-stop":
            cancel_job(sweep.sweep_id(dataset))
        else:
            sweep.start(dataset)
    except InputError as error:
        return {"at": time.time(), "refusal": str(error)}
    return {"at": time.time()}


def _poll(_tick: int, action: dict[str, Any] | None, drawn: dict[str, Any] | None, dataset_id: str | None) -> Any:
    unchanged = dict.fromkeys(
        ("text", "start_label", "hide_start", "hide_stop", "interval", "progress", "loads"), no_update
    )
    try:
        dataset = get_dataset(dataset_id)
    except InputError as error:
        return unchanged | {"notices": error_notice(error)}
    job_id = sweep.sweep_id(dataset)
    status = job_status(job_id)
    running = bool(status and status.running)
    failures = [] if running else sweep.findings(dataset).failures
    text, start_label, notices = standing(status, len(ranked_trains(dataset)), failures)
    if refusal := (action or {}).get("refusal"):
        notices.append(notice(refusal, "bad"))

    reached = {"job": job_id, "done": status.done if status else 0, "running": running}
    before = (drawn or {}).get("reached", {})
    waited = time.time() - (drawn or {}).get("at", 0) > _REDRAW_SECONDS
    first_results = reached["done"] and not before.get("done")
    redraw = reached != before and (waited or first_results or running != before.get("running") or not running)
    return {
        "text": text,
        "notices": notices,
        "start_label": start_label,
        "hide_start": start_label is None,
        "hide_stop": not running,
        "interval": _POLL_MS[running],
        "progress": {"reached": reached, "at": time.time()} if redraw else no_update,
        "loads": AFTER if first_results else no_update,
    }


def _show_ranking(progress: dict[str, Any] | None, view: str, dataset_id: str | None) -> Any:
    try:
        dataset = get_dataset(dataset_id)
    except InputError:
        return [], "", None  # the poll says why
    ranked = sweep.findings(dataset).rows
    rows = ranking.table_rows(dataset, dataset_id, ranked, view)
    if rows:
        cover = None
    elif ranked:
        cover = empty_state(
            "ban", tr("No train can be spared"), tr("Each one checked would strand or badly delay someone.")
        )
    elif progress and progress["reached"]["running"]:
        cover = empty_state(
            "clock", tr("Checking the first trains"), tr("You can leave this page. The outcome is kept.")
        )
    else:
        text = tr("Check all trains to see which cancellations would hurt most, and which trains can be spared.")
        cover = empty_state("train", tr("No train is checked yet"), text)
    return rows, ranking.explanation(dataset, ranked, view), cover


def _show_slack(_progress: Any, loads: str, chosen_hour: str, dataset_id: str | None) -> Any:
    try:
        dataset = get_dataset(dataset_id)
    except InputError:
        return no_update, no_update, ""
    found = sweep.findings(dataset)
    after = loads == AFTER and bool(found.rows)
    load = found.worst_load if after else on_sections(dataset.load)
    hour = next((hour for hour in HOURS if str(hour) == chosen_hour), None)
    trains = slack.trains_by_level(dataset, load)
    summary = slack.summary(dataset, trains, after_cancellation=after)
    if loads == AFTER and not after:
        summary = joined(tr("No train is checked yet."), summary)
    return slack.map_features(dataset, load, hour), slack.day_chart(dataset, trains, hour), summary
