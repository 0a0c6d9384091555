"""Closing a step of the shift, and opening a closed one again. assets/js/desk/shift.js asks for both."""

import json
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from dashboard.pages.desk.case import Case
from dashboard.pages.desk.describe import entries
from dashboard.pages.desk.faults import desk_callback, explain
from dashboard.pages.desk.replaying import played_on
from dashboard.pages.desk.spoken import Spoken
from dashboard.server.preparation import wait_for_announcing
from engine.dispatch.shift.closing import ANNOUNCEMENTS, NO_ADVICE, Advice, close_step
from engine.errors import InputError
from engine.i18n import tr

PERSONAL = "robust"


def register(app: Dash) -> None:
    @desk_callback(app, Output("desk-stepped", "data"), Input("desk-step", "data"))
    def take_step(asked: dict[str, Any], dataset_id: str | None) -> dict[str, Any]:
        return {"number": asked["number"]} | stepped(dataset_id, asked)

    app.clientside_callback(
        ClientsideFunction("desk", "receiveStep"), Input("desk-stepped", "data"), prevent_initial_call=True
    )


def stepped(dataset_id: str | None, asked: dict[str, Any]) -> dict[str, Any]:
    """The fields of the view that follow."""
    try:
        case = Case.open(dataset_id, asked["scenario"])
        if "replay" in asked:
            return played_on(case, asked["replay"], asked["after"], asked["until"])
        view = _reopened(case, asked["reopen"]) if "reopen" in asked else _closed(case, asked["advice"], asked["say"])
        return {"view": view}
    except Exception as error:
        return {"error": explain(error)}


def _closed(case: Case, name: str, say: str | None) -> dict[str, Any]:
    wait_for_announcing()
    advice: Advice = NO_ADVICE
    if case.problem.affected.groups and name != NO_ADVICE:
        advice = Spoken.of(case, say).announcements if name == ANNOUNCEMENTS else case.plan(PERSONAL)
    return {"scenario": json.dumps(Case(case.dataset, close_step(case.problem, advice), case.stored).for_address())}


def _reopened(case: Case, place: int) -> dict[str, Any]:
    """The desk as it was just before that step was closed."""
    steps = case.scenario.earlier
    if not 0 <= place < len(steps):
        raise InputError(tr("The shift has no step {n}. Reload the page.", n=place + 1))
    step = steps[place]
    scenario = step.reopened(steps[:place]).model_copy(update={"date": case.dataset.timetable.date})
    then = Case(case.dataset, scenario, case.stored.first(place))
    said = [said.announcement for said in step.record.said] if step.record else []
    view = {
        "scenario": json.dumps(then.for_address()),
        "say": json.dumps(said) if step.advice in (NO_ADVICE, ANNOUNCEMENTS) else None,
        "at": step.known_at,
    }
    return view | {"train": next((entry.train for entry in entries(then) if entry.train), None)}
