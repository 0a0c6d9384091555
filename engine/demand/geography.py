"""What a timetable tells of its country: where the people are, which trains are local, and which way is into town."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from engine.arrays import Floats, Ints, ints, owners
from engine.clock import DAY
from engine.network.capacities import UNLIMITED
from engine.network.stations import ChangeTimes
from engine.network.timetable import Timetable

TERMINUS_BONUS = 2.5  # trains start and end where the people are
TERMINUS_REACH = 0.08  # of a run's duration

# Unlimited trains draw passengers like small ones. Where there are very many, they share a fixed weight, so that
# the passengers go to the trains that can be full.
NOMINAL_SEATS = 40
MOST_NOMINAL_SEATS = 300_000

# A train is wholly local up to the first figure, and not at all from the second.
LOCAL_STOP_MINUTES, LOCAL_RUN_HOURS = (10, 20), (2.5, 4)
NEIGHBOURHOOD = 300  # seconds of riding over which a station's share in a centre fades
CONCENTRATION = 3  # work grows with this power of the seats that call around a station

ORIGINS_AT_ONCE = 128


class Geography:
    def __init__(self, timetable: Timetable, seats: Ints, changes: ChangeTimes) -> None:
        self._timetable = timetable
        last = timetable.run_start[1:] - 1
        self.today = (timetable.departure >= 0) & (timetable.departure < DAY)
        self.offered = _offered(timetable, seats)
        self.offered[last] = self.offered[last - 1]
        # The small constant keeps a station in play whose only train arrives after midnight.
        self._calling = self.offered * (timetable.can_board | timetable.can_alight) * (self.today + 0.01)
        self._size = np.bincount(timetable.call_station, self._calling, len(timetable.stations))
        self.riding = _riding_times(timetable, changes)
        self.duration = timetable.arrival[last] - timetable.departure[timetable.run_start[:-1]]
        self.weight = 1 + TERMINUS_BONUS * _termini(timetable, self._size)  # for each call
        self.mass = np.bincount(timetable.call_station, self._calling * self.weight, len(self._size))
        self.stops = np.bincount(timetable.call_run, timetable.can_board | timetable.can_alight)

    @cached_property
    def local(self) -> Floats:
        """For each run: 1 for a metro or a commuter train, which stop often and don't go far; 0 for an express."""
        between = self.duration / 60 / np.maximum(self.stops - 1, 1)
        return np.interp(between, LOCAL_STOP_MINUTES, (1, 0)) * np.interp(self.duration / 3600, LOCAL_RUN_HOURS, (1, 0))

    @cached_property
    def work(self) -> Floats:
        """For each station, its draw on commuters. Lines meet, and stops crowd together, where the work is."""
        count = len(self._size)
        around = np.concatenate(
            [
                np.exp(-dijkstra(self.riding, indices=some, limit=6 * NEIGHBOURHOOD) / NEIGHBOURHOOD) @ self._size
                for some in np.array_split(np.arange(count), -(-count // ORIGINS_AT_ONCE))
            ]
        )
        return (around / max(around.max(), 1)) ** CONCENTRATION + 1e-12

    def inbound(self, origin: Ints, target: Ints) -> Floats:
        """The share of a journey's commuters who are on their way to work: 0.5 between equals, near 1 into town."""
        return self.work[target] / (self.work[origin] + self.work[target])

    @cached_property
    def centre(self) -> Ints:
        """For each run, its call with the most work."""
        timetable = self._timetable
        order = np.lexsort((-self.work[timetable.call_station], timetable.call_run))
        return ints(order[timetable.run_start[:-1]])

    @cached_property
    def commuters(self) -> tuple[Floats, Floats]:
        """For each call, the shares of its run's commuters who board there on their way to work, and from it.

        They live at all stops alike.
        """
        timetable, run = self._timetable, self._timetable.call_run
        work = self.work[timetable.call_station]
        work = work / work[self.centre][run]
        work_ahead, homes_ahead = (_ahead(timetable, at * timetable.can_alight) for at in (work, 1.0))
        to_work, from_work = work_ahead * timetable.can_board, work * homes_ahead * timetable.can_board
        total = np.maximum(np.bincount(run, to_work + from_work), 1e-12)[run]
        return to_work / total, from_work / total


def _ahead(timetable: Timetable, values: np.ndarray) -> Floats:
    """For each call, the sum over the later calls of its run."""
    so_far = np.cumsum(values)
    return so_far[timetable.run_start[1:] - 1][timetable.call_run] - so_far


def _offered(timetable: Timetable, seats: Ints) -> Floats:
    first = timetable.run_start[:-1]
    unlimited_runs = int(np.count_nonzero((seats[first] >= UNLIMITED) & (timetable.run_day == 0)))
    return np.where(seats >= UNLIMITED, min(NOMINAL_SEATS, MOST_NOMINAL_SEATS / max(unlimited_runs, 1)), seats) * 1.0


def _termini(timetable: Timetable, size: np.ndarray) -> Floats:
    """Each end of a run, shared out among the calls near it. Most goes to the main station, not the one by the yard."""
    run, termini = timetable.call_run, np.zeros(len(timetable.call_station))
    begins, ends = (
        timetable.departure[timetable.run_start[:-1]][run],
        timetable.arrival[timetable.run_start[1:] - 1][run],
    )
    for away in (timetable.arrival - begins, ends - timetable.departure):
        claim = (away <= TERMINUS_REACH * (ends - begins)) * (size[timetable.call_station] + 1) ** 3
        termini += claim / np.bincount(run, claim)[run]
    return termini


def _riding_times(timetable: Timetable, changes: ChangeTimes) -> csr_array:
    """Mean seconds between neighbouring stations, by train or on foot. Unlike coordinates, every feed has them."""
    calls, count = timetable.sections, len(timetable.stations)
    a = np.concatenate((timetable.call_station[calls], owners(changes.start))).astype(np.int64)
    b = np.concatenate((timetable.call_station[calls + 1], changes.station))
    seconds = np.concatenate((timetable.arrival[calls + 1] - timetable.departure[calls] + 60, changes.seconds))
    pairs, pair = np.unique(a * count + b, return_inverse=True)
    mean = np.bincount(pair, seconds) / np.bincount(pair)
    return csr_array((mean, (ints(pairs // count), ints(pairs % count))), shape=(count, count))
