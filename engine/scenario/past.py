"""The day as the closed steps of a shift leave it: a value that never changes, kept by the steps that made it."""

import hashlib
import threading
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from engine.network.dataset import Dataset
from engine.parameters import Parameters
from engine.scenario.actions import Step
from engine.scenario.additions import Day
from engine.scenario.running import Running
from engine.scenario.travellers import Travellers

_KEPT = 6  # for each dataset; one may hold a timetable and its graph


class StepFigures(NamedTuple):
    """Of the journeys that closed a step. From `passengers` to `delayed` they count people."""

    known_at: int
    groups: int
    passengers: int  # affected
    hit_again: int  # those of them whom an earlier step affected too
    waited: int  # those of these who had no journey
    no_journey: int
    left_behind: int
    late: int  # arrive over `late_after_min` after their first plan
    delayed: int  # keep their route and arrive later
    added_minutes: float
    reported_cancelled: tuple[int, ...]  # runs, newly
    reported_running: tuple[int, ...]  # those that had been reported cancelled


@dataclass(frozen=True, eq=False)
class Past:
    """It holds no dataset."""

    key: str
    steps: tuple[Step, ...]  # with ids for names
    figures: tuple[StepFigures, ...]
    parameters: Parameters  # of the last step
    day: Day  # as scheduled, with the added runs, and with the seats and plans as they now are
    travellers: Travellers
    running: Running
    crowding_change: float  # all crowding now, minus all crowding as first planned
    added_minutes: float  # of all journeys, against the first plans
    waiting: int  # passengers without a journey

    @property
    def known_at(self) -> int:
        return self.figures[-1].known_at


def key_after(key: str, step: Step) -> str:
    """Names the closed steps up to this one. That of no steps is empty."""
    return hashlib.sha256((key + step.digest).encode()).hexdigest()[:32]


def keys_of(steps: tuple[Step, ...]) -> list[str]:
    """The key after each step."""
    return list(accumulate(steps, key_after, initial=""))[1:]


_kept: WeakKeyDictionary[Dataset, LRUCache[str, Past]] = WeakKeyDictionary()
_lock = threading.Lock()


def remember(dataset: Dataset, past: Past, *spellings: str) -> None:
    """`spellings` are the keys of the same steps written otherwise."""
    with _lock:
        for key in {past.key, *spellings}:
            _kept.setdefault(dataset, LRUCache(_KEPT))[key] = past


def recall(dataset: Dataset, keys: list[str]) -> Past | None:
    """The last of these that is kept."""
    with _lock:
        kept = _kept.setdefault(dataset, LRUCache(_KEPT))
        return next((kept[key] for key in reversed(keys) if key in kept), None)
