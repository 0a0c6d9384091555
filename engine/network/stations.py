"""Stations, and the time it takes to change trains in and between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Ints, ints, offsets
from engine.network.rule_table import NamedRule, RuleTable

EARTH_RADIUS_M = 6_371_000
LONGEST_WALK_M = 400
WALK_M_PER_MIN = 72
BARRED = -1
_FEW = 50  # stations, as in the example that every process warms up on


@dataclass(frozen=True, eq=False)
class Stations:
    ids: tuple[str, ...]
    names: tuple[str, ...]
    lat: Floats  # NaN where the feed gives no usable position
    lon: Floats
    index: Mapping[str, int]  # the id of a station, or of any of its stops
    zones: Mapping[int, str] = field(default_factory=dict)  # where the feed says which time a station's clocks show

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def within_a_walk(self) -> tuple[Ints, Ints, Floats]:
        return self.pairs_within(LONGEST_WALK_M)

    def pairs_within(self, limit_m: float) -> tuple[Ints, Ints, Floats]:
        """Each pair of stations at most this far apart, once, with its distance."""
        placed = np.flatnonzero(np.isfinite(self.lat) & np.isfinite(self.lon))
        lat, lon = np.radians(self.lat[placed]), np.radians(self.lon[placed])
        points = EARTH_RADIUS_M * np.column_stack((np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)))
        a, b = placed[_candidate_pairs(points, limit_m + 1)]
        distance = metres(self.lat[a], self.lon[a], self.lat[b], self.lon[b])
        near = distance <= limit_m
        return ints(a[near]), ints(b[near]), distance[near]


def _candidate_pairs(points: Floats, limit_m: float) -> np.ndarray:
    if len(points) <= _FEW:
        return np.array(np.triu_indices(len(points), 1))
    from scipy.spatial import KDTree  # slow to import, and a cached dataset knows its walks

    return KDTree(points).query_pairs(limit_m, output_type="ndarray").T


def metres(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Great-circle distance."""
    a, b, east = np.radians(lat1), np.radians(lat2), np.radians(lon2) - np.radians(lon1)
    h = np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(h))


@dataclass(frozen=True, eq=False)
class TransferRules:
    """What a feed says about changes."""

    stated: Mapping[tuple[int, int], int] = field(default_factory=dict)  # seconds or BARRED for a pair of stations
    named: tuple[NamedRule, ...] = ()  # most specific first; the first that matches wins
    linked: frozenset[tuple[int, int]] = frozenset()  # one may walk from the first to the second, though it is far

    @cached_property
    def table(self) -> RuleTable:
        return RuleTable(self.named_between)

    @cached_property
    def named_between(self) -> dict[tuple[int, int], list[NamedRule]]:
        found: dict[tuple[int, int], list[NamedRule]] = {}
        for rule in self.named:
            found.setdefault((rule.from_station, rule.to_station), []).append(rule)
        return found


class ChangeTimes(NamedTuple):
    """For each station, where one can board next (itself included) and after how many seconds."""

    start: Ints
    station: Ints
    seconds: Ints

    def leaving(self, station: int) -> dict[int, int]:
        row = slice(self.start[station], self.start[station + 1])
        return dict(zip(self.station[row].tolist(), self.seconds[row].tolist(), strict=True))


def change_times(stations: Stations, rules: TransferRules, change_time_min: float) -> ChangeTimes:
    count, (near, other, _) = len(stations), stations.within_a_walk
    stated, linked = ints(list(rules.stated)).reshape(-1, 2), ints(sorted(rules.linked)).reshape(-1, 2)
    a = ints(np.concatenate((stated[:, 0], np.arange(count), linked[:, 0], near, other)))
    b = ints(np.concatenate((stated[:, 1], np.arange(count), linked[:, 1], other, near)))
    distance = np.nan_to_num(metres(stations.lat[a], stations.lon[a], stations.lat[b], stations.lon[b]))
    seconds = round(change_time_min * 60) + 60 * np.ceil(distance / WALK_M_PER_MIN)
    seconds[: len(stated)] = list(rules.stated.values())
    rows = np.unique(a.astype(np.int64) * count + b, return_index=True)[1]  # the first of each pair
    rows = rows[seconds[rows] != BARRED]
    return ChangeTimes(offsets(np.bincount(a[rows], minlength=count)), ints(b[rows]), ints(seconds[rows]))
