"""`turnout reroute`: solve one scenario and compare the methods."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import scenarios
from dashboard.cli.common import (
    DatasetArgument,
    DateOption,
    JsonOption,
    SeedOption,
    out,
    prepare_searches,
    print_json,
    starting,
)
from engine.i18n import trn

if TYPE_CHECKING:
    from engine.rerouting import Result

MethodOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME", help="nocap, greedy, ilp1, ilp2, optimal or robust. May be repeated. Default: the first five."
    ),
]
PlayOutOption = Annotated[bool, typer.Option("--play-out", help="Also show what happens when not everyone listens.")]
AnnounceOption = Annotated[
    str | None, typer.Option(metavar="N", help="Choose at most N announcements; auto for as many as suit the case.")
]
AlertsOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the announcements as GTFS-Realtime Service Alerts.")
]


def reroute(
    dataset: DatasetArgument = None,
    cancel: scenarios.CancelOption = None,
    delay: scenarios.DelayOption = None,
    from_stop: scenarios.FromOption = None,
    to_stop: scenarios.ToOption = None,
    portion_only: scenarios.PortionOption = False,
    known_at: scenarios.KnownOption = None,
    scenario: scenarios.ScenarioOption = None,
    realtime: scenarios.RealtimeOption = None,
    method: MethodOption = None,
    play_out: PlayOutOption = False,
    announce: AnnounceOption = None,
    alerts: AlertsOption = None,
    settings: scenarios.SetOption = None,
    seed: SeedOption = 0,
    gap: scenarios.GapOption = 0.001,
    time_limit: scenarios.TimeLimitOption = 10,
    date: DateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Reroute the passengers of cancelled or delayed trains, and compare the methods."""
    with starting():
        import engine
        from dashboard.cli import advice
        from engine.preparing import Need, need_of

    most = advice.read_number(announce or ("auto" if alerts else None))
    opened = scenarios.open_scenario(
        dataset, date, cancel=cancel, delay=delay, from_stop=from_stop, to_stop=to_stop, known_at=known_at,
        file=scenario, realtime=realtime, settings=settings, portion_only=portion_only,
        options={"seed": seed, "gap": gap, "time_limit": time_limit},
    )  # fmt: skip
    need = max([Need.PLAY_OUT if play_out else Need.ALL_METHODS, *map(need_of, method or ())])
    prepare_searches(need if most is False else Need.ANNOUNCEMENTS)
    result = engine.reroute(
        *opened, method or engine.METHODS, seed=seed, gap=gap, time_limit=time_limit, play_out=play_out, announce=most
    )
    if alerts:
        advice.write_alerts(result, alerts)
    if as_json:
        print_json(result.to_dict())
    else:
        _print_comparison(result)
        advice.print_advice(result)


def _print_comparison(result: Result) -> None:
    from engine.dispatch.recommend import passenger_minutes, proof_sentence, recommend

    problem, affected = result.problem, result.problem.affected
    scenarios.print_heading(problem)
    people = trn("{n} passenger", "{n} passengers", affected.passengers)
    groups = trn("{n} group", "{n} groups", affected.groups)
    out.print(f"Needing a new route: {people} in {groups}.")
    figures = [plan.figures.labelled(problem.parameters) for plan in result.plans.values()]
    rows = {label: [f"{column[label]:,}" for column in figures] for label in figures[0]}
    rows["Seconds"] = [f"{plan.seconds:.2f}" for plan in result.plans.values()]
    scenarios.print_table(result.plans, rows)
    for method, plan in result.plans.items():
        if proof := proof_sentence(plan):
            out.print(f"{method}: {proof}", soft_wrap=True)
        if plan.split_gain is not None:
            out.print(f"Splitting groups could save at most {passenger_minutes(round(plan.split_gain))}.")
    best = recommend(result.plans, names={method: method for method in result.plans})
    out.print(best.sentence, style="bold", soft_wrap=True)
