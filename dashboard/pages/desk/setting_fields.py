"""The model's parameters in plain words and everyday units."""

from typing import Any, Literal, NamedTuple

from dashboard.components.wording import signed
from engine.i18n import mark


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
        if self.kind == "switch":
            return f"{self.label}: {'yes' if value else 'no'}"
        if not isinstance(value, int | float):
            return f"{self.label} {self.placeholder if value is None else 'changed'}"
        if self.kind == "change":
            return f"{self.label} {signed(self.shown(value))}%"
        return f"{self.label} {self.shown(value):,.10g}{' min' if self.kind == 'minutes' else self.unit}"


FIELDS = {
    "demand_factor": Field("Demand", "Demand", "More or fewer passengers: 20 gives a day a fifth busier.", "change"),
    "hard_limit": Field(
        "Room on trains", "Hard limit", "Nobody is rerouted into a train beyond this share of its seats.", "percent"
    ),
    "crowding": Field(
        "Room on trains",
        "Crowding",
        "What a minute aboard costs extra for each passenger beyond a share of the seats.",
        "steps",
    ),
    "change_time_min": Field(
        "Changing trains", "Time to change", "Inside a station, unless the timetable gives its own.", "minutes"
    ),
    "transfer_penalty_min": Field(
        "Changing trains", "Cost of a change", "A change counts like this much more travel time.", "minutes"
    ),
    "max_transfers": Field("Changing trains", "Most changes", "No new route has more.", "number"),
    "through_running": Field(
        "Changing trains", "Stay seated", "It is no change when a train goes on under another number.", "switch"
    ),
    "late_after_min": Field("Delay", "Very late after", "Passengers later than this are counted apart.", "minutes"),
    "max_delay_min": Field(
        "Delay", "Delay limit", "Routes that arrive later than this are not offered.", "minutes", "none"
    ),
    "no_route_penalty_min": Field(
        "Delay", "Cost of no route", "What leaving one passenger without a route counts as.", "minutes"
    ),
    "replan_after_min": Field(
        "Delay",
        mark("Replan after"),
        mark("Passengers this late get a new route, if one arrives earlier."),
        "minutes",
        mark("never"),
    ),
    "readvise_min": Field(
        "Delay",
        mark("Change advice for"),
        mark("When a later step brings a train back or adds one, earlier advice changes if it saves this much."),
        "minutes",
    ),
    "min_dwell_min": Field("Delay", "Shortest halt", "A late train cuts its halts to this.", "minutes"),
    "compliance": Field(
        mark("Assumptions about people"), mark("Follow advice"), mark("The others take the fastest route."), "percent"
    ),
    "load_error": Field(
        mark("Assumptions about people"),
        mark("Error in loads"),
        mark("How far a train's real load is usually off. Until you change this, an estimated load has its own error."),
        "percent",
    ),
    "left_behind_penalty_min": Field(
        mark("Assumptions about people"), mark("Cost of being left behind"), mark("On top of the time lost."), "minutes"
    ),
    "notice_min": Field(
        mark("Assumptions about people"), mark("Notice"), mark("The time that people need to act on advice."), "minutes"
    ),
    "draws": Field(
        mark("Assumptions about people"),
        mark("Draws"),
        mark("How often advice is played out; more is steadier."),
        "number",
    ),
}
