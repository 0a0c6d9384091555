"""A drill after it is handed in: the score, the comparison, and what would have been better."""

from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box
from dashboard.pages.training.kinds import quiz_for
from dashboard.pages.training.parts import action, briefing, drill_heading, link
from dashboard.pages.training.sitting import Sitting
from engine.i18n import tr
from engine.importing.drill_file import shipped_drills
from engine.training.scoring import WITHIN_LIMITS


def debrief(sitting: Sitting, answers: Any) -> html.Div:
    quiz = quiz_for(sitting)
    score, (sentence, body) = quiz.score(choices := quiz.checked(answers)), quiz.explain(choices)
    tone = "good" if score == 100 else "bad" if score < WITHIN_LIMITS else ""
    ring = box([html.B(score), html.Span(tr("of 100"))], f"score {tone}", style={"--score": f"{score}%"})
    words = [html.H3(sentence), html.P(sitting.drill.lesson) if sitting.drill.lesson else None]
    words.append(html.P(id="training-record", className="muted small"))
    buttons = [] if sitting.class_code else [action(tr("Try again"), "restart", "restore"), _next(sitting)]
    result = box([ring, box(words, "words"), box(buttons, "buttons")], "panel outcome")
    marks = attributes(
        data_score=score, data_title=sitting.drill.title, data_key=sitting.key, data_edition=sitting.edition
    )
    return box([drill_heading(sitting), briefing(quiz.situation()), result, body], "debrief", **marks)


def _next(sitting: Sitting) -> Any:
    course = list(shipped_drills())
    if sitting.course_id not in course[:-1]:
        return link(tr("All drills"), kind="primary")
    return link(tr("Next drill"), kind="primary", drill=course[course.index(sitting.course_id) + 1])
