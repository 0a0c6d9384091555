"""The stored datasets. Beside its own files, each keeps the files it was made from and the report on them."""

import datetime as dt
import re
import shutil
import unicodedata
import uuid
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from cachetools import LRUCache
from pydantic import Field, ValidationError

from dashboard.pages.data.uploads import cannot_write, files_of, refuse_in_demo
from dashboard.server.datasets import DATASET_ID, dataset_source, get_dataset
from dashboard.server.memo import Memo
from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import in_every_language, language, tr
from engine.importing.cache import forget_datasets
from engine.importing.contents import LOAD_SOURCES, MANIFEST, find_contents
from engine.importing.dataset import read_dataset
from engine.importing.files import File
from engine.importing.manifest import read_manifest
from engine.importing.notes import Note, Notes
from engine.importing.report import Report, make_report
from engine.paths import home
from engine.validation import Value

ORIGINALS, _REPORT = ".originals", ".report.json"  # hidden, so that they are not read as part of the dataset

_reports: Memo[Report] = Memo(LRUCache(8))


class _KeptReport(Value):
    files: tuple[tuple[str, int, int], ...]  # as they were: the report no longer holds once one is edited
    report: Report
    notes_in: dict[str, tuple[Note, ...]] = Field(
        default_factory=dict
    )  # by language; older reports have only their own


@dataclass(frozen=True)
class Entry:
    id: str | None
    name: str
    date: dt.date | None
    remark: str


def entry_of(dataset_id: str | None) -> Entry:
    if not dataset_id:
        default = get_dataset(None)
        return Entry(None, default.name, default.timetable.date, tr("default"))
    try:
        file = stored_folder(dataset_id) / MANIFEST
        manifest = read_manifest(File.at(file) if file.exists() else None, Notes())
    except (InputError, OSError):
        return Entry(dataset_id, dataset_id, None, tr("cannot be read"))
    remark = {"modelled": tr("modelled demand"), "booked": tr("booked demand")}.get(manifest.demand or "", "")
    if manifest.demand == "modelled" and file.with_name(LOAD_SOURCES).exists():
        remark = tr("loads from counts")
    return Entry(dataset_id, manifest.name or dataset_id, manifest.date, remark)


def entries() -> list[Entry]:
    """The configured dataset, then the stored ones by name."""
    folders = [] if current_settings().demo else (home() / "datasets").glob("*")
    stored = [entry_of(folder.name) for folder in folders if DATASET_ID.fullmatch(folder.name) and folder.is_dir()]
    return [entry_of(None), *sorted(stored, key=lambda entry: (entry.name.casefold(), str(entry.date), entry.id))]


def stored_folder(dataset_id: str | None) -> Path:
    folder, _ = dataset_source(dataset_id)
    if not dataset_id or folder is None:
        raise InputError(tr("This dataset was named when the server was started, so it cannot be changed here."))
    return folder


def own_files(folder: Path) -> list[Path]:
    found = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path for path in found if not any(part.startswith(".") for part in path.relative_to(folder).parts))


def _stamps(folder: Path) -> tuple[tuple[str, int, int], ...]:
    return tuple((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in own_files(folder))


def _import_report(dataset_id: str | None) -> Report | None:
    """None unless the dataset was imported, and is still as it was then."""
    with suppress(OSError, ValidationError):
        if dataset_id:
            folder = stored_folder(dataset_id)
            kept = _KeptReport.model_validate_json((folder / _REPORT).read_bytes())
            if kept.files == _stamps(folder):
                return kept.report.model_copy(update={"notes": kept.notes_in.get(language(), kept.report.notes)})
    return None


def report_on(dataset_id: str | None) -> Report:
    """For an imported dataset, the report on the files that it came from, with all that was left out of them."""
    if report := _import_report(dataset_id):
        return report
    dataset, (path, _) = get_dataset(dataset_id), dataset_source(dataset_id)
    report = _reports.get((path, dataset.fingerprint), lambda: make_report(read_dataset(path, dataset.timetable.date)))

    return report.model_copy(update={"notes": tuple(note.retold() for note in report.notes)})


def unused_name(name: str) -> str:
    """The name itself, or with the first number that sets it apart from all other datasets."""
    taken = {entry.name.casefold() for entry in entries()}
    stem = re.sub(r" \(\d{1,3}\)$", "", name)[:94]
    names = chain([name], (f"{stem} ({number})" for number in count(2)))
    return next(name for name in names if name.casefold() not in taken)


def source_files(dataset_id: str | None) -> list[File]:
    """The files to begin with, to make another dataset like this one."""
    if _import_report(dataset_id) and (originals := files_of(stored_folder(dataset_id) / ORIGINALS)):
        return originals
    return find_contents(dataset_source(dataset_id)[0]).files


def shelve(draft: Path, report: Report) -> str:
    """Make a finished folder a stored dataset, in one step. Returns its id."""
    words = re.findall(
        "[a-z0-9]+", unicodedata.normalize("NFKD", report.name.casefold()).encode("ascii", "ignore").decode()
    )
    # An id is never used again, so a saved link cannot come to mean another dataset.
    dataset_id = "-".join(filter(None, ("-".join(words)[:40].strip("-"), uuid.uuid4().hex[:6])))
    notes_in = in_every_language(lambda: tuple(note.retold() for note in report.notes))
    kept = _KeptReport(files=_stamps(draft), report=report, notes_in=notes_in)
    (draft / _REPORT).write_text(kept.model_dump_json(), "utf-8")
    (home() / "datasets").mkdir(exist_ok=True)
    draft.rename(home() / "datasets" / dataset_id)
    return dataset_id


def delete(dataset_id: str | None) -> None:
    refuse_in_demo()
    folder = stored_folder(dataset_id)
    try:
        gone = folder.rename(folder.with_name(f".{uuid.uuid4().hex}.old"))  # nobody may find half a dataset
        if gone.is_symlink():
            gone.unlink()
    except OSError as error:
        raise cannot_write(error) from None
    shutil.rmtree(gone, ignore_errors=True)
    forget_datasets()
