"""Wait or depart: the changes that a delay breaks, and for each, departing beside holding."""

from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box, button, empty_state, notice
from dashboard.components.wording import count, duration, signed
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.trial_slots import apply_button, slot_on_request, slot_when_ready
from dashboard.server.solving import trial_solver
from engine.dispatch.connections import Connection, Decision, broken_connections, decide
from engine.errors import InputError

_COMPARED_AT_ONCE = 3  # each takes a solve; the others wait for a click
_MANY_GROUPS = 500  # then solves side by side would hold up the first answer
_MOST_LISTED = 50


def holds_view(case: Case, shown: Shown) -> tuple[str, Any]:
    """An introduction, and a card for each broken change."""
    broken = broken_connections(case.problem)
    if not broken:
        onward = button("What would help?", "bulb", **attributes(data_act="tab", data_tab="suggestions"))
        text = "No delay breaks a change onto a train that could still be held."
        return "", empty_state("circle-check", "No train needs to wait", text, onward)
    cards: list[Any] = [_card(case, shown, rank, change) for rank, change in enumerate(broken[:_MOST_LISTED])]
    if rest := broken[_MOST_LISTED:]:
        people = count(sum(change.passengers for change in rest))
        cards.append(html.P(f"And {len(rest):,} more, with {people} in all.", className="muted"))
    return f"{count(len(broken), 'broken change')}, the most passengers first.", cards


def _card(case: Case, shown: Shown, rank: int, change: Connection) -> html.Article:
    clock, calls = case.problem.timetable.clock, [change.came_by, change.board]
    heading = [
        html.H3(f"{change.place}: {count(change.passengers)} for {change.train}"),
        html.P(
            f"{change.feeder} arrives {clock(change.arrival)}, {change.train} leaves {clock(change.departure)}. "
            f"It would have to wait {change.minutes} min.",
            className="muted",
        ),
    ]
    at_once = rank < (_COMPARED_AT_ONCE if case.problem.affected.groups < _MANY_GROUPS else 1)
    answer = slot_when_ready(shown, change=calls) if at_once else slot_on_request(shown, "Compare both", change=calls)
    return html.Article([box(heading), answer], className="card hold")


def decision_view(case: Case, text: str, calls: list[int]) -> html.Div:
    problem = case.problem
    change = next((c for c in broken_connections(problem) if [c.came_by, c.board] == calls), None)
    if change is None:
        raise InputError("This change is not broken any more. Reload the page.")
    decision = decide(problem, change, trial_solver(case.dataset, case.scenario))
    anyway, kind = ("", "primary") if decision.should_wait else (" anyway", "")
    hold = apply_button(f"Hold {change.minutes} min{anyway}", kind, change.hold, text)
    verdict = box([notice(decision.sentence, "good"), hold], "advice")
    return box([_sides(decision, problem.parameters.late_after_min), verdict], "both-ways")


def _sides(decision: Decision, late_after_min: float) -> html.Table:
    sides = decision.depart, decision.wait
    people = {
        "Rerouted, within capacity": [side.passengers_rerouted for side in sides],
        "Late on their own route": [side.passengers_delayed for side in sides],
        "Miss a change through the hold": [0, decision.knock_on],
        f"Over {duration(late_after_min).removesuffix(' 00 min')} late": [side.passengers_late for side in sides],
        "Without a route": [side.passengers_no_route for side in sides],
    }
    rows = {name: [f"{n:,}" for n in numbers] for name, numbers in people.items()}
    rows["Minutes added in all"] = [signed(side.added_minutes) for side in sides]
    marks = ["", "better"] if decision.should_wait else ["better", ""]

    def cells(kind: Any, texts: Any, **props: Any) -> list[Any]:
        return [kind(text, className=mark, **props) for text, mark in zip(texts, marks, strict=True)]

    head = html.Tr([html.Th("All passengers", scope="col"), *cells(html.Th, ("Depart", "Hold"), scope="col")])
    body = [html.Tr([html.Th(name, scope="row"), *cells(html.Td, texts)]) for name, texts in rows.items()]
    return html.Table([html.Thead(head), html.Tbody(body)], className="sides")
