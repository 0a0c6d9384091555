"""Writing a whole dataset, all at once or not at all."""

import re
import shutil
import uuid
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from engine.errors import InputError
from engine.i18n import mark, tr
from engine.importing.contents import LOAD_SOURCES, MANIFEST, Source, find_contents
from engine.importing.feed_files import FeedFiles
from engine.importing.files import File
from engine.importing.gtfs.schedule import read_schedule
from engine.importing.manifest import Manifest, read_manifest
from engine.importing.notes import Notes
from engine.importing.tables.text import as_utf8
from engine.importing.written_tables import capacity_rows, inert, passenger_rows
from engine.network.dataset import Dataset
from engine.progress import Progress, silent

UNPLACED = "unplaced.txt"
_OWN_FILE = re.compile(
    r"unplaced\.txt|dataset\.toml|load_sources\.json|gtfs[\w-]*\.zip|capacities\.csv|passengers\.csv(\.gz)?"
)
_STEP = mark("Writing the dataset")


def write_dataset(
    folder: str | Path,
    dataset: Dataset,
    source: Source,
    *,
    compress: bool = False,
    overwrite: bool = False,
    unplaced: Sequence[str] = (),
    progress: Progress = silent,
) -> None:
    """Write `dataset`, whose timetable was loaded from `source` (None: the sample), as a new folder.

    Name, seats, passengers and parameters are the dataset's own, so `dataclasses.replace` them first. `compress`
    writes passengers.csv.gz. `overwrite` replaces a folder that holds a dataset with modelled demand and nothing else.
    `unplaced` has a line for each count of passengers that is not in the dataset.
    """
    folder = Path(folder)
    check_destination(folder, overwrite)
    progress(_STEP, 0)
    contents = find_contents(source)
    schedule = read_schedule(contents.feeds, Notes(), silent)
    parameters = dataset.parameters.model_dump(mode="json", exclude_defaults=True)
    if "load_error" in dataset.parameters.model_fields_set:  # even at its default, it replaces the estimates' own
        parameters["load_error"] = dataset.parameters.load_error
    manifest = Manifest(
        name=dataset.name[:200], date=dataset.timetable.date, demand=dataset.demand, parameters=parameters
    )
    with _draft_of(folder) as draft:
        (draft / MANIFEST).write_text(manifest.as_toml(), "utf-8", newline="\n")
        if unplaced:
            (draft / UNPLACED).write_text("".join(f"{line}\n" for line in unplaced), "utf-8")
        if dataset.load_sources:
            (draft / LOAD_SOURCES).write_text(dataset.load_sources.model_dump_json(indent=1) + "\n", "utf-8")
        progress(_STEP, 0.4)
        _write_csv(capacity_rows(dataset, schedule, contents.capacities), draft / "capacities.csv")
        _write_csv(passenger_rows(dataset), draft / ("passengers.csv.gz" if compress else "passengers.csv"))
        for number, feed in enumerate(contents.feeds):
            progress(_STEP, 0.6 + 0.4 * number / len(contents.feeds))
            _write_feed(feed, draft / (f"gtfs-{feed.name}.zip" if number else "gtfs.zip"))


def check_destination(folder: Path, overwrite: bool = False) -> None:
    """Raises InputError if `write_dataset` would refuse the folder, which is better known before long work."""
    try:
        names = [entry.name for entry in folder.iterdir()] if folder.exists() else []
    except OSError as error:
        raise _unwritable(folder, error) from None
    if not names:
        return
    if not (overwrite and MANIFEST in names and all(map(_OWN_FILE.fullmatch, names))):
        raise InputError(
            tr("{folder} already holds files, which would be lost. Choose a new or empty folder.", folder=folder)
        )
    if read_manifest(File.at(folder / MANIFEST), Notes()).demand != "modelled":
        raise InputError(
            tr("{folder} holds booked passengers, which would be lost. Choose a new or empty folder.", folder=folder)
        )


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        tr(
            "{folder} cannot be written: {reason}. Choose a writable folder with room.",
            folder=folder,
            reason=error.strerror or error,
        )
    )


@contextmanager
def _draft_of(folder: Path) -> Iterator[Path]:
    """A hidden folder beside the destination, which takes its place if the block succeeds."""
    target = folder.resolve()
    draft, old = (target.with_name(f".{uuid.uuid4().hex}.{state}") for state in ("part", "old"))
    try:
        draft.mkdir(parents=True)
        yield draft
        if target == Path.cwd():  # swapping it would leave the user's shell in a deleted folder
            written = sorted((file.name for file in draft.iterdir()), key=MANIFEST.__eq__)
            for name in written:
                (draft / name).replace(target / name)
            for file in target.iterdir():
                if file.name not in written and _OWN_FILE.fullmatch(file.name):
                    file.unlink()
            return
        if target.exists():
            target.rename(old)
        try:
            draft.rename(target)
        except BaseException:
            if old.exists():
                old.rename(target)
            raise
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise _unwritable(folder, error) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _write_csv(rows: pl.DataFrame, path: Path) -> None:
    inert(rows).write_csv(path, compression="gzip" if path.suffix == ".gz" else "uncompressed")


def _write_feed(feed: FeedFiles, path: Path) -> None:
    files = {file.path.name: file for file in feed.credits} | {
        f"{name}.txt": file for name, file in feed.tables.items()
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in sorted(files.items()):
            content = file.read()
            if file not in feed.credits:
                content = as_utf8(content, name, Notes())
            entry = zipfile.ZipInfo(name)  # without the time, so that equal datasets are equal files
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=4)
