"""The options that describe a scenario, for the commands that solve one."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich import box
from rich.table import Table

from dashboard.cli.common import err, open_dataset, out
from engine.errors import InputError
from engine.i18n import tr

if TYPE_CHECKING:
    from engine.network.dataset import Dataset
    from engine.scenario.actions import Scenario
    from engine.scenario.problem import Problem

Trains = list[str] | None
CancelOption = Annotated[Trains, typer.Option("--cancel", metavar="TRAIN", help="By id or name. May be repeated.")]
PortionOption = Annotated[
    bool, typer.Option("--portion-only", help=tr("Cancel only the portion named, not those coupled to it."))
]
DelayOption = Annotated[
    Trains, typer.Option("--delay", metavar="TRAIN=MINUTES", help='Such as "ICE 571=20". May be repeated.')
]
FromOption = Annotated[str | None, typer.Option("--from", metavar="STATION", help="Cancel or delay from this stop.")]
ToOption = Annotated[str | None, typer.Option("--to", metavar="STATION", help="Cancel up to this stop.")]
KnownOption = Annotated[
    str | None,
    typer.Option("--known-at", metavar="HH:MM", help="Default: 30 minutes before the first departure concerned."),
]
ScenarioOption = Annotated[Path | None, typer.Option("--scenario", metavar="FILE", help="A scenario in JSON.")]
RealtimeOption = Annotated[
    Path | None, typer.Option("--realtime", metavar="FILE", help="GTFS-Realtime trip updates to start from.")
]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="PARAMETER=VALUE", help="Such as hard_limit=1.1. May be repeated.")
]
GapOption = Annotated[float, typer.Option(help="Stop once the plan is proven within this share of the best.")]
TimeLimitOption = Annotated[float, typer.Option(metavar="SECONDS", help="For each ILP.")]


def open_scenario(
    path: Path | None,
    date: str | None,
    *,
    cancel: Trains = None,
    delay: Trains,
    from_stop: str | None,
    to_stop: str | None = None,
    known_at: str | None,
    file: Path | None,
    realtime: Path | None,
    settings: list[str] | None,
    portion_only: bool = False,
    options: Mapping[str, float] | None = None,
) -> tuple[Dataset, Scenario]:
    """The dataset, and the real-time state with the file's actions and then those of the options on top.

    `options` are those of the solver, for the closed steps of a shift that only name their advice.
    """
    from engine.importing.scenario_file import read_scenario
    from engine.scenario.actions import Scenario

    if not (cancel or delay or file or realtime):
        raise InputError(
            'Say what happens: --cancel "ICE 571", --delay "ICE 571=20", --scenario FILE or --realtime FILE.'
        )
    if (to_stop and not cancel) or (from_stop and not (cancel or delay)):
        raise InputError("--from and --to go with --cancel. In a scenario file, write from_stop and to_stop instead.")
    if portion_only and not cancel:
        raise InputError(tr("--portion-only goes with --cancel. A scenario file names single portions anyway."))
    fields = read_scenario(file).to_dict() if file else {}
    fields["cancel"] = fields.get("cancel", []) + [
        {"trip_id": train, "from_stop": from_stop, "to_stop": to_stop} for train in cancel or ()
    ]
    fields["delay"] = fields.get("delay", []) + [
        {"trip_id": train, "from_stop": from_stop, "minutes": minutes}
        for train, minutes in (_pair("--delay", text, '"ICE 571=20"') for text in delay or ())
    ]
    fields["parameters"] = fields.get("parameters", {}) | read_settings(settings)
    scenario = Scenario.parse(fields | ({"known_at": known_at} if known_at is not None else {}), "The scenario")
    date = date or (scenario.date.isoformat() if scenario.date else None)
    if realtime:
        dataset, scenario = _on_live_state(path, date, realtime, scenario)
    else:
        dataset = open_dataset(path, date, join_trips=join_trips(scenario.parameters))
    scenario = _settled(dataset, scenario, options or {}) if scenario.earlier else scenario
    return dataset, scenario if portion_only or not cancel else _with_portions(dataset, scenario, len(cancel))


def _settled(dataset: Dataset, shift: Scenario, options: Mapping[str, float]) -> Scenario:
    from engine.dispatch.shift.closing import settled
    from engine.methods.common import Options

    shift, notes = settled(dataset, shift, Options.parse(options, "The options"))
    for note in notes:
        err.print(note)
    return shift


def read_settings(settings: list[str] | None) -> dict[str, Any]:
    return dict(_pair("--set", text, "hard_limit=1.1") for text in settings or ())


def join_trips(parameters: Mapping[str, Any]) -> bool | None:
    """This parameter takes effect when the dataset is read."""
    from engine.parameters import Parameters

    return Parameters().updated(parameters).join_trips if "join_trips" in parameters else None


def _with_portions(dataset: Dataset, scenario: Scenario, given: int) -> Scenario:
    """The last cancellations are those `given` as options, which mean the physical train."""
    from engine.scenario.portions import coupled_cancels

    added = coupled_cancels(dataset.timetable, scenario.cancel[-given:])
    for cancel in added:
        note = tr(
            "{portion} runs coupled to it and is cancelled too. Add --portion-only to let it run.",
            portion=cancel.part(dataset.timetable),
        )
        err.print(note)
    return scenario.adding(*added)


def _on_live_state(path: Path | None, date: str | None, file: Path, what_if: Scenario) -> tuple[Dataset, Scenario]:
    from engine.importing.dataset import load_dataset
    from engine.importing.realtime.snapshot import live_state, read_snapshot

    snapshot = read_snapshot(file)
    date = date or snapshot.date_in(load_dataset(path, passengers=False).timetable).isoformat()
    dataset = open_dataset(path, date, join_trips=join_trips(what_if.parameters))
    state = live_state(snapshot, dataset.timetable)
    err.print("\n".join(state.report()))
    return dataset, state.under(what_if)


def _pair(option: str, text: str, example: str) -> tuple[str, Any]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise InputError(f'{option} "{text}" has no "=". Write it like {option} {example}.')
    try:
        return name.strip(), None if value.strip().lower() in ("", "none") else json.loads(value)
    except ValueError:
        return name.strip(), value


def print_heading(problem: Problem) -> None:
    from engine.dispatch.shift.again import hit_again_sentence
    from engine.dispatch.shift.log import shift_sentence
    from engine.scenario.wording import data_note, describe_findings, describe_scenario

    dataset, timetable = problem.dataset, problem.timetable
    out.print(f"{dataset.name} · {timetable.date:%a %d %b %Y} · {data_note(dataset)}", style="dim", soft_wrap=True)
    if problem.past:
        out.print(shift_sentence(problem.past), soft_wrap=True)
    for line in describe_scenario(problem):
        out.print(line, style="bold", soft_wrap=True)
    out.print(f"Known at {timetable.clock(problem.known_at)}.")
    for line in filter(None, [*describe_findings(problem), hit_again_sentence(problem)]):
        out.print(line, style="yellow", soft_wrap=True)


def print_table(columns: Iterable[str], rows: Mapping[str, list[str]]) -> None:
    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column in columns:
        table.add_column(column, justify="right", overflow="fold")
    for name, cells in rows.items():
        table.add_row(name, *cells)
    out.print(table)
