"""What a snapshot comes to on a timetable: a report for each run, and what had to be set aside."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum, auto
from typing import NamedTuple

from engine.i18n import mark, tr
from engine.scenario.actions import Observed


class Reason(StrEnum):
    """Stored states hold these names."""

    UNKNOWN_TRAIN = auto()
    NO_RUN_NEAR = auto()
    SEVERAL_TRAINS = auto()
    SUPERSEDED = auto()
    CONTRADICTED = auto()
    UNKNOWN_STOP = auto()
    ABSURD_TIME = auto()
    INCOMPLETE = auto()
    ALERT = auto()
    NOT_READ = auto()  # only in states of the first format


_SENTENCES = {
    Reason.UNKNOWN_TRAIN: mark("Not applied, unknown train ({count}): {names}"),
    Reason.NO_RUN_NEAR: mark("Not applied, no run near that time ({count}): {names}"),
    Reason.SEVERAL_TRAINS: mark("Not applied, fits several trains ({count}): {names}"),
    Reason.SUPERSEDED: mark("Not applied, a later update wins ({count}): {names}"),
    Reason.CONTRADICTED: mark("Not applied, worse news of the train wins ({count}): {names}"),
    Reason.UNKNOWN_STOP: mark("Not applied, stop off the way or out of order ({count}): {names}"),
    Reason.ABSURD_TIME: mark("Not applied, impossible time ({count}): {names}"),
    Reason.INCOMPLETE: mark("Not applied, stops or times unusable ({count}): {names}"),
    Reason.ALERT: mark("Not applied, no-service alert for no single train ({count}): {names}"),
    Reason.NOT_READ: mark("Not applied, added or replacing train ({count}): {names}"),
}
_NAMES_SHOWN, _ALERTS_SHOWN = 3, 20  # each alert needs a decision


def explain(reason: Reason, names: list[str]) -> str:
    distinct = list(dict.fromkeys(names))
    shown = distinct[: _ALERTS_SHOWN if reason == Reason.ALERT else _NAMES_SHOWN]
    return tr(_SENTENCES[reason], count=len(names), names="; ".join(shown + ["…"] * (len(distinct) > len(shown))))


class SetAside(NamedTuple):
    reason: Reason
    name: str  # the train, and the stop or value if only that was set aside


class Occupancy(NamedTuple):
    call: int  # of the run, from 0: the figure is for the section that leaves it
    status: str | None  # the specification's name, such as "FEW_SEATS_AVAILABLE"
    percentage: int | None  # of seats and standing places together
    at: int  # POSIX
    measured: bool  # by the vehicle; else a trip update's prediction


@dataclass(frozen=True)
class RunReport:
    """All that one snapshot says of a run. A punctual run has one too."""

    observed: Observed
    run: int | None  # None for a train that the timetable lacks
    at: int  # POSIX: the update's own time, else the snapshot's
    timed_from: int | None = None  # the first call with a time from the feed; earlier ones are inferred
    has_run: bool = False  # the feed has measured it on its way
    occupancy: tuple[Occupancy, ...] = ()
    given_from: int | None = None  # the first call with a time of its own, rather than the delay of the whole trip

    @property
    def key(self) -> tuple[str, date | None]:
        """The same in every snapshot, whichever day the timetable is open on."""
        return self.observed.trip_id, self.observed.service_date


@dataclass(frozen=True)
class Reading:
    timestamp: int  # POSIX
    updates: int  # trip updates in the snapshot
    matched: int  # those that found their train
    reports: tuple[RunReport, ...]  # at most one for each run
    set_aside: tuple[SetAside, ...]
