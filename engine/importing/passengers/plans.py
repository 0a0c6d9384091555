"""Groups with their planned rides, apart from any one cut of the timetable."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from engine.arrays import Ints, ints
from engine.clock import DAY
from engine.importing.gtfs.runs import HELD_AT_LEAST, Cut
from engine.importing.gtfs.schedule import Schedule
from engine.network.passengers import Passengers


@dataclass(frozen=True, eq=False)
class Plans:
    """A row for each leg, a group's legs together and in order.

    The columns are `group_id`, `size`, `trip`, `day`, `shift`, and `board` and `alight` as calls of the schedule.
    """

    legs: pl.DataFrame

    @classmethod
    def of(cls, passengers: Passengers, schedule: Schedule, cut: Cut) -> Self:
        board, alight = passengers.board, passengers.alight
        if copies := cut.timetable.copies:
            board, alight = copies.source[board], copies.source[alight]
        runs = cut.runs[cut.timetable.apart.call_run[board]]
        offset = schedule.call_start[runs["trip"].to_numpy()] - runs["first"].to_numpy()
        legs = runs.select("trip", "day", "shift").with_columns(
            group_id=pl.Series(passengers.ids.tolist(), dtype=pl.String)[passengers.leg_group],
            size=passengers.size[passengers.leg_group],
            board=board + offset,
            alight=alight + offset,
        )
        return cls(legs)

    def needed_until(self, schedule: Schedule) -> int:
        """Everyone must be able to find another route for a day after their planned arrival."""
        arrivals = schedule.calls["arrival"].to_numpy()[self.legs["alight"].to_numpy()] + self.legs["shift"].to_numpy()
        return max(HELD_AT_LEAST, int(arrivals.max(initial=0)) + DAY)

    def on(self, schedule: Schedule, cut: Cut) -> Passengers:
        legs = self.legs.join(cut.runs.select("trip", "day", "first"), on=["trip", "day"], maintain_order="left")
        offset = legs["first"].to_numpy() - schedule.call_start[legs["trip"].to_numpy()]
        is_first = pl.col("group_id").ne_missing(pl.col("group_id").shift(1))
        groups = legs.select("group_id", "size").with_row_index("leg").filter(is_first)
        leg_start = np.append(groups["leg"].to_numpy(), len(legs))
        board, alight = (ints(legs[end].to_numpy() + offset) for end in ("board", "alight"))
        if copies := cut.timetable.copies:
            leg, board, alight = copies.cuts(board, alight)
            leg_start = np.searchsorted(leg, leg_start)
        ids = np.array(groups["group_id"].to_list(), np.dtypes.StringDType())
        return Passengers(ids, ints(groups["size"].to_numpy()), *_in_one_leg(ints(leg_start), board, alight))


def _in_one_leg(leg_start: Ints, board: Ints, alight: Ints) -> tuple[Ints, Ints, Ints]:
    """A ride that is booked in several legs, each from where the last ends, is one leg and no change."""
    begins = np.ones(len(board) + 1, bool)
    begins[1:-1] = board[1:] != alight[:-1]
    begins[leg_start] = True
    return ints(np.cumsum(begins)[leg_start] - 1), board[begins[:-1]], alight[begins[1:]]
