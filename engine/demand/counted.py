"""Routed groups from a table of counted passengers. Everyone is either placed or reported."""

from collections import Counter
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.clock import DAY
from engine.demand.geography import Geography
from engine.demand.habits import form_groups, local_journeys, long_journeys
from engine.demand.model import MOST_ON_REQUEST
from engine.demand.seating import Seating, Wishes
from engine.errors import InputError
from engine.i18n import mark, tr
from engine.network.capacities import Capacities
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.progress import Progress, silent

ANY_TIME = -1

_SLICES, _BUNDLE = 100, 30
_DRAWS = 3
_SWEEP = 3 * 3600
_AFTER_MIDNIGHT = 3 * 3600  # how long someone counted late in the day may wait for a train of the next
_STEP = mark("Placing counted passengers")


class Counts(NamedTuple):
    """A row for each count. Its passengers want to leave from `earliest` to `latest`, or at ANY_TIME."""

    origin: Ints
    target: Ints
    passengers: Ints
    earliest: Ints
    latest: Ints


class Reason(StrEnum):
    SAME_STATION = mark("origin and destination are the same station")
    WALK = mark("it is quicker to walk")
    NO_CONNECTION = mark("no connection leaves in time and arrives within 24 hours")
    NO_ROOM = mark("every connection is full")


class Unplaced(NamedTuple):
    row: int  # of the counts
    reason: Reason
    passengers: int


class Placement(NamedTuple):
    passengers: Passengers
    unplaced: list[Unplaced]


def place_counts(
    timetable: Timetable,
    capacities: Capacities,
    parameters: Parameters,
    counts: Counts,
    *,
    seed: int = 0,
    progress: Progress = silent,
) -> Placement:
    """Form groups, give them times, and put each on its cheapest route below the hard limit."""
    total = int(counts.passengers.sum(dtype=np.int64))
    if total > MOST_ON_REQUEST:
        raise InputError(
            tr(
                "The table holds {total} passengers; at most {most} can be placed. Give one day's counts.",
                total=total,
                most=MOST_ON_REQUEST,
            )
        )
    progress(_STEP, 0.0)
    seating = Seating(timetable, capacities.seats, parameters)
    placing = _Placing(seating, counts, seed, progress)
    places = Geography(timetable, capacities.seats, seating.graph.changes)
    waiting = _Groups(*form_groups(counts.passengers, placing.random))
    waiting = placing.report(waiting, counts.origin[waiting.row] == counts.target[waiting.row], Reason.SAME_STATION)
    # A drawn time may lie after the last connection or in the crush, which says nothing about the count itself.
    for _ in range(_DRAWS):
        waiting = placing.seat(waiting, placing.drawn_times(waiting.row, timetable, places))
    placing.seat_or_report(waiting)
    progress(_STEP, 1.0)
    return Placement(placing.seating.passengers(), sorted(Unplaced(*key, n) for key, n in placing.unplaced.items()))


class _Groups(NamedTuple):
    row: Ints
    size: Ints

    def take(self, chosen: np.ndarray) -> "_Groups":
        return _Groups(self.row[chosen], self.size[chosen])


