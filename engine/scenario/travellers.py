"""What the closed steps of a shift have made of each group, beyond the legs of its plan."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints, spans
from engine.network.arcs import halt_arc, is_section
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable

NONE = -1
PLANNED = -(2**30)  # as `advised_at`, for a leg of the first plan


class Fate(IntEnum):
    ARRIVES = 0
    WAITS = 1  # it has no journey, and is affected again in each step
    GONE = 2  # its plan failed so long before that was reported that it has found its own way


class Travellers(NamedTuple):
    """A row for each group."""

    origin: Ints  # a station
    ready: Ints  # when it can set out from there
    target: Ints
    first_arrival: Ints  # by its first plan
    first_transfers: Ints
    fate: Ints
    # Legs at the end of its plan that it will not ride. They load no train, and say where a waiting group is bound.
    unridden: Ints
    late: Ints  # seconds against its first plan, when it last had a journey ...
    more_transfers: Ints  # ... and transfers
    last_step: Ints  # the last that affected it, or NONE
    heard: Ints  # the announcement of that step which was its advice, or NONE
    advised_at: Ints  # for each leg: from when the group could be there for it, or PLANNED

    @classmethod
    def as_planned(cls, scheduled: Timetable, plans: Passengers, through_running: bool) -> "Travellers":
        board, alight, count = plans.board[plans.leg_start[:-1]], plans.alight[plans.last_leg], len(plans)
        ends = scheduled.call_station[board], scheduled.departure[board], scheduled.call_station[alight]
        first = *ends, scheduled.arrival[alight], transfers_of(scheduled, plans, through_running)
        rest = (np.full(count, value) for value in (Fate.ARRIVES, 0, 0, 0, NONE, NONE))
        return cls(*map(ints, (*first, *rest, np.full(len(plans.board), PLANNED))))

    def take(self, plans: Passengers, groups: Ints) -> "Travellers":
        legs = spans(plans.leg_start[groups], plans.leg_start[groups + 1])
        return Travellers(*[column[groups] for column in self[:-1]] + [self.advised_at[legs]])

    def followed_by(self, others: "Travellers") -> "Travellers":
        return Travellers(*map(np.concatenate, zip(self, others, strict=True)))

    def ridden(self, plans: Passengers, legs: Ints) -> Flags:
        groups = plans.leg_group[legs]
        return legs < plans.leg_start[groups + 1] - self.unridden[groups]

    def lost_minutes(self, groups: Ints, transfer_penalty_min: float) -> Floats:
        """For each passenger, against the first plan and crowding aside."""
        return self.late[groups] / 60 + transfer_penalty_min * self.more_transfers[groups]

    def load(self, scheduled: Timetable, plans: Passengers, through_running: bool) -> Ints:
        """Passengers on each arc."""
        size, arcs = (
            plans.size[plans.leg_group] * self.ridden(plans, ints(np.arange(len(plans.board)))),
            scheduled.arc_count,
        )
        on = np.bincount(plans.first_arcs(scheduled, through_running), size, arcs)
        return ints(np.cumsum(on - np.bincount(halt_arc(plans.alight), size, arcs)))


def transfers_of(timetable: Timetable, plans: Passengers, through_running: bool) -> Ints:
    boardings = np.bincount(plans.leg_group, is_section(plans.first_arcs(timetable, through_running)), len(plans))
    return ints(boardings - 1)
