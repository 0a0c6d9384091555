"""Large datasets to measure on. Each function writes one into `folder`, unless it is there already, and returns it.

Generated networks are hubs on a plane, joined to their neighbours by tracks with small stations along them.
"""

import math
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import count, cycle, islice, pairwise
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from sample_data.feed import Call, Station, Train, write_feed
from sample_data.generate import FRIDAY, write_modelled
from tests.support.outside import FEEDS

GERMANY_KM = np.array([560.0, 720.0])
KM_PER_DEGREE = 111.2
SEATS = (370, 440, 468, 540, 703, 762, 830)
REGIONAL_SEATS = {"RE": 250, "RB": 100, "S": 120}  # few, as a million passengers are few for so many trains
HOUR = 60


def scaled(folder: Path, factor: float) -> Path:
    """Long-distance trains only: `factor` × about (762 trains, 550 stations, 8,700 sections, 357,000 passengers)."""

    def write(feed: Path) -> None:
        country = _Country(hubs=round(60 * factor), size_km=GERMANY_KM * math.sqrt(factor))
        runs = list(islice(country.long_distance_runs(), round(762 * factor)))
        used = {tuple(sorted(track)) for hubs, _, _ in runs for track in pairwise(hubs)}
        country.add_halts(sorted(used), round(553 * factor) - len({hub for track in used for hub in track}))
        trains = []
        for number, (hubs, leaves, line) in enumerate(runs, 1):
            stops = country.some_stops(hubs, sections=11 + (country.random.random() < 0.42))
            trains.append(Train("ICE", str(line), number, SEATS[line % len(SEATS)], country.calls(stops, leaves, 160)))
        write_feed(feed, country.stations(trains), trains)

    return _generated(folder, f"Generated network, scale {factor:g}", write, round(357_000 * factor))


def all_german_size(folder: Path) -> Path:
    """66,000 trains a day and 6,000 stations, with a million passengers. Only long-distance trains can be full."""

    def write(feed: Path) -> None:
        country = _Country(hubs=260, size_km=GERMANY_KM)
        country.add_halts(sorted(country.tracks.edges), 6000 - 260)
        trains = list(islice(_all_trains(country), 66_000))
        write_feed(feed, country.stations(trains), trains)

    return _generated(folder, "Generated network of all German rail's size", write, 1_000_000)


def with_finite_seats(folder: Path, unlimited: Path) -> Path:
    """The same trains and passengers as in `all_german_size`, with short regional trains that can be full too."""
    if not _is_written(folder):
        shutil.copytree(unlimited, folder, ignore=shutil.ignore_patterns("dataset.toml"), dirs_exist_ok=True)
        table = (folder / "capacities.csv").read_text()
        for category, seats in REGIONAL_SEATS.items():
            table = re.sub(rf"^({category}\b.*),unlimited$", rf"\1,{seats}", table, flags=re.MULTILINE)
        assert "unlimited" not in table
        (folder / "capacities.csv").write_text(table)
        shutil.copy(unlimited / "dataset.toml", folder)
    return folder


def india(folder: Path) -> Path:
    """The real Indian timetable, with assumed seats and a million modelled passengers."""
    if not _is_written(folder):
        write_modelled(folder, "Indian Railways", FEEDS / "indian-railways.zip", date(2025, 12, 26), 1_000_000)
    return folder


def _is_written(folder: Path) -> bool:
    return (folder / "dataset.toml").exists()  # datasets are written all at once


def _generated(folder: Path, name: str, write: Callable[[Path], None], passengers: int) -> Path:
    if not _is_written(folder):
        with tempfile.TemporaryDirectory() as feed:
            write(Path(feed))
            write_modelled(folder, name, Path(feed), FRIDAY, passengers)
    return folder


