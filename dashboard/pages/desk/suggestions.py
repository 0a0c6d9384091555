"""What would help: the best few measures, each solved, and each applied by a click."""

from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box, empty_state, icon, notice
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.describe import SYMBOLS
from dashboard.pages.desk.sides import worst_list
from dashboard.pages.desk.trial_slots import apply_button, slot_when_ready
from dashboard.server.settings import current_settings
from dashboard.server.solving import trial_solver
from engine.dispatch.suggestions import CAVEAT, SECONDS_A_TRIAL, Suggestion, assumptions, suggest
from engine.i18n import joined, mark, tr, trn
from engine.scenario.actions import ACTION_LISTS

_READING = mark("Effects don't add up. Minutes are those of all passengers, and count crowding too.")
_STARTING_SHARE = 0.8  # of the time limit; the rest is for the last trial to end


def suggestions_view(case: Case, shown: Shown) -> tuple[str, Any]:
    caveat = notice(joined(tr(CAVEAT), tr("Confirm that a measure can be run before you order it.")), "warn")
    return tr("The measures that help most."), [caveat, slot_when_ready(shown)]


def suggestion_list(case: Case, text: str) -> Any:
    solver = trial_solver(case.dataset, case.scenario, SECONDS_A_TRIAL)
    found = suggest(case.scenario, solver, seconds=_STARTING_SHARE * current_settings().time_limit)
    solved = trn("Solved with {n} measure, one at a time.", "Solved with {n} measures, one at a time.", found.tried)
    if found.untried:
        solved = joined(
            solved, tr("{n} more could not be solved within the time limit; open this again to go on.", n=found.untried)
        )
    if found.buses and not any(suggestion.note for suggestion in found.best):
        solved = joined(solved, found.buses.text)
    if not found.best:
        why = solved if found.tried or found.untried else tr("No seats, hold, stop or relief train looks promising.")
        return empty_state("bulb", tr("No measure found that helps"), why)
    cards = [_card(suggestion, found.best[0], text, case) for suggestion in found.best]
    return box([*cards, html.P(joined(solved, tr(_READING), assumptions()), className="muted")], "suggestions")


def _card(suggestion: Suggestion, best: Suggestion, text: str, case: Case) -> html.Article:
    label = attributes(aria_label=tr("Apply: {measure}", measure=suggestion.measure))
    worst = worst_list({tr("Without it"): suggestion.worst_without, tr("With it"): suggestion.worst_with})
    note = html.P(suggestion.note) if suggestion.note else None
    words = [html.H3(suggestion.measure), html.P(suggestion.effect, className="good"), note, worst]
    apply = apply_button(tr("Apply"), "primary" if suggestion is best else "", suggestion.action, text, None, **label)
    deadline = tr("Order by {time}", time=case.problem.timetable.clock(suggestion.order_by))
    deadline = deadline if suggestion.order_by > case.problem.known_at else tr("Order now")
    return html.Article(
        [
            icon(SYMBOLS[ACTION_LISTS[type(suggestion.action)]]),
            box(words, "gain", style={"--share": f"{suggestion.saved / best.saved:.3f}"}),
            box([apply, html.Small(deadline, className="muted")], "order"),
        ],
        className="card suggestion",
    )
