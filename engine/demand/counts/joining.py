"""Counts see rides, not journeys. Here some who get off become those who get on nearby, which changes no load."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints
from engine.demand.counts.prior import Prior
from engine.network.stations import ChangeTimes, metres
from engine.network.timetable import Timetable

# Of those who leave an express, or a local train, where a connection leads straight on; unless a demand table says.
CHANGING = (0.6, 0.2)
MOST_ARRIVED_BY_TRAIN = 0.6  # of those who board for one ride
LONGEST_WAIT, PATIENCE = 2400, 900  # seconds beyond the change time; and those over which a connection's appeal fades
ROUNDABOUT = 0.3  # the direct distance over that travelled, at which nobody goes that way
MOST_CHANGES = 2


@dataclass
class Journey:
    legs: tuple[tuple[int, int], ...]  # the calls of boarding and of alighting
    passengers: int
    changes: int = 0


class Joining:
    def __init__(
        self, timetable: Timetable, changes: ChangeTimes, prior: Prior, rides: Ints, random: np.random.Generator
    ) -> None:
        """`rides` has rows of boarding call, alighting call and passengers."""
        self._timetable, self._changes, self._prior, self._random = timetable, changes, prior, random
        station = timetable.call_station
        rides = rides[np.lexsort((timetable.departure[rides[:, 0]], station[rides[:, 0]]))]
        self._board, self._alight = rides[:, 0], rides[:, 1]
        self._keys = (station[self._board].astype(np.int64) << 32) + timetable.departure[self._board]
        self._open = ints(np.floor(MOST_ARRIVED_BY_TRAIN * rides[:, 2] + random.random(len(rides))))
        self._rides = [Journey(((board, alight),), size) for board, alight, size in rides.tolist()]
        self._ending: dict[int, list[Journey]] = defaultdict(list)
        for ride in self._rides:
            self._ending[ride.legs[0][1]].append(ride)
        self._direct = _direct_rides(timetable)
        self._onward: dict[int, list[int]] = defaultdict(list)
        for left, joined in timetable.links.tolist():
            self._onward[left].append(joined)

    def journeys(self, turnover: Floats, through_running: bool) -> list[Journey]:
        """In order of arrival, so that a ride is still single when others are joined to its front."""
        for call in sorted(self._ending, key=lambda call: (self._timetable.arrival[call], call)):
            for joined in self._onward.get(call, ()) if through_running else ():
                self._stay_seated(call, joined, float(np.nan_to_num(turnover[joined])))
            self._change(call)
        return [journey for ending in self._ending.values() for journey in ending if journey.passengers]

    def _stay_seated(self, left: int, joined: int, turnover: float) -> None:
        """Where one trip runs through into the next, all stay who can, but for those counted as changing places."""
        station, leaves = self._timetable.call_station[joined], self._timetable.departure[joined]
        rides = self._leaving(station, leaves, leaves)
        rides = rides[self._board[rides] == joined]
        arriving = self._ending[left][:]
        people, room = ints([j.passengers for j in arriving]), ints([self._rides[r].passengers for r in rides])
        ahead = ~self._leads_back(left, rides)
        staying = int(min(people.sum(), room[ahead].sum()) - turnover)
        if staying > 0:
            seated = self._random.multivariate_hypergeometric(people, staying)
            places = self._random.permutation(np.repeat(rides[ahead], room[ahead]))[:staying]
            pairs = np.column_stack((np.repeat(np.arange(len(people)), seated), places))
            for (at, ride), count in zip(*np.unique(pairs, axis=0, return_counts=True), strict=True):
                self._join(arriving[at], ride, int(count), changes=0)

    def _change(self, call: int) -> None:
        timetable, station = self._timetable, self._timetable.call_station
        ready = {to: timetable.arrival[call] + time for to, time in self._changes.leaving(station[call]).items()}
        arriving = [j for j in self._ending[call] if j.passengers and j.changes < MOST_CHANGES]
        if not (ready and arriving):
            return
        rides = np.concatenate([self._leaving(to, time, time + LONGEST_WAIT) for to, time in ready.items()])
        rides = rides[(self._open[rides] > 0) & ~self._leads_back(call, rides)]
        origin, target = station[[journey.legs[0][0] for journey in arriving]], station[self._alight[rides]]
        needed = ~self._has_direct(origin[:, None], target) & (origin[:, None] != target)
        if not needed.any():
            return
        appeal = self._open[rides] * np.exp(
            (timetable.arrival[call] - timetable.departure[self._board[rides]]) / PATIENCE
        )
        share, weight = self._wishes(origin, call, target, needed, appeal)
        people = self._random.binomial([journey.passengers for journey in arriving], share)
        for at in self._random.permutation(np.flatnonzero(people)).tolist():
            chosen = self._random.multinomial(people[at], weight[at] / weight[at].sum())
            for ride, count in zip(rides[chosen > 0].tolist(), chosen[chosen > 0].tolist(), strict=True):
                self._join(arriving[at], ride, min(count, int(self._open[ride])), changes=1)

    def _wishes(self, origin: Ints, call: int, target: Ints, needed: Flags, appeal: Floats) -> tuple[Floats, Floats]:
        """For each origin, the share of its passengers who go on, and the weight of each onward ride."""
        here = int(self._timetable.call_station[call])
        if self._prior.table is not None:
            among_like = appeal / np.bincount(target, appeal)[target]
            wanted = self._prior.tabled(origin, ints(np.append(target, here)))
            weight = needed * wanted[:, :-1] * among_like
            return weight.sum(1) / np.maximum(weight.sum(1) + wanted[:, -1], 1e-9), weight
        lat, lon = self._timetable.stations.lat, self._timetable.stations.lon

        def distance(a: Ints | int, b: Ints | int) -> Floats:
            return metres(lat[a], lon[a], lat[b], lon[b])

        travelled = distance(origin, here)[:, None] + distance(here, target)
        straight = np.nan_to_num(distance(origin[:, None], target) / (travelled + 1), nan=0.7)
        weight = needed * np.interp(straight, (ROUNDABOUT, 1), (0, 1))
        changing = np.interp(self._prior.places.local[self._timetable.call_run[call]], (0, 1), CHANGING)
        return changing * weight.max(1), weight * appeal

    def _join(self, journey: Journey, ride: int, people: int, changes: int) -> None:
        onward = self._rides[ride]
        if people := min(people, onward.passengers):
            journey.passengers -= people
            onward.passengers -= people
            self._open[ride] -= people
            joined = Journey(journey.legs + onward.legs, people, journey.changes + changes)
            self._ending[onward.legs[0][1]].append(joined)

    def _leaving(self, station: int, earliest: int, latest: int) -> Ints:
        key = int(station) << 32
        return ints(np.arange(*np.searchsorted(self._keys, (key + int(earliest), key + int(latest) + 1))))

    def _leads_back(self, call: int, rides: Ints) -> Flags:
        """Whether a ride is on the same train, or ends where the train has been."""
        timetable, run = self._timetable, self._timetable.call_run[call]
        behind = timetable.call_station[timetable.run_start[run] : call + 1]
        back = (timetable.call_station[self._alight[rides], None] == behind).any(1)
        return back | (timetable.call_run[self._board[rides]] == run)

    def _has_direct(self, origin: Ints, target: Ints) -> Flags:
        pairs = origin.astype(np.int64) << 32 | target
        return self._direct[np.searchsorted(self._direct[:-1], pairs)] == pairs


def _direct_rides(timetable: Timetable) -> np.ndarray:
    """The sorted pairs of stations between which some train of the date runs through."""
    pairs = {}
    for run in np.flatnonzero(timetable.run_day == 0).tolist():
        calls = slice(*timetable.run_start[run : run + 2])
        stations, on, off = timetable.call_station[calls], timetable.can_board[calls], timetable.can_alight[calls]
        if (pattern := (stations.tobytes(), on.tobytes(), off.tobytes())) not in pairs:
            pairs[pattern] = (stations.astype(np.int64)[:, None] << 32 | stations)[np.triu(np.outer(on, off), 1)]
    return np.append(np.unique(np.concatenate(list(pairs.values()))), -1)
