"""`turnout decide`: wait or depart, for each change that a delay breaks."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dashboard.cli import scenarios
from dashboard.cli.common import DatasetArgument, DateOption, JsonOption, SeedOption, out, print_json

if TYPE_CHECKING:
    from engine.dispatch.connections import Decision
    from engine.scenario.problem import Problem


def decide(
    dataset: DatasetArgument = None,
    delay: scenarios.DelayOption = None,
    from_stop: scenarios.FromOption = None,
    known_at: scenarios.KnownOption = None,
    scenario: scenarios.ScenarioOption = None,
    realtime: scenarios.RealtimeOption = None,
    count: Annotated[int, typer.Option(min=1, help="Compare so many changes, those with most passengers.")] = 5,
    settings: scenarios.SetOption = None,
    seed: SeedOption = 0,
    gap: scenarios.GapOption = 0.001,
    time_limit: scenarios.TimeLimitOption = 10,
    date: DateOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the changes that a delay breaks, and compare holding each train with letting it go."""
    from engine.dispatch import connections
    from engine.methods.solving import solver_for
    from engine.presenting.results import problem_as_dict

    data, what = scenarios.open_scenario(
        dataset, date, delay=delay, from_stop=from_stop, known_at=known_at, file=scenario, realtime=realtime,
        settings=settings,
    )  # fmt: skip
    solver = solver_for(data, seed=seed, gap=gap, time_limit=time_limit)
    problem, _ = solver(what)
    broken = connections.broken_connections(problem)
    decisions = [connections.decide(problem, connection, solver) for connection in broken[:count]]
    if as_json:
        answers = [_as_dict(problem, decision) for decision in decisions]
        print_json(problem_as_dict(problem) | {"broken_changes": len(broken), "decisions": answers})
        return
    scenarios.print_heading(problem)
    out.print(f"Broken changes onto trains that have not left: {len(broken):,}.")
    for decision in decisions:
        _print(problem, decision)
    if len(broken) > count:
        out.print("\nNot compared (raise --count for these):")
        out.print("\n".join(f"  {connection.text}" for connection in broken[count:]), soft_wrap=True)


def _print(problem: Problem, decision: Decision) -> None:
    sides = decision.depart, decision.wait
    out.print(f"\n{decision.connection.text}", style="bold", soft_wrap=True)
    rows = {
        "Rerouted": [side.passengers_rerouted for side in sides],
        "Without a route": [side.passengers_no_route for side in sides],
        "Late on their own route": [side.passengers_delayed for side in sides],
        "Miss a change through the hold": [0, decision.knock_on],
        f"Over {problem.parameters.late_after_min:g} min late": [side.passengers_late for side in sides],
        "Added minutes": [round(side.added_minutes) for side in sides],
    }
    cells = {name: [f"{value:,}" for value in values] for name, values in rows.items()}
    scenarios.print_table(("Depart", f"Hold {decision.connection.minutes} min"), cells)
    out.print(decision.sentence, soft_wrap=True)


def _as_dict(problem: Problem, decision: Decision) -> dict[str, Any]:
    connection, timetable = decision.connection, problem.timetable
    names = ("feeder", "train", "place", "passengers", "minutes")
    return {name: value for name, value in asdict(connection).items() if name in names} | {
        "arrival": timetable.moment(connection.arrival).isoformat(),
        "departure": timetable.moment(connection.departure).isoformat(),
        "hold": connection.hold.model_dump(mode="json", exclude_defaults=True),
        "depart": decision.depart.figures(),
        "wait": decision.wait.figures() | {"passengers_knock_on": decision.knock_on},
        "recommended": "wait" if decision.should_wait else "depart",
        "reason": decision.sentence,
    }
