"""The recorded days that the desk can play: the operator's or the sample's, and those that were uploaded."""

import hashlib
import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from dashboard.server.live_states import live_folder, unwritable, write_whole
from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.realtime.recording import Recording, read_recording
from engine.paths import sample_afternoon

OWN = "server"
MOST_UPLOADS = 5
_ID = re.compile(r"[0-9a-f]{20}")


def own_recording() -> Path | None:
    """For the configured dataset."""
    settings = current_settings()
    return settings.recording or (None if settings.dataset else sample_afternoon())


def store_recording(content: bytes, name: str) -> str:
    """Gives its id. The oldest uploads make room."""
    path = _path(hashlib.sha256(content).hexdigest()[:20])
    try:
        write_whole(path, content)
    except OSError as error:
        raise unwritable(error) from None
    try:
        stored_recording(path.stem)
    except InputError as error:
        path.unlink(missing_ok=True)
        raise InputError(str(error).replace(str(path), name)) from None
    with suppress(FileNotFoundError):  # another worker is tidying too
        for old in sorted(path.parent.glob("*.zip"), key=lambda file: -file.stat().st_mtime_ns)[MOST_UPLOADS:]:
            old.unlink()
    return path.stem


def stored_recording(name: object) -> Recording:
    """The name may come straight from a browser."""
    path = own_recording() if name == OWN else _path(name) if isinstance(name, str) and _ID.fullmatch(name) else None
    if path is None or not path.exists():
        raise InputError(tr("This recorded day is not on this server, or no longer. Load its zip file again."))
    return _indexed(path, path.stat().st_mtime_ns)


def _path(recording_id: str) -> Path:
    return live_folder() / "recordings" / f"{recording_id}.zip"


@lru_cache(maxsize=4)
def _indexed(path: Path, _changed_at: int) -> Recording:
    return read_recording(path)
