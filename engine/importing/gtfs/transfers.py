"""transfers.txt: change times for stations, platforms, trips and routes; and linked trips."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import polars as pl

from engine.i18n import tr, trn
from engine.importing.gtfs.feed import Feeds
from engine.importing.gtfs.platforms import Platforms, Sides
from engine.importing.notes import Notes, at_place, quoted
from engine.importing.tables.values import read_whole
from engine.network.rule_table import NamedRule, TripSet
from engine.network.stations import BARRED, Stations, metres

_SHORTEST_CHANGE, _LONGEST_CHANGE = 60, 7 * 86_400  # seconds, for type 2
_LONGEST_LINK_M = 2000
_ENDS = ("from", "to")


@dataclass(frozen=True)
class Link:
    """A row of type 4 or 5. Without stations, it joins the end of one trip to the start of the other."""

    from_trip: int
    to_trip: int
    from_station: int | None
    to_station: int | None
    seated: bool
    place: str


@dataclass
class Transfers:
    """Trips are those of the schedule."""

    stated: dict[tuple[int, int], int] = field(default_factory=dict)
    named: list[NamedRule] = field(default_factory=list)
    linked: set[tuple[int, int]] = field(default_factory=set)  # stations
    links: list[Link] = field(default_factory=list)


class _NotApplied(Exception):
    """Why a row is not applied."""


def read_transfers(
    feeds: Feeds, stations: Stations, trips: pl.DataFrame, calls: pl.DataFrame, notes: Notes
) -> Transfers:
    if feeds["transfers"].is_empty():
        return Transfers()
    reader = _Reader(stations, trips, Platforms(feeds, stations, calls), set(feeds["stops"]["stop_id"]))
    faults: list[str] = []
    idle: list[str] = []
    for row in feeds["transfers"].iter_rows(named=True):
        place = feeds.place("transfers", row["feed"], row["row"])
        try:
            if remark := reader.add(row, place):
                idle.append(at_place(place, remark))
        except _NotApplied as reason:
            faults.append(at_place(place, str(reason)))
    if faults:
        notes.warn(trn("{n} transfer rule is not applied.", "{n} transfer rules are not applied.", len(faults)), faults)
    if idle:
        notes.tell(trn("{n} transfer rule changes nothing.", "{n} transfer rules change nothing.", len(idle)), idle)
    return reader.finish()


class _Reader:
    def __init__(self, stations: Stations, trips: pl.DataFrame, platforms: Platforms, stops: set[str]) -> None:
        self.stations, self.platforms, self.stops = stations, platforms, stops
        self.trips = trips.with_row_index("trip")
        self.found = Transfers()
        self.general: dict[tuple[int, int], dict[Sides, int]] = defaultdict(dict)  # rows that name no trains
        self.ranked: list[tuple[tuple[int, ...], NamedRule]] = []
        self.groups = cache(self._groups)
        self.trips_named = cache(self._trips_named)

    def add(self, row: dict[str, Any], place: str) -> str | None:
        """Apply a row, or say why it makes no difference."""
        kind = row["transfer_type"] or "0"
        if kind not in ("0", "1", "2", "3", "4", "5"):
            raise _NotApplied(tr("transfer_type {kind} is unknown. Use 0 to 5.", kind=quoted(kind)))
        stops = row["from_stop_id"], row["to_stop_id"]
        for stop in stops:
            if stop not in self.stops and (stop or kind not in "45"):
                raise _NotApplied(
                    tr("the stop {stop} is not in stops.txt. Correct or remove the row.", stop=quoted(stop))
                )
            if stop and stop not in self.stations.index:
                return tr("no trip calls at {stop}.", stop=quoted(stop))
        if kind in "45":
            self._link(row, kind == "4", place)
            return None
        pair = self.stations.index[stops[0]], self.stations.index[stops[1]]
        seconds = {"0": None, "1": 0, "3": BARRED}[kind] if kind != "2" else _seconds(row)
        sides = self.platforms.named(*stops, timed=kind == "1")
        remark = self._walk(pair, stops[0]) if seconds is None else None
        trips = sum(bool(row[f"{end}_trip_id"]) for end in _ENDS)
        routes = sum(bool(row[f"{end}_route_id"]) and not row[f"{end}_trip_id"] for end in _ENDS)
        if trips or routes:
            self._rank(pair, sides, seconds, (trips, routes), [self._side(row, end) for end in _ENDS])
            return None
        if seconds is not None:
            self.general[pair][sides] = max(self.general[pair].get(sides, 0), seconds, key=_strictness)
        return remark

    def _walk(self, pair: tuple[int, int], stop: str) -> str | None:
        """Type 0 links two stations on foot; or why it does not."""
        if pair[0] == pair[1]:
            return tr(
                "type 0 at {stop} names no time and no trains, so the usual change time holds.", stop=quoted(stop)
            )
        lat, lon = self.stations.lat[list(pair)], self.stations.lon[list(pair)]
        if not metres(lat[0], lon[0], lat[1], lon[1]) <= _LONGEST_LINK_M:
            return tr("its stations are over 2 km apart or have no position. Use type 2 and give the time.")
        self.found.linked.add(pair)
        return None

    def _rank(
        self, pair: tuple[int, int], sides: Sides, seconds: int | None, rank: tuple[int, int], trips: Sequence[TripSet]
    ) -> None:
        """The GTFS reference ranks by trips named, then by routes. Then come platforms, and then the stricter rule."""
        there = self.platforms.arriving(sides[0]), self.platforms.leaving(sides[1])
        arriving, leaving = map(_both, trips, there)
        order = (*rank, 2 - sides.count(None), _strictness(seconds or 0))
        self.ranked.append((order, NamedRule(*pair, arriving, leaving, seconds)))

    def _link(self, row: dict[str, Any], seated: bool, place: str) -> None:
        if not (row["from_trip_id"] and row["to_trip_id"]):
            raise _NotApplied(tr("types 4 and 5 need from_trip_id and to_trip_id. Fill them in."))
        first, second = (self.trips_named("feed_trip_id", row[f"{end}_trip_id"]) for end in _ENDS)
        if len(first) > 1 or len(second) > 1:
            raise _NotApplied(tr("it links trips that repeat by frequencies.txt. Write those trips out one by one."))
        ends = self.stations.index.get(row["from_stop_id"]), self.stations.index.get(row["to_stop_id"])
        self.found.links.append(Link(min(first), min(second), *ends, seated, place))

    def _side(self, row: dict[str, Any], end: str) -> TripSet:
        if trip := row[f"{end}_trip_id"]:
            return self.trips_named("feed_trip_id", trip)
        return self.trips_named("route_id", route) if (route := row[f"{end}_route_id"]) else None

    def _groups(self, column: str) -> dict[str, list[int]]:
        return defaultdict(list, self.trips.group_by(column).agg("trip").iter_rows())

    def _trips_named(self, column: str, name: str) -> frozenset[int]:
        found = frozenset(self.groups(column)[name])
        if not found:
            raise _NotApplied(
                tr("the route {name} is not among the usable trips. Correct or remove the row.", name=quoted(name))
                if column == "route_id"
                else tr("the trip {name} is not among the usable trips. Correct or remove the row.", name=quoted(name))
            )
        return found

    def finish(self) -> Transfers:
        for pair, rows in self.general.items():
            usual = rows.get((None, None))
            if pair[0] != pair[1] and usual == 0:  # a timed change between two stations makes the walk no shorter
                usual = None
            elif usual is None and self.platforms.cover(pair, rows):
                # Those who begin or end on foot have no platform, and take the longest of the platforms' times.
                usual = max((seconds for seconds in rows.values() if seconds), default=None)
            if usual is not None:
                self.found.stated[pair] = usual
            if set(rows.values()) != {usual}:
                for sides, seconds in rows.items():
                    self._rank(pair, sides, seconds, (0, 0), (None, None))
        self.found.named = [rule for _, rule in sorted(self.ranked, key=lambda entry: entry[0], reverse=True)]
        return self.found


def _both(named: TripSet, at_platform: TripSet) -> TripSet:
    return at_platform if named is None else named if at_platform is None else named & at_platform


def _strictness(seconds: int) -> int:
    return _LONGEST_CHANGE + 1 if seconds == BARRED else seconds


def _seconds(row: dict[str, Any]) -> int:
    text = row["min_transfer_time"]
    try:
        if 0 <= (seconds := read_whole(text)) <= _LONGEST_CHANGE:
            return max(seconds, _SHORTEST_CHANGE)
    except ValueError:
        pass
    raise _NotApplied(
        tr("type 2 needs a min_transfer_time, but has {text}. Give it in whole seconds.", text=quoted(text))
    )
