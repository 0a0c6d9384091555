"""`turnout demand`: a whole dataset from a timetable, with modelled passengers or those of tables of counts."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli.common import DatasetArgument, DateOption, SeedOption, err, open_dataset, out, progress_bar
from engine.errors import InputError
from engine.i18n import tr

if TYPE_CHECKING:
    from engine.demand.counted import Unplaced
    from engine.importing.notes import Note
    from engine.importing.od import DemandTable
    from engine.network.dataset import Dataset

_LINES_SHOWN = 5

OutOption = Annotated[Path, typer.Option("--out", metavar="FOLDER", help="A new or empty folder for the dataset.")]
OdOption = Annotated[
    Path | None,
    typer.Option("--od", metavar="FILE", help="Counted passengers from station to station, as a list or a matrix."),
]
CountsOption = Annotated[
    Path | None,
    typer.Option("--counts", metavar="FILE", help="Boardings and alightings, or loads, by train and station."),
]
PassengersOption = Annotated[
    int | None, typer.Option(metavar="N", help="How many to model. Default: enough for a mean load of 45%.")
]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace a modelled dataset that is in FOLDER.")]


def demand(
    folder: OutOption,
    dataset: DatasetArgument = None,
    od: OdOption = None,
    counts: CountsOption = None,
    passengers: PassengersOption = None,
    seed: SeedOption = 0,
    date: DateOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Model passengers for a timetable, or route counted ones, and write a whole dataset."""
    from engine.demand.counted import Counts, place_counts
    from engine.demand.model import missed_aim, model_demand
    from engine.importing.od import read_od
    from engine.importing.write import check_destination, write_dataset

    if od is not None and passengers is not None:
        raise InputError("--od and --passengers both say how many people travel. Give one of them.")
    if counts is not None and passengers is not None:
        raise InputError(tr("--counts and --passengers both say how many people travel. Give one of them."))
    check_destination(folder, overwrite)
    bare = open_dataset(dataset, date, passengers=False)
    if bare.demand == "booked":
        _warn(f"The dataset's booked passengers stay where they are; {folder} gets modelled ones instead.")
    if counts is not None:
        _from_counts(bare, dataset, counts, od, seed, folder, overwrite)
        return
    network = bare.timetable, bare.capacities, bare.parameters
    table = None if od is None else read_od(od, bare.timetable.stations, bare.timetable.date, bare.timetable.zone)
    for note in table.notes if table else ():
        err.print(f"{'Warning' if note.warning else 'Note'}: {note}")
    unplaced: list[Unplaced] = []
    with progress_bar() as progress:
        if table:
            wishes = Counts(table.origin, table.destination, table.passengers, table.departure, table.latest)
            groups, unplaced = place_counts(*network, wishes, seed=seed, progress=progress)
        else:
            groups = model_demand(*network, passengers=passengers, seed=seed, progress=progress)
        lines = table.left_out(unplaced, bare.timetable.stations) if table else []
        if not len(groups):
            raise InputError(f"Nobody can travel on {bare.timetable.date}. Check the date and the input.", lines[:20])
        result = replace(bare, passengers=groups, demand="modelled")
        write_dataset(folder, result, dataset, overwrite=overwrite, unplaced=lines, progress=progress)

    out.print(_summary(result, folder), soft_wrap=True)
    if table:
        out.print(_account(table, unplaced, folder), soft_wrap=True)
    elif passengers is None and (warning := missed_aim(result)):
        _warn(warning)


def _from_counts(
    bare: Dataset, source: Path | None, counts: Path, od: Path | None, seed: int, folder: Path, overwrite: bool
) -> None:
    from engine.importing.counts.applying import with_counts
    from engine.importing.notes import Notes
    from engine.importing.write import UNPLACED, write_dataset

    notes = Notes()
    with progress_bar() as progress:
        result = with_counts(bare, source, counts, od, notes, seed=seed, progress=progress)
        lines = [line for note in notes.items if note.warning for line in _lines(note, note.details)]
        write_dataset(folder, result, source, overwrite=overwrite, unplaced=lines, progress=progress)
    for note in notes.items:
        shown = note.details[: _LINES_SHOWN if note.warning else 2]
        err.print("\n".join(_lines(note, shown)), style="yellow" * note.warning, soft_wrap=True)
        if note.warning and len(shown) < len(note.details):
            err.print("  " + tr("{file} lists them all.", file=str(folder / UNPLACED)), soft_wrap=True)
    summary = tr(
        "Wrote {folder}: {people} passengers from counts on {date}. Trains counted: {counted}. Estimated: {others}.",
        folder=str(folder),
        people=result.passengers.total,
        date=str(result.timetable.date),
        counted=len(result.counted_runs),
        others=len(result.estimate_errors),
    )
    out.print(summary, soft_wrap=True)


def _lines(note: Note, details: tuple[str, ...]) -> list[str]:
    heading = tr("Warning: {text}", text=note.summary) if note.warning else tr("Note: {text}", text=note.summary)
    return [heading, *(f"  {line}" for line in details)]


def _warn(text: str) -> None:
    err.print(f"Warning: {text}", style="yellow")


def _summary(dataset: Dataset, folder: Path) -> str:
    from engine.importing.notes import counted
    from engine.network.capacities import UNLIMITED

    people = f"{counted(dataset.passengers.total, 'modelled passenger')} in {counted(len(dataset.passengers), 'group')}"
    limited = (dataset.capacities.seats < UNLIMITED).any()
    load = f"Mean load from 06:00 to 22:00: {dataset.mean_load():.0%}." if limited else "All trains are unlimited."
    return f"Wrote {folder}: {people} on {dataset.timetable.date}. {load}"


def _account(table: DemandTable, unplaced: list[Unplaced], folder: Path) -> str:
    """Where all of the table's passengers went."""
    from engine.importing.write import UNPLACED

    left_out = Counter({"a station is unknown or ambiguous": table.unmatched_passengers})
    for entry in unplaced:
        left_out[entry.reason] += entry.passengers
    total = int(table.passengers.sum()) + table.unmatched_passengers
    placed = f"Placed {total - left_out.total():,} of the {total:,} passengers in {table.name}."
    if not left_out.total():
        return placed
    reasons = [f"{passengers:>11,}  {reason}" for reason, passengers in left_out.most_common() if passengers]
    return "\n".join([f"{placed} Not placed:", *reasons, f"{folder / UNPLACED} lists each of those rows."])
