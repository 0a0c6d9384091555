"""A scenario as the desk lists it. The sentences are those of engine/scenario/wording.py."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from dashboard.pages.desk.address import train_key
from dashboard.pages.desk.case import LIVE, Case
from dashboard.pages.desk.setting_fields import FIELDS
from engine.errors import InputError
from engine.scenario.actions import ACTION_LISTS
from engine.scenario.wording import Words, action_words, live_words

SYMBOLS = {
    LIVE: "broadcast",
    "cancel": "ban",
    "delay": "clock",
    "skip": "map-pin-off",
    "close": "barrier-block",
    "extra_seats": "armchair",
    "extra_stop": "map-pin-plus",
    "relief": "train",
    "extra_train": "bus",
}


class Entry(NamedTuple):
    words: Words
    symbol: str
    list_name: str
    place: int = 0  # in that list
    train: str | None = None  # the key of a train to select


def entries(case: Case) -> list[Entry]:
    """The what-ifs, then the live state as one. Also those that don't fit, so that they can be removed."""
    timetable, found = case.dataset.timetable, []
    with suppress(InputError):
        timetable = case.problem.scheduled  # which has the extra trains and stops
    extra_run = case.dataset.timetable.run_count
    for name in (name for name in ACTION_LISTS.values() if name in SYMBOLS):
        for place, action in enumerate(getattr(case.scenario, name)):
            try:
                words, symbol = action_words(timetable, action), SYMBOLS[name]
            except InputError:
                subject = getattr(action, "trip_id", None) or getattr(action, "name", "Closure")
                words, symbol = (
                    Words(subject, f"({name.replace('_', ' ')}) does not fit this timetable"),
                    "alert-triangle",
                )
            run = words.run
            if name in ("relief", "extra_train"):
                run, extra_run = extra_run if extra_run < timetable.run_count else None, extra_run + 1
            found.append(Entry(words, symbol, name, place, None if run is None else train_key(timetable, run)))
    if case.scenario.observed:
        found.append(Entry(live_words(case.scenario), SYMBOLS[LIVE], LIVE))
    return found


def describe_parameters(changed: Mapping[str, Any]) -> str:
    return "; ".join(FIELDS[name].describe(value) if name in FIELDS else name for name, value in changed.items())
