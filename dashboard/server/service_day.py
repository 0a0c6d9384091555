"""The day to which its feed has moved a polling server. All web workers read it from one file."""

import datetime as dt
import hashlib
import json
from contextlib import suppress
from pathlib import Path

from dashboard.server.live_states import live_folder, write_whole
from dashboard.server.settings import Settings

FORMAT = 1


def service_day(settings: Settings) -> dt.date | None:
    if settings.has_live_source:
        with suppress(OSError, ValueError, TypeError, KeyError):  # the next poll writes it anew
            if (fields := json.loads(_path(settings).read_bytes()))["format"] == FORMAT:
                return dt.date.fromisoformat(fields["date"])
    return settings.date


def move_to(settings: Settings, day: dt.date) -> None:
    write_whole(_path(settings), json.dumps({"format": FORMAT, "date": str(day)}).encode())


def _path(settings: Settings) -> Path:
    source = [settings.realtime_file or settings.realtime_url, settings.dataset, settings.date]
    return live_folder() / f"day-{hashlib.sha256(json.dumps(source, default=str).encode()).hexdigest()[:16]}.json"
