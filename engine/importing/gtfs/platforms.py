"""Whether a row of transfers.txt speaks of a whole station or of one of its platforms, and which trips use that."""

from collections import defaultdict
from collections.abc import Collection
from itertools import product

import polars as pl

from engine.importing.gtfs.feed import Feeds
from engine.network.rule_table import TripSet
from engine.network.stations import Stations

Sides = tuple[str | None, str | None]  # from and to: a platform, or None for the whole station


class Platforms:
    def __init__(self, feeds: Feeds, stations: Stations, calls: pl.DataFrame) -> None:
        self._station = stations.index
        parents = dict(feeds["stops"].select("stop_id", "parent_station").drop_nulls().iter_rows())
        self._children, self._parents = set(parents), set(parents.values()) - set(parents)  # the topmost
        self._served: dict[int, set[str]] = defaultdict(set)
        for stop in calls["stop_id"].unique():
            self._served[self._station[stop]].add(stop)
        self._arriving, self._leaving = (
            {stop: frozenset(trips) for stop, trips in among.group_by("stop_id").agg("trip").iter_rows()}
            for among in (calls.filter(pl.col("trip") == pl.col("trip").shift(step)) for step in (1, -1))
        )
        # Namesakes without a parent may be one stop that is listed twice. A row between two of them shows otherwise.
        self._told_apart = {
            self._station[a]
            for a, b in feeds["transfers"].select("from_stop_id", "to_stop_id").unique().iter_rows()
            if a != b and a in self._station and self._station[a] == self._station.get(b)
        }

    def named(self, from_stop: str, to_stop: str, *, timed: bool) -> Sides:
        """A change that takes no time is granted only at the very stops that the row names."""

        def platform(stop: str) -> str | None:
            station = self._station[stop]
            if stop in self._parents or self._served[station] <= {stop}:
                return None
            return stop if timed or stop in self._children or station in self._told_apart else None

        return platform(from_stop), platform(to_stop)

    def arriving(self, platform: str | None) -> TripSet:
        return None if platform is None else self._arriving.get(platform, frozenset())

    def leaving(self, platform: str | None) -> TripSet:
        return None if platform is None else self._leaving.get(platform, frozenset())

    def cover(self, pair: tuple[int, int], rows: Collection[Sides]) -> bool:
        """Whether there is a row for every change between the two stations."""
        arriving, leaving = self._served[pair[0]] & self._arriving.keys(), self._served[pair[1]] & self._leaving.keys()
        needed = list(product(arriving or self._served[pair[0]], leaving or self._served[pair[1]]))
        return all(any(sides in rows for sides in ((a, b), (a, None), (None, b))) for a, b in needed)
