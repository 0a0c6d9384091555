"""Groups and their planned routes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Ints, ints, offsets, owners, spans
from engine.network.arcs import boarding_arc, halt_arc
from engine.network.timetable import Timetable

MOST_PASSENGERS = 500_000_000  # keeps every load within 32 bits


@dataclass(frozen=True, eq=False)
class Passengers:
    ids: np.ndarray  # text, of numpy's StringDType
    size: Ints
    leg_start: Ints  # each group's first leg, then the number of legs; a group has one leg or more
    board: Ints  # for each leg, a call
    alight: Ints  # a later call of the same run

    @classmethod
    def none(cls) -> "Passengers":
        return cls(np.array([], np.dtypes.StringDType()), ints([]), ints([0]), ints([]), ints([]))

    def __len__(self) -> int:
        return len(self.size)

    @property
    def total(self) -> int:
        return int(self.size.sum())

    @cached_property
    def leg_group(self) -> Ints:
        return owners(self.leg_start)

    @cached_property
    def last_leg(self) -> Ints:
        return ints(self.leg_start[1:] - 1)

    def legs(self, group: int) -> range:
        return range(self.leg_start[group], self.leg_start[group + 1])

    def is_first(self, legs: Ints) -> Flags:
        """Whether each begins a plan. So does the number after the last leg."""
        return self.leg_start[self.leg_start.searchsorted(ints(legs))] == legs

    @cached_property
    def _by_boarding(self) -> tuple[Ints, Ints]:
        legs = ints(np.argsort(self.board, kind="stable"))
        return legs, self.board[legs]

    def legs_on(self, timetable: Timetable, runs: Ints) -> Ints:
        """All legs on these runs."""
        legs, board = self._by_boarding
        first, end = board.searchsorted(ints((timetable.run_start[runs], timetable.run_start[runs + 1])))
        return legs[spans(ints(first), ints(end))]

    def take(self, groups: Ints) -> "Passengers":
        first, end = self.leg_start[groups], self.leg_start[groups + 1]
        legs = spans(first, end)
        return Passengers(
            self.ids[groups], self.size[groups], offsets(end - first), self.board[legs], self.alight[legs]
        )

    def stays_seated(self, timetable: Timetable, legs: Ints, through_running: bool = True) -> Flags:
        """Whether these legs go on from the one before in the same vehicle, which is no change."""
        seated = np.zeros(len(legs), bool)
        if through_running and timetable.through:
            onward = ~self.is_first(legs)
            seated[onward] = timetable.runs_through(self.alight[legs[onward] - 1], self.board[legs[onward]])
        return seated

    def first_arcs(self, timetable: Timetable, through_running: bool = True) -> Ints:
        """Each leg's first arc: the halt for those who stay seated into its trip, else the section."""
        return ints(
            boarding_arc(self.board, self.stays_seated(timetable, ints(np.arange(len(self.board))), through_running))
        )

    def load(self, timetable: Timetable, through_running: bool = True) -> Ints:
        """Passengers on each arc."""
        size, arcs = self.size[self.leg_group], timetable.arc_count
        on = np.bincount(self.first_arcs(timetable, through_running), size, arcs)
        return ints(np.cumsum(on - np.bincount(halt_arc(self.alight), size, arcs)))
