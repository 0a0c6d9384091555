"""Scenario files in and out, and the downloads."""

import base64
import re
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update

from dashboard.components.widgets import attributes, box, button, icon
from dashboard.pages.desk.announcement_languages import announcement_languages
from dashboard.pages.desk.case import Addressed, Case, Shown
from dashboard.pages.desk.describe import entries
from dashboard.pages.desk.faults import desk_callback
from dashboard.pages.desk.spoken import Spoken
from dashboard.server.datasets import get_dataset
from engine.errors import InputError
from engine.i18n import speaking, tr
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.presenting.advice_tables import announcements_table, orders_table, personal_advice
from engine.presenting.alerts import service_alerts
from engine.presenting.exports import as_csv, as_workbook, table_csv

_TABLE_OF_TAB: dict[Any, str] = {"trains": "trains", "waiting": "care"}
_DOWNLOAD = Output("desk-download", "data", allow_duplicate=True)
_EDIT = Output("desk-edit", "data", allow_duplicate=True)


def register(app: Dash) -> None:
    @desk_callback(app, _DOWNLOAD, _EDIT, Input("desk-save", "n_clicks"), State("desk-scenario", "data"))
    def save_scenario(_clicks: int, text: str, dataset_id: str | None) -> Any:
        try:
            case = Case.open(dataset_id, text)
            return dcc.send_bytes(format_scenario(case.problem.scenario).encode(), file_name(case, "json")), no_update
        except InputError as error:
            return no_update, {"error": tr("Nothing was saved. {fault}", fault=str(error))}

    @desk_callback(app, _EDIT, Input("desk-file", "data"))
    def load_scenario(file: dict[str, str], dataset_id: str | None) -> dict[str, Any]:
        return loaded_scenario(dataset_id, base64.b64decode(file["contents"].partition(",")[2]), file["name"])

    @desk_callback(app, _DOWNLOAD, Input("desk-export", "data"))
    def export(asked: Shown, dataset_id: str | None) -> Any:
        return dcc.send_bytes(*exported(Case.open(dataset_id, asked["scenario"]), asked))


def download_menu() -> html.Details:
    def item(what: str, label: str) -> html.Button:
        return button(label, "", "quiet", **attributes(data_act="download", data_what=what, data_needs_plan=""))

    items = [
        html.P(tr("What to tell passengers"), className="eyebrow"),
        item("announcements", tr("Announcements (CSV)")),
        item("alerts", tr("Announcements as Service Alerts (GTFS-Realtime)")),
        item("personal", tr("A message for each group (CSV)")),
        html.P(tr("The plan on the map"), className="eyebrow"),
        item("table", tr("The open table (CSV)")),
        item("workbook", tr("All tables (Excel)")),
    ]
    opener = html.Summary([icon("download"), tr("Download")], className="button quiet")
    return html.Details([opener, box(items)], id="desk-downloads", className="menu")


def exported(case: Case, asked: Shown) -> tuple[bytes, str]:
    """The content and the name of the file that `asked["what"]` names."""
    problem, what, method = case.problem, asked["what"], asked["method"]
    told_in = announcement_languages()
    if what == "workbook":
        return as_workbook(problem, case.plan(method)), file_name(case, "xlsx", method)
    if what == "personal":
        plan = case.plan("robust")
        with speaking(told_in[0]):
            return table_csv(problem, personal_advice(problem, plan)), file_name(case, "csv", "messages")
    if what == "table" and asked.get("tab") != "care":
        table = _TABLE_OF_TAB.get(asked.get("tab"), "groups")
        return as_csv(problem, case.plan(method), table), file_name(case, "csv", f"{method} {table}")
    spoken = Spoken.of(case, asked.get("say"))
    if what == "table":
        return table_csv(problem, orders_table(problem, spoken.care)), file_name(case, "csv", "orders")
    if what == "alerts":
        return service_alerts(problem, spoken.announcements, told_in), file_name(case, "pb", "alerts")
    return table_csv(problem, announcements_table(problem, spoken.announcements, told_in)), file_name(case, "csv", what)


def loaded_scenario(dataset_id: str | None, content: bytes, name: str) -> dict[str, Any]:
    """An edit for assets/js/desk/scenario.js. A faulty file leaves the desk as it is."""
    try:
        case = Case.of(get_dataset(dataset_id), Addressed(parse_scenario(content, name)))
        scenario = case.problem.scenario
        fields = Case(case.dataset, scenario).for_address()
    except InputError as error:
        return {"error": tr("{file} was not loaded. {fault}", file=name, fault=str(error))}
    train = next((entry.train for entry in entries(case)), None)
    view = {"at": scenario.known_at, "train": train} if scenario.actions() or scenario.earlier else {}
    return {"scenario": fields, "view": view}


def file_name(case: Case, extension: str, content: str = "") -> str:
    """Such as "turnout-2026-03-10-ICE-571-greedy.csv", with nothing that a file system might refuse."""
    timetable = case.dataset.timetable
    subjects = [entry.words.subject[:40] for entry in entries(case)[:2]]
    words = re.findall(r"\w+", " ".join(["turnout", str(timetable.date), *subjects, content]))
    return f"{'-'.join(words)}.{extension}"
