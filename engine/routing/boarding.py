"""Which departures someone can catch who is at a station from a certain time.

The answer is a list of *edges*. An edge is a section's number and a kind, packed. A PLATFORM edge stands for that
departure and all later ones from its station; a BOARD edge for that departure alone; a SEATED edge for staying on.
"""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Ints, ints, offsets, owners, spans
from engine.compiling import allow_in_kernels
from engine.network.arcs import Numbers
from engine.network.rule_table import USUAL
from engine.network.stations import BARRED, ChangeTimes
from engine.network.timetable import Timetable
from engine.parameters import HORIZON

PLATFORM, BOARD, SEATED = 0, 1, 2
NO_TRIP = -1
_NEVER = 2**29  # seconds that a barred change takes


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
        self._table = table = timetable.rules.table
        self._usual = _key(owners(changes.start), changes.station)
        self._ruled = _key(table.from_station, table.to_station)
        self._is_ruled = np.isin(self._usual, self._ruled)
        row = np.searchsorted(self._usual, self._ruled)
        usual = np.where(np.isin(self._ruled, self._usual), np.append(changes.seconds, BARRED)[row], BARRED)
        seconds = np.where(table.seconds == USUAL, usual[table.pair_of_cell], table.seconds)
        self._needed = np.where(seconds == BARRED, _NEVER, seconds)
        self._least, self._most = (f.reduceat(self._needed, table.row_start[:-1]) for f in (np.minimum, np.maximum))

    def following(self, sections: int) -> Ints:
        """For each section, the next departure from its station; `sections` where there is none."""
        following = np.full(sections, sections, np.int32)
        same = self.station[:-1] == self.station[1:]
        following[self.section[:-1][same]] = self.section[1:][same]
        return following

    def edges(
        self, station: Ints, arrived: Ints, trip: Ints, earliest: Ints, fresh: Flags, ridden: Ints | None = None
    ) -> tuple[Ints, Ints]:
        """For people who reached `station` at `arrived` by `trip`: who, and the edge. Nobody boards before `earliest`.

        The `fresh` ones start their journey here, and need no time to change inside the station. A timed change takes
        no time, so `ridden`, the section by which each came, keeps edges from leading to an earlier one.
        """
        changes = self.changes
        first, end = changes.start[station], changes.start[station + 1]
        who, row = np.repeat(np.arange(len(station)), end - first), spans(first, end)
        keep = ~fresh[who] | (changes.station[row] != station[who])
        keep &= ~self._is_ruled[row] | (trip[who] == NO_TRIP)
        who, row, starters = who[keep], row[keep], np.flatnonzero(fresh)
        place = np.concatenate((changes.station[row], station[starters]))
        ready = np.concatenate((np.maximum(arrived[who] + changes.seconds[row], earliest[who]), earliest[starters]))
        who = np.concatenate((who, starters))
        at = self._first(place, ready, None if ridden is None else ridden[who])
        keep = at < self.station_start[place + 1]
        usual = edge_to(self.section[at[keep]], PLATFORM)
        if not len(self._ruled):
            return ints(who[keep]), ints(usual)
        ruled, more = self._ruled_edges(station, arrived, trip, earliest, ridden)
        return ints(np.concatenate((who[keep], ruled))), ints(np.concatenate((usual, more)))

    def _first(self, station: Ints, ready: np.ndarray, ridden: Ints | None) -> Ints:
        at = np.searchsorted(self._keys, _key(station, ready))
        if ridden is not None:
            early = np.flatnonzero(np.append(self.section, np.iinfo(np.int32).max)[at] <= ridden)
            after = np.searchsorted(_key(self.station, self.section), _key(station[early], ridden[early]), "right")
            at[early] = np.maximum(at[early], after)
        return ints(at)

    def _ruled_edges(
        self, station: Ints, arrived: Ints, trip: Ints, earliest: Ints, ridden: Ints | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """An edge for each allowed departure until the longest change time has passed, and one for all after that."""
        table = self._table
        begin, end = (ints(np.searchsorted(table.from_station, station, side)) for side in ("left", "right"))
        end[trip == NO_TRIP] = begin[trip == NO_TRIP]
        who, pair = np.repeat(np.arange(len(station)), end - begin), spans(begin, end)
        row, place = table.row(pair, trip[who]), table.to_station[pair]
        horizon = np.maximum(arrived, earliest)[who] + HORIZON + 1
        first, rest = (
            self._first(
                place,
                np.clip(arrived[who] + seconds[row], earliest[who], horizon),
                None if ridden is None else ridden[who],
            )
            for seconds in (self._least, self._most)
        )
        case, at = np.repeat(np.arange(len(who)), rest - first), spans(first, rest)
        needed = self._needed[table.cell(pair[case], row[case], self.trip[at])]
        allowed = self.time[at] >= arrived[who[case]] + needed
        goes_on = (rest < self.station_start[place + 1]) & (arrived[who] + self._most[row] <= horizon)
        edges = edge_to(self.section[at[allowed]], BOARD), edge_to(self.section[rest[goes_on]], PLATFORM)
        return np.concatenate((who[case[allowed]], who[goes_on])), np.concatenate(edges)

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
        if kind != PLATFORM or max(barred) < section:
            return [] if section in barred else [edge]
        start = self.station_start[station]
        here = self.section[start : self.station_start[station + 1]]
        first, end = np.searchsorted(here, [section, max(barred) + 1])
        if first >= end or here[first] != section:
            return [edge]
        return list(self._only(start + first, np.array([s not in barred for s in here[first:end].tolist()])))