class _Placing:
    def __init__(self, seating: Seating, counts: Counts, seed: int, progress: Progress) -> None:
        self.seating, self.counts, self.progress = seating, counts, progress
        self.random = np.random.default_rng(seed)
        self.unplaced: Counter[tuple[int, Reason]] = Counter()
        self.total = max(int(counts.passengers.sum()), 1)
        any_time = counts.earliest == ANY_TIME
        self.earliest = ints(np.where(any_time, 0, counts.earliest))
        self.latest = ints(np.where(any_time, DAY - 1, counts.latest))
        self.leave_before = ints(np.where(any_time, DAY, np.maximum(DAY, counts.latest + _AFTER_MIDNIGHT)))

    def report(self, groups: _Groups, chosen: Flags, reason: Reason) -> _Groups:
        """Give up on the chosen groups, and return the others."""
        for row, size in zip(groups.row[chosen].tolist(), groups.size[chosen].tolist(), strict=True):
            self.unplaced[row, reason] += size
        return groups.take(~chosen)

    def drawn_times(self, row: Ints, timetable: Timetable, places: Geography) -> Ints:
        """One of the origin's departures within the row's times, more likely in the peaks; else its earliest time."""
        departures = self.seating.graph.departures
        keys, origin = (departures.station.astype(np.int64) << 32) + departures.time, self.counts.origin[row]
        first = np.searchsorted(keys, (origin.astype(np.int64) << 32) + self.earliest[row])
        end = np.searchsorted(keys, (origin.astype(np.int64) << 32) + self.latest[row], "right")
        local = places.local[timetable.call_run[self.seating.graph.arrays.sections["call"][departures.section]]]
        inbound = self.random.random(len(row)) < places.inbound(origin, self.counts.target[row])
        drawn = np.empty(len(row), np.int64)
        for way in (False, True):
            popularity = local * local_journeys(timetable.date, departures.time, way)
            popularity += (1 - local) * long_journeys(timetable.date, departures.time)
            before, own = np.concatenate(([0], np.cumsum(popularity))), inbound == way
            drawn[own] = np.searchsorted(before, self.random.uniform(before[first[own]], before[end[own]]), "right") - 1
        times = self.earliest[row]
        times[first < end] = departures.time[np.minimum(drawn, end - 1)[first < end]]
        return times

    def seat(self, groups: _Groups, times: Ints) -> _Groups:
        """Place the groups that can be placed from these times, and return the others."""
        wishes, waiting = self._wishes(groups, times), np.ones(len(times), bool)
        for pending in self._slices(wishes):
            self.progress(_STEP, self.seating.total / self.total)
            while len(pending):
                router = self.seating.router(wishes.take(pending))
                routes = router.cheapest(router.costs, wishes.size[pending]).routes
                routes = self.seating.leaving_before(routes, self.leave_before[groups.row[pending]])
                admitted = self.seating.admit(routes, wishes.size[pending])
                waiting[pending[admitted]] = False
                pending = pending[np.setdiff1d(routes.group, admitted)]  # others in the slice took their places
        return groups.take(waiting)

    def seat_or_report(self, groups: _Groups) -> None:
        """Go through each row's times from the start, and part the groups for whom trains run but have no room."""
        served, walking = np.zeros((2, len(self.earliest)), bool)
        rows = np.unique(groups.row)
        for later in range(0, DAY, _SWEEP):
            rows = rows[self.earliest[rows] + later <= self.latest[rows]]
            by_train, on_foot = self._connected(rows, self.earliest[rows] + later)
            served[by_train], walking[on_foot] = True, True
            chosen = np.isin(groups.row, by_train)
            whole = groups.take(chosen)
            whole = self.seat(whole, self.earliest[whole.row] + later)
            row = np.repeat(whole.row, whole.size)
            singles = self.seat(_Groups(row, np.ones_like(row)), self.earliest[row] + later)
            groups = _Groups(*map(np.concatenate, zip(groups.take(~chosen), singles, strict=True)))
        groups = self.report(groups, walking[groups.row], Reason.WALK)
        groups = self.report(groups, served[groups.row], Reason.NO_ROOM)
        self.report(groups, np.ones(len(groups.row), bool), Reason.NO_CONNECTION)

    def _connected(self, rows: Ints, times: Ints) -> tuple[Ints, Ints]:
        """The rows whose quickest way, whatever the loads, is a train that leaves in time; and those who walk."""
        order = np.lexsort((times, self.counts.origin[rows]))
        rows = rows[order]
        routes = self.seating.router(self._wishes(_Groups(rows, np.ones_like(rows)), times[order])).earliest()
        in_time = self.seating.leaving_before(routes, self.leave_before[rows])
        return rows[in_time.group], rows[routes.group[np.diff(routes.leg_start) == 0]]

    def _wishes(self, groups: _Groups, times: Ints) -> Wishes:
        return Wishes(self.counts.origin[groups.row], ints(times), self.counts.target[groups.row], groups.size)

    def _slices(self, wishes: Wishes) -> list[np.ndarray]:
        """In random order, but with some groups of one start kept together, so that they share a search."""
        order = np.lexsort((self.random.random(len(wishes.time)), wishes.time, wishes.origin))
        bundle = wishes.take(order).start_of_each() + np.arange(len(order)) // _BUNDLE
        shuffled = order[np.argsort(self.random.permutation(bundle.max(initial=0) + 1)[bundle], kind="stable")]
        return np.array_split(shuffled, min(_SLICES, len(order))) if len(order) else []
