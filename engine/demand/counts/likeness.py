"""In which ways two trains are alike: line, direction, hour, stops, and the gaps to the trains before and after."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints, ints
from engine.demand.geography import Geography
from engine.network.timetable import Timetable

_LONGEST_GAP = 2 * 3600  # after so long, a train inherits no more passengers


class Likeness:
    """Of some runs, which its methods name by their place in `runs`. Only the timetable and the seats go in."""

    def __init__(self, timetable: Timetable, places: Geography, runs: Ints) -> None:
        self.runs = runs
        first, last = timetable.run_start[runs], timetable.run_start[runs + 1] - 1
        self.line = np.unique(np.array(timetable.trips.route_ids)[timetable.run_trip[runs]], return_inverse=True)[1]
        self.hour = timetable.departure[places.centre[runs]] / 3600
        self.inbound = places.inbound(timetable.call_station[first], timetable.call_station[last])
        stopping = timetable.can_board | timetable.can_alight
        stops = [timetable.call_station[a : b + 1][stopping[a : b + 1]] for a, b in zip(first, last, strict=True)]
        patterns = {tuple(stations.tolist()): stations.astype(np.int64) for stations in stops}
        number = {pattern: at for at, pattern in enumerate(patterns)}
        self._pattern = ints([number[tuple(stations.tolist())] for stations in stops])
        count = len(timetable.stations)
        self._stops = _unit_rows(list(patterns.values()))
        self._rides = _unit_rows([(s[:, None] * count + s)[np.triu_indices(len(s), 1)] for s in patterns.values()])
        self._gaps = _standard(np.log(_mean_gaps(timetable)[:, runs].T + 60))
        sizes = places.duration[runs] + 60, places.stops[runs] + 1, places.offered[first] + 1
        self._figures = np.column_stack((self._gaps, _standard(np.log(sizes).T)))

    def stops(self, a: Ints, b: Ints) -> Floats:
        """1 for the same stations, 0 for none in common."""
        return self._cosine(self._stops, a, b)

    def rides(self, a: Ints, b: Ints) -> Floats:
        """The same for the rides that they offer, so it is 0 for the opposite direction."""
        return self._cosine(self._rides, a, b)

    def hours(self, a: Ints, b: Ints, scale: float) -> Floats:
        """Matérn's curve, which fades over about `scale` hours and allows for sharp peaks."""
        apart = np.abs(self.hour[a, None] - self.hour[b]) * (3**0.5 / scale)
        return (1 + apart) * np.exp(-apart)

    def kernels(self, a: Ints, b: Ints) -> Iterator[Floats]:
        """Covariances. How much each matters is learnt from the counts."""
        slow, quick = self.hours(a, b, 3), self.hours(a, b, 0.8)
        way = np.exp(-2 * (self.inbound[a, None] - self.inbound[b]) ** 2)
        stops, rides = self.stops(a, b), self.rides(a, b)
        gaps = np.exp(-sum((gap[a, None] - gap[b]) ** 2 for gap in self._gaps.T) / 8)
        yield from (way * slow, way * quick, way * slow * gaps)
        yield from (stops, stops * slow, rides * slow, rides * quick)
        yield (self.line[a, None] == self.line[b]) * 1.0
        yield self._figures[a] @ self._figures[b].T / self._figures.shape[1]

    def _cosine(self, rows: csr_array, a: Ints, b: Ints) -> Floats:
        (left, a_at), (right, b_at) = (np.unique(self._pattern[runs], return_inverse=True) for runs in (a, b))
        return (rows[left] @ rows[right].T).toarray()[np.ix_(a_at, b_at)]


def _unit_rows(sets: list[np.ndarray]) -> csr_array:
    sets = [np.unique(members) for members in sets]
    sizes = np.array([len(members) for members in sets])
    distinct, column = np.unique(np.concatenate(sets), return_inverse=True)
    row = np.repeat(np.arange(len(sets)), sizes)
    return csr_array((sizes[row] ** -0.5, (row, column)), shape=(len(sets), len(distinct) + 1))


def _standard(columns: Floats) -> Floats:
    """A figure that hardly varies stays small."""
    return (columns - columns.mean(0)) / np.maximum(columns.std(0), 0.2)


def _mean_gaps(timetable: Timetable) -> Floats:
    """For each run, the seconds since the last train and until the next that goes the same way, over its stops."""
    calls = timetable.sections[timetable.can_board[timetable.sections]]
    run, gaps = timetable.call_run[calls], np.full((2, len(calls)), float(_LONGEST_GAP))
    for towards in (calls + 1, timetable.run_start[run + 1] - 1):
        way = timetable.call_station[calls].astype(np.int64) << 32 | timetable.call_station[towards]
        order = np.lexsort((timetable.departure[calls], way))
        apart = np.where(np.diff(way[order]) == 0, np.diff(timetable.departure[calls][order]), _LONGEST_GAP)
        gaps[0, order[1:]] = np.minimum(gaps[0, order[1:]], apart)
        gaps[1, order[:-1]] = np.minimum(gaps[1, order[:-1]], apart)
    stops = np.maximum(np.bincount(run, minlength=timetable.run_count), 1)
    return np.array([np.bincount(run, gap, timetable.run_count) / stops for gap in gaps])
