"""Wait or depart: the changes that a delay breaks, and for each, departing beside holding."""

from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box, button, empty_state, notice
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.closed_lines import closure_cards
from dashboard.pages.desk.sides import sides_table, worst_list
from dashboard.pages.desk.trial_slots import apply_button, slot_on_request, slot_when_ready
from dashboard.server.solving import trial_solver
from engine.dispatch.connections import Connection, broken_connections, decide, notice_note, open_connections
from engine.dispatch.impact import side_by_side
from engine.errors import InputError
from engine.i18n import tr, trn

_COMPARED_AT_ONCE = 3  # each takes a solve; the others wait for a click
_MANY_GROUPS = 500  # then solves side by side would hold up the first answer
_MOST_LISTED = 50


def holds_view(case: Case, shown: Shown) -> tuple[str, Any]:
    """An introduction, and a card for each closure and each broken change."""
    broken, cards = open_connections(case.problem), closure_cards(case, shown)
    too_late, closed = len(broken_connections(case.problem)) - len(broken), bool(cards)
    if not (broken or closed):
        onward = button(tr("What would help?"), "bulb", **attributes(data_act="tab", data_tab="suggestions"))
        text = (
            notice_note(too_late) if too_late else tr("No delay breaks a change onto a train that could still be held.")
        )
        return "", empty_state("circle-check", tr("No train needs to wait"), text, onward)
    at_once = 0 if closed else _COMPARED_AT_ONCE if case.problem.affected.groups < _MANY_GROUPS else 1
    cards += [_card(case, shown, rank < at_once, change) for rank, change in enumerate(broken[:_MOST_LISTED])]
    if rest := broken[_MOST_LISTED:]:
        people = sum(change.passengers for change in rest)
        more = trn(
            "And {more} more, with {n} passenger in all.",
            "And {more} more, with {n} passengers in all.",
            people,
            more=len(rest),
        )
        cards.append(html.P(more, className="muted"))
    if broken or too_late:
        cards.append(html.P(notice_note(too_late), className="muted"))
    if closed:
        return tr("Turn short, wait or divert."), cards
    return trn(
        "{n} broken change, the most passengers first.", "{n} broken changes, the most passengers first.", len(broken)
    ), cards


def _card(case: Case, shown: Shown, at_once: bool, change: Connection) -> html.Article:
    clock, calls = case.problem.timetable.clock, [change.came_by, change.board]
    heading = [
        html.H3(
            trn(
                "{station}: {n} passenger for {train}",
                "{station}: {n} passengers for {train}",
                change.passengers,
                station=change.place,
                train=change.train,
            )
        ),
        html.P(
            tr(
                "{feeder} arrives {arrival}, {train} leaves {departure}. It would have to wait {minutes} min. "
                "Order by {time}.",
                feeder=change.feeder,
                arrival=clock(change.arrival),
                train=change.train,
                departure=clock(change.departure),
                minutes=change.minutes,
                time=clock(change.order_by),
            ),
            className="muted",
        ),
    ]
    answer = (
        slot_when_ready(shown, change=calls) if at_once else slot_on_request(shown, tr("Compare both"), change=calls)
    )
    return html.Article([box(heading), answer], className="card hold")


def decision_view(case: Case, text: str, calls: list[int]) -> html.Div:
    problem = case.problem
    change = next((c for c in open_connections(problem) if [c.came_by, c.board] == calls), None)
    if change is None:
        raise InputError(tr("This change is not broken any more. Reload the page."))
    decision = decide(problem, change, trial_solver(case.dataset, case.scenario))
    options, best = decision.options, decision.best
    buttons = [
        apply_button(option.name, "primary", option.hold, text)
        if option is best
        else apply_button(tr("Hold {n} min anyway", n=option.minutes), "", option.hold, text)
        for option in options
        if option.hold
    ]
    rows = side_by_side([o.outcome for o in options], problem.parameters.late_after_min, [o.knock_on for o in options])
    parts = [
        sides_table([option.name for option in options], rows, options.index(best)),
        box([notice(decision.sentence, "good"), box(buttons, "choices")], "advice"),
        worst_list({option.name: option.worst for option in options}),
    ]
    return box(parts, "both-ways")
