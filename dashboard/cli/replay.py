"""`turnout replay`: work through a recorded day as a shift."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import scenarios
from dashboard.cli.common import DatasetArgument, DateOption, JsonOption, SeedOption, err, open_dataset, out, print_json
from engine.errors import InputError
from engine.i18n import tr, trn

if TYPE_CHECKING:
    from engine.importing.realtime.recording import Recording
    from engine.network.dataset import Dataset
    from engine.scenario.actions import Scenario
    from engine.scenario.past import Past

SnapshotsArgument = Annotated[
    Path | None,
    typer.Argument(
        metavar="SNAPSHOTS",
        show_default=False,
        help="A folder or zip of GTFS-Realtime snapshots. Default: a generated bad afternoon for the sample.",
    ),
]
AdviceOption = Annotated[
    str, typer.Option(metavar="NAME", help="What closes each step: none, announcements or a method.")
]
OutOption = Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Save the shift as a scenario file.")]
_FAULTS_SHOWN = 5


def replay(
    dataset: DatasetArgument = None,
    snapshots: SnapshotsArgument = None,
    advice: AdviceOption = "optimal",
    file: OutOption = None,
    settings: scenarios.SetOption = None,
    seed: SeedOption = 0,
    gap: scenarios.GapOption = 0.001,
    time_limit: scenarios.TimeLimitOption = 3,
    date: DateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Work through a recorded day of real-time snapshots, as a shift."""
    from engine.dispatch.shift.closing import check_advice, warm_up_closing
    from engine.importing.realtime import replay as replaying
    from engine.methods.common import Options
    from engine.presenting.results import replay_as_dict
    from engine.scenario.wording import data_note

    check_advice(advice)
    options = Options.parse({"seed": seed, "gap": gap, "time_limit": time_limit}, "The options")
    parameters = scenarios.read_settings(settings)
    data, recording = _open(dataset, snapshots, date, scenarios.join_trips(parameters))
    if not as_json:
        out.print(f"{data.name} · {data.timetable.date:%a %d %b %Y} · {data_note(data)}", style="dim", soft_wrap=True)
    warm_up_closing(data, advice)
    faults, seconds, counts, step_seconds = list(recording.unreadable), [], Counter[str](), []
    for played in replaying.replay(data, recording.snapshots(), advice, options, parameters, keep_steps=bool(file)):
        if played.reading is None:
            faults.append(played.fault or "")
            continue
        seconds.append(played.seconds)
        counts.update(updates=played.reading.updates, matched=played.reading.matched)
        if played.made_step and played.past:
            step_seconds.append(played.seconds)
            _print_step(played.past, to_terminal=not as_json)
    if not seconds:
        raise InputError(tr("None of the snapshots can be used."), faults[-_FAULTS_SHOWN:])
    _warn(faults, counts)
    if file:
        _save(played.shift, file)
    if as_json:
        figures = {"advice": advice, "snapshots": len(seconds), "snapshots_left_out": len(faults)} | counts
        timing = {"seconds": round(sum(seconds), 3), "slowest_seconds": round(max(seconds), 3)}
        print_json(replay_as_dict(data, figures | timing, played.past, step_seconds))
    else:
        _print_summary(played.past, seconds)


def _open(path: Path | None, snapshots: Path | None, date: str | None, join: bool | None) -> tuple[Dataset, Recording]:
    from engine.importing.dataset import load_dataset
    from engine.importing.realtime.recording import read_recording
    from engine.paths import sample_afternoon, sample_folder

    if snapshots is None and path is not None and path.resolve() != sample_folder():
        raise InputError(tr("Name the snapshots too, as in: turnout replay DATASET SNAPSHOTS."))
    recording = read_recording(snapshots or sample_afternoon())
    date = date or recording.date_in(load_dataset(path, passengers=False).timetable).isoformat()
    return open_dataset(path, date, join_trips=join), recording


def _print_step(past: Past, to_terminal: bool) -> None:
    from engine.dispatch.shift.log import entry

    step = entry(past, len(past.steps) - 1)
    if to_terminal:
        out.print(f"{step.time}  {'; '.join(step.happened)}", style="bold", soft_wrap=True)
        out.print(f"       {', '.join(step.cost)}", soft_wrap=True)
    elif err.is_terminal:
        err.print(step.time, end="\r")


def _warn(faults: list[str], counts: Counter[str]) -> None:
    if faults:
        err.print(
            trn("Warning: {n} file was left out.", "Warning: {n} files were left out.", len(faults)), style="yellow"
        )
        err.print("\n".join(f"  {fault}" for fault in faults[:_FAULTS_SHOWN]))
    if counts["matched"] < counts["updates"]:
        err.print(
            tr(
                "{matched} of {updates} trip updates were applied. For any snapshot, reroute --realtime says why.",
                **counts,
            )
        )


def _save(shift: Scenario, file: Path) -> None:
    from engine.importing.scenario_file import format_scenario

    try:
        file.write_text(format_scenario(shift), "utf-8")
    except OSError as error:
        raise InputError(
            tr("{file} cannot be written: {why}. Choose another path.", file=file, why=error.strerror)
        ) from None


def _print_summary(past: Past | None, seconds: list[float]) -> None:
    from engine.dispatch.shift.log import open_matters, shift_sentence

    out.print()
    for line in (shift_sentence(past), *open_matters(past)) if past else (tr("Nobody was affected."),):
        out.print(line, style="bold", soft_wrap=True)
    summary = trn(
        "{n} snapshot took {seconds} s.",
        "{n} snapshots took {seconds} s, the slowest {slowest} s.",
        len(seconds),
        seconds=round(sum(seconds), 1),
        slowest=round(max(seconds), 2),
    )
    out.print(summary, style="dim")
