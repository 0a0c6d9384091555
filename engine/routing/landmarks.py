"""Lower bounds on travel time, with which a search skips all that cannot reach its destination in time.

Two stations are at least as far apart as their distances to any landmark differ. A few landmarks at the network's
edges give fair bounds, in memory that grows with the stations and not with their square. A destination that is a
landmark itself has exact ones, so the most popular become landmarks too.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from engine.arrays import Ints, ints, owners
from engine.compiling import inlined
from engine.network.arcs import halt_arc, section_arc
from engine.network.stations import ChangeTimes
from engine.network.timetable import Timetable
from engine.tuning import TUNING

_ROWS_AT_ONCE = 64
TICK = 10  # seconds; 16 bits of them cover days, and sixteen fit a vector instruction
_FARTHEST = 2**15 - 1
Ticks = NDArray[np.int16]


class Landmarks(NamedTuple):
    """Distances count half of the shortest stay at either end of every link."""

    distance: Ticks  # [landmark, station]; those at the edges come first
    half_stay: Ticks
    nearest: Ints  # for each station, a landmark


def landmarks(timetable: Timetable, changes: ChangeTimes, popular: Ints) -> Landmarks:
    """`popular` are destinations, the most important first."""
    network, half = _fastest_links(timetable, changes)
    nearest = dijkstra(network, indices=np.bincount(timetable.call_station).argmax())
    nearest[np.isinf(nearest)] = -1  # islands get no landmark
    rows = []
    for _ in range(min(TUNING.edge_landmarks, len(half))):
        rows.append(_distances(network, [nearest.argmax()]))
        nearest = np.minimum(nearest, rows[-1][0])
    popular = popular[: TUNING.most_landmark_distances // len(half)]
    rows += [_distances(network, popular[n : n + _ROWS_AT_ONCE]) for n in range(0, len(popular), _ROWS_AT_ONCE)]
    distance = np.concatenate(rows)
    return Landmarks(distance, half.astype(np.int16), ints(distance.argmin(axis=0)))


def _distances(network: sparse.csr_array, stations: ArrayLike) -> Ticks:
    return np.minimum(dijkstra(network, indices=stations), _FARTHEST).astype(np.int16)


def _fastest_links(timetable: Timetable, changes: ChangeTimes) -> tuple[sparse.csr_array, np.ndarray]:
    """The stations' network, the same in both directions, and half of each station's shortest stay."""
    calls, station, count = timetable.sections, timetable.call_station, len(timetable.stations)
    table = timetable.rules.table
    named = np.column_stack((table.from_station, table.to_station))[table.pair_of_cell]
    named = np.column_stack((named, table.seconds))[table.seconds >= 0]
    others = np.concatenate((np.column_stack((owners(changes.start), changes.station, changes.seconds)), named))
    others = np.concatenate((others, np.pad(station[timetable.links], ((0, 0), (0, 1)))))

    stay = np.full(count, 3600)
    passing = calls[calls != timetable.run_start[timetable.call_run[calls]]]
    np.minimum.at(stay, station[passing], timetable.arc_seconds[halt_arc(passing)])
    for end in others[:, 0], others[:, 1]:
        np.minimum.at(stay, end, np.where(others[:, 0] == others[:, 1], others[:, 2], 0))
    half = stay // (2 * TICK)

    a, b = np.concatenate((station[calls], others[:, 0])), np.concatenate((station[calls + 1], others[:, 1]))
    seconds = np.concatenate((timetable.arc_seconds[section_arc(calls)], others[:, 2]))
    links = np.unique(
        (np.minimum(a, b).astype(np.int64) * count + np.maximum(a, b) << 16) + np.minimum(seconds // TICK, _FARTHEST)
    )
    links = links[np.unique(links >> 16, return_index=True)[1]]  # the fastest of each
    a, b = np.divmod(links >> 16, count)
    # A sparse matrix cannot hold a length of 0, and the fraction is rounded off again.
    network = sparse.csr_array(((links & 0xFFFF) + half[a] + half[b] + 1e-6, (a, b)), (count, count))
    return network.maximum(network.T), half


@inlined
def _raise_to(row: Ticks, target: int, ticks: Ticks) -> None:
    there = row[target]
    for station in range(len(ticks)):
        ticks[station] = max(ticks[station], np.int16(abs(np.int16(row[station] - there))))


@inlined
def ticks_to(marks: Landmarks, target: int, ticks: Ticks) -> None:
    """For each station, a lower bound on the time from leaving it to reaching the target."""
    for station in range(len(ticks)):
        ticks[station] = 0
    nearest = marks.distance[marks.nearest[target]]
    _raise_to(nearest, target, ticks)
    for mark in range(min(TUNING.edge_landmarks, len(marks.distance)) if nearest[target] else 0):
        _raise_to(marks.distance[mark], target, ticks)
    there = marks.half_stay[target]
    for station in range(len(ticks)):
        ticks[station] = max(np.int16(0), np.int16(ticks[station] - marks.half_stay[station] - there))


@inlined
def latest_departures(marks: Landmarks, target: int, arrival: float, ticks: Ticks, latest: Ints) -> None:
    """Raise each station's `latest` departure to one that might still reach the target by `arrival`."""
    ticks_to(marks, target, ticks)
    limit = np.int32(np.ceil(arrival))
    for station in range(len(ticks)):
        latest[station] = max(latest[station], np.int32(limit - TICK * ticks[station]))
