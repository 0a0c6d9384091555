"""The closed steps of shifts, on disk. Each is named by its content and names the step before it.

So one short id stands for a whole shift, keeps its meaning, and shares its first steps with every branch.
"""

import gzip
import hashlib
import json
import os
import re
import threading
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cachetools import LRUCache

from dashboard.server.live_states import write_whole
from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import tr
from engine.paths import home
from engine.scenario.actions import Step

FORMAT = 1
MOST_BYTES, MOST_BYTES_IN_A_DEMO = 500_000_000, 20_000_000  # the longest unused go first
_BLOCK = 4096  # the least that a file takes
_ID = re.compile(r"[0-9a-f]{20}")


class Stored(NamedTuple):
    """Oldest first. Each id stands for the shift up to its step."""

    ids: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()

    @property
    def id(self) -> str | None:
        return self.ids[-1] if self.ids else None

    def first(self, count: int) -> "Stored":
        return Stored(self.ids[:count], self.steps[:count])


_read: LRUCache[Path, Stored] = LRUCache(32)
_lock = threading.Lock()


def shift_folder() -> Path:
    """A demo's visitors never push out anyone's real shift."""
    return home() / ("demo-shifts" if current_settings().demo else "shifts")


def store_steps(before: Stored, steps: Iterable[Step]) -> Stored:
    shift = before
    try:
        for step in steps:
            fields = {"format": FORMAT, "before": shift.id, "step": step.model_dump(mode="json", exclude_defaults=True)}
            content = json.dumps(fields).encode()
            step_id = hashlib.sha256(content).hexdigest()[:20]
            write_whole(_path(step_id), gzip.compress(content, mtime=0))
            shift = Stored((*shift.ids, step_id), (*shift.steps, step))
    except OSError as error:
        raise InputError(
            tr("The shift cannot be stored: {cause}. Set TURNOUT_HOME to a writable folder.", cause=error.strerror)
        ) from None
    if shift is not before:
        mark_used(shift)
        _tidy(shift)
    return _remembered(shift)


def stored_shift(shift_id: object) -> Stored:
    """The id may come straight from a browser. None is the shift without steps."""
    missing: list[tuple[str, Step]] = []
    known = Stored()
    while shift_id is not None:
        if not (isinstance(shift_id, str) and _ID.fullmatch(shift_id)):
            raise InputError(tr("The address names no usable shift. Copy the link again, or load the shift's file."))
        with _lock:
            if found := _read.get(_path(shift_id)):
                known = found
                break
        before, step = _read_step(shift_id)
        missing.insert(0, (shift_id, step))
        shift_id = before
    ids, steps = (step_id for step_id, _ in missing), (step for _, step in missing)
    return _remembered(Stored((*known.ids, *ids), (*known.steps, *steps)))


def mark_used(shift: Stored) -> None:
    """The first step last, so that a shift which is pushed out loses its end before its beginning."""
    for step_id in reversed(shift.ids):
        with suppress(OSError):
            os.utime(_path(step_id))


def _path(step_id: str) -> Path:
    return shift_folder() / f"{step_id}.json.gz"


def _remembered(shift: Stored) -> Stored:
    if shift.id:
        with _lock:
            _read[_path(shift.id)] = shift
    return shift


def _read_step(step_id: str) -> tuple[str | None, Step]:
    content = b""
    with suppress(OSError, EOFError, zlib.error):
        content = gzip.decompress(_path(step_id).read_bytes())
    if not (content and hashlib.sha256(content).hexdigest().startswith(step_id)):
        raise InputError(tr("This shift is not on this server, or no longer. Load its saved file, or start again."))
    fields = json.loads(content)
    if fields["format"] != FORMAT:
        raise InputError(tr("This shift was stored by a newer Turnout. Upgrade to open it."))
    return fields["before"], Step.parse(fields["step"], tr("A step of the shift"))


def _tidy(in_use: Stored) -> None:
    room = MOST_BYTES_IN_A_DEMO if current_settings().demo else MOST_BYTES
    spared = {_path(step_id).name for step_id in in_use.ids}
    with suppress(FileNotFoundError), os.scandir(shift_folder()) as entries:  # another worker is tidying too
        for file in sorted((e for e in entries if e.name.endswith(".gz")), key=lambda e: -e.stat().st_mtime_ns):
            room -= max(_BLOCK, file.stat().st_size)
            if room < 0 and file.name not in spared:
                Path(file.path).unlink()
