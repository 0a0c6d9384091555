"""The change times for named trips as arrays, so that a feed with a rule for every pair of platforms stays fast."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints, ints, offsets

USUAL = -2  # in place of seconds: the time that holds between the two stations anyway

TripSet = frozenset[int] | None


@dataclass(frozen=True)
class NamedRule:
    """A change time that holds only between certain trips, such as those at two platforms. None stands for any trip."""

    from_station: int
    to_station: int
    from_trips: TripSet
    to_trips: TripSet
    seconds: int | None  # or BARRED; None keeps the stations' usual time


class _Classes:
    """For each pair of stations, trips that the same rules name are one class. Class 0 is named by none."""

    def __init__(self, sets_of_pairs: Sequence[list[TripSet]]) -> None:
        self.within: list[dict[TripSet, list[int]]] = []  # for each pair and set, the classes in it
        keys, classes = [-1], [0]
        for pair, sets in enumerate(sets_of_pairs):
            distinct = [trips for trips in dict.fromkeys(sets) if trips is not None]
            named_by = defaultdict(list)
            for number, trips in enumerate(distinct):
                for trip in trips:
                    named_by[trip].append(number)
            found: dict[tuple[int, ...], int] = {(): 0}
            for trip in sorted(named_by):
                keys.append((pair << 32) + trip)
                classes.append(found.setdefault(tuple(named_by[trip]), len(found)))
            within: dict[TripSet, list[int]] = defaultdict(list, {None: list(found.values())})
            for numbers, which in found.items():
                for number in numbers:
                    within[distinct[number]].append(which)
            self.within.append(within)
        self.count = ints([len(within[None]) for within in self.within])
        self._keys, self._classes = np.array(keys, np.int64), ints(classes)

    def of(self, pair: Ints, trip: Ints) -> Ints:
        key = (pair.astype(np.int64) << 32) + trip
        at = np.searchsorted(self._keys, key, "right") - 1
        return np.where(self._keys[at] == key, self._classes[at], 0)


class RuleTable:
    """A matrix of seconds for each pair of stations: a *row* for each class of arriving trips, then those leaving."""

    def __init__(self, between: Mapping[tuple[int, int], list[NamedRule]]) -> None:
        pairs = sorted(between)
        self.from_station, self.to_station = ints(pairs).reshape(-1, 2).T
        self._arriving = _Classes([[rule.from_trips for rule in between[pair]] for pair in pairs])
        self._leaving = _Classes([[rule.to_trips for rule in between[pair]] for pair in pairs])
        matrices = [np.full(shape, USUAL) for shape in zip(self._arriving.count, self._leaving.count, strict=True)]
        for pair, matrix, rows, columns in zip(
            pairs, matrices, self._arriving.within, self._leaving.within, strict=True
        ):
            for rule in reversed(between[pair]):
                cells = np.ix_(rows[rule.from_trips], columns[rule.to_trips])
                matrix[cells] = USUAL if rule.seconds is None else rule.seconds
        self.seconds = ints(np.concatenate([ints([]), *(matrix.ravel() for matrix in matrices)]))
        self.pair_of_cell = np.repeat(np.arange(len(pairs)), self._arriving.count * self._leaving.count)
        self.row_start = offsets(np.repeat(self._leaving.count, self._arriving.count))
        self._first_row = offsets(self._arriving.count)

    def row(self, pair: Ints, came_by: Ints) -> Ints:
        return self._first_row[pair] + self._arriving.of(pair, came_by)

    def cell(self, pair: Ints, row: Ints, boards: Ints) -> Ints:
        return self.row_start[row] + self._leaving.of(pair, boards)
