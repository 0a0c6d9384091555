"""Needs attention: what a live state does to the passengers, as the shift's closed steps have left them."""

from typing import Any

from dash import Dash
from flask import request

from dashboard.pages.desk.address import train_key
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.faults import explain
from dashboard.pages.desk.timeline import after_steps, asked_dataset
from dashboard.pages.desk.todo import when
from engine.dispatch.shift.attention import Kind, needs_attention

ROUTE = "/desk/attention"
_MOST_LISTED = 30
_SYMBOLS = {Kind.CANCELLATION: "ban", Kind.BREAKING_CHANGE: "clock-pause", Kind.MISSED_CHANGE: "clock"}


def register(app: Dash) -> None:
    @app.server.get(ROUTE)
    def what_needs_attention() -> Any:
        asked = request.args
        try:
            return matters(after_steps(asked_dataset(), asked.get("shift"), asked.get("live")))
        except Exception as error:
            return {"failure": explain(error)}


def matters(case: Case) -> dict[str, Any]:
    problem = case.problem
    found = needs_attention(problem, case.plan("nocap").routes) if problem.affected.groups else []
    listed = [
        {
            "text": matter.text,
            "when": when(problem, matter.deadline),
            "symbol": _SYMBOLS.get(matter.kind, "people"),
            "train": None if matter.run is None else train_key(problem.timetable, matter.run),
            "tab": "connections" if matter.connection else None,
        }
        for matter in found[:_MOST_LISTED]
    ]
    return {"matters": listed, "count": len(found)}
