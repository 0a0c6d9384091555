"""How an action is asked for. The desk builds its dialog from this: assets/js/desk/action_forms.js has each input.

An input fills the action's field `name`. Texts are marked here, and translated on their way to the browser.
"""

from dataclasses import dataclass

from engine.i18n import mark


@dataclass(frozen=True)
class Input:
    name: str
    label: str


@dataclass(frozen=True)
class Number(Input):
    """A whole number."""

    default: int
    least: int
    most: int


@dataclass(frozen=True)
class Load(Input):
    """Passengers aboard. It starts at the train's present load, or at its highest if it is not under way."""

    most: int


@dataclass(frozen=True)
class Sign(Input):
    """Whether an earlier `Number` of the same name counts up or down."""

    plus: str
    minus: str


@dataclass(frozen=True)
class YesNo(Input):
    """For a field that is true unless said otherwise."""

    yes: str
    no: str


@dataclass(frozen=True)
class Text(Input):
    default: str  # {n} counts the actions of this kind


@dataclass(frozen=True)
class Clock(Input):
    minutes_ahead: int = 0  # the default, from when the scenario becomes known


@dataclass(frozen=True)
class Station(Input):
    """Any station."""

    stops_ahead: int = 0  # the default, along the selected train


@dataclass(frozen=True)
class Departure(Input):
    """A stop that the train has yet to leave."""


@dataclass(frozen=True)
class Stop(Input):
    """A stop that the train has yet to call at."""


@dataclass(frozen=True)
class FromTo(Input):
    """The part of the run from one stop to a later one. It also fills `to_stop`."""

    name: str = "from_stop"
    label: str = mark("From")
    scheduled: bool = False  # by the timetable, however late the train is


@dataclass(frozen=True)
class PassedStation(Input):
    """A station on the train's way at which it does not call."""


@dataclass(frozen=True)
class Calls(Input):
    """Stations with times. The label is that of the button for one more."""


@dataclass(frozen=True)
class Form:
    title: str
    submit: str
    hint: str
    inputs: tuple[Input, ...]
