"""A scenario: a small value that says what happens to which trains, and when that becomes known.

Each kind of action has a module here and a list in `Scenario`. All else follows from these two.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, Literal, Self, get_args

from pydantic import Field

from engine.errors import InputError
from engine.network.timetable import Timetable
from engine.scenario.actions.base import Action
from engine.scenario.actions.cancel import Cancel
from engine.scenario.actions.closure import Closure
from engine.scenario.actions.delay import Delay
from engine.scenario.actions.extra_bus import ExtraBus
from engine.scenario.actions.extra_seats import ExtraSeats
from engine.scenario.actions.extra_stop import ExtraStop
from engine.scenario.actions.extra_train import ExtraTrain
from engine.scenario.actions.lift import Lift
from engine.scenario.actions.observed import Observed
from engine.scenario.actions.relief import Relief
from engine.scenario.actions.reported_load import ReportedLoad
from engine.scenario.actions.restore import Restore
from engine.scenario.actions.shuttle import Shuttle
from engine.scenario.actions.skip import Skip
from engine.scenario.fields import Date, Setting, Time
from engine.scenario.record import Record
from engine.validation import Value

MOST_ACTIONS = 20_000
MOST_COSTLY_ACTIONS = 200  # of a kind that copies or searches the whole timetable
MOST_SHUTTLES = 20  # each adds many runs
MOST_STEPS = 10_000


class Moment(Value):
    """The actions that become known at one time."""

    format: Literal[1, 2] = 1  # 2 is for shifts
    date: Date | None = None
    known_at: Time | None = None  # default: 30 minutes before the first departure concerned

    # The registry. Add new kinds at its end: files are written in this order, and drills are known by their text.
    observed: tuple[Observed, ...] = Field((), max_length=MOST_ACTIONS)
    cancel: tuple[Cancel, ...] = Field((), max_length=MOST_ACTIONS)
    delay: tuple[Delay, ...] = Field((), max_length=MOST_ACTIONS)
    skip: tuple[Skip, ...] = Field((), max_length=MOST_ACTIONS)
    close: tuple[Closure, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)
    extra_seats: tuple[ExtraSeats, ...] = Field((), max_length=MOST_ACTIONS)
    extra_stop: tuple[ExtraStop, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)
    relief: tuple[Relief, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)
    extra_train: tuple[ExtraTrain, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)
    reported_load: tuple[ReportedLoad, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)
    extra_bus: tuple[ExtraBus, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)
    shuttle: tuple[Shuttle, ...] = Field((), max_length=MOST_SHUTTLES)
    restore: tuple[Restore, ...] = Field((), max_length=MOST_ACTIONS)
    lift: tuple[Lift, ...] = Field((), max_length=MOST_COSTLY_ACTIONS)

    parameters: dict[str, Setting] = Field(default_factory=dict)  # those that differ from the dataset's

    def actions(self) -> list[Action]:
        return [action for name in ACTION_LISTS.values() for action in getattr(self, name)]

    def adding(self, *actions: Action) -> Self:
        lists: dict[str, list[Action]] = {}
        for action in actions:
            lists.setdefault(ACTION_LISTS[type(action)], []).append(action)
        return self.model_copy(update={name: (*getattr(self, name), *added) for name, added in lists.items()})


class Step(Moment):
    """A closed step of a shift. Until it has a record, the shift's parameters hold for it besides its own."""

    advice: Literal["none", "announcements", "nocap", "greedy", "ilp1", "ilp2", "optimal", "robust"]
    seed: int = Field(0, ge=0)
    record: Record | None = None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.model_dump_json(exclude_defaults=True).encode()).hexdigest()

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        copy = super().model_copy(update=update, deep=deep)
        vars(copy).pop("digest", None)
        return copy

    def reopened(self, earlier: "tuple[Step, ...]") -> "Scenario":
        """The shift as it was while this step was open."""
        fields = {name: getattr(self, name) for name in Moment.model_fields}
        return Scenario.model_construct(**fields).after(earlier)


class Scenario(Moment):
    """With `earlier` steps it is a shift, and its own actions are the open step."""

    earlier: tuple[Step, ...] = Field((), max_length=MOST_STEPS)

    def to_dict(self) -> dict[str, Any]:
        """The content of a scenario file."""
        fields = self.model_dump(mode="json", exclude_defaults=True, exclude={"format"})
        return {"format": 2 if self.earlier else self.format} | fields

    def reported_runs(self, timetable: Timetable) -> set[int]:
        """The runs whose load today is given as a figure, in this step or an earlier one."""
        runs = set()
        for step in (*self.earlier, self):
            measured = (seen for seen in step.observed if any(isinstance(n, int) for _, n in seen.occupancy))
            for action in (*measured, *step.reported_load):
                with suppress(InputError):  # a step as it was given may name a train of several runs
                    runs.add(action.run(timetable))
        return runs

    def after(self, earlier: tuple[Step, ...]) -> Self:
        return self.model_copy(update={"format": 2 if earlier else 1, "earlier": earlier})

    def as_step(self, advice: str, seed: int, record: Record | None) -> Step:
        fields = {name: getattr(self, name) for name in Moment.model_fields if name not in ("format", "date")}
        return Step.parse(fields | {"advice": advice, "seed": seed, "record": record}, "The step")


ACTION_LISTS: dict[type[Action], str] = {
    get_args(field.annotation)[0]: name for name, field in Moment.model_fields.items() if field.default == ()
}
