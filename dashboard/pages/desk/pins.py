"""Pinned scenarios in one table. Each is solved in a request of its own, so that none holds a worker for long."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from dash import ALL, MATCH, Dash, Input, Output, State, dcc, html

from dashboard.components.widgets import attributes, button, empty_state, tag
from dashboard.components.wording import signed
from dashboard.pages import DATASET_ID
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.describe import describe_parameters, entries
from dashboard.pages.desk.faults import explain
from engine.dispatch.shift.log import entry as logged
from engine.i18n import mark, number, tr, trn
from engine.plan.figures import scenario_cost

MOST_PINS = 12
_MOST_ROWS = MOST_PINS + 3  # with the scenario on screen, and what it branches from
_MOST_ACTIONS_NAMED = 3
_COLUMNS = {
    "affected": mark("Passengers affected"),
    "passengers_no_route": mark("Without a route"),
    "passengers_late": mark("Very late"),
    "standing_trains": mark("Trains with standing"),
    "added_minutes": mark("Minutes added in all"),
}


def register(app: Dash) -> None:
    @app.callback(Output("desk-pin-jobs", "children"), Input("desk-pins", "data"), prevent_initial_call=True)
    def start_pins(pins: list[str]) -> list[dcc.Store]:
        texts = enumerate(pins[:_MOST_ROWS])
        return [
            s
            for i, text in texts
            for s in (
                dcc.Store(id={"desk": "pin", "index": i}, data=text),
                dcc.Store(id={"desk": "pin-row", "index": i}),
            )
        ]

    @app.callback(
        Output({"desk": "pin-row", "index": MATCH}, "data"),
        Input({"desk": "pin", "index": MATCH}, "data"),
        State(DATASET_ID, "data"),
    )
    def solve_pin(text: str, dataset_id: str | None) -> dict[str, Any]:
        return pin_row(dataset_id, text)

    @app.callback(
        Output("desk-pin-table", "children"),
        Input({"desk": "pin-row", "index": ALL}, "data"),
        Input("desk-pins", "data"),
        Input("desk-pin-roles", "data"),
        prevent_initial_call=True,
    )
    def show_pins(rows: list[dict[str, Any] | None], pins: list[str] | None, roles: dict[str, str] | None) -> Any:
        if not pins:
            return empty_state(
                "pin", tr("Nothing is pinned"), tr("Cancel a train and press Pin; then do the same with another.")
            )
        solved = [row | {"role": (roles or {}).get(row["scenario"])} for row in rows if row and row["scenario"] in pins]
        return pin_table(solved, waiting=len(pins[:_MOST_ROWS]) - len(solved))


def pin_row(dataset_id: str | None, text: str) -> dict[str, Any]:
    try:
        case = Case.open(dataset_id, text)
        problem, plan = case.problem, case.plan("optimal")
    except Exception as error:
        return {"scenario": text, "fault": explain(error)}
    listed = entries(case)
    words = [entry.words for entry in listed]
    figures, past, earlier = plan.figures, problem.past, ""
    added = figures.added_minutes
    if past:
        added += past.added_minutes
        last = logged(past, len(past.steps) - 1)
        earlier = trn(
            "After {n} closed step, at {time}: {happened}",
            "After {n} closed steps, the last at {time}: {happened}",
            last.number,
            time=last.time,
            happened=last.happened[0],
        )
    named, more = [*map(str, words[:_MOST_ACTIONS_NAMED])], len(words) - _MOST_ACTIONS_NAMED
    return asdict(figures) | {
        "scenario": text,
        "title": ", ".join([*named, *([tr("{n} more", n=more)] if more > 0 else [])]) or tr("Nothing new"),
        "earlier": earlier,
        "added_minutes": added,
        "settings": describe_parameters(case.scenario.parameters),
        "train": next((entry.train for entry in listed if entry.train), None),
        "at": problem.scenario.known_at,
        "known": problem.timetable.clock(problem.known_at),
        "affected": problem.affected.passengers,
        "harm": scenario_cost(problem.parameters, added, figures.passengers_no_route),
    }


def pin_table(rows: Sequence[dict[str, Any]], waiting: int) -> list[Any]:
    solved = sorted((row for row in rows if "fault" not in row), key=lambda row: row["harm"])
    headings: list[Any] = [
        tr("Scenario"),
        tr("Known at"),
        *map(tr, _COLUMNS.values()),
        tr("Against the best"),
        html.Span(tr("Actions"), className="unseen"),
    ]
    body = [_solved_row(row, solved[0], len(solved) > 1) for row in solved]
    body += [
        html.Tr([html.Td(row["fault"], colSpan=len(headings) - 1, className="bad"), html.Td(_unpin(row))])
        for row in rows
        if "fault" in row
    ]
    if waiting:
        body.append(
            html.Tr(
                html.Td(
                    trn("Solving {n} scenario…", "Solving {n} scenarios…", waiting),
                    colSpan=len(headings),
                    className="muted",
                )
            )
        )
    note = tr("Each with the ILP's plan. Least harm first: the minutes added, plus the cost of those without a route.")
    if any(row["earlier"] for row in solved):
        note += " " + tr("Only the minutes include a shift's closed steps, as they played out.")
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    return [html.P(note, className="muted"), html.Table([head, html.Tbody(body)], className="pins")]


def _solved_row(row: dict[str, Any], best: dict[str, Any], compared: bool) -> html.Tr:
    stranded = row["passengers_no_route"] - best["passengers_no_route"]
    against = [
        signed(row["added_minutes"] - best["added_minutes"], "min"),
        html.Div(tr("{n} without a route", n=signed(stranded, "").strip()), className="muted") if stranded else None,
    ]
    view = attributes(data_act="openPin", data_scenario=row["scenario"], data_train=row["train"], data_at=row["at"])
    return html.Tr(
        [
            html.Th(
                [
                    tag(row["role"]) if row.get("role") else None,
                    row["title"],
                    *(html.Div(row[name], className="muted") for name in ("earlier", "settings")),
                ],
                scope="row",
            ),
            html.Td(row["known"]),
            *(html.Td(number(round(row[name]))) for name in _COLUMNS),
            html.Td(against if row is not best else tag(tr("least harm"), "good") if compared else tr("pin another")),
            html.Td(html.Div([button(tr("Open"), **view), _unpin(row)], className="buttons")),
        ]
    )


def _unpin(row: dict[str, Any]) -> html.Button | None:
    if row.get("role"):
        return None
    return button(
        tr("Unpin"), "x", "quiet", icon_only=True, **attributes(data_act="unpin", data_scenario=row["scenario"])
    )
