"""The journeys that close a step become the groups' plans."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints, offsets, owners, spans
from engine.network.arcs import halt_arc
from engine.network.changing import change_time
from engine.network.passengers import Passengers
from engine.network.stations import ChangeTimes
from engine.network.timetable import Timetable
from engine.routing.graph import NO_CALL
from engine.routing.routes import Leg
from engine.scenario.affected import Affected
from engine.scenario.travellers import PLANNED, Travellers


class Journey(NamedTuple):
    """From a group's start on, as far as it gets."""

    legs: list[Leg]
    arrival: int | None


class NewPlan(NamedTuple):
    legs: list[tuple[int, int, int]]  # boarding call, alighting call, `advised_at`
    unridden: int


class Splicer:
    """Joins what a group has ridden to what it rides from now on."""

    def __init__(
        self, timetable: Timetable, changes: ChangeTimes, can_alight: Flags, plans: Passengers, travellers: Travellers
    ) -> None:
        self.timetable, self.changes, self.can_alight = timetable, changes, can_alight
        self.plans, self.advised_at = plans, travellers.advised_at

    def plan(self, affected: Affected, row: int, journey: Journey) -> NewPlan:
        done, ahead = self._split(affected, row, stays_on=not journey.legs and journey.arrival is None)
        ready = int(affected.t0[row])
        for board, alight, seated in journey.legs:
            if seated and done and done[-1][1] == board:
                done[-1] = done[-1][0], alight, done[-1][2]
                continue
            walk = 0 if done else change_time(self.timetable, self.changes, int(affected.station[row]), NO_CALL, board)
            done.append((board, alight, ready + max(0, walk)))
        if journey.arrival is not None and done:
            return NewPlan(done, 0)
        last = int(self.plans.last_leg[affected.group[row]])
        ahead = ahead if ahead and not journey.legs else [self._leg(last)]
        return NewPlan(done + [(board, alight, PLANNED) for board, alight, _ in ahead], len(ahead))

    def _split(self, affected: Affected, row: int, stays_on: bool) -> tuple[list, list]:
        """Its plan up to its start, and from there. One that may not get off there `stays_on` until it may."""
        legs, came_by = self.plans.legs(affected.group[row]), int(affected.came_by[row])
        done = [self._leg(leg) for leg in range(legs.start, affected.next_leg[row])]
        ahead = [self._leg(leg) for leg in range(affected.next_leg[row], legs.stop)]
        if came_by == NO_CALL or (done and done[-1][1] == came_by):
            return done, ahead
        board, alight, advised_at = ahead.pop(0)
        while stays_on and came_by < alight and not self.can_alight[came_by]:
            came_by += 1
        rest = [(came_by, alight, PLANNED)] if came_by < alight else []
        return [*done, (board, came_by, advised_at)], rest + ahead

    def _leg(self, leg: int) -> tuple[int, int, int]:
        return int(self.plans.board[leg]), int(self.plans.alight[leg]), int(self.advised_at[leg])


def with_plans(
    plans: Passengers, travellers: Travellers, groups: Ints, new: list[NewPlan]
) -> tuple[Passengers, Travellers]:
    """All groups' plans, with those of some replaced."""
    added = ints([leg for plan in new for leg in plan.legs]).reshape(-1, 3)
    first, count = plans.leg_start[:-1].copy(), np.diff(plans.leg_start)
    count[groups] = [len(plan.legs) for plan in new]
    first[groups] = len(plans.board) + offsets(count[groups])[:-1]
    source = spans(first, ints(first + count))
    board, alight, advised_at = (
        np.concatenate((old, more))[source]
        for old, more in zip((plans.board, plans.alight, travellers.advised_at), added.T, strict=True)
    )
    unridden = travellers.unridden.copy()
    unridden[groups] = [plan.unridden for plan in new]
    changed = Passengers(plans.ids, plans.size, offsets(count), board, alight)
    return changed, travellers._replace(unridden=unridden, advised_at=advised_at)


def ridden_arcs(
    scheduled: Timetable, plans: Passengers, unridden: Ints, groups: Ints, through_running: bool
) -> tuple[Ints, Ints]:
    """Each use of an arc by these groups, and the size of the group."""
    own = plans.take(groups)
    ridden = np.arange(len(own.board)) < (own.leg_start[1:] - unridden[groups])[owners(own.leg_start)]
    first, end = own.first_arcs(scheduled, through_running)[ridden], ints(halt_arc(own.alight[ridden]))
    return spans(first, end), np.repeat(own.size[own.leg_group[ridden]], end - first)
