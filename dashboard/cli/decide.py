"""`turnout decide`: wait or depart for each change that a delay breaks, and what to do at a closure."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dashboard.cli import scenarios
from dashboard.cli.common import DatasetArgument, DateOption, JsonOption, SeedOption, out, print_json
from engine.i18n import tr

if TYPE_CHECKING:
    from engine.dispatch.connections import Decision, Option
    from engine.scenario.problem import Problem


def decide(
    dataset: DatasetArgument = None,
    delay: scenarios.DelayOption = None,
    from_stop: scenarios.FromOption = None,
    known_at: scenarios.KnownOption = None,
    scenario: scenarios.ScenarioOption = None,
    realtime: scenarios.RealtimeOption = None,
    count: Annotated[int, typer.Option(min=1, help="Compare so many changes, those with most passengers.")] = 5,
    each_train: Annotated[
        bool, typer.Option("--each-train", help="At a closure, also compare train by train.")
    ] = False,
    settings: scenarios.SetOption = None,
    seed: SeedOption = 0,
    gap: scenarios.GapOption = 0.001,
    time_limit: scenarios.TimeLimitOption = 10,
    date: DateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compare holding a train with letting it go; and turning short, waiting and diverting at a closure."""
    from dashboard.cli import closures
    from engine.dispatch import connections
    from engine.methods.solving import solver_for
    from engine.presenting.results import problem_as_dict

    data, what = scenarios.open_scenario(
        dataset, date, delay=delay, from_stop=from_stop, known_at=known_at, file=scenario, realtime=realtime,
        settings=settings,
    )  # fmt: skip
    solver = solver_for(data, seed=seed, gap=gap, time_limit=time_limit)
    problem, _ = solver(what)
    broken = connections.open_connections(problem)
    too_late = len(connections.broken_connections(problem)) - len(broken)
    closed = closures.compared(problem, solver, each_train)
    decisions = [connections.decide(problem, connection, solver) for connection in broken[:count]]
    if as_json:
        answers = [_as_dict(problem, decision) for decision in decisions]
        fields = {"broken_changes": len(broken) + too_late, "too_late_to_hold": too_late, "decisions": answers}
        print_json(problem_as_dict(problem) | fields | {"closures": [closures.as_dict(problem, c) for c in closed]})
        return
    scenarios.print_heading(problem)
    for closure in closed:
        closures.show(problem, closure)
    out.print(f"Broken changes onto trains that have not left: {len(broken) + too_late:,}.")
    if broken or too_late:
        out.print(connections.notice_note(too_late), soft_wrap=True)
    for decision in decisions:
        _print(problem, decision)
    if len(broken) > count:
        out.print("\nNot compared (raise --count for these):")
        out.print("\n".join(f"  {connection.text}" for connection in broken[count:]), soft_wrap=True)


def _print(problem: Problem, decision: Decision) -> None:
    from engine.dispatch.impact import side_by_side

    options, order_by = decision.options, problem.timetable.clock(decision.connection.order_by)
    out.print(f"\n{decision.connection.text}", style="bold", soft_wrap=True)
    rows = side_by_side([o.outcome for o in options], problem.parameters.late_after_min, [o.knock_on for o in options])
    scenarios.print_table((option.name for option in options), rows)
    for option in options:
        out.print(tr("{choice}, at worst: {worst}", choice=option.name, worst=option.worst.text), soft_wrap=True)
    out.print(decision.sentence, soft_wrap=True)
    out.print(tr("A hold must be ordered by {time}.", time=order_by))


def _side(option: Option) -> dict[str, Any]:
    knock_on = {"passengers_knock_on": option.knock_on} if option.hold else {}
    return option.outcome.figures() | knock_on | {"worst": option.worst.to_dict()}


def _as_dict(problem: Problem, decision: Decision) -> dict[str, Any]:
    connection, timetable = decision.connection, problem.timetable
    names = ("feeder", "train", "place", "passengers", "minutes")
    return {name: value for name, value in asdict(connection).items() if name in names} | {
        "arrival": timetable.moment(connection.arrival).isoformat(),
        "departure": timetable.moment(connection.departure).isoformat(),
        "hold": connection.hold.model_dump(mode="json", exclude_defaults=True),
        "depart": _side(decision.options[0]),
        "wait": _side(decision.options[1]),
        "one_minute": _side(decision.best) if len(decision.options) > 2 else None,
        "order_by": timetable.moment(connection.order_by).isoformat(),
        "recommended": "wait" if decision.should_wait else "depart",
        "reason": decision.sentence,
    }
