"""Datasets that were read before, kept on disk by their content. Whatever fails here only costs time."""

import datetime as dt
import hashlib
import io
import logging
import pickle
import shutil
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.errors import InputError
from engine.i18n import CATALOGUES, language
from engine.importing.contents import Contents, find_contents
from engine.importing.notes import Notes
from engine.network.dataset import Dataset
from engine.paths import home
from engine.progress import Progress, silent
from engine.version import engine_version

MOST_KEPT, MOST_BYTES = 24, 2**30
_MAGIC = b"turnout dataset 1\n"
_ABANDONED_SECONDS = 3600
_log = logging.getLogger(__name__)


class _Entry(NamedTuple):
    dataset: Dataset
    today: dt.date | None  # where no date is given, the one that is chosen depends on the day of asking


def cached_dataset(
    path: Path | None = None,
    date: dt.date | None = None,
    *,
    progress: Progress = silent,
    passengers: bool = True,
    join_trips: bool | None = None,
) -> Dataset:
    """What `load_dataset` gives, warnings included, without reading the same files with the same code twice."""
    contents, asked_at = find_contents(path), time.time()
    key = _key(contents, date, passengers, join_trips)
    if key and (kept := _fetch(key)) and kept.today in (None, _day(kept.dataset, asked_at)):
        return kept.dataset

    from engine.importing.dataset import load_dataset  # here, as the readers take longer to import than a hit takes
    from engine.importing.manifest import read_manifest

    dataset = load_dataset(contents, date, progress=progress, passengers=passengers, join_trips=join_trips)
    try:
        dated = date or read_manifest(contents.manifest, Notes()).date
        if key and key == _key(find_contents(path), date, passengers, join_trips):  # not edited while it was read
            _store(key, _Entry(dataset, None if dated else _day(dataset, asked_at)))
    except (OSError, InputError) as error:
        _log.debug("The dataset is not cached: %s", error)
    return dataset


def forget_datasets() -> None:
    """So that the bookings of a deleted dataset do not live on here."""
    shutil.rmtree(_folder(), ignore_errors=True)


def _folder() -> Path:
    return home() / "cache" / "datasets"


def _day(dataset: Dataset, moment: float) -> dt.date:
    return dt.datetime.fromtimestamp(moment, dataset.timetable.zone).date()


def _key(contents: Contents, *request: object) -> str | None:
    """None if a file cannot be read: the reader says so, if it needs that file."""
    try:
        files = [(file.name, hashlib.sha256(file.stored()).digest()) for file in contents.files]
    except InputError:
        return None
    libraries = sorted({found.name for folder in sys.path for found in Path(folder).glob("*.dist-info")})
    wording = [file.read_bytes() for file in CATALOGUES.glob(f"{language()}.po")]
    reader = engine_version(), sys.version, libraries, wording
    return hashlib.sha256(repr((reader, request, contents.name, contents.notes, files)).encode()).hexdigest()


def _checksum(key: str, content: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(content)
    return _MAGIC + digest.digest()


def _fetch(key: str) -> _Entry | None:
    file, head = _folder() / f"{key}.bin", len(_checksum(key, b""))
    try:
        stored = memoryview(file.read_bytes())
    except OSError:
        return None
    if stored[:head] != _checksum(key, stored[head:]):  # a damaged pickle may well load, with other numbers in it
        return None
    with suppress(OSError):
        file.touch()  # the least recently used go first
    return pickle.loads(stored[head:])


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Numpy would restore a copy of each dtype, and takes its fast paths only for the originals."""
        return (np.dtype, (value.str,)) if isinstance(value, np.dtype) and value.kind in "biuf" else NotImplemented


def _store(key: str, entry: _Entry) -> None:
    _folder().mkdir(parents=True, exist_ok=True, mode=0o700)
    _ = entry.dataset.timetable.stations.within_a_walk  # worked out now, it is kept too
    _Pickler(buffer := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(entry)
    draft = _folder() / f"{uuid.uuid4().hex}.part"
    try:
        with draft.open("wb") as file:
            file.writelines((_checksum(key, buffer.getbuffer()), buffer.getbuffer()))
        draft.replace(draft.with_name(f"{key}.bin"))
    finally:
        draft.unlink(missing_ok=True)
    _tidy()


def _tidy() -> None:
    files, kept, size = {}, 0, 0
    for file in _folder().iterdir():
        with suppress(OSError):  # another process may be tidying too
            files[file] = file.stat()
    for file, status in sorted(files.items(), key=lambda found: -found[1].st_mtime_ns):
        if file.suffix == ".bin":
            kept, size = kept + 1, size + status.st_size
            unwanted = kept > MOST_KEPT or size > MOST_BYTES
        else:
            unwanted = status.st_mtime < time.time() - _ABANDONED_SECONDS
        if unwanted:
            with suppress(OSError):
                file.unlink()
