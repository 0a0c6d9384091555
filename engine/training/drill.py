"""A drill as it is stored: a situation and a question, never the answer, which is worked out from the dataset."""

import json
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from engine.clock import parse_time
from engine.i18n import mark, tr
from engine.scenario.actions import Scenario
from engine.validation import Value

FORMAT = 2
MOST_BUNDLES = 6
MOST_WAYS = 64  # through a shift; each of them is solved

Kind = Literal["reroute", "wait", "cancel", "measure", "announce", "shift"]
_OF_FORMAT_2 = ("announce", "shift")  # the others are still written as format 1, as progress knows them by their text
_WITH_OPTIONS = ("wait", "cancel", "measure")
QUESTIONS: dict[Kind, str] = {
    "reroute": mark("Which way does each party go?"),
    "wait": mark("Wait or depart?"),
    "cancel": mark("Which train do you cancel?"),
    "measure": mark("Which one measure do you take?"),
    "announce": mark("What do you announce?"),
    "shift": mark("What do you do?"),
}


class _Worded(Value):
    def reworded(self, change: Callable[[str], str]) -> Self:
        """With each text for the trainee passed through `change`, those of its options and events too."""
        changed: dict[str, Any] = {}
        for name, value in self:
            if name in ("title", "story", "hint", "lesson", "label", "note") and value:
                changed[name] = change(value)
            elif name in ("options", "events"):
                changed[name] = tuple(part.reworded(change) for part in value)
        return self.model_copy(update=changed)


class Option(_Worded):
    """One possible answer: actions on top of the drill's scenario, and perhaps another `known_at`."""

    label: str = Field("", max_length=200)  # default: the actions in words
    note: str = Field("", max_length=300)
    changes: Scenario = Scenario()
    uses: str = Field("", max_length=60)  # names something that a shift has only once, such as a spare train

    def on(self, base: Scenario) -> Scenario:
        known_at = self.changes.known_at or base.known_at
        return base.adding(*self.changes.actions()).model_copy(update={"known_at": known_at})


class Event(_Worded):
    """A step of a shift. Its first option is taken if the time runs out."""

    story: str = Field("", max_length=600)
    lesson: str = Field("", max_length=600)
    seconds: int = Field(150, ge=10, le=900)  # to decide
    scenario: Scenario
    options: tuple[Option, ...] = Field(min_length=2, max_length=4)

    @model_validator(mode="after")
    def _happens_at_one_time(self) -> Self:
        if not self.scenario.known_at or any(option.changes.known_at for option in self.options):
            raise ValueError(tr("an event happens at one time. Give known_at in its scenario, and not in its options"))
        if any(part.parameters for part in (self.scenario, *(option.changes for option in self.options))):
            raise ValueError(tr("parameters hold for the whole shift. Move them to the drill's scenario"))
        if self.options[0].uses:
            raise ValueError(tr("the first option must always be possible. Put one first that uses nothing"))
        return self


class Drill(_Worded):
    format: Literal[1, 2] = 1
    kind: Kind = "reroute"
    title: str = Field(min_length=1, max_length=120)
    grade: int = Field(2, ge=1, le=3)
    story: str = Field("", max_length=600)
    hint: str = Field("", max_length=600)
    lesson: str = Field("", max_length=600)  # shown only in the debrief
    scenario: Scenario
    bundles: int = Field(MOST_BUNDLES, ge=1, le=MOST_BUNDLES)
    options: tuple[Option, ...] = Field((), max_length=4)
    events: tuple[Event, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _format_follows_the_kind(cls, fields: Any) -> Any:
        is_new = isinstance(fields, dict) and fields.get("kind") in _OF_FORMAT_2 and fields.get("format", 1) == 1
        return fields | {"format": 2} if is_new else fields

    @model_validator(mode="after")
    def _options_suit_the_kind(self) -> Self:
        if self.kind not in _WITH_OPTIONS and self.options:
            raise ValueError(tr("this kind of drill takes no options. Remove the options, or change the kind"))
        if self.kind in _WITH_OPTIONS and len(self.options) < 2:
            raise ValueError(tr("a {kind} drill needs two to four options. Add them", kind=self.kind))
        if any(option.changes.parameters for option in self.options):
            raise ValueError(tr("options with parameters of their own cannot be compared. Move them to the scenario"))
        if any(option.uses for option in self.options) or (self.events and self.kind != "shift"):
            raise ValueError(tr('only a shift has "events" and "uses". Remove them, or change the kind'))
        return self

    @model_validator(mode="after")
    def _a_shift_can_be_played(self) -> Self:
        if self.kind != "shift":
            return self
        if len(self.events) < 2 or self.scenario.actions():
            raise ValueError(tr("a shift needs two or more events, which hold all its actions. Add or move them"))
        if any(a > b for a, b in pairwise(parse_time(event.scenario.known_at or "") for event in self.events)):
            raise ValueError(tr("the events are out of order. Sort them by known_at"))
        if math.prod(len(event.options) for event in self.events) > MOST_WAYS:
            raise ValueError(tr("there are over {n} ways through this shift. Remove events or options", n=MOST_WAYS))
        return self

    def to_json(self) -> str:
        fields = {"format": self.format} | self.model_dump(mode="json", exclude_defaults=True)
        return json.dumps(fields, indent=2, ensure_ascii=False) + "\n"

    def substance(self) -> str:
        """What the answer depends on: the same in any language and under any title."""
        return self.reworded(lambda text: "").model_dump_json(exclude={"grade"}, exclude_defaults=True, warnings=False)
