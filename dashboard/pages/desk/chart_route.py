"""What assets/js/desk/chart.js asks for. A POST, as a scenario may be too long for an address."""

from typing import Any

from dash import Dash
from flask import Response, request
from plotly.io.json import to_json_plotly

from dashboard.pages.desk.case import Case
from dashboard.pages.desk.faults import explain
from dashboard.pages.desk.train_view import train_view
from dashboard.server.datasets import get_dataset
from dashboard.server.guards import CHART_PATH
from engine.validation import Value


class _Shown(Value):
    scenario: str | None = None
    method: str | None = None
    methods: list[str] = []  # noqa: RUF012 (pydantic copies it)


class _Said(Value):
    scenario: str
    say: str | None = None


class _Asked(Value):
    dataset: str | None = None
    train: str | None = None
    shown: _Shown = _Shown()
    said: _Said | None = None


def register(app: Dash) -> None:
    @app.server.post(CHART_PATH)
    def desk_chart() -> Response:
        return Response(to_json_plotly(chart_answer(request.get_json(silent=True))), mimetype="application/json")


def chart_answer(fields: Any) -> dict[str, Any]:
    try:
        asked = _Asked.parse(fields, "The request")
        said = asked.said.model_dump() if asked.said else None
        text = asked.shown.scenario
        dataset = Case.open(asked.dataset, text).dataset if text else get_dataset(asked.dataset)
        figure, heading, found = train_view(dataset, asked.train, asked.shown.model_dump(), said)
    except Exception as error:
        return {"error": explain(error)}
    return {"figure": figure, "heading": heading, "found": found}
