"""transfers.txt: change times at station level, rules for named trips and routes, and linked trips."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import polars as pl

from engine.importing.gtfs.feed import Feeds
from engine.importing.notes import Notes, counted, quoted
from engine.importing.tables.values import read_whole
from engine.network.stations import BARRED, SHORTEST_CHANGE, NamedRule, Stations

_LONGEST_CHANGE = 7 * 86_400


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
    links: list[Link] = field(default_factory=list)


class _NotApplied(Exception):
    """Why a row is not applied."""


def read_transfers(
    feeds: Feeds, stations: Stations, trips: pl.DataFrame, calls: pl.DataFrame, notes: Notes
) -> Transfers:
    if feeds["transfers"].is_empty():
        return Transfers()
    reader = _Reader(stations, trips, calls, set(feeds["stops"]["stop_id"]))
    faults: list[str] = []
    idle: list[str] = []
    for row in feeds["transfers"].iter_rows(named=True):
        place = feeds.place("transfers", row["feed"], row["row"])
        try:
            if remark := reader.add(row, place):
                idle.append(f"{place}: {remark}")
        except _NotApplied as reason:
            faults.append(f"{place}: {reason}")
    if faults:
        notes.warn(f"{counted(len(faults), 'transfer rule is', 'transfer rules are')} not applied.", faults)
    if idle:
        notes.tell(f"{counted(len(idle), 'transfer rule changes', 'transfer rules change')} nothing.", idle)
    return reader.finish()


class _Reader:
    def __init__(self, stations: Stations, trips: pl.DataFrame, calls: pl.DataFrame, stops: set[str]) -> None:
        self.stations, self.calls, self.stops = stations, calls, stops
        self.trips = trips.with_row_index("trip")
        self.found = Transfers()
        self.barred: set[tuple[int, int]] = set()
        self.ranked: list[tuple[tuple[int, int], float, NamedRule]] = []
        self.groups = cache(self._groups)
        self.trips_named = cache(self._trips_named)

    def add(self, row: dict[str, Any], place: str) -> str | None:
        """Apply a row, or say why it makes no difference."""
        kind = row["transfer_type"] or "0"
        if kind not in ("0", "1", "2", "3", "4", "5"):
            raise _NotApplied(f"transfer_type {quoted(kind)} is unknown. Use 0 to 5.")
        stops = row["from_stop_id"], row["to_stop_id"]
        for stop in stops:
            if stop not in self.stops and (stop or kind not in "45"):
                raise _NotApplied(f"the stop {quoted(stop)} is not in stops.txt. Correct or remove the row.")
            if stop and stop not in self.stations.index:
                return f"no trip calls at {quoted(stop)}."
        if kind in "45":
            self._link(row, kind == "4", place)
            return None
        pair = self.stations.index[stops[0]], self.stations.index[stops[1]]
        seconds = _seconds(row) if kind == "2" else BARRED if kind == "3" else None
        named = [sum(bool(row[f"{end}_{what}_id"]) for end in ("from", "to")) for what in ("trip", "route")]
        if any(named):
            routes = sum(bool(row[f"{end}_route_id"]) and not row[f"{end}_trip_id"] for end in ("from", "to"))
            seconds = SHORTEST_CHANGE if kind == "1" else seconds  # the second train waits for the first
            rule = NamedRule(*pair, self._side(row, "from"), self._side(row, "to"), seconds)
            self.ranked.append(((named[0], routes), float("inf") if seconds == BARRED else seconds or 0, rule))
        elif seconds is None:
            return f"type {kind} at {quoted(stops[0])} names no time and no trains, so the usual change time holds."
        elif seconds != BARRED:
            self.found.stated[pair] = max(self.found.stated.get(pair, 0), seconds)
        elif pair[0] != pair[1] or stops == (self.stations.ids[pair[0]],) * 2:
            self.barred.add(pair)
        else:
            raise _NotApplied(
                f"it bars changing between the platforms {quoted(stops[0])} and {quoted(stops[1])}, but changes are "
                "modelled for whole stations. Name the station itself, or the trips."
            )
        return None

    def _link(self, row: dict[str, Any], seated: bool, place: str) -> None:
        if not (row["from_trip_id"] and row["to_trip_id"]):
            raise _NotApplied("types 4 and 5 need from_trip_id and to_trip_id. Fill them in.")
        first, second = (self.trips_named("feed_trip_id", row[f"{end}_trip_id"], None) for end in ("from", "to"))
        if len(first) > 1 or len(second) > 1:
            raise _NotApplied("it links trips that repeat by frequencies.txt. Write those trips out one by one.")
        ends = self.stations.index.get(row["from_stop_id"]), self.stations.index.get(row["to_stop_id"])
        self.found.links.append(Link(min(first), min(second), *ends, seated, place))

    def _side(self, row: dict[str, Any], end: str) -> frozenset[int] | None:
        if trip := row[f"{end}_trip_id"]:
            return self.trips_named("feed_trip_id", trip, None)
        if route := row[f"{end}_route_id"]:
            return self.trips_named("route_id", route, row[f"{end}_stop_id"])
        return None

    def _groups(self, column: str) -> dict[str, list[int]]:
        table = self.calls if column == "stop_id" else self.trips
        return defaultdict(list, table.group_by(column).agg("trip").iter_rows())

    def _trips_named(self, column: str, name: str, stop: str | None) -> frozenset[int]:
        """A rule for a route at one platform holds for the route's trips that use that platform."""
        found = frozenset(self.groups(column)[name])
        if not found:
            what = "route" if column == "route_id" else "trip"
            raise _NotApplied(f"the {what} {quoted(name)} is not among the usable trips. Correct or remove the row.")
        is_platform = stop is not None and self.stations.ids[self.stations.index[stop]] != stop
        return found.intersection(self.groups("stop_id")[stop] or found) if stop and is_platform else found

    def finish(self) -> Transfers:
        self.found.stated.update(dict.fromkeys(self.barred, BARRED))
        # The GTFS reference ranks by trips named, then by routes. Among equals, the stricter rule is the safer one.
        self.found.named = [rule for *_, rule in sorted(self.ranked, key=lambda entry: entry[:2], reverse=True)]
        return self.found


def _seconds(row: dict[str, Any]) -> int:
    text = row["min_transfer_time"]
    try:
        if 0 <= (seconds := read_whole(text)) <= _LONGEST_CHANGE:
            return max(seconds, SHORTEST_CHANGE)
    except ValueError:
        pass
    raise _NotApplied(f"type 2 needs a min_transfer_time, but has {quoted(text)}. Give it in whole seconds.")
