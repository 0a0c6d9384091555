"""The trips and stations that a table's cells mean, be they ids or names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cached_property

import polars as pl

from engine.i18n import listing, tr
from engine.importing.gtfs.schedule import Schedule
from engine.importing.notes import quoted
from engine.importing.tables.values import POINT_ZERO
from engine.network.lookup import fold
from engine.network.stations import Stations

_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_MOST_HINTS = 20  # near matches are slow to find


class Index:
    """Finds by the exact id, else by name, else by an id that a spreadsheet has changed (7 for 007)."""

    def __init__(self, ids: Iterable[tuple[str | None, int]], names: Callable[[], Iterable[tuple[str | None, int]]]):
        self._ids = _gathered(ids)
        self._name_source = names
        self._hints: dict[str, str] = {}

    @cached_property
    def _names(self) -> dict[str, list[int]]:
        return _gathered(self._name_source())

    @cached_property
    def _folded(self) -> dict[str, list[int]]:
        return _gathered(
            (spelling, item)
            for name, items in self._names.items()
            for spelling in {fold(name), fold(name.lower().translate(_SPELLED_OUT))}
            for item in items
        )

    @cached_property
    def _loose_ids(self) -> dict[str, list[int]]:
        """Only where the changed id can be traced to one original."""
        originals = defaultdict(list)
        for key in self._ids:
            originals[_loose(key)].append(key)
        return {key: self._ids[found[0]] for key, found in originals.items() if len(found) == 1}

    def find(self, text: str) -> list[int]:
        return (
            self._ids.get(text)
            or self._names.get(text)
            or self._folded.get(fold(re.sub(POINT_ZERO, r"\1", text)))  # or 3.0 would fold to train 30
            or self._loose_ids.get(_loose(text), [])
        )

    def frame(self, texts: pl.Series, key: str, value: str) -> pl.DataFrame:
        """A row for each distinct text and each thing that it may mean."""
        pairs = [(text, item) for text in texts.drop_nulls().unique() for item in self.find(text)]
        return pl.DataFrame(pairs, {key: pl.String, value: pl.Int32}, orient="row")

    def hint(self, text: str) -> str:
        if text not in self._hints and len(self._hints) < _MOST_HINTS:
            names = [name for name in self._names or self._ids if name[:1].lower() == text[:1].lower()]
            near = get_close_matches(text[:100], names[:20_000], n=2, cutoff=0.7)
            self._hints[text] = (
                tr("Did you mean {names}?", names=listing(map(quoted, near), either=True)) if near else ""
            )
        return self._hints.get(text, "")


def _loose(text: str) -> str:
    return text.removeprefix("'").removeprefix('="').removesuffix('"').removesuffix(".0").lstrip("0").casefold()


def _gathered(pairs: Iterable[tuple[str | None, int]]) -> dict[str, list[int]]:
    found: dict[str, dict[int, None]] = defaultdict(dict)
    for key, item in pairs:
        if key:
            found[key][item] = None
    return {key: list(items) for key, items in found.items()}


def station_index(stations: Stations, stop_codes: dict[str, str] | None = None) -> Index:
    codes = [(code, stations.index[stop]) for code, stop in (stop_codes or {}).items() if stop in stations.index]
    return Index(stations.index.items(), lambda: [*zip(stations.names, range(len(stations)), strict=True), *codes])


def known_names(schedule: Schedule) -> list[str | None]:
    """Whatever a table may call the schedule's stations, trains and routes."""
    columns = ("trip_id", "feed_trip_id", "label", "category", "route_id", "route_short_name", "route_long_name")
    of_trips = [name for column in columns for name in schedule.trips[column].unique()]
    return [*station_names(schedule.stations), *of_trips, *(name for _, name in schedule.idle_ids)]


def station_names(stations: Stations) -> list[str]:
    return [*stations.names, *stations.index]


def trip_index(trips: pl.DataFrame, ids: tuple[str, ...], names: tuple[str, ...]) -> Index:
    """Trips by some columns of the schedule. The name "train" stands for category and number."""
    trips = trips.with_columns(train=pl.col("category") + " " + pl.col("number"))

    def pairs(columns: tuple[str, ...]) -> list[tuple[str | None, int]]:
        return [(text, trip) for column in columns for trip, text in enumerate(trips[column].to_list())]

    return Index(pairs(ids), lambda: pairs(names))