class _Country:
    """Places are numbered, hubs first and in falling order of importance."""

    def __init__(self, hubs: int, size_km: np.ndarray) -> None:
        self.random, self.hubs = np.random.default_rng(0), hubs
        columns = max(2, round(math.sqrt(hubs * size_km[0] / size_km[1])))
        grid = np.column_stack(np.divmod(self.random.permutation(hubs), columns)[::-1])
        cells = grid + self.random.uniform(0.15, 0.85, grid.shape)
        points = (cells / (grid.max(axis=0) + 1) - 0.5) * size_km
        self.places = [tuple(point) for point in points.tolist()]
        self.tracks = nx.Graph()
        triangles = [sorted(pairwise([*t, t[0]]), key=lambda side: self.km(*side)) for t in Delaunay(points).simplices]
        longest = {frozenset(sides[2]) for sides in triangles}
        all_sides = nx.Graph((int(a), int(b), {"weight": self.km(a, b)}) for sides in triangles for a, b in sides)
        # Dropping each triangle's longest side leaves about two tracks a hub; the spanning tree is among them.
        self.tracks.add_edges_from(side for side in all_sides.edges(data=True) if frozenset(side[:2]) not in longest)

    def km(self, a: int, b: int) -> float:
        return math.dist(self.places[a], self.places[b])

    def add_halts(self, tracks: Sequence[tuple[int, ...]], total: int) -> None:
        lengths = np.cumsum([0, *(self.km(*track) for track in tracks)])
        for (a, b), halts in zip(tracks, np.diff(np.round(total * lengths / lengths[-1]).astype(int)), strict=True):
            low, high = sorted((a, b))
            self.tracks[a][b]["halts"] = list(range(len(self.places), len(self.places) + halts))
            self.places += map(tuple, np.linspace(self.places[low], self.places[high], halts + 2)[1:-1].tolist())

    def all_stops(self, hubs: Sequence[int]) -> list[int]:
        stops = [hubs[0]]
        for a, b in pairwise(hubs):
            stops += [*self.tracks[a][b]["halts"][:: 1 if a < b else -1], b]
        return stops

    def some_stops(self, hubs: Sequence[int], sections: int) -> list[int]:
        stops = self.all_stops(hubs)
        halts = self.random.permutation([stop for stop in stops if stop >= self.hubs])
        served = {*hubs, *halts[: max(0, sections + 1 - len(hubs))].tolist()}
        return [stop for stop in stops if stop in served]

    def route(self, origin: int, shortest_km: float, longest_km: float, among: int) -> list[int]:
        """The hubs on the way to one of the `among` most important ones; the farthest, if none is far enough."""
        km, paths = nx.single_source_dijkstra(self.tracks, origin, cutoff=longest_km)
        ends = [hub for hub in km if km[hub] >= shortest_km and hub < among] or [max(km, key=km.get)]
        return paths[ends[self.random.integers(len(ends))]]

    def long_distance_runs(self, among: int | None = None) -> Iterator[tuple[list[int], int, int]]:
        """Two-hourly lines without end. For each run: its hubs, its departure and its line."""
        among = among or self.hubs
        for line in count():
            hubs = self.route(line % among, 400, 750, among)
            for way in (hubs, hubs[::-1]):
                first = 4 * HOUR + 30 + int(self.random.integers(2 * HOUR))
                yield from ((way, first + step * 2 * HOUR, line) for step in range(8))

    def calls(self, stops: Sequence[int], leaves: int, km_per_hour: float, halt: int = 2) -> list[Call]:
        calls = [Call(str(stops[0]), leaves, leaves)]
        for a, b in pairwise(stops):
            arrival = calls[-1].departure + halt + math.ceil(HOUR * self.km(a, b) / km_per_hour)
            calls.append(Call(str(b), arrival, arrival + halt))
        return calls

    def stations(self, trains: Sequence[Train]) -> Iterator[Station]:
        for place in sorted({int(call.station) for train in trains for call in train.calls}):
            east, north = self.places[place]
            lat = 51 + north / KM_PER_DEGREE
            lon = 10 + east / (KM_PER_DEGREE * math.cos(math.radians(lat)))
            yield Station(str(place), f"{'Hub' if place < self.hubs else 'Halt'} {place}", round(lat, 5), round(lon, 5))


def _all_trains(country: _Country) -> Iterator[Train]:
    """Long-distance lines, expresses, stopping trains on every track, then suburban lines without end."""
    numbers, lines, cities = count(1), count(1), 130

    def regional(category: str, stops: list[int], every: int, km_per_hour: float) -> Iterator[Train]:
        line = str(next(lines))
        for way in (stops, stops[::-1]):
            for leaves in range(5 * HOUR + int(country.random.integers(every)), 24 * HOUR, every):
                yield Train(category, line, next(numbers), None, country.calls(way, leaves, km_per_hour, halt=1))

    for hubs, leaves, line in islice(country.long_distance_runs(cities), 1600):
        calls = country.calls([hub for hub in hubs if hub < cities or hub == hubs[-1]], leaves, 140)
        yield Train("ICE", str(line), next(numbers), SEATS[line % len(SEATS)], calls)
    for hub in range(country.hubs):
        yield from regional("RE", country.some_stops(country.route(hub, 100, 200, cities), 10), HOUR, 120)
    for track in country.tracks.edges:
        yield from regional("RB", country.all_stops(track), HOUR if min(track) >= cities / 2 else HOUR // 2, 100)
    for city in cycle(range(cities)):
        for neighbour in country.tracks[city]:
            yield from regional("S", country.all_stops([city, neighbour])[:13], 15, 90)
