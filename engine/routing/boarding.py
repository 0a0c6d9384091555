"""Which departures someone can catch who is at a station from a certain time.

The answer is a list of *edges*. An edge is a section's number and a kind, packed. A PLATFORM edge stands for that
departure and all later ones from its station; a BOARD edge for that departure alone; a SEATED edge for staying on.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Ints, ints, offsets, spans
from engine.compiling import allow_in_kernels
from engine.network.arcs import Numbers
from engine.network.stations import BARRED, ChangeTimes, NamedRule
from engine.network.timetable import Timetable
from engine.parameters import HORIZON

PLATFORM, BOARD, SEATED = 0, 1, 2
NO_TRIP = -1


def edge_to(section: Numbers, kind: int) -> Numbers:
    return 4 * section + kind


def edge_section(edge: Numbers) -> Numbers:
    return edge >> 2


def edge_kind(edge: Numbers) -> Numbers:
    return edge & 3


allow_in_kernels(edge_to, edge_section, edge_kind)


def _key(station: np.ndarray | int, time: np.ndarray | int) -> np.ndarray:
    return (np.asarray(station, np.int64) << 33) + time + 2**31


class Departures:
    """The sections that can be boarded, by station and time."""

    def __init__(self, timetable: Timetable, calls: Ints, changes: ChangeTimes) -> None:
        """`calls` are the timetable's sections in order of departure; a section's number is its place there."""
        boardable = np.flatnonzero(timetable.can_board[calls])
        self.section = ints(boardable[np.argsort(timetable.call_station[calls[boardable]], kind="stable")])
        call = calls[self.section]
        self.station, self.time = timetable.call_station[call], timetable.departure[call]
        self.trip = timetable.run_trip[timetable.call_run[call]]
        self.station_start = offsets(np.bincount(self.station, minlength=len(timetable.stations)))
        self.changes = changes
        self._keys = _key(self.station, self.time)
        self._rules: dict[int, list[NamedRule]] = defaultdict(list)
        for rule in timetable.rules.named:
            self._rules[rule.from_station].append(rule)

    def following(self, sections: int) -> Ints:
        """For each section, the next departure from its station; `sections` where there is none."""
        following = np.full(sections, sections, np.int32)
        same = self.station[:-1] == self.station[1:]
        following[self.section[:-1][same]] = self.section[1:][same]
        return following

    def edges(self, station: Ints, arrived: Ints, trip: Ints, earliest: Ints, fresh: Flags) -> tuple[Ints, Ints]:
        """For people who reached `station` at `arrived` by `trip`: who, and the edge. Nobody boards before `earliest`.

        The `fresh` ones start their journey here, and need no time to change inside the station.
        """
        changes = self.changes
        first, end = changes.start[station], changes.start[station + 1]
        who, row = np.repeat(np.arange(len(station)), end - first), spans(first, end)
        keep = ~fresh[who] | (changes.station[row] != station[who])
        who, row, starters = who[keep], row[keep], np.flatnonzero(fresh)
        place = np.concatenate((changes.station[row], station[starters]))
        ready = np.concatenate((np.maximum(arrived[who] + changes.seconds[row], earliest[who]), earliest[starters]))
        who = np.concatenate((who, starters))
        at = np.searchsorted(self._keys, _key(place, ready))
        keep = at < self.station_start[place + 1]

        ruled = []
        for person in np.flatnonzero(np.isin(station, list(self._rules)) & (trip != NO_TRIP)).tolist():
            rules = [r for r in self._rules[station[person]] if r.from_trips is None or trip[person] in r.from_trips]
            ruled += [(person, to, rules) for to in sorted({rule.to_station for rule in rules})]
        if ruled:
            keep &= ~np.isin(_key(who, place), [_key(person, to) for person, to, _ in ruled])
        extra = [
            (person, edge)
            for person, to, rules in ruled
            for edge in self._ruled_edges(station[person], to, arrived[person], earliest[person], rules)
        ]
        more = ints(extra).reshape(-1, 2)
        usual = edge_to(self.section[at[keep]], PLATFORM)
        return ints(np.concatenate((who[keep], more[:, 0]))), ints(np.concatenate((usual, more[:, 1])))

    def _ruled_edges(self, here: int, to: int, arrived: int, earliest: int, rules: list[NamedRule]) -> Iterator[int]:
        since = max(arrived, earliest)
        first, end = np.searchsorted(self._keys, _key(to, np.array([since, since + HORIZON + 1])))
        usual = self.changes.leaving(here).get(to, BARRED)
        needed = np.full(end - first, usual)
        for rule in reversed([rule for rule in rules if rule.to_station == to]):
            named = [rule.to_trips is None or trip in rule.to_trips for trip in self.trip[first:end].tolist()]
            needed[np.array(named, bool)] = usual if rule.seconds is None else rule.seconds
        yield from self._only(first, (needed != BARRED) & (self.time[first:end] >= arrived + needed))

    def _only(self, first: int, allowed: Flags) -> Iterator[int]:
        """Edges for the allowed ones among a station's departures from `first` on, and for all that follow those."""
        if not len(allowed):
            return
        rest = 0 if allowed.all() else np.flatnonzero(~allowed)[-1] + 1
        yield from edge_to(self.section[first + np.flatnonzero(allowed[:rest])], BOARD).tolist()
        if first + rest < self.station_start[self.station[first] + 1]:
            yield edge_to(int(self.section[first + rest]), PLATFORM)

    def without(self, edge: int, station: int, barred: list[int]) -> list[int]:
        """Edges that allow what this one does, except boarding the `barred` sections, which leave from `station`."""
        section, kind = edge_section(edge), edge_kind(edge)
        if kind != PLATFORM:
            return [] if section in barred else [edge]
        start = self.station_start[station]
        here = self.section[start : self.station_start[station + 1]]
        first, end = np.searchsorted(here, [section, max(barred) + 1])
        if first >= end or here[first] != section:
            return [edge]
        return list(self._only(start + first, np.array([s not in barred for s in here[first:end].tolist()])))
