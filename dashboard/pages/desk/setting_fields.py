"""The model's parameters in plain words and everyday units."""

from typing import Any, Literal, NamedTuple

from dashboard.components.wording import signed
from engine.i18n import mark, number, retold, tr


class Field(NamedTuple):
    section: str
    label: str
    help: str
    kind: Literal["minutes", "number", "percent", "change", "switch", "steps"]
    placeholder: str = ""  # what an empty field means, if it may be empty

    @property
    def unit(self) -> str:
        return {"minutes": "min", "percent": "%", "change": "%"}.get(self.kind, "")

    def shown(self, value: Any) -> Any:
        if self.kind in ("percent", "change"):
            return round(100 * value - 100 * (self.kind == "change"), 6)
        return value

    def stored(self, shown: Any) -> Any:
        if self.kind in ("percent", "change"):
            return round((shown + 100 * (self.kind == "change")) / 100, 8)
        return shown

    def describe(self, value: Any) -> str:
        return f"{tr(self.label)}{':' * (self.kind == 'switch')} {self.in_words(value)}"

    def in_words(self, value: Any) -> str:
        if self.kind == "switch":
            return tr("yes") if value else tr("no")
        if not isinstance(value, int | float):
            return retold(self.placeholder) if value is None else tr("changed")
        figure = signed(self.shown(value)) if self.kind == "change" else number(self.shown(value))
        return tr("{share}%", share=figure) if self.unit == "%" else f"{figure} {self.unit}".rstrip()


_ROOM = mark("Room on trains")
_CHANGING = mark("Changing trains")
_DELAY = mark("Delay")
_PEOPLE = mark("Assumptions about people")
FIELDS = {
    "demand_factor": Field(
        mark("Demand"), mark("Demand"), mark("More or fewer passengers: 20 gives a day a fifth busier."), "change"
    ),
    "hard_limit": Field(
        _ROOM, mark("Hard limit"), mark("Nobody is rerouted into a train beyond this share of its seats."), "percent"
    ),
    "crowding": Field(
        _ROOM,
        mark("Crowding"),
        mark("What a minute aboard costs extra for each passenger beyond a share of the seats."),
        "steps",
    ),
    "change_time_min": Field(
        _CHANGING, mark("Time to change"), mark("Inside a station, unless the timetable gives its own."), "minutes"
    ),
    "transfer_penalty_min": Field(
        _CHANGING, mark("Cost of a change"), mark("A change counts like this much more travel time."), "minutes"
    ),
    "max_transfers": Field(_CHANGING, mark("Most changes"), mark("No new route has more."), "number"),
    "through_running": Field(
        _CHANGING, mark("Stay seated"), mark("It is no change when a train goes on under another number."), "switch"
    ),
    "late_after_min": Field(
        _DELAY, mark("Very late after"), mark("Passengers later than this are counted apart."), "minutes"
    ),
    "max_delay_min": Field(
        _DELAY,
        mark("Delay limit"),
        mark("Routes that arrive later than this are not offered."),
        "minutes",
        mark("none"),
    ),
    "no_route_penalty_min": Field(
        _DELAY, mark("Cost of no route"), mark("What leaving one passenger without a route counts as."), "minutes"
    ),
    "replan_after_min": Field(
        _DELAY,
        mark("Replan after"),
        mark("Passengers this late get a new route, if one arrives earlier."),
        "minutes",
        mark("never"),
    ),
    "readvise_min": Field(
        _DELAY,
        mark("Change advice for"),
        mark("When a later step brings a train back or adds one, earlier advice changes if it saves this much."),
        "minutes",
    ),
    "min_dwell_min": Field(_DELAY, mark("Shortest halt"), mark("A late train cuts its halts to this."), "minutes"),
    "compliance": Field(_PEOPLE, mark("Follow advice"), mark("The others take the fastest route."), "percent"),
    "load_error": Field(
        _PEOPLE,
        mark("Error in loads"),
        mark("How far a train's real load is usually off. Until you change this, an estimated load has its own error."),
        "percent",
    ),
    "left_behind_penalty_min": Field(
        _PEOPLE, mark("Cost of being left behind"), mark("On top of the time lost."), "minutes"
    ),
    "notice_min": Field(_PEOPLE, mark("Notice"), mark("The time that people need to act on advice."), "minutes"),
    "draws": Field(_PEOPLE, mark("Draws"), mark("How often advice is played out; more is steadier."), "number"),
}
