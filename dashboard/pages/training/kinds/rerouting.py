"""The rerouting drill: a way on for each of the largest parties."""

from functools import cached_property
from typing import Any

from dash import html

from dashboard.components.comparison import comparison_table
from dashboard.components.theme import METHODS, MethodStyle
from dashboard.components.widgets import box, notice
from dashboard.components.wording import short_station, signed
from dashboard.pages.desk.lateness import rerouted_figures
from dashboard.pages.training.kinds.quiz import Question, Quiz
from dashboard.pages.training.parts import choice, load_bars, load_legend, on_desk, panel, question, small_print
from engine.i18n import number, tr, trn
from engine.network.arcs import call_of
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.training.briefing import trains_of, whereabouts
from engine.training.bundles import Bundle, Exercise, build_exercise
from engine.training.drill import QUESTIONS
from engine.training.feedback import better_choices, overloads, summary, who
from engine.training.loads import train_loads
from engine.training.scoring import mark


class Rerouting(Quiz):
    @cached_property
    def exercise(self) -> Exercise:
        case = self.sitting.case

        def parts() -> Any:
            built = build_exercise(case.problem, case.plan("optimal"), self.drill.bundles)
            return built.bundles, built.remainder

        return Exercise(case.problem, *self.sitting.once("exercise", parts))

    def loads(self, choices: Any) -> html.Ul:
        exercise = self.exercise
        return load_bars(exercise.problem, train_loads(exercise, exercise.checked(choices, complete=False)))

    def ask(self, footer: html.Div, so_far: Any) -> html.Div:
        exercise = self.exercise
        rows = [_party(exercise, n) for n in range(len(exercise.bundles))]
        others = exercise.problem.affected.passengers - sum(bundle.size for bundle in exercise.bundles)
        placed = trn(
            "Turnout looks after {n} other passenger, who is included in the loads.",
            "Turnout looks after the other {n} passengers; the loads include them.",
            others,
        )
        left = panel(tr(QUESTIONS["reroute"]), *rows, small_print(placed) if others else None, footer)
        bars = box(self.loads([-1] * len(rows)), id="training-loads")
        return box([left, panel(tr("Room on the trains"), _legend(), bars, class_name="side")], "columns")

    def questions(self) -> list[Question]:
        exercise = self.exercise
        return [
            Question(who(exercise, bundle), [trains_of(exercise.problem, route) for route in bundle.alternatives])
            for bundle in exercise.bundles
        ]

    def checked(self, answers: Any) -> list[int]:
        return self.exercise.checked(answers)

    def score(self, choices: list[int]) -> int:
        return mark(self.exercise, choices).score

    def best(self) -> list[int]:
        return mark(self.exercise, [0] * len(self.exercise.bundles)).best_choices

    def explain(self, choices: list[int]) -> tuple[str, html.Div]:
        exercise, case = self.exercise, self.sitting.case
        marks = mark(exercise, choices)
        plans = {"trainee": marks.plan, "best": marks.best} | case.plans(("greedy", "optimal"))
        figures = {name: rerouted_figures(case.problem, plan) for name, plan in plans.items()}
        table = comparison_table(figures, case.problem.parameters.late_after_min, styles=_columns(), choosable=False)
        fairness = tr("Greedy and the ILP may split parties and use any route, so they do not set your score.")
        note = small_print(fairness, " ", on_desk(self.sitting, case.problem.scenario, tr("Open on the desk")))
        left = [panel(tr("Your plan beside the others"), table, note)]
        if advice := better_choices(exercise, marks):
            items = [
                html.Li([html.B(party), html.Span(what), html.Span(better, className="good")])
                for party, what, better in advice
            ]
            warnings = [notice(text, "bad") for text in overloads(exercise, choices)]
            left.insert(0, panel(tr("What cost most"), *warnings, html.Ol(items, className="mistakes")))
        loads = panel(tr("Your trains"), _legend(), self.loads(choices), class_name="side")
        return summary(marks), box([box(left, "stack"), loads], "columns")


def _columns() -> dict[str, MethodStyle]:
    yours, best = tr("Your choices, with the remainder that Turnout placed."), tr("The best of your alternatives.")
    return METHODS | {
        "trainee": MethodStyle(tr("You"), "#3c71e6", "solid", yours),
        "best": MethodStyle(tr("Best on offer"), "#7c8798", "solid", best),
    }


def _legend() -> html.P:
    return load_legend(tr("The + and the darker bar: your passengers."))


def _party(exercise: Exercise, place: int) -> html.Div:
    problem, bundle = exercise.problem, exercise.bundles[place]
    start, destination, how = where = whereabouts(problem, bundle)
    alike = [other for other in exercise.bundles if whereabouts(problem, other) == where]
    way = f"{short_station(start, 22)} → {short_station(destination, 22)}"
    if len(alike) > 1:
        way = tr("{way} ({n} of {total})", way=way, n=alike.index(bundle) + 1, total=len(alike))
    words = [html.B(number(bundle.size), className="size"), html.B(way), html.Span(how, className="muted")]
    choices = [_alternative(problem, place, n, bundle, route) for n, route in enumerate(bundle.alternatives)]
    return box([box(words, "who"), question(who(exercise, bundle), choices)], "bundle")


def _alternative(problem: Problem, party: int, place: int, bundle: Bundle, route: Routes) -> html.Button:
    timetable, affected, trains = problem.timetable, problem.affected, trains_of(problem, route)
    if not route.total:
        return choice(party, place, [html.B(trains), html.Span(tr("They stay behind"), className="muted")])
    planned = affected.size[bundle.groups] @ affected.planned_arrival[bundle.groups].astype(float) / bundle.size
    late = html.Span(signed((route.arrival[0] - planned) / 60, "min"), className="late")
    rides = "\n".join(
        f"{timetable.label(timetable.call_run[board])}: {timetable.station_name(board)} "
        f"{timetable.clock(timetable.departure[board])} → {timetable.station_name(alight)} "
        f"{timetable.clock(timetable.arrival[alight])}"
        for board, alight, _ in route.legs(0)
    )
    content = [html.B([timetable.clock(route.arrival[0]), late], className="number"), html.Span(trains)]
    runs = " ".join(map(str, timetable.call_run[call_of(route.first_arc)]))
    return choice(party, place, content, title=rides, data_runs=runs)
