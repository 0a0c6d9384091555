"""The timed shift: one event at a time, and a debrief that goes through them step by step."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box, notice
from dashboard.components.wording import signed
from dashboard.pages.training.kinds.deciding import option_cards, option_tags, stakes
from dashboard.pages.training.kinds.quiz import Question, Quiz
from dashboard.pages.training.parts import action, briefing, load_bars, panel, question, rush_legend, small_print
from dashboard.server.preparation import wait_for, wait_for_announcing
from dashboard.server.settings import current_settings
from dashboard.server.solving import cached_plan, cached_problem
from engine.clock import parse_time
from engine.dispatch.shift.again import hit_again_sentence
from engine.errors import InputError
from engine.i18n import tr, trn
from engine.methods.common import Options, Stopwatch
from engine.scenario.problem import Problem
from engine.scenario.wording import describe_scenario
from engine.training.briefing import offer
from engine.training.drill import QUESTIONS
from engine.training.loads import most_wanted
from engine.training.shift import Closed, Reckoning, Shift, Way

_TIME_LIMITS = 12  # that one request may spend on all ways; what it has solved is kept for the next
_preparing = threading.Lock()  # one shift at a time, so that the desk keeps its share of the processor


def _gate() -> html.Section:
    start = box(action(tr("Start the shift"), "startShift", "clock", "primary"), "buttons")
    return panel(tr("Ready?"), html.P(tr("The clock starts with the first event.")), start, class_name="gate")


class TimedShift(Quiz):
    @cached_property
    def shift(self) -> Shift:
        wait_for("optimal")
        wait_for_announcing()  # closing a step plays it out
        limit = current_settings().time_limit
        watch = Stopwatch(limit * (_TIME_LIMITS if self._is_trusted else 1))

        def keep(way: Way, compute: Callable[[], Closed]) -> Closed:
            if not watch.left:
                raise InputError(tr("The server's time limit ran out. Try again, or raise TURNOUT_TIME_LIMIT."))
            return self.sitting.once(("closed", way), compute)

        return Shift(self.drill, self.sitting.dataset, Options(time_limit=limit / 2, patience=limit), keep)

    @property
    def reckoning(self) -> Reckoning:
        return self.sitting.once("reckoning", lambda: Reckoning.of(self.shift))

    def prepare(self) -> None:
        """Solve all ways while the trainee plays, so that the debrief comes at once."""

        def work() -> None:
            try:
                with suppress(InputError):  # the debrief will say what is wrong
                    TimedShift(self.sitting).best()
            finally:
                _preparing.release()

        if self._is_trusted and _preparing.acquire(blocking=False):
            threading.Thread(target=work, daemon=True).start()

    @property
    def _is_trusted(self) -> bool:
        """In a demo, a stranger's own shift gets no more time than any other request."""
        return bool(self.sitting.course_id) or not current_settings().demo

    def _problem(self, way: Way) -> Problem:
        return cached_problem(self.sitting.dataset, self.shift.next_event(way))

    def _time(self, step: int) -> str:
        return self.sitting.dataset.timetable.clock(parse_time(self.drill.events[step].scenario.known_at or ""))

    def _happened(self, way: Way) -> str:
        return next(iter(describe_scenario(self._problem(way))), self.drill.events[len(way)].story)

    def _labels(self, way: Way) -> list[str]:
        return [offer(self._problem(way), option).label for option in self.drill.events[len(way)].options]

    def situation(self) -> list[str]:
        events = self.drill.events
        rules = tr(
            "{events} events in at most {minutes} minutes. You decide on trains, and Turnout reroutes the passengers. "
            "If time runs out, the option that you have marked is taken, or else the first.",
            events=len(events),
            minutes=math.ceil(sum(event.seconds for event in events) / 60),
        )
        return [self.drill.story, rules]

    def ask(self, footer: html.Div, so_far: Any) -> html.Div:
        way = self.shift.checked(so_far or [], complete=False)
        event, problem, title = self.drill.events[len(way)], self._problem(way), tr(QUESTIONS["shift"])
        cards: list[Any] = option_cards(problem, event.options)
        for card, is_possible in zip(cards, self.shift.possible(way), strict=True):
            if not is_possible:
                card.disabled = True
                card.children = [card.children[0], html.Span(tr("No longer possible: you used it earlier."))]
        step = html.Span(tr("Event {n} of {total}", n=len(way) + 1, total=len(self.drill.events)), className="eyebrow")
        countdown = html.Span(id="training-countdown", className="number", role="timer")
        again = hit_again_sentence(problem)
        news = [briefing([*stakes(problem, event.options), event.story]), notice(again, "warn") if again else None]
        marks = attributes(data_seconds=event.seconds, data_events=len(self.drill.events))
        parts = [box([step, countdown], "countdown"), *news, html.H3(title), question(title, cards), footer]
        entries = [self._log_entry(way[: n + 1]) for n in range(len(way))]
        nothing = small_print(tr("Your decisions will stand here."))
        side = panel(tr("Your shift so far"), html.Ol(entries, className="log") if way else nothing)
        self.prepare()
        columns = [box(parts, "panel decide event", **marks), box([self._rush(way), side], "stack")]
        return box(columns if way else [_gate(), *columns], "columns")

    def _rush(self, way: Way) -> html.Section | None:
        if not (problem := self._problem(way)).affected.groups:
            return None
        own = cached_plan(self.sitting.dataset, self.shift.next_event(way), "nocap").routes
        if not own.total:
            return None
        bars = load_bars(problem, most_wanted(problem, own), with_times=True)
        return panel(tr("The next trains"), rush_legend(), bars)

    def _log_entry(self, way: Way) -> html.Li:
        words = [html.B(self._labels(way[:-1])[way[-1]]), html.Span(self._aftermath(way), className="muted")]
        return html.Li([html.Time(self._time(len(way) - 1)), box(words)])

    def _aftermath(self, way: Way) -> str:
        figures = self.shift.closed(way).figures
        counts = [
            (
                figures.passengers,
                trn("{n} passenger needed a new route.", "{n} passengers needed a new route.", figures.passengers),
            ),
            (figures.hit_again, trn("{n} of them was hit again.", "{n} of them were hit again.", figures.hit_again)),
            (figures.no_journey, trn("{n} has no route.", "{n} have no route.", figures.no_journey)),
            (
                figures.delayed,
                trn("{n} arrives later on the same route.", "{n} arrive later on the same route.", figures.delayed),
            ),
        ]
        return " ".join(sentence for count, sentence in counts if count) or tr("Nobody was affected.")

    def questions(self) -> list[Question]:
        ways = [(0,) * step for step in range(len(self.drill.events))]
        return [Question(f"{self._time(len(way))}: {self._happened(way)}", self._labels(way)) for way in ways]

    def checked(self, answers: Any) -> list[int]:
        return list(self.shift.checked(answers))

    def score(self, choices: list[int]) -> int:
        return self.reckoning.score(tuple(choices))

    def best(self) -> list[int]:
        return list(self.reckoning.best)

    def explain(self, choices: list[int]) -> tuple[str, html.Section]:
        way, reckoning = tuple(choices), self.reckoning
        steps = [way[: n + 1] for n in range(len(way))]
        headline = tr("The best shift that these choices allow.")
        if self.score(choices) < 100:
            headline = tr(
                "The best shift saves another {n} passenger-minutes. Your decision at {time} cost most.",
                n=round(reckoning.costs[way] - reckoning.costs[reckoning.best]),
                time=self._time(len(max(steps, key=lambda step: reckoning.thrown_away(step) or 0)) - 1),
            )
        note = tr(
            "Beside each option: the passenger-minutes that it throws away over the whole shift, even if all later "
            "decisions are the best. Every way through the shift was solved."
        )
        body = html.Ol([self._review(step) for step in steps], className="log review")
        return headline, panel(tr("Step by step"), small_print(note), body)

    def _review(self, way: Way) -> html.Li:
        before, event, rows = way[:-1], self.drill.events[len(way) - 1], []
        for n, label in enumerate(self._labels(before)):
            lost = self.reckoning.thrown_away((*before, n))
            figure = tr("used earlier") if lost is None else signed(lost, "min") if lost >= 0.5 else "–"
            tone = "muted" if lost is None or lost < 0.5 else "bad" if n == way[-1] else ""
            name = html.Th([label, *option_tags(n == way[-1], lost is not None and lost < 0.5)], scope="row")
            rows.append(html.Tr([name, html.Td(figure, className=tone)]))
        words = [
            html.B(self._happened(before)),
            html.Span(self._aftermath(way), className="muted"),
            html.Span(event.lesson),
        ]
        return html.Li(
            [html.Time(self._time(len(before))), box(words), html.Table(html.Tbody(rows), className="options")]
        )
