"""What the forms ask the server: whether an action fits, where a train could also stop, what could be announced."""

from typing import Any

import numpy as np
from dash import Dash, Input, Output

from dashboard.pages.desk.announcement_form import choices, preview
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.faults import desk_callback, explain
from engine.arrays import ints
from engine.network.lookup import find_run
from engine.scenario.additions import passing
from engine.scenario.problem import Problem


def register(app: Dash) -> None:
    @desk_callback(app, Output("desk-reply", "data"), Input("desk-question", "data"))
    def answer_question(question: dict[str, Any], dataset_id: str | None) -> dict[str, Any]:
        return {"number": question["number"]} | reply(dataset_id, question)


def reply(dataset_id: str | None, question: dict[str, Any]) -> dict[str, Any]:
    try:
        case = Case.open(dataset_id, question["scenario"])
        if "announcement" in question:
            return {"choices": choices(case, question["place"], question["announcement"], question["station"])}
        if "preview" in question:
            return preview(case, question["preview"], question["place"])
        problem = case.problem
        return {"stations": stations_passed(problem, question["train"])} if "train" in question else {}
    except Exception as error:
        return {"error": explain(error)}


def stations_passed(problem: Problem, train: str) -> list[dict[str, Any]]:
    """Those on the way that still lies ahead of a train, in its order, each with its time and its detour in km."""
    timetable = problem.timetable
    calls = ints(timetable.calls(find_run(timetable, train)))
    stations = np.setdiff1d(timetable.call_station, timetable.call_station[calls])
    detours, times = passing(timetable, calls[:-1], stations[:, None])
    rows, nearest = np.arange(len(stations)), detours.argmin(axis=1)
    detour, time = detours[rows, nearest], times[rows, nearest]
    usable = np.flatnonzero(np.isfinite(detour) & (time >= problem.known_at) & ~problem.cancelled[calls[nearest]])
    return [
        {"station": int(stations[i]), "time": int(time[i]), "km": round(detour[i] / 1000)}
        for i in usable[np.argsort(time[usable], kind="stable")]
    ]
