"""A drill before it is handed in. Nothing here may depend on which answer is best."""

from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box, icon
from dashboard.pages.training.kinds import quiz_for
from dashboard.pages.training.parts import action, briefing, drill_heading
from dashboard.pages.training.sitting import Sitting
from engine.i18n import tr


def play(sitting: Sitting, so_far: Any = None) -> html.Div:
    drill, quiz, is_shift = sitting.drill, quiz_for(sitting), sitting.drill.kind == "shift"
    hint = html.Details([html.Summary([icon("bulb"), tr("Hint")]), html.P(drill.hint)], className="hint")
    submit = action(tr("Decide") if is_shift else tr("Submit"), "submit", kind="primary")
    hand_in = box([html.Span(id="training-left", className="muted"), submit], "buttons")
    body = quiz.ask(box([hint if drill.hint else None, hand_in], "hand-in"), so_far)
    timer = (
        html.Span(id="training-time", className="number", role="timer"),
        action(tr("Timer"), "timer", "clock", "quiet"),
    )
    heading = drill_heading(sitting, *(() if is_shift else timer))
    return box([heading, briefing(quiz.situation()), body], "play", **attributes(data_edition=sitting.edition))
