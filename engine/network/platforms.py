"""The platforms that passengers see on signs, where the feed has them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Ints, ints


@dataclass(frozen=True, eq=False)
class PlatformCodes:
    """By trip and station, which no scenario renumbers. A loop that uses two platforms of a station has none there."""

    of_stop: Mapping[str, str] = field(default_factory=dict)  # by stop id
    keys: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # of trip and station, ascending
    stops: Ints = field(default_factory=lambda: ints([]))  # for each key, a place in `codes`
    codes: tuple[str, ...] = ()

    @classmethod
    def of(cls, of_stop: Mapping[str, str], trip: Ints, station: Ints, stop: Ints) -> "PlatformCodes":
        """For each call, `stop` is its place in `of_stop`."""
        keys, first, key = np.unique((trip.astype(np.int64) << 32) + station, return_index=True, return_inverse=True)
        is_clear = np.bincount(key, stop != stop[first][key], len(keys)) == 0
        return cls(of_stop, keys[is_clear], ints(stop[first][is_clear]), tuple(of_stop.values()))

    def at(self, trip: int, station: int) -> str:
        row = int(np.searchsorted(self.keys, key := (trip << 32) + station))
        return self.codes[self.stops[row]] if row < len(self.keys) and self.keys[row] == key else ""
