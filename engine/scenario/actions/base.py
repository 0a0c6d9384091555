"""What a kind of action has to say about itself, and what the kinds that concern one train share."""

from abc import abstractmethod
from enum import IntEnum, auto
from typing import Any, ClassVar, NamedTuple, Self

from engine.i18n import tr
from engine.network.lookup import find_run
from engine.network.timetable import Timetable
from engine.network.trains import pieces
from engine.parameters import Parameters
from engine.scenario.additions import Day, NewRun
from engine.scenario.effects import Effect, Idle
from engine.scenario.fields import Date, Name, Time
from engine.scenario.forms import Form
from engine.scenario.operations import Operations
from engine.scenario.pieces import fields_of, stretches_called
from engine.scenario.reported_loads import LoadReport
from engine.scenario.resolving import Stretch, find_stretch, station_id
from engine.validation import Value


class Stage(IntEnum):
    """Effects are applied in this order, however a scenario lists them."""

    UNDOING = auto()  # of what earlier steps of a shift did
    REPORTS = auto()
    STOPS = auto()
    TIMES = auto()
    SERVICE = auto()  # what runs and calls, judged by the times as they now are
    SEATS = auto()


class Words(NamedTuple):
    sentence: str  # "ICE 571 cancelled from Hannover Hbf"
    subject: str  # the part of it to stress, and its short name: "ICE 571"
    run: int | None = None  # the train concerned

    def __str__(self) -> str:
        return self.sentence


class Action(Value):
    """Its effect is `new_runs`, `change_day`, `loads` or `apply`, called in this order. They may raise InputError."""

    icon: ClassVar[str]  # one of assets/icons
    form: ClassVar[Form | None]  # None if the desk has another way to enter it
    stage: ClassVar[Stage] = Stage.SERVICE

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        """The action for each trip that it concerns."""
        return [self]

    def new_runs(self, timetable: Timetable) -> list[NewRun]:
        return []

    def change_day(self, day: Day) -> Day:
        """For what changes the calls or the passengers themselves."""
        return day

    def loads(self, day: Day, parameters: Parameters) -> list[LoadReport]:
        """For what is known of today's loads. All reports are met together."""
        return []

    @abstractmethod
    def resolve(self, day: Day) -> tuple[Self, int | None]:
        """The action with ids for names; and when it begins, from which `known_at` gets its default."""

    def apply(self, operations: Operations) -> None:
        """For what changes how the trains run."""

    @classmethod
    def settle(cls, operations: Operations) -> None:
        """Called once all actions of this kind are applied."""

    @abstractmethod
    def words(self, timetable: Timetable) -> Words:
        """`timetable` is the scheduled one."""

    def remark(self, timetable: Timetable, effect: Effect, idle: Idle | None, known_at: int) -> str | None:
        """What the user should know about how it turned out."""
        if idle is Idle.LEFT:
            return tr(
                "This changes nothing: that part has left by {time}. Make it known earlier.",
                time=timetable.clock(known_at),
            )
        if idle is Idle.CANCELLED:
            return tr("This changes nothing: that part is cancelled anyway.")
        return tr("This changes nothing.") if idle else None


class RunAction(Action):
    """Something that happens to one run."""

    trip_id: Name
    service_date: Date | None = None

    def run(self, timetable: Timetable) -> int:
        return find_run(timetable, self.trip_id, self.service_date)

    def train(self, timetable: Timetable) -> str:
        label = timetable.label(run := self.run(timetable))
        return (
            tr("{train} of {date}", train=label, date=timetable.service_date(run)) if timetable.run_day[run] else label
        )

    def on(self, timetable: Timetable, run: int, **fields: Any) -> Self:
        """The same action on that run, named by its id."""
        trip = {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run)}
        return self.model_copy(update=trip | fields)

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        """Feeds cut one train into several trips, or publish it twice. An action on its name is for the train."""
        found = stretches_called(timetable, self.trip_id, self.service_date)
        return [self.on(timetable, piece.run) for piece in found] or [self]

    def resolve(self, day: Day) -> tuple[Self, int | None]:
        run = self.run(day.timetable)
        return self.on(day.timetable, run), day.timetable.departure[day.timetable.run_start[run]]


class TrainAction(RunAction):
    """Something that happens to one run from one of its stops on."""

    from_stop: Name | None = None
    departure: Time | None = None  # tells two calls at `from_stop` apart; a time of the run's service date

    def stretch(self, timetable: Timetable) -> Stretch:
        """All of the run, unless the action gives stops."""
        return find_stretch(timetable, self.run(timetable), self.from_stop, self.departure, self._to_stop())

    def _to_stop(self) -> str | None:
        return getattr(self, "to_stop", None)

    def ends(self, timetable: Timetable) -> dict[str, str]:
        """The names of the stretch's `first` and `last` stop, as far as they need saying."""
        run, first, last = self.stretch(timetable)
        calls, start = timetable.calls(run), {"first": timetable.station_name(first)}
        if last < calls[-1] or len(pieces(timetable, run)) > 1:  # a piece is not all that goes by its name
            return start | {"last": timetable.station_name(last)}
        return start if first > calls[0] else {}

    def part(self, timetable: Timetable) -> str:
        train, ends = self.train(timetable), self.ends(timetable)
        if "last" in ends:
            return tr("{train} from {first} to {last}", train=train, **ends)
        return tr("{train} from {first}", train=train, **ends) if ends else train

    def by_trip(self, timetable: Timetable, known_at: int) -> list[Self]:
        stops = self.from_stop, self.departure, self._to_stop()
        found = stretches_called(timetable, self.trip_id, self.service_date, *stops)
        return [self.on_stretch(timetable, stretch) for stretch in found] or [self]

    def on_stretch(self, timetable: Timetable, stretch: Stretch) -> Self:
        fields = fields_of(timetable, stretch).items()
        return self.model_copy(update={name: value for name, value in fields if name in type(self).model_fields})

    def resolve(self, day: Day) -> tuple[Self, int | None]:
        run, first, last = self.stretch(timetable := day.timetable)
        named = {"from_stop": first, "to_stop": last}
        stops = {field: station_id(timetable, call) for field, call in named.items() if getattr(self, field, None)}
        return self.on(timetable, run, **stops), timetable.departure[first]
