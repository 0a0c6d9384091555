"""Which sections run on the line between two stations. There is no track model, so the timetable and the map tell."""

from enum import StrEnum
from itertools import combinations, pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.arrays import Floats, Ints, ints, spans
from engine.errors import InputError
from engine.i18n import tr
from engine.network.links import Links, Pair, build_links
from engine.network.stations import metres
from engine.network.timetable import Timetable
from engine.scenario.additions import Day
from engine.scenario.effects import Effect

SAME_LINE = 1.25  # a way between two stations that is longer than this times the shortest is another line
BEYOND = 1.05  # and so is one by a stop that is this much further from one end than the other end is
IN_LINE = 1.02  # stations so nearly in a row are on one track. The map also joins lines that only run side by side.

_links: WeakKeyDictionary[Timetable, Links] = WeakKeyDictionary()


class Passes(NamedTuple):
    """Each time that a section is inferred to enter a line."""

    section: Ints
    share: Floats  # of its way, by then


class Handling(StrEnum):
    """What a train does about a closed line."""

    TURN_SHORT = "turn_short"
    WAIT = "wait"
    DIVERT = "divert"

    @classmethod
    def _missing_(cls, value: object) -> "Handling | None":
        """As people type it: "Turn short"."""
        return cls.__members__.get("_".join(str(value).upper().replace("-", " ").split()))


class ClosedLine(NamedTuple):
    sections: Ints  # each time that one enters the line ...
    share: Floats  # ... after this much of its way
    calling: set[int]  # those from one stop on the line to the next; the others are inferred
    inner: set[int]  # the stations between its ends
    start: int
    end: int
    usual: tuple[Handling, float]  # with the minutes that a diversion takes longer
    by_run: dict[int, tuple[Handling, float]]
    effect: Effect

    @property
    def turns_all_short(self) -> bool:
        return all(handling is Handling.TURN_SHORT for handling, _ in (self.usual, *self.by_run.values()))

    def handling_of(self, timetable: Timetable, section: int) -> tuple[Handling, float]:
        """What is said of one coupled portion holds for the train."""
        runs = timetable.call_run[list(timetable.portions.get(section, (section,)))].tolist()
        return next((self.by_run[run] for run in runs if run in self.by_run), self.usual)


class Hit(NamedTuple):
    """A train that comes to a closed line."""

    closure: int  # its place in the scenario's list
    run: int
    first: int  # the call from which it would enter the line ...
    last: int  # ... and the one by which it has left it
    leaves: int  # `first`, if the line were open
    handling: Handling
    can_divert: bool


