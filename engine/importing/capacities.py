"""The capacities table: which trains each row is for."""

import datetime as dt
from dataclasses import dataclass
from functools import cache
from typing import Any

import polars as pl

from engine.clock import day_origin
from engine.importing import limits
from engine.importing.files import File
from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import Index, station_index, trip_index
from engine.importing.notes import Notes, counted, quoted
from engine.importing.tables import Layout, Table, read_table
from engine.importing.tables.values import POINT_ZERO
from engine.network.capacities import UNLIMITED

KEYS = ("trip_id", "train", "route_id", "category")  # most specific first
LAYOUT = Layout(
    ("seats",),
    ("from_stop", "to_stop", "service_date", "departure", "assumed"),
    (*KEYS, "train_nr"),
    aliases={
        "seats": ("capacity", "Sitzplätze", "Plätze", "Kapazität"),
        "trip_id": ("trip",),
        "train": ("train name", "Zug"),
        "train_nr": ("train number", "Zugnummer", "ZugNr"),
        "route_id": ("route",),
        "category": ("Zuggattung", "Gattung"),
        "from_stop": ("from", "from_stop_id", "from_name", "von"),
        "to_stop": ("to", "to_stop_id", "to_name", "bis", "nach"),
    },
)
_NO_LIMIT = dict.fromkeys(("unlimited", "unbegrenzt", "∞"), UNLIMITED)
_LOOKED_UP_BY = {  # columns of the schedule's trips: ids, then names
    "trip_id": (("trip_id", "feed_trip_id"), ("label", "train")),
    "train": ((), ("label", "train", "number")),
    "route_id": (("route_id",), ("route_short_name", "route_long_name")),
    "category": ((), ("category",)),
}


@dataclass(frozen=True)
class SeatRule:
    row: int
    key: str
    trips: list[int]
    seats: int
    assumed: bool
    part: tuple[list[int], list[int]] | None  # the stations where it may begin and end; none for the run's own ends
    day: int | None
    leaves: int | None

    @property
    def rank(self) -> tuple[int, bool, bool]:
        """The lowest wins: by key, then dated before undated, then parts before whole runs."""
        return KEYS.index(self.key), self.day is None and self.leaves is None, self.part is None


@dataclass(frozen=True)
class SeatRules:
    file: str
    rules: list[SeatRule]


def read_seat_rules(file: File | None, schedule: Schedule, date: dt.date, notes: Notes) -> SeatRules:
    if file is None:
        return SeatRules("", [])
    table = read_table(file, LAYOUT, notes=notes)
    resolver = _Resolver(schedule)
    rules, unmatched = [], []
    stated: dict[tuple, SeatRule] = {}
    for row in _rows(table, schedule, date).drop_nulls(["key", "seats"]).iter_rows(named=True):
        column = row["key"] if row["key"] in table.headers else "train_nr"
        rule = resolver.rule(row)
        if isinstance(rule, str):
            unmatched.append(table.describe(row["row"], column, row["name"], rule))
        elif rule:
            earlier = stated.setdefault((rule.key, tuple(rule.trips), repr(rule.part), rule.day, rule.leaves), rule)
            if earlier is rule:
                rules.append(rule)
            elif earlier.seats != rule.seats:
                fault = f"has {row['written']} seats here, but other seats in row {earlier.row}. Keep one of the rows."
                table.problem(rule.row, column, row["name"], fault)
    table.check()
    if unmatched:
        summary = counted(len(unmatched), f"row of {table.name} matches", f"rows of {table.name} match")
        notes.warn(f"{summary} no train.", unmatched)
    if not len(table):
        notes.warn(f"{table.name} has no rows, so all seats are assumed.")
    return SeatRules(table.name, rules)


