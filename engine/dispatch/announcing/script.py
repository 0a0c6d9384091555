"""The words of an announcement: what has happened, who takes what, and why. It holds names and times, no language."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from engine.formats import capital
from engine.i18n import listing, tr, trn


class Train(NamedTuple):
    name: str  # "ICE 571"; or its category, if it has no number that a passenger would know
    has_number: bool
    terminus: str

    def __str__(self) -> str:
        return (
            self.name
            if self.has_number
            else tr("the {category} to {station}", category=self.name, station=self.terminus)
        )

    def with_terminus(self) -> str:
        return tr("{train} to {station}", train=self.name, station=self.terminus) if self.has_number else str(self)


class Event(Enum):
    CANCELLED = auto()
    ENDS_EARLY = auto()
    SKIPS = auto()
    MISSES_CONNECTION = auto()
    MISSES_CONNECTIONS = auto()
    LATE = auto()
    SHORT = auto()
    BETTER_WAY = auto()


class Cause(NamedTuple):
    event: Event
    train: Train
    is_this_train: bool  # it is spoken aboard that train
    station: str = ""
    minutes: int = 0
    connection: Train | None = None
    closed: tuple[str, str] | None = None  # the ends of a closed line that is in this train's way

    def __str__(self) -> str:
        sentence = self._aboard() if self.is_this_train else self._elsewhere()
        if self.closed is None:
            return sentence
        one, other = self.closed
        return tr(
            "The line between {one} and {other} is closed: {sentence}", one=one, other=other, sentence=capital(sentence)
        )

    def _aboard(self) -> str:
        match self.event:
            case Event.CANCELLED | Event.ENDS_EARLY:
                return tr("This train ends at {station} today.", station=self.station)
            case Event.SKIPS:
                return tr("This train does not call at {station} today.", station=self.station)
            case Event.MISSES_CONNECTION:
                return tr(
                    "We are running late and will miss {train} at {station}.",
                    train=self.connection,
                    station=self.station,
                )
            case Event.MISSES_CONNECTIONS:
                return tr("We are running late and will miss some connections.")
            case Event.LATE:
                return trn(
                    "We are running about {n} minute late.", "We are running about {n} minutes late.", self.minutes
                )
            case Event.SHORT:
                return tr("From {station}, this train has too few seats for everyone.", station=self.station)
        return self._elsewhere()

    def _elsewhere(self) -> str:
        train, station = self.train.with_terminus(), self.station
        match self.event:
            case Event.CANCELLED:
                return tr("{train} is cancelled.", train=train)
            case Event.ENDS_EARLY:
                return tr("{train} ends at {station} today.", train=train, station=station)
            case Event.SKIPS:
                return tr("{train} does not call at {station} today.", train=train, station=station)
            case Event.MISSES_CONNECTION:
                return tr(
                    "{train} is late and will miss {connection} at {station}.",
                    train=self.train, connection=self.connection, station=station,
                )  # fmt: skip
            case Event.MISSES_CONNECTIONS:
                return tr("{train} is late and will miss some connections.", train=self.train)
            case Event.LATE:
                return trn(
                    "{train} is about {n} minute late.", "{train} is about {n} minutes late.", self.minutes, train=train
                )
            case Event.SHORT:
                return tr("{train} has too few seats for everyone today.", train=train)
        return tr("There is now a better connection.")


class Crowding(Enum):
    FULLER = auto()
    BUSY = auto()
    FULL = auto()


class Reason(NamedTuple):
    """Why not the obvious train."""

    train: Train
    crowding: Crowding
    station: str = ""  # from which it is so, if that is further on

    def __str__(self) -> str:
        train, station = self.train, self.station
        match self.crowding:
            case Crowding.FULL if station:
                return tr("{train} will be full from {station}.", train=train, station=station)
            case Crowding.FULL:
                return tr("{train} is full.", train=train)
            case Crowding.BUSY if station:
                return tr("{train} will be very busy from {station}.", train=train, station=station)
            case Crowding.BUSY:
                return tr("{train} is very busy.", train=train)
        return tr("It has more room than {train}.", train=train)


@dataclass(frozen=True)
class Script:
    cause: Cause | None
    stations: tuple[str, ...]  # in the order of the line
    change_at: str  # "" if it is spoken at that station
    train: Train
    time: str
    is_tomorrow: bool
    platform: str
    exit: str
    beyond: tuple[str, ...]  # those of the stations that this ride does not reach
    reason: Reason | None

    @property
    def what_happened(self) -> str:
        return capital(str(self.cause or ""))

    @property
    def instruction(self) -> str:
        who, ride, there, at = listing(self.stations), self._ride(), self.exit, self.change_at
        if self.beyond == self.stations and at:
            return tr(
                "Passengers for {stations}: please change at {station} to {ride}, and change again at {exit}.",
                stations=who, station=at, ride=ride, exit=there,
            )  # fmt: skip
        if self.beyond == self.stations:
            return tr(
                "Passengers for {stations}: please take {ride}, and change at {exit}.",
                stations=who,
                ride=ride,
                exit=there,
            )
        if self.beyond and at:
            return tr(
                "Passengers for {stations}: please change at {station} to {ride}; "
                "for {beyond}, change again at {exit}.",
                stations=who, station=at, ride=ride, beyond=listing(self.beyond), exit=there,
            )  # fmt: skip
        if self.beyond:
            return tr(
                "Passengers for {stations}: please take {ride}; for {beyond}, change at {exit}.",
                stations=who, ride=ride, beyond=listing(self.beyond), exit=there,
            )  # fmt: skip
        if there in self.stations and at:
            return tr(
                "Passengers for {stations}: please change at {station} to {ride}.", stations=who, station=at, ride=ride
            )
        if there in self.stations:
            return tr("Passengers for {stations}: please take {ride}.", stations=who, ride=ride)
        if at:
            return tr(
                "Passengers for {stations}: please change at {station} to {ride}; "
                "if you are travelling further, stay on until {exit}.",
                stations=who, station=at, ride=ride, exit=there,
            )  # fmt: skip
        return tr(
            "Passengers for {stations}: please take {ride}; if you are travelling further, stay on until {exit}.",
            stations=who, ride=ride, exit=there,
        )  # fmt: skip

    @property
    def text(self) -> str:
        return " ".join(filter(None, (self.what_happened, self.instruction, capital(str(self.reason or "")))))

    def _ride(self) -> str:
        time = tr("{time} tomorrow", time=self.time) if self.is_tomorrow else self.time
        is_named = self.cause is not None and self.cause.train == self.train and not self.change_at
        train = tr("this train all the same") if is_named else self.train
        if self.platform:
            return tr(
                "{train}, leaving at {time} from platform {platform}",
                train=train,
                time=time,
                platform=self.platform,
            )
        return tr("{train}, leaving at {time}", train=train, time=time)
