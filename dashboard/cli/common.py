"""What the commands share: arguments, loading with a progress bar, and output that treats data as text."""

import datetime as dt
import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.console import Console
from rich.text import Text

from engine.errors import InputError
from engine.i18n import tr
from engine.progress import Progress

if TYPE_CHECKING:
    from engine.network.dataset import Dataset
    from engine.preparing import Need

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class _TextConsole(Console):
    """Names from the data cannot steer the terminal."""

    def render_str(self, text: str, **options: Any) -> Text:
        return super().render_str(_CONTROL.sub("\ufffd", text), **options)


out = _TextConsole(markup=False, emoji=False, highlight=False)
err = _TextConsole(markup=False, emoji=False, highlight=False, stderr=True, soft_wrap=True)

DatasetArgument = Annotated[
    Path | None,
    typer.Argument(
        metavar="DATASET",
        envvar="TURNOUT_DATASET",
        show_default=False,
        help="A dataset or a bare GTFS feed, as a folder or a zip. Default: the built-in sample.",
    ),
]
DateOption = Annotated[str | None, typer.Option("--date", metavar="YYYY-MM-DD", help="The day to work on.")]
SeedOption = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")]


def parse_date(text: str | None) -> dt.date | None:
    try:
        return dt.date.fromisoformat(text) if text is not None else None
    except ValueError:
        raise InputError(f'--date "{text}" is not a date. Write it as YYYY-MM-DD, such as 2026-03-10.') from None


@contextmanager
def starting() -> Iterator[None]:
    """For imports, whose objects stay to the end. Searching them for garbage again and again is a fifth of a start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal; elsewhere a line for each step."""
    from rich.progress import BarColumn, TaskProgressColumn, TextColumn
    from rich.progress import Progress as Bars

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Bars(*columns, console=err, transient=True, disable=not err.is_terminal) as bars:
        task = bars.add_task("", total=1, visible=False)

        def show(step: str, share: float) -> None:
            if not err.is_terminal and step != bars.tasks[0].description:
                err.print(f"{step} ...")
            bars.update(task, description=step, completed=share, visible=True)

        yield show


def open_dataset(
    path: Path | None, date: str | None, *, passengers: bool = True, join_trips: bool | None = None
) -> "Dataset":
    from engine.importing.cache import cached_dataset

    with progress_bar() as progress:
        dataset = cached_dataset(
            path, parse_date(date), progress=progress, passengers=passengers, join_trips=join_trips
        )
    for warning in dataset.warnings:
        err.print(f"Warning: {warning}", style="yellow")
    return dataset


def prepare_searches(need: "Need") -> None:
    from engine.preparing import prepare

    prepare(need, lambda: err.print(tr("Preparing the route searches (slow only the first time) ...")))


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
