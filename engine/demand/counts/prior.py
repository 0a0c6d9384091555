"""Who would ride from where to where on one train, before its counts are looked at."""

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.demand.geography import Geography
from engine.demand.market import DECAY_RANGE, DECAYS_PER_RUN
from engine.network.timetable import Timetable

_BESIDE_TABLE = 0.01  # the model's weight beside a demand table, which may have no row for a ride that was counted


class Prior:
    def __init__(self, timetable: Timetable, places: Geography, table: csr_array | None) -> None:
        """`table` has the day's passengers from station to station, if they are known."""
        self._timetable, self.places, self.table = timetable, places, table

    def tabled(self, origins: Ints, targets: Ints) -> Floats:
        assert self.table is not None
        return self.table[origins][:, targets].toarray()

    def rides(self, run: int) -> Floats:
        """Shares by the call of boarding and that of alighting."""
        timetable, places = self._timetable, self.places
        calls = slice(*timetable.run_start[run : run + 2])
        stations = timetable.call_station[calls]
        allowed = np.triu(np.outer(timetable.can_board[calls], timetable.can_alight[calls]), 1)
        # Where a train calls at a station twice, nobody rides past the place where they want to be.
        last_there = np.where(np.triu(stations[:, None] == stations, 1), np.arange(len(stations))[:, None], -1).max(0)
        allowed &= np.arange(len(stations))[:, None] > last_there
        decay = np.clip(places.duration[run] / DECAYS_PER_RUN, *DECAY_RANGE)
        far = np.maximum(timetable.arrival[calls] - timetable.departure[calls, None], 30) / decay
        mass, work, local = places.mass[stations] + 1, places.work[stations], places.local[run]
        travelling = _shares(allowed * np.outer(mass, mass) * far**2 * np.exp(-far))
        commuting = _shares(allowed * np.add.outer(work, work) * np.expm1(-far) ** 2)
        modelled = local * commuting + (1 - local) * travelling
        if self.table is None:
            return modelled
        return _shares(_shares(allowed * self.tabled(stations, stations)) + _BESIDE_TABLE * modelled)


def _shares(weights: Floats) -> Floats:
    return weights / (weights.sum() or 1)
