"""The lines of the map: links between neighbouring stations, and the links along which each section runs.

Straight lines between the stops of non-stop trains make a hairball. So a section follows a chain of shorter links
where that is only a little longer, and only otherwise becomes a link of its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats
from engine.network.stations import EARTH_RADIUS_M, metres
from engine.network.timetable import Timetable

if TYPE_CHECKING:
    import networkx as nx

DETOUR = 1.3  # how much longer than a straight line a chain may be
SHAPE_REACH_M = 3000  # a shape that passes further from a stop is not trusted there
MOST_SHAPE_POINTS = 40  # on one link

Pair = tuple[int, int]
Distance = Callable[[int, int], float]


@dataclass(frozen=True, eq=False)
class Links:
    graph: "nx.Graph"  # stations; an edge has `metres`, and `points`: (lat, lon) rows from its lower station on
    chains: dict[Pair, list[int]]  # for each pair of successive stops, lower station first: the stations passed
    shaped: frozenset[Pair]  # the pairs whose chain was checked against a shape

    def chain(self, start: int, end: int) -> list[int]:
        """The stations from one stop to the next, both included; none if either has no position."""
        return self.chains.get((start, end), []) if start < end else self.chains.get((end, start), [])[::-1]


def build_links(timetable: Timetable) -> Links:
    import networkx as nx  # slow to import, and most commands need no map

    stations = timetable.stations
    position = np.column_stack((stations.lat, stations.lon))
    shaped = _shaped_sections(timetable, position)
    ends = np.sort(timetable.call_station[np.column_stack((timetable.sections, timetable.sections + 1))], axis=1)
    ends = np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0)
    straight = metres(*position[ends[:, 0]].T, *position[ends[:, 1]].T)
    lengths = {
        (a, b): _length(shaped[a, b]) if (a, b) in shaped else distance
        for (a, b), distance in zip(ends.tolist(), straight.tolist(), strict=True)
        if np.isfinite(distance)
    }
    graph, chains, beeline = nx.Graph(), {}, _beeline(position)
    for pair, length in sorted(lengths.items(), key=lambda item: item[1]):
        chain = _shortest_chain(graph, pair, length * DETOUR, beeline)
        if chain and pair in shaped and not _passes(shaped[pair], position[chain]):
            chain = None
        if chain is None:
            graph.add_edge(*pair, metres=length, points=shaped.get(pair, position[list(pair)]))
        chains[pair] = chain or list(pair)
    return Links(graph, chains, frozenset(shaped))


def _beeline(position: Floats) -> Distance:
    """Straight through the earth: quick to work out, and never longer than a chain, as A* needs."""
    lat, lon = np.radians(position).T
    points = (EARTH_RADIUS_M * np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]).tolist()
    return lambda a, b: math.dist(points[a], points[b])


def _shortest_chain(graph: "nx.Graph", pair: Pair, longest: float, beeline: Distance) -> list[int] | None:
    import networkx as nx

    if not all(station in graph for station in pair):
        return None
    try:
        return nx.astar_path(graph, *pair, beeline, weight="metres", cutoff=longest)
    except nx.NetworkXNoPath:
        return None


def _passes(way: Floats, stations: Floats) -> bool:
    """Whether each station lies beside one of the way's pieces: going by way of it would add little."""
    pieces = metres(*way[:-1].T, *way[1:].T)
    reach = metres(stations[:, :1], stations[:, 1:], *way.T)
    return bool(((reach[:, :-1] + reach[:, 1:] - pieces).min(axis=1) <= SHAPE_REACH_M).all())


def _length(points: Floats) -> float:
    return float(metres(*points[:-1].T, *points[1:].T).sum())


def _shaped_sections(timetable: Timetable, position: Floats) -> dict[Pair, Floats]:
    """The piece of a shape between each pair of successive stops, from the first trip that has one."""
    pieces: dict[Pair, Floats] = {}
    seen = set()
    for run, trip in enumerate(timetable.run_trip.tolist()):
        shape = timetable.trips.shapes.get(trip)
        if shape is None or len(shape) <= len(timetable.calls(run)):  # some feeds' shapes only join the stops
            continue
        stops = tuple(timetable.call_station[timetable.calls(run)].tolist())
        if (id(shape), stops) in seen or all((min(pair), max(pair)) in pieces for pair in pairwise(stops)):
            continue
        seen.add((id(shape), stops))
        for (a, first), (b, last) in pairwise(zip(stops, _nearest_points(shape, position[list(stops)]), strict=True)):
            if first is not None and last is not None and a != b:
                between = shape[first + 1 : last : 1 + (last - first) // MOST_SHAPE_POINTS]
                piece = np.vstack((position[a], between, position[b]))
                pieces.setdefault((min(a, b), max(a, b)), piece if a < b else piece[::-1])
    return pieces


def _nearest_points(shape: Floats, stops: Floats) -> list[int | None]:
    """Where each stop lies on a shape, going forward only, so that loops come out right."""
    found: list[int | None] = []
    start = 0
    for lat, lon in stops:
        distance = metres(lat, lon, *shape[start:].T)
        if not distance.min() <= SHAPE_REACH_M:  # also for a stop without a position
            found.append(None)
            continue
        start += int(np.argmax(distance <= distance.min() + 50))  # the first pass, should there be two
        found.append(start)
    return found
