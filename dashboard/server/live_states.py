"""Real-time states on disk, each named by its content, so that a link to one keeps its meaning."""

import gzip
import hashlib
import json
import os
import re
import tempfile
import zlib
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from engine.clock import parse_time
from engine.errors import InputError
from engine.i18n import retold, speaking, tr
from engine.importing.realtime.history import followed
from engine.importing.realtime.reports import Reading, Reason
from engine.importing.realtime.snapshot import LiveState
from engine.network.timetable import Timetable
from engine.paths import home
from engine.scenario.actions import MOST_ACTIONS, Scenario

FORMAT = 2
# Format 1 named each reason by an English phrase.
_REASONS_OF_FORMAT_1 = {
    "trips that are added to the timetable or replace one": Reason.NOT_READ,
    "trips that the timetable does not have on that day": Reason.UNKNOWN_TRAIN,
    "earlier updates of a trip that has a later one": Reason.SUPERSEDED,
    "stops that are not on their trip, or out of order": Reason.UNKNOWN_STOP,
    "times more than two days off the schedule": Reason.ABSURD_TIME,
}
# How many each shelf holds; the longest unused go first. "kept" has uploads, and states with a what-if on top.
SHELVES = {"kept": 5000, "polled": 240}
_ID = re.compile(r"[0-9a-f]{20}")


def live_folder() -> Path:
    return home() / "live"


def state_after(before: Scenario | None, reading: Reading, timetable: Timetable) -> LiveState:
    """The snapshot added to what was reported `before` it. One that is older than that stands alone."""
    now = reading.timestamp - timetable.origin
    if before is None or before.date != timetable.date or parse_time(before.known_at or "0:00") > now:
        return LiveState.of(reading, timetable)
    room = max(0, MOST_ACTIONS - len(reading.reports))  # in a very large feed, the trains first reported give way
    before = before.model_copy(update={"observed": before.observed[-room:] if room else ()})
    return day_so_far(followed(before, reading, timetable), reading, timetable)


def day_so_far(reported: Scenario, last: Reading, timetable: Timetable) -> LiveState:
    return replace(LiveState.of(last, timetable), scenario=reported)


def store_state(state: LiveState, *, keep: bool) -> str:
    """Gives the state's id."""
    with speaking(None):  # the same state has the same id, whoever loads it
        unmatched = {reason: list(map(retold, names)) for reason, names in state.unmatched.items()}
    fields = {"format": FORMAT, "scenario": state.scenario.to_dict(), "unmatched": unmatched}
    content = json.dumps(vars(state) | fields).encode()
    state_id = hashlib.sha256(content).hexdigest()[:20]
    try:
        _shelve("kept" if keep else "polled", state_id, gzip.compress(content, mtime=0))
    except OSError as error:
        raise unwritable(error) from None
    return state_id


def stored_state(state_id: object, *, keep: bool = False) -> LiveState:
    """The id may come straight from a browser. `keep` saves the state from being pushed out by newer polls."""
    if not (isinstance(state_id, str) and _ID.fullmatch(state_id)):
        raise InputError(
            tr("The address names no usable live state. Remove it from the scenario, or copy the link again.")
        )
    for shelf in SHELVES:
        try:
            packed = (path := _path(shelf, state_id)).read_bytes()
            state = _unpack(state_id, packed)
        except (OSError, EOFError, zlib.error):
            continue
        with suppress(OSError):  # a state that can be read is still of use
            os.utime(path)
            if keep and shelf != "kept":
                _shelve("kept", state_id, packed)
        return state
    raise InputError(
        tr(
            "The live state that this scenario builds on is no longer on this server. Your what-ifs are "
            "kept: take a newer state, load its file again, or remove it from the scenario."
        )
    )


def unwritable(error: OSError) -> InputError:
    return InputError(
        tr("The live state cannot be stored: {reason}. Set TURNOUT_HOME to a writable folder.", reason=error.strerror)
    )


def write_whole(path: Path, content: bytes) -> None:
    """Other workers see the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        (draft := Path(folder) / "draft").write_bytes(content)
        draft.replace(path)


def _path(shelf: str, state_id: str) -> Path:
    return live_folder() / shelf / f"{state_id}.json.gz"


def _shelve(shelf: str, state_id: str, packed: bytes) -> None:
    write_whole(path := _path(shelf, state_id), packed)
    with suppress(FileNotFoundError):  # another worker is tidying too
        others = sorted(set(path.parent.glob("*.json.gz")) - {path}, key=lambda file: -file.stat().st_mtime_ns)
        for file in others[SHELVES[shelf] - 1 :]:
            file.unlink()


@lru_cache(maxsize=16)
def _unpack(state_id: str, packed: bytes) -> LiveState:
    content = gzip.decompress(packed)
    if not hashlib.sha256(content).hexdigest().startswith(state_id):
        raise OSError("not the state of that name")
    fields = json.loads(content)
    if (version := fields.pop("format")) == 1:
        fields["unmatched"] = {str(_REASONS_OF_FORMAT_1[why]): names for why, names in fields["unmatched"].items()}
    elif version != FORMAT:
        raise InputError(tr("The live state was stored by another version of Turnout. Load its file again."))
    return LiveState(**fields | {"scenario": Scenario.parse(fields["scenario"], tr("The live state"))})
