"""Scenario files in and out, and a plan's exports."""

import base64
import re
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, no_update

from dashboard.pages.desk.case import LIVE, Case, Shown
from dashboard.pages.desk.describe import entries
from dashboard.pages.desk.faults import desk_callback
from dashboard.server.datasets import get_dataset
from dashboard.server.live_states import store_state
from dashboard.server.settings import current_settings
from engine.clock import parse_time
from engine.errors import InputError
from engine.importing.realtime.snapshot import LiveState
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.network.timetable import Timetable
from engine.presenting.exports import as_csv, as_workbook
from engine.scenario.actions import Scenario

_TABLE_OF_TAB: dict[Any, str] = {"advice": "advice", "aboard": "train-advice", "trains": "trains", "care": "care"}
_DOWNLOAD = Output("desk-download", "data", allow_duplicate=True)
_EDIT = Output("desk-edit", "data", allow_duplicate=True)


def register(app: Dash) -> None:
    @desk_callback(app, _DOWNLOAD, _EDIT, Input("desk-save", "n_clicks"), State("desk-scenario", "data"))
    def save_scenario(_clicks: int, text: str, dataset_id: str | None) -> Any:
        try:
            case = Case.open(dataset_id, text)
            return dcc.send_bytes(format_scenario(case.problem.scenario).encode(), file_name(case, "json")), no_update
        except InputError as error:
            return no_update, {"error": f"Nothing was saved. {error}"}

    @desk_callback(app, _EDIT, Input("desk-file", "data"))
    def load_scenario(file: dict[str, str], dataset_id: str | None) -> dict[str, Any]:
        return loaded_scenario(dataset_id, base64.b64decode(file["contents"].partition(",")[2]), file["name"])

    @desk_callback(
        app,
        _DOWNLOAD,
        Input("desk-export-csv", "n_clicks"),
        Input("desk-export-excel", "n_clicks"),
        State("desk-shown", "data"),
        State("desk-tab", "data"),
    )
    def export_plan(_csv: int, _excel: int, shown: Shown, details: Shown | None, dataset_id: str | None) -> Any:
        case, method = Case.open(dataset_id, shown["scenario"]), shown["method"]
        if ctx.triggered_id == "desk-export-excel":
            return dcc.send_bytes(as_workbook(case.problem, case.plan(method)), file_name(case, "xlsx", method))
        table = _TABLE_OF_TAB.get((details or {}).get("tab"), "groups")
        content = as_csv(case.problem, case.plan(method), table)
        return dcc.send_bytes(content, file_name(case, "csv", f"{method} {table}"))


def loaded_scenario(dataset_id: str | None, content: bytes, name: str) -> dict[str, Any]:
    """An edit for assets/js/desk/scenario.js. A faulty file leaves the desk as it is."""
    try:
        case = Case(get_dataset(dataset_id), parse_scenario(content, name))
        scenario = case.problem.scenario
        fields = _for_address(scenario, case.dataset.timetable)
    except InputError as error:
        return {"error": f"{name} was not loaded. {error}"}
    train = next((entry.train for entry in entries(case)), None)
    view = {"at": scenario.known_at, "train": train} if scenario.actions() else {}
    return {"scenario": fields, "view": view}


def _for_address(scenario: Scenario, timetable: Timetable) -> dict[str, Any]:
    """A long list of observations is stored, and named by its id. A demo stores nothing that visitors send."""
    if not scenario.observed or current_settings().demo:
        return scenario.to_dict()
    observed = Scenario(date=scenario.date, known_at=scenario.known_at, observed=scenario.observed)
    trains, timestamp = len(scenario.observed), timetable.origin + parse_time(str(scenario.known_at))
    state_id = store_state(LiveState(observed, timestamp, trains, trains, {}), keep=True)
    return scenario.model_copy(update={"observed": ()}).to_dict() | {LIVE: state_id}


def file_name(case: Case, extension: str, content: str = "") -> str:
    """Such as "turnout-2026-03-10-ICE-571-greedy.csv", with nothing that a file system might refuse."""
    timetable = case.dataset.timetable
    subjects = [entry.words.subject[:40] for entry in entries(case)[:2]]
    words = re.findall(r"\w+", " ".join(["turnout", str(timetable.date), *subjects, content]))
    return f"{'-'.join(words)}.{extension}"
