"""Who would like to travel: a gravity model that takes its masses, distances and scale from the timetable alone."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from engine.arrays import Floats, Ints, ints
from engine.demand.geography import ORIGINS_AT_ONCE, Geography
from engine.demand.habits import group_sizes, local_journeys, long_journeys
from engine.demand.seating import Wishes
from engine.network.stations import ChangeTimes
from engine.network.timetable import Timetable

COMMUTING = 0.85  # of those on a local train, who are on their way into town or home from it
FEW_STOPS = 8  # a local train with fewer has a market that is smaller in proportion
# By purpose (any other, to work, from work), the groups who choose among one train's stops and not among all stations.
DIRECT_SHARE = (0.45, 0.8, 0.8)
DECAYS_PER_RUN = 4.5  # makes the mean journey about half as long as the train's run
DECAY_RANGE = (120, 3 * 3600)  # seconds
FARTHEST = 8  # in decays; the pull there is 4% of its peak
DETOUR, PATIENCE = 1.6, 2700  # nobody travels who needs longer than DETOUR × the distance + PATIENCE seconds


class Drawn(NamedTuple):
    wishes: Wishes
    ceiling: Floats  # the latest arrival, prices included, at which each group still travels


class Market:
    """Groups set out where and when seats leave. A destination's pull is mass × t² × exp(−t / decay).

    Mass is the seats that call at a station, and t the riding time to it. The decay follows the length of the
    departing train's run, so that one feed can hold both metro rides and journeys across a continent.
    """

    def __init__(self, timetable: Timetable, seats: Ints, changes: ChangeTimes) -> None:
        self._timetable = timetable
        self._places = places = Geography(timetable, seats, changes)
        run, last = timetable.call_run, timetable.run_start[1:] - 1
        self._decay = np.clip(places.duration / DECAYS_PER_RUN, *DECAY_RANGE)
        # A run's seats are shared among its calls: more for large stations, less where little of the run is left.
        ahead = np.minimum((timetable.arrival[last][run] - timetable.departure + 1) / (2 * self._decay[run]), 1)
        share = np.sqrt(places.mass[timetable.call_station]) * places.weight * ahead * timetable.can_board
        share[last] = 0
        # A seat is sold more often on long runs.
        journeys = np.clip(places.duration / (DECAYS_PER_RUN * self._decay), 1, None)
        share *= (journeys / np.maximum(np.bincount(run, share), 1e-9))[run]
        shares = [share * (1 - COMMUTING * places.local[run])]
        shares += [part * COMMUTING * places.local[run] for part in places.commuters]
        catchment = np.interp(places.local * np.maximum(FEW_STOPS - places.stops, 0), (0, FEW_STOPS), (1, 0))
        offered = np.array(shares) * catchment[run] * places.offered * places.today
        self.seats_offered = float(offered.sum())
        in_town = timetable.departure[places.centre][run]
        hours = [long_journeys(timetable.date, timetable.departure)]
        hours += [local_journeys(timetable.date, in_town, inbound) for inbound in (True, False)]
        self._wishes = np.flatnonzero(offered > 0)  # purpose × calls + call
        self._chance = (offered * hours).ravel()[self._wishes]
        self._draws = places.mass, places.work, np.ones_like(places.mass)  # of each station, by purpose

    def draw(self, starts: int, groups_each: int, random: np.random.Generator) -> Drawn:
        """Groups in random order of their starts. Those who share a start follow each other."""
        timetable = self._timetable
        chosen = random.choice(self._wishes, starts, p=self._chance / self._chance.sum())
        purpose, calls = np.divmod(chosen, len(timetable.call_station))
        origin = timetable.call_station[calls]
        target, seconds = np.empty((starts, groups_each), np.int32), np.empty((starts, groups_each))
        order = np.argsort(origin, kind="stable")
        origins, begin = np.unique(origin[order], return_index=True)
        starts_at = np.split(order, begin[1:])
        for at in range(0, len(origins), ORIGINS_AT_ONCE):
            some = slice(at, at + ORIGINS_AT_ONCE)
            rows = dijkstra(self._places.riding, indices=origins[some], limit=FARTHEST * self._decay.max())
            for distance, here in zip(rows, starts_at[some], strict=True):
                for start in here.tolist():
                    target[start], seconds[start] = self._destinations(
                        calls[start], purpose[start], distance, groups_each, random
                    )
        time = np.repeat(timetable.departure[calls], groups_each)
        wishes = Wishes(np.repeat(origin, groups_each), time, target.ravel(), group_sizes(target.size, random))
        possible = np.flatnonzero(wishes.origin != wishes.target)
        return Drawn(wishes.take(possible), (time + DETOUR * seconds.ravel() + PATIENCE)[possible])

    def _destinations(
        self, call: int, purpose: int, distance: Floats, count: int, random: np.random.Generator
    ) -> tuple[Ints, Floats]:
        """Stations and their riding times; the origin itself stands in where nothing can be reached."""
        timetable = self._timetable
        run = timetable.call_run[call]
        decay, later = self._decay[run], slice(call + 1, timetable.run_start[run + 1])
        exits = timetable.can_alight[later]
        stops, ride = timetable.call_station[later][exits], timetable.arrival[later][exits] - timetable.departure[call]
        near = np.flatnonzero((distance > 0) & (distance <= FARTHEST * decay))
        direct = self._pull(purpose, stops, ride + 1.0, decay) * DIRECT_SHARE[purpose]
        anywhere = self._pull(purpose, near, distance[near], decay) * (1 - DIRECT_SHARE[purpose])
        # The pull of the origin is next to nothing, so it is only drawn if it is all there is.
        pull = np.cumsum(np.concatenate((direct, anywhere, [1e-12])))
        chosen = np.searchsorted(pull, random.random(count) * pull[-1], "right")
        stations = np.concatenate((stops, near, [timetable.call_station[call]]))
        return ints(stations[chosen]), np.concatenate((ride, distance[near], [0]))[chosen]

    def _pull(self, purpose: int, stations: np.ndarray, seconds: np.ndarray, decay: float) -> Floats:
        # Commuters go as far as they must, but few take a train for one short hop.
        reach = np.expm1(-seconds / decay) ** 2 if purpose else seconds**2 * np.exp(-seconds / decay)
        pull = self._draws[purpose][stations] * reach
        return pull / (pull.sum() or 1)
