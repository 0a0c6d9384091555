"""Seats on each section, and where the figure came from."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Flags, Ints, ints
from engine.i18n import retold, tr

UNLIMITED = 2**29  # as seats or as a limit: more than any load, and safe to add to one


@dataclass(frozen=True, eq=False)
class Capacities:
    seats: Ints  # for each call, on the halt there and the section that leaves it
    source: Ints  # for each call, an index into `sources`
    sources: tuple[str, ...]  # "capacities.csv row 12", "assumed for ICE"
    assumed: Flags  # for each source

    def source_words(self, source: int) -> str:
        """For a dispatcher, to whom a row of a file means nothing."""
        if not re.search(r" row \d+$", text := self.sources[source]):
            return retold(text)
        return tr("assumed in the dataset") if self.assumed[source] else tr("stated in the dataset")


def places(seats: ArrayLike, share: float) -> Ints:
    """⌊share × seats⌋, mindful that 0.65 × 20 is not quite 13 in floating point."""
    seats = np.asarray(seats)
    return ints(np.where(seats >= UNLIMITED, UNLIMITED, np.minimum(np.floor(share * seats + 1e-9), UNLIMITED)))
