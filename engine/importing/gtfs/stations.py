"""Stops, gathered into stations."""

import math
from collections import defaultdict
from zoneinfo import available_timezones

import numpy as np
import polars as pl

from engine.i18n import tr, trn
from engine.importing.gtfs.feed import Feeds
from engine.importing.notes import Notes, quoted
from engine.network.stations import LONGEST_WALK_M, Stations, metres

NAMESAKES_WITHIN_M = 200


def read_stations(feeds: Feeds, notes: Notes) -> Stations:
    """The stations that some trip serves."""
    stops = feeds["stops"].filter(pl.col("stop_id").is_not_null())
    if len(repeated := stops.filter(~pl.col("stop_id").is_first_distinct())):
        notes.warn(
            trn(
                "{n} stop is listed twice; the first row counts.",
                "{n} stops are listed twice; the first row counts.",
                len(repeated),
            ),
            [
                tr(
                    "{place}: stop_id {stop} is taken. Remove the row.",
                    place=feeds.place("stops", feed, row),
                    stop=quoted(stop),
                )
                for feed, row, stop in repeated.select("feed", "row", "stop_id").iter_rows()
            ],
        )
        stops = stops.filter(pl.col("stop_id").is_first_distinct())
    ids = stops["stop_id"].to_list()
    names = stops["stop_name"].fill_null(stops["stop_id"]).to_list()
    number = {stop: at for at, stop in enumerate(ids)}
    lat, lon = _positions(stops)
    top = _topmost([number.get(parent, at) for at, parent in enumerate(stops["parent_station"])])
    for at in np.flatnonzero(np.isfinite(lat) & np.isnan(lat[top]))[::-1]:  # a platform can stand in for its station
        lat[top[at]], lon[top[at]] = lat[at], lon[at]

    def near(a: int, b: int, limit: float) -> bool:
        return abs(lat[a] - lat[b]) < 0.01 and float(metres(lat[a], lon[a], lat[b], lon[b])) <= limit

    station = np.arange(len(ids))
    namesakes: dict[str, list[int]] = defaultdict(list)
    prefixes = [f"{feeds.files[feed].name}:" if feed else "" for feed in stops["feed"]]
    for at in np.flatnonzero(top == station).tolist():
        twin = number.get(ids[at].removeprefix(prefixes[at]), at)  # the same id in an earlier feed
        if twin < at and near(at, twin, LONGEST_WALK_M):
            station[at] = station[top[twin]]
        elif not math.isnan(lat[at]):
            station[at] = next((other for other in namesakes[names[at]] if near(at, other, NAMESAKES_WITHIN_M)), at)
            if station[at] == at:
                namesakes[names[at]].append(at)
    station = station[top]

    served = np.unique(station[stops["stop_id"].is_in(feeds["stop_times"]["stop_id"].unique().implode()).to_numpy()])
    if len(unplaced := served[np.isnan(lat[served])]):
        rows = stops[unplaced].select("feed", "row", "stop_name", "stop_lat", "stop_lon").iter_rows()
        notes.warn(
            trn(
                "{n} station has no usable position. Trains call there, but it is missing from the map and "
                "nobody walks to it.",
                "{n} stations have no usable position. Trains call there, but it is missing from the map and "
                "nobody walks to it.",
                len(unplaced),
            ),
            [
                tr(
                    "{place}: {name} is at {north}, {east}. Give stop_lat and stop_lon in degrees, such as 50.107"
                    " and 8.664.",
                    place=feeds.place("stops", feed, row),
                    name=quoted(name),
                    north=quoted(north),
                    east=quoted(east),
                )
                for feed, row, name, north, east in rows
            ],
        )
    kept = {at: new for new, at in enumerate(served.tolist())}
    index = {stop: kept[at] for stop, at in zip(ids, station.tolist(), strict=True) if at in kept}
    stated = stops["stop_timezone"][served]
    known = available_timezones() if stated.is_not_null().any() else set()
    zones = {new: zone for new, zone in enumerate(stated) if zone in known}
    return Stations(
        tuple(ids[at] for at in kept), tuple(names[at] for at in kept), lat[served], lon[served], index, zones
    )


def degrees(texts: pl.Series) -> np.ndarray:
    """NaN for what is not a number."""
    return texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).to_numpy(writable=True)


def on_earth(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Exporters write 0, 0 for a position that they don't know."""
    return (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))


def _positions(stops: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    lat, lon = degrees(stops["stop_lat"]), degrees(stops["stop_lon"])
    usable = on_earth(lat, lon)
    return np.where(usable, lat, np.nan), np.where(usable, lon, np.nan)


def _topmost(parents: list[int]) -> np.ndarray:
    parent = np.array(parents, int)
    top = parent
    for _ in range(5):
        top = top[top]
    return np.where(parent[top] == top, top, np.arange(len(parent)))  # stops that are their own ancestors stand alone
