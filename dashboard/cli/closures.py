"""The part of `turnout decide` that concerns closures."""

from typing import Any, NamedTuple

from dashboard.cli import scenarios
from dashboard.cli.common import out
from engine.dispatch.closure_choices import Choices, HitTrain, compare, diversion_note, handling_name, hit_trains
from engine.dispatch.impact import side_by_side
from engine.i18n import tr, trn
from engine.methods.solving import Solver
from engine.scenario.actions import Closure
from engine.scenario.problem import Problem

_AS_NOW = "as_now"


class Compared(NamedTuple):
    closure: Closure
    for_all: Choices
    trains: dict[HitTrain, Choices | None]


def compared(problem: Problem, solver: Solver, each_train: bool) -> list[Compared]:
    return [
        Compared(
            closure,
            compare(problem, number, solver),
            {train: compare(problem, number, solver, train) if each_train else None for train in trains},
        )
        for number, closure in enumerate(problem.scenario.close)
        if (trains := hit_trains(problem, number))
    ]


def show(problem: Problem, found: Compared) -> None:
    words = found.closure.words(problem.scheduled)
    heading = trn("{closure}: {n} train is hit", "{closure}: {n} trains are hit", len(found.trains), closure=words)
    out.print(f"\n{heading}", style="bold", soft_wrap=True)
    for train in found.trains:
        out.print(
            f"  {train.train} ({handling_name(train.handling).lower()}): {train.text(problem.timetable)}",
            soft_wrap=True,
        )
    _show_choices(problem, found.for_all)
    for train, choices in found.trains.items():
        if choices:
            out.print(f"\n{train.train}", style="bold", soft_wrap=True)
            _show_choices(problem, choices)
    out.print(f"{diversion_note(found.closure.diversion_min)}\n", style="dim", soft_wrap=True)


def _show_choices(problem: Problem, found: Choices) -> None:
    names = [handling_name(choice.handling) for choice in found.choices]
    scenarios.print_table(names, side_by_side([c.outcome for c in found.choices], problem.parameters.late_after_min))
    for name, choice in zip(names, found.choices, strict=True):
        out.print(tr("{choice}, at worst: {worst}", choice=name, worst=choice.worst.text), soft_wrap=True)
    out.print(found.sentence, soft_wrap=True)


def as_dict(problem: Problem, found: Compared) -> dict[str, Any]:
    timetable = problem.timetable
    trains = [
        {
            "trip_id": timetable.trip_id(train.runs[0]),
            "service_date": timetable.service_date(train.runs[0]).isoformat(),
            **{name: getattr(train, name) for name in ("train", "place", "passengers", "handling", "possible")},
            "departure": timetable.moment(train.leaves).isoformat(),
            "order_by": timetable.moment(train.order_by).isoformat(),
        }
        | (_choices(choices) if choices else {})
        for train, choices in found.trains.items()
    ]
    return _choices(found.for_all) | {"trains": trains}


def _choices(found: Choices) -> dict[str, Any]:
    choices = {
        choice.handling or _AS_NOW: choice.outcome.figures()
        | {"worst": choice.worst.to_dict(), "close": choice.closure.model_dump(mode="json", exclude_defaults=True)}
        for choice in found.choices
    }
    return {"choices": choices, "recommended": found.best.handling or _AS_NOW, "reason": found.sentence}
