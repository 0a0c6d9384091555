"""`turnout check`: what was understood of a dataset."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.table import Table

from dashboard.cli.common import DatasetArgument, DateOption, JsonOption, out, parse_date, print_json, progress_bar

if TYPE_CHECKING:
    from engine.importing.report import Report

_LINES_OF_A_NOTE = 5


def check(
    dataset: DatasetArgument = None,
    date: DateOption = None,
    no_passengers: Annotated[bool, typer.Option("--no-passengers", help="Neither read nor model them.")] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every row that a warning is about.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Read a dataset, and say what was understood, what is assumed and what was left out."""
    from engine.importing.dataset import read_dataset
    from engine.importing.report import make_report

    with progress_bar() as progress:
        reading = read_dataset(dataset, parse_date(date), progress=progress, passengers=not no_passengers)
    report = make_report(reading, not no_passengers)
    if as_json:
        print_json(report.model_dump(mode="json"))
    else:
        _print_figures(report)
        _print_notes(report, everything)


def _print_figures(report: Report) -> None:
    out.print(report.name, style="bold", soft_wrap=True)
    out.print(f"{report.date:%A} {report.date}. {report.calendar_text()}", end="\n\n", soft_wrap=True)
    for what, figure, remark in report.figures():
        out.print(f"{what:<10} {figure:>10}  {remark}", soft_wrap=True)
    seats = Table("Category", "Trains", "Seats", "Seats are", box=box.SIMPLE_HEAD, pad_edge=False)
    seats.columns[1].justify = seats.columns[2].justify = "right"
    for entry in report.seats:
        seats.add_row(entry.category, f"{entry.trains:,}", entry.seats_text, entry.source_text)
    out.print(seats)


def _print_notes(report: Report, everything: bool) -> None:
    for note in report.notes:
        out.print(
            f"{'Warning' if note.warning else 'Note'}: {note.summary}", style="yellow" * note.warning, soft_wrap=True
        )
        shown = (
            note.details if everything or len(note.details) <= _LINES_OF_A_NOTE + 1 else note.details[:_LINES_OF_A_NOTE]
        )
        for line in shown:
            out.print(f"  {line}", soft_wrap=True)
        if len(shown) < len(note.details):
            out.print("  ... and more, which --all lists.")
    if not report.warnings:
        out.print("No warnings.")
