"""A recorded day: a folder or zip of GTFS-Realtime snapshots. Only one of them is in memory at a time."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import IO, NamedTuple, Protocol

from engine.errors import InputError
from engine.i18n import tr
from engine.importing.realtime.snapshot import LARGEST_BYTES, Snapshot, parse_snapshot
from engine.network.timetable import Timetable

MOST_SNAPSHOTS = 100_000
_UNREADABLE = (OSError, EOFError, RuntimeError, KeyError, zlib.error, zipfile.BadZipFile)


class _Opener(Protocol):
    def __call__(self, name: str, /) -> IO[bytes]: ...


class Entry(NamedTuple):
    timestamp: int  # POSIX
    name: str


@dataclass(frozen=True)
class Recording:
    path: Path
    entries: tuple[Entry, ...]  # in time order
    unreadable: tuple[str, ...]  # for each other file, what is wrong with it

    def date_in(self, timetable: Timetable) -> date:
        """The day to open the timetable on: that of the middle snapshot."""
        return Snapshot("", self.entries[len(self.entries) // 2].timestamp, ()).date_in(timetable)

    def snapshots(self, first: int = 0) -> Iterator[Snapshot]:
        with _opened(self.path) as (_, opener):
            for _, name in self.entries[first:]:
                yield _read(opener, name)


def read_recording(path: str | Path) -> Recording:
    """Snapshots go by the time in their header, whatever their names."""
    entries, unreadable = [], []
    with _opened(path := Path(path)) as (names, opener):
        if len(names) > MOST_SNAPSHOTS:
            raise InputError(
                tr("{path} has over {most} files. Keep one day's snapshots in it.", path=path, most=MOST_SNAPSHOTS)
            )
        for name in names:
            try:
                entries.append(Entry(_read(opener, name).timestamp, name))
            except InputError as fault:
                unreadable.append(str(fault))
    if not entries:
        raise InputError(
            tr("{path} holds no GTFS-Realtime snapshots. Give a folder or zip of trip updates (.pb).", path=path),
            unreadable[:3],
        )
    return Recording(path, tuple(sorted(entries)), tuple(unreadable))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[list[str], _Opener]]:
    if not path.exists():
        raise InputError(tr("{path} does not exist. Check the path.", path=path))
    if path.is_dir():
        names = [file.relative_to(path).as_posix() for file in path.rglob("*") if file.is_file()]
        yield _without_litter(names), lambda name: (path / name).open("rb")
    elif path.suffix.lower() == ".zip" or zipfile.is_zipfile(path):
        try:
            archive = zipfile.ZipFile(path)
        except _UNREADABLE:
            raise _damaged(str(path)) from None
        with archive:
            yield _without_litter([name for name in archive.namelist() if not name.endswith("/")]), archive.open
    else:
        yield [path.name], lambda _: path.open("rb")


def _without_litter(names: list[str]) -> list[str]:
    return sorted(name for name in names if not any(part.startswith((".", "__MACOSX")) for part in Path(name).parts))


def _read(opener: _Opener, name: str) -> Snapshot:
    try:
        with opener(name) as file:
            return parse_snapshot(file.read(LARGEST_BYTES + 1), name)
    except _UNREADABLE:
        raise _damaged(name) from None


def _damaged(name: str) -> InputError:
    return InputError(tr("{name} is damaged or cannot be read. Copy or pack it again.", name=name))
