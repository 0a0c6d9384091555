"""The server's own live state, from the operator's file or URL.

Open desks ask for it. Whichever worker finds it due, and gets the lock, reads the source; the others don't wait.
"""

import datetime as dt
import hashlib
import json
import logging
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from filelock import FileLock, Timeout

from dashboard.server.live_fetch import FeedBusyError, fetch_feed
from dashboard.server.live_states import live_folder, state_after, store_state, stored_state, unwritable, write_whole
from dashboard.server.service_day import move_to
from dashboard.server.settings import Settings
from engine.clock import DAY
from engine.errors import InputError
from engine.i18n import in_every_language, language, speaking
from engine.importing.dataset import load_dataset
from engine.importing.realtime.snapshot import Snapshot, live_state, parse_snapshot, read_snapshot
from engine.network.dataset import Dataset
from engine.scenario.actions import Scenario

log = logging.getLogger("turnout.live")
FORMAT = 1
FIRST_PAUSE, LONGEST_OWN_PAUSE = 60, 900  # seconds, doubling, for a busy feed that does not say how long to wait


@dataclass(frozen=True)
class Feed:
    """How the source stands."""

    state_id: str | None = None  # the last good state
    timestamp: int = 0  # of that state
    asked_at: float = 0
    failure: str | None = None  # of the last attempt
    pause: float = 0  # seconds for which the source then wanted to be left alone
    failure_in: dict[str, str] = field(default_factory=dict, compare=False)  # by language


def on_snapshot_day(settings: Settings) -> Settings:
    """A real-time file decides the day, unless the operator does. Raises InputError if the file cannot be used."""
    if not settings.realtime_file:
        return settings
    snapshot = read_snapshot(settings.realtime_file)
    timetable = load_dataset(settings.dataset, settings.date, passengers=False).timetable
    if not settings.date:
        return settings.model_copy(update={"date": snapshot.date_in(timetable)})
    live_state(snapshot, timetable)
    return settings


def current_feed(settings: Settings, dataset: Dataset) -> Feed:
    feed = _polled_if_due(settings, dataset)
    return replace(feed, failure=feed.failure and feed.failure_in.get(language(), feed.failure))


def _polled_if_due(settings: Settings, dataset: Dataset) -> Feed:
    source = [str(settings.realtime_file or settings.realtime_url), dataset.fingerprint, str(dataset.timetable.date)]
    path = live_folder() / f"feed-{hashlib.sha256(json.dumps(source).encode()).hexdigest()[:16]}.json"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(live_folder() / "feed.lock", timeout=0):
            feed = _read(path)
            if not 0 <= time.time() - feed.asked_at < max(settings.realtime_interval, feed.pause):
                with speaking(None):  # the state and the log are for everyone
                    feed = replace(_poll(settings, dataset, feed), asked_at=time.time())
                write_whole(path, json.dumps({"format": FORMAT} | asdict(feed)).encode())
            return feed
    except Timeout:
        return _read(path)
    except OSError as error:
        return replace(_read(path), failure=str(unwritable(error)), failure_in={})


def _read(path: Path) -> Feed:
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):  # the next poll writes it anew
        fields = json.loads(path.read_bytes())
        if fields.pop("format") == FORMAT:
            return Feed(**fields)
    return Feed()


def _poll(settings: Settings, dataset: Dataset, last: Feed) -> Feed:
    try:
        file = settings.realtime_file
        snapshot = read_snapshot(file) if file else parse_snapshot(fetch_feed(settings))
        if not file and snapshot.timestamp < last.timestamp:  # from a cache that lags behind
            return replace(last, failure=None, pause=0)
        if (day := _next_day(snapshot, dataset)) is not None:
            load_dataset(settings.dataset, day, passengers=False)  # a timetable that has run out is a failure
            move_to(settings, day)
            log.info("The feed has moved on to %s.", day)
            return last
        state = state_after(_reported(last), snapshot.on(dataset.timetable), dataset.timetable)
        is_same = snapshot.timestamp == last.timestamp and state.scenario == _reported(last)
        return Feed(last.state_id if is_same else store_state(state, keep=False), snapshot.timestamp)
    except InputError as error:
        if str(error) != last.failure:
            log.warning("The live state was not updated: %s", error)
        pause = _pause(error, max(last.pause, settings.realtime_interval))
        return replace(last, failure=str(error), failure_in=in_every_language(error.__str__), pause=pause)


def _reported(last: Feed) -> Scenario | None:
    with suppress(InputError):
        return stored_state(last.state_id).scenario
    return None


def _next_day(snapshot: Snapshot, dataset: Dataset) -> dt.date | None:
    """A later day needs this machine's clock to agree, unless it is the very next: a feed's own may be wrong."""
    days = ((day := snapshot.date_in(dataset.timetable)) - dataset.timetable.date).days
    return day if days == 1 or (days > 1 and abs(snapshot.timestamp - time.time()) < DAY) else None


def _pause(error: InputError, last_wait: float) -> float:
    if not isinstance(error, FeedBusyError):
        return 0
    return min(max(FIRST_PAUSE, 2 * last_wait), LONGEST_OWN_PAUSE) if error.seconds is None else error.seconds
