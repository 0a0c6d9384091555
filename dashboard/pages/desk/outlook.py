"""Beneath the comparison: what will really happen, and what to do now. assets/js/desk/outlook.js asks for it."""

from enum import IntEnum
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, html, no_update

from dashboard.components.outcomes import outcomes_table
from dashboard.components.widgets import attributes, box, button, notice
from dashboard.pages.desk.announcement_languages import language_toggles
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.faults import desk_callback, explain
from dashboard.pages.desk.helping import helpful_measures
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.todo import care_only, todo_list
from dashboard.pages.desk.trial_slots import working
from dashboard.server.advising import expected_care, personal_play_out
from engine.i18n import tr


class Depth(IntEnum):
    """Each is asked for once the one before is on screen, and includes it."""

    ANNOUNCEMENTS = 0
    MESSAGES = 1
    MEASURES = 2


def register(app: Dash) -> None:
    @desk_callback(app, Output("desk-outlook", "data"), Input("desk-foresee", "data"))
    def foresee(asked: dict[str, Any] | None, dataset_id: str | None) -> Any:
        return outlook(dataset_id, asked["scenario"], asked["say"], asked["depth"]) if asked else no_update

    app.clientside_callback(
        ClientsideFunction("desk", "receiveOutlook"), Input("desk-outlook", "data"), prevent_initial_call=True
    )


def outlook_sections() -> list[html.Div]:
    write = button(tr("Write your own"), "plus", "quiet", id="desk-write", **attributes(data_act="editAnnouncement"))
    happen = [html.H2(tr("What will really happen")), box(id="desk-compliance")]
    do = [html.H2(tr("What to do now")), html.Span(className="spinner"), language_toggles(), write]
    awaited = working(tr("Playing it out, and looking for what to announce…"))
    return [
        box([box(happen, "heading"), awaited, box(id="desk-outcomes")], "outlook"),
        box([box(do, "heading"), box(id="desk-todo")], "todo"),
    ]


def outlook(dataset_id: str | None, text: str, say: str | None, depth: int) -> dict[str, Any]:
    """It names its scenario and its list, so that a late answer is never taken for a newer."""
    found: dict[str, Any] = {"scenario": text, "say": say, "depth": depth, "final": True}
    try:
        case = Case.open(dataset_id, text)
        if not case.problem.affected.groups:
            return found | {"todo": care_only(case, expected_care(case.dataset, case.scenario, ()))}
        spoken = Spoken.of(case, say)
        personal = personal_play_out(case.dataset, case.scenario) if depth >= Depth.MESSAGES else None
        measures = helpful_measures(case) if depth >= Depth.MEASURES else None
        return found | {
            "final": depth >= max(Depth),
            "list": spoken.stored,
            "outcomes": outcomes_table(spoken.announcements, personal, case.problem.affected.passengers),
            "todo": todo_list(spoken, measures, text),
        }
    except Exception as error:
        label = tr("Try again") if say is None else tr("Use Turnout's list")
        way_out = button(label, "restore", **attributes(data_act="restoreList"))
        return found | {"failed": True, "todo": [notice(explain(error), "bad"), way_out]}
