"""What is known of each section's load."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.network.timetable import Timetable


class SectionCounts(NamedTuple):
    """For each call; NaN where it is not known, and at the end of each run."""

    load: Floats  # on leaving
    turnover: Floats  # the places that are given up and taken again there: the lesser of boardings and alightings

    @classmethod
    def unknown(cls, timetable: Timetable) -> "SectionCounts":
        return cls(*np.full((2, len(timetable.call_station)), np.nan))

    def peaks(self, timetable: Timetable) -> Floats:
        """Each run's highest known load."""
        return np.fmax.reduceat(self.load, timetable.run_start[:-1])
