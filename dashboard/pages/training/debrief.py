"""A drill after it is handed in: the score, the comparison, and what would have been better."""

from typing import Any

from dash import dcc, html

from dashboard.components.comparison import comparison_table
from dashboard.components.theme import METHODS, MethodStyle
from dashboard.components.widgets import attributes, box, notice, tag
from dashboard.components.wording import signed
from dashboard.pages.desk.lateness import rerouted_figures
from dashboard.pages.training.parts import action, briefing, drill_heading, link, load_bars, loads_legend, panel
from dashboard.pages.training.sitting import Sitting
from engine.dispatch.impact import gains
from engine.importing.drill_file import shipped_drills
from engine.scenario.actions import Scenario
from engine.training.briefing import offer
from engine.training.bundles import checked_choices
from engine.training.feedback import better_choices, overloads, summary
from engine.training.scoring import WITHIN_LIMITS, mark

COLUMNS = METHODS | {
    "trainee": MethodStyle("You", "#3c71e6", "solid", "Your choices, with the remainder that Turnout placed."),
    "best": MethodStyle("Best on offer", "#7c8798", "solid", "The best combination of your alternatives: 100 points."),
}


def debrief(sitting: Sitting, answers: Any) -> html.Div:
    score, sentence, body = (_rerouting if sitting.drill.kind == "reroute" else _decision)(sitting, answers)
    tone = "good" if score == 100 else "bad" if score < WITHIN_LIMITS else ""
    ring = box([html.B(score), html.Span("of 100")], f"score {tone}", style={"--score": f"{score}%"})
    words = [html.H3(sentence), html.P(sitting.drill.lesson) if sitting.drill.lesson else None]
    words.append(html.P(id="training-record", className="muted small"))
    buttons = [action("Try again", "restart", "restore"), _next(sitting)]
    result = box([ring, box(words, "words"), box(buttons, "buttons")], "panel outcome")
    marks = attributes(data_score=score, data_title=sitting.drill.title, data_key=sitting.key)
    return box([drill_heading(sitting), briefing(sitting), result, body], "debrief", **marks)


def _next(sitting: Sitting) -> Any:
    course = list(shipped_drills())
    if sitting.course_id not in course[:-1]:
        return link("All drills", kind="primary")
    return link("Next drill", kind="primary", drill=course[course.index(sitting.course_id) + 1])


def _on_desk(sitting: Sitting, scenario: Scenario, text: str) -> Any:
    address = sitting.desk_link(scenario)
    return dcc.Link(text, href=address) if address else None


def _rerouting(sitting: Sitting, answers: Any) -> tuple[int, str, html.Div]:
    exercise, case = sitting.exercise, sitting.case
    choices = exercise.checked(answers)
    marks = mark(exercise, choices)
    plans = {"trainee": marks.plan, "best": marks.best} | case.plans(("greedy", "optimal"))
    figures = {name: rerouted_figures(case.problem, plan) for name, plan in plans.items()}
    table = comparison_table(figures, case.problem.parameters.late_after_min, styles=COLUMNS, choosable=False)
    fairness = "Greedy and the ILP may split bundles and use any route, so your score is not measured against them. "
    note = html.P([fairness, _on_desk(sitting, case.problem.scenario, "Open on the desk")], className="muted small")
    left = [panel("Your plan beside the others", table, note)]
    if advice := better_choices(exercise, marks):
        items = [
            html.Li([html.B(who), html.Span(what), html.Span(better, className="good")]) for who, what, better in advice
        ]
        warnings = [notice(text, "bad") for text in overloads(exercise, choices)]
        left.insert(0, panel("What cost most", *warnings, html.Ol(items, className="mistakes")))
    loads = panel("Your trains", loads_legend(), load_bars(exercise, choices), class_name="side")
    return marks.score, summary(marks), box([box(left, "stack"), loads], "columns")


def _decision(sitting: Sitting, answers: Any) -> tuple[int, str, html.Section]:
    (chosen,) = checked_choices(answers, [len(sitting.drill.options)])
    verdict, problem = sitting.verdict, sitting.case.problem
    outcomes, labels = verdict.outcomes, [offer(problem, option).label for option in sitting.drill.options]
    score, late_after = verdict.score(chosen), problem.parameters.late_after_min
    if chosen == verdict.best:
        runner_up = min((o for n, o in enumerate(outcomes) if n != chosen), key=lambda outcome: outcome.cost)
        sentence = f"The best choice. Against the next best: {gains(outcomes[chosen], runner_up, late_after)}."
    elif score == 100:
        sentence = "As good as the best choice: the difference is within the plans' proven gap."
    else:
        sentence = f"Better: {labels[verdict.best]}. {gains(outcomes[verdict.best], outcomes[chosen], late_after)}."
    names = ("Minutes added, everyone", "No route", "Rerouted", "Stay aboard, but late", "Points")
    head = html.Tr([html.Th(name, scope="col") for name in ("Option", *names, "Desk")])
    most, rows = max(1.0, *(outcome.added_minutes for outcome in outcomes)), []
    for n, (label, outcome) in enumerate(zip(labels, outcomes, strict=True)):
        tags = [tag("your choice") if n == chosen else None, tag("best", "good") if n == verdict.best else None]
        share = {"--share": f"{max(0, outcome.added_minutes) / most:.1%}"}
        counts = outcome.passengers_no_route, outcome.passengers_rerouted, outcome.passengers_delayed, verdict.score(n)
        cells = [
            html.Th([label, *tags], scope="row"),
            html.Td(signed(outcome.added_minutes), className="minutes", style=share),
            *(html.Td(f"{value:,}") for value in counts),
            html.Td(_on_desk(sitting, outcome.scenario, "Open")),
        ]
        rows.append(html.Tr(cells))
    table = html.Table([html.Thead(head), html.Tbody(rows)], className="options")
    note = "Each option is solved by the ILP. Minutes count everyone's delay, changes and crowding against the plan."
    return score, sentence, panel("Every option, solved", table, html.P(note, className="muted small"))