def _rows(table: Table, schedule: Schedule, date: dt.date) -> pl.DataFrame:
    """Each row with the most specific of its keys."""
    table.frame = table.frame.with_columns(pl.col("train", "train_nr").str.replace(POINT_ZERO, "${1}"))
    if "train_nr" in table.headers:  # exports write 0 for "any"
        blanks = pl.col("train_nr", "from_stop", "to_stop", "departure").replace("0", None)
        table.frame = table.frame.with_columns(blanks)
    else:
        table.mention_unread()
    table.require("seats")
    train = pl.coalesce("train", "train_nr")
    with_category = pl.concat_str("category", train.str.strip_chars_start("0"), separator=" ")
    keys = table.frame.with_columns(train=pl.coalesce(pl.when(train.str.contains(r"^\d+$")).then(with_category), train))
    rows = keys.select(
        "row",
        "from_stop",
        "to_stop",
        written="seats",
        key=pl.coalesce(pl.when(pl.col(key).is_not_null()).then(pl.lit(key)) for key in KEYS),
        name=pl.coalesce(KEYS),
        seats=table.numbers("seats", 0, limits.SEATS, words=_NO_LIMIT),
        assumed=table.read("assumed", _yes, pl.Boolean).fill_null(False),
        day=(table.dates("service_date", date) - date).dt.total_days(),
        leaves=table.moments("departure", schedule.zones[0], date) - day_origin(date, schedule.zones[0]),
    )
    table.complain(rows["key"].is_null(), "seats", f"is for no train. Fill in one of {', '.join(KEYS)}.")
    return rows


def _yes(text: str) -> bool:
    if text.lower() not in ("yes", "true", "1", "no", "false", "0"):
        raise ValueError("is neither yes nor no. Write yes, or leave it empty.")
    return text.lower() in ("yes", "true", "1")


class _Resolver:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.stations = station_index(schedule.stations, schedule.stop_codes)
        self.index = cache(self._index)

    def _index(self, key: str) -> Index:
        return trip_index(self.schedule.trips, *_LOOKED_UP_BY[key])

    def rule(self, row: dict[str, Any]) -> SeatRule | str | None:
        """The rule; or what is wrong with the row; or None for a row about trips that the feed has, but never runs."""
        key, name, stops = row["key"], row["name"], (row["from_stop"], row["to_stop"])
        if (key, name) in self.schedule.idle_ids:
            return None
        if not (trips := self.index(key).find(name)):
            return f"is not in the timetable.{self.index(key).hint(name) or ' Correct or remove the row.'}"
        for stop in stops:
            if stop and not self.stations.find(stop):
                return f"names the unknown station {quoted(stop)}.{self.stations.hint(stop) or ' Correct it.'}"
        begins, ends = (self.stations.find(stop) if stop else [] for stop in stops)
        part = (begins, ends) if any(stops) else None
        rule = SeatRule(row["row"], key, trips, row["seats"], row["assumed"], part, row["day"], row["leaves"])
        if part and not any(stretches(self.schedule, trip, rule) for trip in trips):
            way = " ".join(f"{word} {quoted(stop)}" for word, stop in zip(("from", "to"), stops, strict=True) if stop)
            return f"does not run {way}. Correct the stops."
        return rule


def stretches(schedule: Schedule, trip: int, rule: SeatRule) -> list[tuple[int, int]]:
    """The ranges of a trip's calls that a rule is for, by position in the trip."""
    first, end = schedule.call_start[trip : trip + 2].tolist()
    if rule.part is None:
        return [(0, end - first)]
    stations, (begins, ends) = schedule.call_station[first:end].tolist(), rule.part
    starts = [at for at, station in enumerate(stations[:-1]) if station in begins] if begins else [0]
    if not ends:
        return [(at, len(stations)) for at in starts[:1]]
    found = {}  # by their end: where a train passes the start twice, the shorter stretch is meant
    for at in starts:
        if (stop := next((n for n in range(at + 1, len(stations)) if stations[n] in ends), None)) is not None:
            found[stop] = at
    return [(at, stop + (stop == len(stations) - 1)) for stop, at in found.items()]
