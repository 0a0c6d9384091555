"""The announcing drill: say up to three things, and watch what people do."""

from itertools import compress
from typing import Any

from dash import html

from dashboard.components.widgets import attributes, box, tag
from dashboard.pages.training.kinds.quiz import Question, Quiz
from dashboard.pages.training.parts import load_bars, on_desk, panel, rush_legend, small_print
from dashboard.pages.training.screening import screening
from dashboard.server.preparation import wait_for_announcing
from dashboard.server.settings import current_settings
from engine.dispatch.announcing.announcements import Announcements, Notice, place_name
from engine.i18n import number, tr, trn
from engine.methods.common import Options
from engine.training.announcing import MOST_CHOSEN, Offers, Performance, build_offers, perform
from engine.training.drill import QUESTIONS


class Announcing(Quiz):
    @property
    def offers(self) -> Offers:
        def build() -> Offers:
            wait_for_announcing()
            return build_offers(self.sitting.case.problem, Options(time_limit=current_settings().time_limit))

        return self.sitting.once("offers", build)

    def performance(self, choices: list[int]) -> Performance:
        offers = self.offers
        spoken = [notice.said for notice in compress(offers.notices, choices)]
        return self.sitting.once(("performance", spoken), lambda: perform(self.sitting.case.problem, offers, choices))

    def ask(self, footer: html.Div, so_far: Any) -> html.Div:
        problem, title = self.sitting.case.problem, tr(QUESTIONS["announce"])
        rule = tr(
            "Choose up to {n}. We assume that {share}% follow; the others take their journey planner's route. "
            "Whoever is named twice follows the upper announcement.",
            n=MOST_CHOSEN,
            share=round(100 * problem.parameters.compliance),
        )
        goal = tr(
            "The fewest minutes lost win. Each passenger left behind by a full train counts as {n} minutes more.",
            n=round(problem.parameters.left_behind_penalty_min),
        )
        marks = attributes(aria_label=title, data_most=MOST_CHOSEN)
        cards = box(
            [self._card(n, said) for n, said in enumerate(self.offers.notices)], "notices", role="group", **marks
        )
        side = panel(tr("If you say nothing"), rush_legend(), load_bars(problem, self.offers.trains), class_name="side")
        return box([panel(title, html.P(goal), small_print(rule), cards, footer), side], "columns")

    def _card(self, place: int, notice: Notice) -> html.Button:
        problem, ride = self.sitting.case.problem, notice.said.ride
        arrival = problem.timetable.clock(problem.timetable.arrival[ride.alight])
        reach = trn(
            "Reaches {n} passenger. The train is at {station} at {time}.",
            "Reaches {n} passengers. The train is at {station} at {time}.",
            notice.passengers,
            station=notice.script.exit,
            time=arrival,
        )
        words = [
            html.B(f"{notice.script.time} {notice.script.train.name}"),
            html.Span(notice.script.instruction),
            html.Span(self._place(notice), className="muted where"),
            html.Span(reach, className="muted"),
        ]
        marks = attributes(data_do="toggle", data_question=place, data_runs=str(problem.timetable.call_run[ride.board]))
        return html.Button(words, className="choice", role="checkbox", disable_n_clicks=True, **marks)

    def _place(self, notice: Notice) -> str:
        return tr("Say {place}", place=place_name(self.sitting.case.problem, notice.said))

    def questions(self) -> list[Question]:
        choices = [tr("Not said"), tr("Said")]
        return [Question(f"{self._place(said)}: {said.script.instruction}", choices) for said in self.offers.notices]

    def checked(self, answers: Any) -> list[int]:
        return self.offers.checked(answers)

    def score(self, choices: list[int]) -> int:
        return self.performance(choices).score(self.performance(self.best()))

    def best(self) -> list[int]:
        return self.offers.own

    def explain(self, choices: list[int]) -> tuple[str, html.Section]:
        problem = self.sitting.case.problem
        silence, yours, own = (self.performance(chosen) for chosen in ([0] * len(choices), choices, self.best()))
        sides = {tr("Say nothing"): silence, tr("You"): yours, tr("Turnout"): own}
        captions = [self._caption(side) for side in sides.values()]
        note = tr(
            "The maps show one typical day, the same for all three. The figures are means of {n} such days.",
            n=silence.judged.silence.draws,
        )
        savings = tr("Each announcement's saving is measured with the others in place, so the savings do not add up.")
        maps = screening(problem, {name: side.film for name, side in sides.items()}, captions)
        desk = on_desk(self.sitting, problem.scenario, tr("Open on the desk"))
        return _headline(yours, own), panel(tr("What happens"), maps, small_print(note, " ", savings, " ", desk))

    def _caption(self, side: Performance) -> list[Any]:
        played = side.judged.play_out
        figures = {
            tr("Left behind, mean"): played.left_behind,
            tr("Minutes lost"): played.minutes_lost,
            tr("Both, in minutes"): played.cost,
        }
        cells = [
            box([html.B(number(round(value))), html.Span(name, className="muted")]) for name, value in figures.items()
        ]
        said = [
            html.Li(
                [
                    html.B(f"{self._place(notice)}: "),
                    notice.script.instruction,
                    tag(str(notice.saves), "good" if notice.saves.cost > 0 else "bad" if notice.saves.cost else ""),
                ]
            )
            for notice in side.judged.list
        ]
        return [box(cells, "figures"), html.Ul(said, className="said")]


def _headline(yours: Performance, own: Performance) -> str:
    if not yours.judged.list:
        return tr("You said nothing, although announcements would have helped.")
    if yours.score(own) == 100:
        is_better = yours.gain > 1.01 * own.gain
        return tr("You did better than Turnout's own choice.") if is_better else tr("As good as Turnout's own choice.")
    if yours.gain < 0:
        return _why_worse(yours.judged)
    return tr("You achieved {n}% of what Turnout's announcements do.", n=yours.score(own))


def _why_worse(judged: Announcements) -> str:
    spared = round(judged.silence.left_behind) - round(judged.play_out.left_behind)
    if spared <= 0:
        return tr("Saying nothing would have been better than this.")
    detours = judged.play_out.minutes_lost - judged.silence.minutes_lost
    return tr(
        "Saying nothing would have been better: {n} fewer left behind is worth {worth} minutes, "
        "but the detours cost {minutes}.",
        n=spared,
        worth=round(detours - (judged.play_out.cost - judged.silence.cost)),
        minutes=round(detours),
    )
