"""Drills with one decision among a few options."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from dashboard.components.theme import LOAD_COLOURS, load_levels
from dashboard.components.widgets import box, tag
from dashboard.components.wording import short_station, signed
from dashboard.pages.training.kinds.quiz import Question, Quiz
from dashboard.pages.training.parts import choice, on_desk, panel, question, small_print
from dashboard.pages.training.sitting import bounded_solver
from engine.dispatch.impact import gains
from engine.i18n import number, tr
from engine.network.arcs import on_sections, section_arc
from engine.network.capacities import UNLIMITED
from engine.scenario.problem import Problem
from engine.training.briefing import at_stake, offer, offers, situation
from engine.training.bundles import checked_choices
from engine.training.decisions import Verdict
from engine.training.drill import QUESTIONS, Option


class Deciding(Quiz):
    @property
    def verdict(self) -> Verdict:
        return self.sitting.once("verdict", lambda: Verdict.of(self.drill, bounded_solver(self.sitting.dataset)))

    def situation(self) -> list[str]:
        return [*stakes(self.sitting.case.problem, self.drill.options), self.drill.story]

    def ask(self, footer: html.Div, so_far: Any) -> html.Div:
        title = tr(QUESTIONS[self.drill.kind])
        cards = option_cards(self.sitting.case.problem, self.drill.options)
        return box(panel(title, question(title, cards), footer), "decide")

    def questions(self) -> list[Question]:
        labels = [offer(self.sitting.case.problem, option).label for option in self.drill.options]
        return [Question(tr(QUESTIONS[self.drill.kind]), labels)]

    def checked(self, answers: Any) -> list[int]:
        return checked_choices(answers, [len(self.drill.options)])

    def score(self, choices: list[int]) -> int:
        return self.verdict.score(choices[0])

    def best(self) -> list[int]:
        return [self.verdict.best]

    def explain(self, choices: list[int]) -> tuple[str, html.Section]:
        (chosen,), verdict, labels = choices, self.verdict, self.questions()[0].choices
        names = tr("Minutes added, everyone"), tr("No route"), tr("Rerouted"), tr("Stay aboard, but late"), tr("Points")
        head = html.Tr([html.Th(name, scope="col") for name in (tr("Option"), *names, tr("Desk"))])
        most, rows = max(1.0, *(outcome.added_minutes for outcome in verdict.outcomes)), []
        for n, (label, outcome) in enumerate(zip(labels, verdict.outcomes, strict=True)):
            share = {"--share": f"{max(0, outcome.added_minutes) / most:.1%}"}
            counts = outcome.passengers_no_route, outcome.passengers_rerouted, outcome.passengers_delayed
            cells = [
                html.Th([label, *option_tags(n == chosen, n == verdict.best)], scope="row"),
                html.Td(signed(outcome.added_minutes), className="minutes", style=share),
                *(html.Td(number(value)) for value in (*counts, verdict.score(n))),
                html.Td(on_desk(self.sitting, outcome.scenario, tr("Open"))),
            ]
            rows.append(html.Tr(cells))
        table = html.Table([html.Thead(head), html.Tbody(rows)], className="options")
        note = tr("The ILP solves each option. Minutes count everyone's delay, changes and crowding against the plan.")
        return self._headline(chosen, labels), panel(tr("Every option, solved"), table, small_print(note))

    def _headline(self, chosen: int, labels: list[str]) -> str:
        verdict, late_after = self.verdict, self.sitting.case.problem.parameters.late_after_min
        yours, best = verdict.outcomes[chosen], verdict.outcomes[verdict.best]
        if chosen == verdict.best:
            runner_up = min((other for other in verdict.outcomes if other is not yours), key=lambda other: other.cost)
            return tr("The best choice. Against the next best: {gains}.", gains=gains(yours, runner_up, late_after))
        if verdict.score(chosen) == 100:
            return tr("As good as the best choice: the difference is within the plans' proven gap.")
        return tr("Better: {option}. {gains}.", option=labels[verdict.best], gains=gains(best, yours, late_after))


def stakes(problem: Problem, options: Sequence[Option]) -> list[str]:
    return [*situation(problem), *(f"{connection.text}." for connection in at_stake(problem, options))]


def option_tags(is_chosen: bool, is_best: bool) -> list[Any]:
    return [tag(tr("your choice")) if is_chosen else None, tag(tr("best"), "good") if is_best else None]


def option_cards(problem: Problem, options: Sequence[Option]) -> list[html.Button]:
    cards = []
    for n, (label, facts, calls) in enumerate(offers(problem, options)):
        words = [html.B(label), *(html.Span(fact, className="muted") for fact in facts)]
        cards.append(choice(0, n, [*words, _profile(problem, calls) if calls else None]))
    return cards


def _profile(problem: Problem, calls: range) -> html.Span:
    """The planned load of each section, as wide as it is long in time."""
    timetable, load, seats = problem.scheduled, on_sections(problem.planned_load)[calls], problem.seats[calls]
    levels, shares = load_levels(load, seats, problem.parameters.hard_limit), load / np.maximum(seats, 1)
    bars = [
        html.I(
            title=tr("From {station}: {n} aboard", station=timetable.station_name(call), n=aboard),
            style={"flexGrow": int(timetable.arc_seconds[section_arc(call)]), "--share": f"{share:.2f}"}
            | {"--colour": LOAD_COLOURS[level]},
        )
        for call, aboard, share, level in zip(calls, load, shares, levels, strict=True)
    ]
    first, last = (short_station(timetable.station_name(call)) for call in (calls.start, calls.stop))
    peak = tr("up to {n}% full", n=round(100 * shares.max())) if seats.min() < UNLIMITED else tr("no seat limit")
    caption = html.Span([html.Span(text) for text in (first, peak, last)], className="ends muted")
    return html.Span([html.Span(bars, className="sections"), caption], className="profile")
