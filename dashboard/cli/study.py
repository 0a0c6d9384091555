"""`turnout study`."""

import pickle
import signal
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import common
from dashboard.cli.common import DatasetArgument, DateOption, SeedOption, err, open_dataset
from dashboard.server.logs import start_logging
from engine.errors import InputError

if TYPE_CHECKING:
    from dashboard.report.folder import StudyFolder

_INTERRUPTED = 130


def study(
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write. A study in it is continued.")],
    dataset: DatasetArgument = None,
    date: DateOption = None,
    count: Annotated[int | None, typer.Option(min=1, help="Only this many trains, drawn by the seed.")] = None,
    seed: SeedOption = 0,
    scale: Annotated[
        float, typer.Option(metavar="FACTOR", help="Solve each case again at this much demand; 1 skips that.")
    ] = 1.2,
    min_load: Annotated[float, typer.Option(min=0, help="Cancel the trains that reach this share of seats.")] = 0.65,
    gap: Annotated[float, typer.Option(help="ILPs stop once proven to be this close to their best.")] = 0.001,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", max=600, help="For one method on one case.")] = 10,
    processes: Annotated[
        int | None, typer.Option(min=1, max=256, help="Cases to solve at once.", show_default="one a core")
    ] = None,
    restart: Annotated[bool, typer.Option("--restart", help="Replace the study that is in the folder.")] = False,
) -> None:
    """Cancel busy trains one at a time with every method, and write a table and a report."""
    from dashboard.report.folder import StudyFolder
    from dashboard.server.settings import Settings, configure
    from engine.study.cases import Design, study_cases

    design = Design.parse({"seed": seed, "scale": scale, "gap": gap, "time_limit": time_limit}, "The options")
    configure(Settings.from_environment(job_processes=processes, time_limit=max(time_limit, 1)))
    start_logging()
    loaded = open_dataset(dataset, date)
    loaded.parameters.updated({"demand_factor": loaded.parameters.demand_factor * scale}, "--scale")
    cases = study_cases(loaded, min_load, seed)[:count]
    if not cases:
        fullest = loaded.peak_load.max(initial=0)
        raise InputError(f"No train reaches {min_load:.0%} load; the fullest has {fullest:.0%}. Lower --min-load.")
    if count and count > len(cases):
        err.print(f"Warning: only {len(cases)} trains reach {min_load:.0%} load.", style="yellow")

    folder = StudyFolder(out, loaded, design, dataset)
    with folder.opened(restart=restart):
        cases = folder.with_older(cases)[:count]
        if note := folder.version_note():
            err.print(note, style="yellow")
        finished = _solve(folder, cases)
        rows = folder.rows(cases)
        folder.publish(rows, len(cases), min_load)
    solved = len({row["trip_id"] for row in rows if "error" not in row})
    common.out.print(f"{solved} of {len(cases)} cases solved.\n{folder.table}\n{folder.report}", soft_wrap=True)
    if solved < len(cases):
        err.print("Run the same command again to solve the rest.")
    if not finished or not solved:
        raise typer.Exit(1 if finished else _INTERRUPTED)


def _solve(folder: "StudyFolder", cases: Sequence[str]) -> bool:
    """Solve the cases that the folder lacks. False if the user interrupts."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    from dashboard.server.jobs.outcomes import Outcome
    from dashboard.server.jobs.sweep import run_cases
    from engine.study.cases import portable, study_case

    succeeded = folder.journal.succeeded()
    waiting = [case for case in cases if case not in succeeded]
    total, done = len(cases), len(cases) - len(waiting)
    if done:
        err.print(f"Continuing: {done} of {total} cases are solved already.")
    columns = TextColumn("Cancelling trains"), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    bar = Progress(*columns, console=err, transient=True, disable=not err.is_terminal, speed_estimate_period=300)
    task = bar.add_task("", total=total, completed=done)

    def record(outcome: Outcome) -> None:
        nonlocal done
        folder.journal.add(outcome)
        done += 1
        bar.advance(task)
        if outcome.error:
            err.print(f"Warning: case {outcome.case!r} failed. {outcome.error}", style="yellow")
        if not err.is_terminal and 20 * done // total > 20 * (done - 1) // total:
            err.print(f"{done} of {total} cases")

    work = pickle.dumps(partial(study_case, portable(folder.dataset), folder.design))
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with bar:
            run_cases(work, waiting, record, note=lambda text: err.print(text or "A worker has come."))
    except KeyboardInterrupt:
        return False
    finally:
        signal.signal(signal.SIGTERM, before)
    return True