class Line:
    """The line between two stations: all ways without a detour on which trains go from one to the other."""

    def __init__(self, published: Timetable, day: Day, a: int, b: int) -> None:
        self.published, self.timetable, self.ends = published, day.timetable, (a, b)
        timetable, names = day.timetable, published.stations.names
        if a == b:
            raise InputError(tr("A closure needs two different stations, not {station} twice.", station=names[a]))
        self.sections = timetable.sections[~np.isin(timetable.call_run[timetable.sections], day.own_way)]
        stops = timetable.call_station[np.column_stack((self.sections, self.sections + 1))].astype(np.int64)
        self._keys = stops.min(axis=1) * len(names) + stops.max(axis=1)
        self.pairs = self._neighbouring_stops()

    def calling(self) -> Ints:
        """The sections, both ways, from one stop on the line to the next."""
        return self.sections[np.isin(self._keys, [a * len(self.published.stations.names) + b for a, b in self.pairs])]

    def passing(self) -> Passes:
        """The other sections that use the line, by their shapes or else by the map's links."""
        timetable, closed, found = self.timetable, self._closed_pairs(), []
        on_line, trips = {station for pair in closed for station in pair}, timetable.trips
        for key in np.unique(self._keys).tolist():
            low, high = divmod(key, len(timetable.stations.names))
            if (low, high) in self.pairs or len(on_line.intersection(chain := self._chain(low, high))) < 2:
                continue
            way = np.cumsum([0, *self._lengths(chain)])
            inside = [(i, j) for i, j in combinations(range(len(chain)), 2) if _pair(chain[i], chain[j]) in closed]
            for section in self.sections[self._keys == key].tolist() if inside else ():
                trip = timetable.run_trip[timetable.call_run[section]]
                if trips.listed[trip] and trips.categories[trip] != "Bus":
                    forwards = timetable.call_station[section] == low
                    found += [
                        (section, (way[i] if forwards else way[-1] - way[j]) / max(way[-1], 1)) for i, j in inside
                    ]
        return Passes(ints([section for section, _ in found]), np.array([share for _, share in found]))

    def _neighbouring_stops(self) -> set[Pair]:
        """Those of the trains that call at both ends."""
        timetable, (a, b) = self.timetable, self.ends
        station, lat, lon = timetable.call_station, timetable.stations.lat, timetable.stations.lon
        ends = ints(np.flatnonzero((station == a) | (station == b)))
        first, last = ends[:-1], ends[1:]
        between = (timetable.call_run[first] == timetable.call_run[last]) & (station[first] != station[last])
        between &= np.isin(first, self.sections)
        if not between.any():
            return self._passed_stations()
        first, last = first[between], last[between]
        here, there = station[spans(first, last)], station[spans(first, last) + 1]
        way = np.repeat(np.arange(len(first)), last - first)
        length = np.bincount(way, np.nan_to_num(metres(lat[here], lon[here], lat[there], lon[there])))
        reach = np.maximum(*(metres(lat[here], lon[here], lat[end], lon[end]) for end in (a, b)))
        beyond = np.bincount(way, reach > BEYOND * metres(lat[a], lon[a], lat[b], lon[b])) > 0
        direct = ((length <= SAME_LINE * length.min()) & (~beyond | beyond[length.argmin()]))[way]
        return set(map(_pair, here[direct].tolist(), there[direct].tolist()))

    def _passed_stations(self) -> set[Pair]:
        """Where no train calls at both ends: the way of one that passes both."""
        a, b = self.ends
        for chain in self._map.chains.values():
            if a in chain and b in chain:
                first, last = sorted((chain.index(a), chain.index(b)))
                return {_pair(*link) for link in pairwise(chain[first : last + 1])}
        a_name, b_name = (self.timetable.stations.names[station] for station in self.ends)
        raise InputError(tr("No train runs between {a} and {b}. Choose two stations of one line.", a=a_name, b=b_name))

    def _closed_pairs(self) -> set[Pair]:
        """The neighbouring stops, and the links between them where it is sure that they are the same track."""
        closed, stations = set(self.pairs), self.timetable.stations
        for a, b in self.pairs:
            chain, beeline = (
                self._chain(a, b),
                metres(stations.lat[a], stations.lon[a], stations.lat[b], stations.lon[b]),
            )
            if (a, b) in self._map.shaped or sum(self._lengths(chain)) <= IN_LINE * beeline:
                closed.update(_pair(*link) for link in pairwise(chain))
        return closed

    @property
    def _map(self) -> Links:
        if self.published not in _links:
            _links[self.published] = build_links(self.published)
        return _links[self.published]

    def _chain(self, low: int, high: int) -> list[int]:
        if chain := self._map.chain(low, high):
            return chain
        import networkx as nx  # slow to import, and most scenarios close no line

        try:  # a section to or from an extra stop is not on the map
            return nx.shortest_path(self._map.graph, low, high, "metres")
        except nx.NetworkXException:
            return []

    def _lengths(self, chain: list[int]) -> list[float]:
        return [self._map.graph.edges[link]["metres"] for link in pairwise(chain)]


def _pair(a: int, b: int) -> Pair:
    return min(a, b), max(a, b)
