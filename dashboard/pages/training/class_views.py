"""A class as each of its people sees it. Until the answer is revealed, only the trainer's view holds a score."""

from collections import Counter
from statistics import median
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.components.widgets import attributes, box, empty_state, error_notice, icon, notice, tag
from dashboard.pages.training.class_routes import ROUTE, phase, sitting_of
from dashboard.pages.training.debrief import debrief
from dashboard.pages.training.kinds import quiz_for
from dashboard.pages.training.kinds.quiz import Question
from dashboard.pages.training.parts import action, briefing, drill_heading, panel, small_print
from dashboard.pages.training.play import play
from dashboard.pages.training.sitting import Sitting
from dashboard.server.classes import LONGEST_NAME, Class
from dashboard.server.prefix import prefixed
from engine.errors import InputError
from engine.i18n import number, tr

_BANDS = ((0, 19), (20, 39), (40, 59), (60, 79), (80, 99), (100, 100))


def class_view(group: Class, secret: str, so_far: Any) -> html.Div:
    marks, trainee = attributes(data_class=group.code, data_phase=phase(group)), group.trainee(secret)
    try:
        sitting = sitting_of(group)
    except InputError as error:
        if not group.is_trainer(secret):
            raise
        return box(box([error_notice(error), box(_closing(group), "buttons")], "failure"), "class", **marks)
    if group.is_trainer(secret):
        content = _trainer(group, sitting)
    elif not trainee:
        content = _door(sitting)
    elif group.revealed and trainee.choices is not None:
        content = debrief(sitting, trainee.choices)
    elif group.revealed:
        late = notice(tr("The answer was revealed before you handed in."))
        content = box([drill_heading(sitting), box([late, _choices(group, sitting)], "stack")])
    elif trainee.choices is not None:
        text = tr("Thank you, {name}. Your score appears here when the trainer reveals the answer.", name=trainee.name)
        content = box([drill_heading(sitting), box(empty_state("circle-check", tr("Handed in"), text), "failure")])
    else:
        content = play(sitting, so_far)
    return box(content, "class", **marks)


def _closing(group: Class) -> list[Any]:
    results = prefixed(f"{ROUTE}/{group.code}/results.csv")
    export = html.A([icon("download"), tr("Export results")], href=results, className="button")
    return [export, action(tr("End the class"), "endClass")]


def _door(sitting: Sitting) -> html.Div:
    label = tr("Your name, as the trainer will see it")
    name = dmc.TextInput(id="training-name", label=label, size="sm", inputProps={"maxLength": LONGEST_NAME})
    form = panel(tr("Join the class"), name, action(tr("Join"), "joinClass", kind="primary"))
    return box([drill_heading(sitting), box(form, "failure door")])


def _trainer(group: Class, sitting: Sitting) -> html.Div:
    loopback = tr(
        "This address works only on this computer. To let others in, start Turnout with TURNOUT_HOST=0.0.0.0 "
        "and a TURNOUT_PASSWORD, open it by this computer's network name, and start the class there."
    )
    how = [
        html.P(tr("To join, open Training at this address and enter the code.")),
        html.B(id="training-where"),
        html.P(loopback, id="training-loopback", className="muted small", hidden=True),
    ]
    buttons = [
        action(tr("Show choices and scores"), "disclose", **attributes(aria_pressed=str(group.revealed).lower())),
        *_closing(group),
        # It keeps its place, so that a second click cannot end the class.
        action(tr("Reveal the answer"), "reveal", kind="primary", disabled=group.revealed),
    ]
    code = html.B(group.code, className="code", id="training-class-code")
    top = box([code, box(how, "words"), box(buttons, "buttons")], "panel outcome")
    quiz, live = quiz_for(sitting), box(board(group, sitting), id="training-board")
    worked = [html.H3(tr("The debrief of the answer")), quiz.explain(quiz.best())[1]] if group.revealed else []
    return box([drill_heading(sitting), briefing(quiz.situation()), top, box([live, *worked], "stack")], "trainer")


def board(group: Class, sitting: Sitting) -> html.Div:
    """The part of the trainer's view that follows the class."""
    trainees = list(group.trainees.values())
    scores = [trainee.score for trainee in trainees if trainee.score is not None]
    names = [
        html.Li(
            [html.Bdi(trainee.name, className="clip", title=trainee.name), html.Span(tr("thinking"), className="muted")]
            if trainee.score is None
            else [
                html.Bdi(trainee.name, className="clip", title=trainee.name),
                html.B(trainee.score, className="telling"),
                icon("circle-check"),
            ]
        )
        for trainee in trainees
    ]
    roll = html.Ul(names, className="roll") if names else small_print(tr("Nobody has joined yet."))
    title = tr("Answered: {n} of {total}", n=len(scores), total=len(trainees))
    side = [panel(title, roll), _scores(scores) if scores else None]
    return box([_choices(group, sitting), box(side, "stack")], "columns")


def _choices(group: Class, sitting: Sitting) -> html.Section:
    quiz, answers = quiz_for(sitting), [t.choices for t in group.trainees.values() if t.choices is not None]
    questions = quiz.questions()
    best = quiz.best() if group.revealed else [-1] * len(questions)
    rows = [
        _spread(asked, Counter(answer[n] for answer in answers), best[n], sitting.drill.kind == "announce")
        for n, asked in enumerate(questions)
    ]
    lesson = notice(sitting.drill.lesson, "good") if group.revealed and sitting.drill.lesson else None
    return panel(tr("What the class chose"), lesson, box(rows, "spread"))


def _spread(asked: Question, counts: Counter[int], best: int, only_yes: bool) -> html.Div:
    def row(n: int, label: str) -> html.Div:
        return _bar([label, tag(tr("the answer"), "good") if n == best else None], counts[n], counts.total())

    if only_yes:
        return box(row(1, asked.title))
    return box([html.H4(asked.title), *(row(n, label) for n, label in enumerate(asked.choices))])


def _scores(scores: list[int]) -> html.Section:
    rows = [
        _bar(f"{low}–{high}" if low < high else str(low), sum(low <= score <= high for score in scores), len(scores))
        for low, high in reversed(_BANDS)
    ]
    return panel(tr("Scores, with a median of {n}", n=median(scores)), box(rows, "bands"), class_name="telling")


def _bar(label: Any, count: int, total: int) -> html.Div:
    bar = html.I(className="telling", style={"--share": f"{count / max(1, total):.1%}"})
    return box([html.Span(label), bar, html.B(number(count), className="telling number")], "share")
