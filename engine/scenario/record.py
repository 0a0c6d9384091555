"""What was said in a closed step and what came of it, as a file holds it. With it, a shift reopens without a solver."""

from typing import Annotated, Any

from pydantic import Field

from engine.i18n import language
from engine.scenario.fields import Name
from engine.validation import Value

Count = Annotated[int, Field(ge=0, lt=2**31)]
# Trip, its service day counted from the scenario's date, the calls from and to counted from 0, and whether seated.
Ride = tuple[Name, Annotated[int, Field(ge=-400, le=400)], Count, Count, bool]


class Wording(Value):
    text: str = Field(max_length=2000)
    place: str = Field(max_length=400)


class Said(Wording):
    """An announcement, in English."""

    announcement: dict[str, Any]  # by ids
    translations: dict[Name, Wording] = Field({}, max_length=200)  # by language

    @property
    def for_reader(self) -> Wording:
        return self.translations.get(language(), self)


class Outcome(Value):
    """Of the groups that fared alike. Routes are places in the record's `rides`, from the group's start on."""

    groups: tuple[str, ...]
    advised: tuple[Count, ...] | None = None  # a method's route
    heard: Count | None = None  # the announcement that was their advice
    rode: tuple[Count, ...] = ()
    arrival: Annotated[int, Field(ge=0, le=2**24)] | None = None  # seconds; None if they have no journey


class Record(Value):
    check: str = Field(max_length=64)  # a digest of who was affected where, and of the rides' stations and times
    said: tuple[Said, ...] = ()
    left_behind: Count = 0  # passengers
    rides: tuple[Ride, ...] = ()
    outcomes: tuple[Outcome, ...] = ()
