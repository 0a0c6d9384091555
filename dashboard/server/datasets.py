"""The datasets that a server offers, each loaded once in a process and again when its files change."""

import datetime as dt
import re
from contextlib import suppress
from pathlib import Path

from cachetools import LRUCache

from dashboard.server.memo import Memo
from dashboard.server.service_day import service_day
from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.cache import cached_dataset
from engine.network.dataset import Dataset
from engine.paths import home, sample_folder
from engine.progress import Progress, silent

DATASET_ID = re.compile(r"\w[\w.-]{0,99}")
_MOST_FILES = 500  # a dataset has a few dozen; don't walk a whole disk that was named by mistake

_configured: Memo[Dataset] = Memo(LRUCache(1))
_left_behind: Memo[Dataset] = Memo(LRUCache(1))
_stored: Memo[Dataset] = Memo(LRUCache(3))


def get_dataset(dataset_id: str | None, progress: Progress = silent) -> Dataset:
    """A stored dataset, or for None the configured one. Raises InputError if it is missing or cannot be read."""
    path, date = dataset_source(dataset_id)
    return dataset_at(path, date, progress, _stored if dataset_id else _configured)


def as_it_was(dataset: Dataset, dataset_id: str | None, date: dt.date | None) -> Dataset:
    """When a polling server moves on a day, the desks that are open can finish the day before."""
    if dataset_id or date != dataset.timetable.date - dt.timedelta(1):
        return dataset
    settings = current_settings()
    return dataset if service_day(settings) == settings.date else dataset_at(settings.dataset, date, memo=_left_behind)


def dataset_source(dataset_id: str | None) -> tuple[Path | None, dt.date | None]:
    """What to pass to `load_dataset` for this id, which may come straight from a browser."""
    settings = current_settings()
    if not dataset_id:
        return settings.dataset, service_day(settings)
    if settings.demo:
        raise InputError(tr("This is a demo with a single dataset. Open the start page to use it."))
    if isinstance(dataset_id, str) and DATASET_ID.fullmatch(dataset_id):
        with suppress(OSError):
            if (folder := home() / "datasets" / dataset_id).is_dir():
                return folder, None
    raise InputError(
        tr('There is no stored dataset "{name}". Choose one on the Data page.', name=str(dataset_id)[:100])
    )


def dataset_at(
    path: Path | None, date: dt.date | None, progress: Progress = silent, memo: Memo[Dataset] = _configured
) -> Dataset:
    stamp = _stamp(path or sample_folder())

    def load() -> Dataset:
        memo.forget(lambda key: key[0] == path and key[2] != stamp)
        return cached_dataset(path, date, progress=progress)

    return memo.get((path, date, stamp), load)


def _stamp(path: Path) -> frozenset[tuple[str, int, int, int]]:
    """Changes whenever a file of the dataset is written, replaced, added or removed."""
    found: set[tuple[str, int, int, int]] = set()
    waiting, own_files = [path], home()
    while waiting and len(found) + len(waiting) < _MOST_FILES:
        entry = waiting.pop()
        with suppress(OSError):  # loading says what is wrong with a missing or unreadable file
            if not entry.is_dir():
                status = entry.stat()
                found.add((str(entry), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
            elif entry == path or not (entry.is_symlink() or entry.absolute() == own_files.absolute()):
                waiting += sorted(child for child in entry.iterdir() if _may_be_data(child))
    return frozenset(found)


def _may_be_data(path: Path) -> bool:
    return not path.name.startswith(".") and path.suffix not in (".log", ".out", ".pid")
