"""Whose plan no longer works, and where it first fails."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, ints
from engine.network.capacities import places
from engine.network.changing import change_time
from engine.network.passengers import Passengers
from engine.network.stations import BARRED, ChangeTimes
from engine.network.timetable import Timetable
from engine.parameters import HORIZON
from engine.routing.graph import graph_of
from engine.scenario.additions import Day
from engine.scenario.operations import Operations
from engine.scenario.travellers import PLANNED, Fate, Travellers


class Failures(NamedTuple):
    """A leg that cannot be ridden as planned, and the last call that it reaches: its first, if it cannot be boarded."""

    leg: Ints
    call: Ints

    @classmethod
    def first_of_each_group(cls, passengers: Passengers, *parts: "Failures") -> "Failures":
        leg, call = (ints(np.concatenate(column)) for column in zip(*parts, strict=True))
        order = np.lexsort((call, leg))
        first = order[np.unique(passengers.leg_group[leg[order]], return_index=True)[1]]
        return cls(leg[first], call[first])

    def take(self, chosen: np.ndarray) -> "Failures":
        return Failures(self.leg[chosen], self.call[chosen])

    def times(self, timetable: Timetable, passengers: Passengers) -> Ints:
        """When the group finds that it cannot go on: the train should leave, and the group is there."""
        leaves, before = timetable.departure[self.call], timetable.arrival[passengers.alight[self.leg - 1]]
        return np.where(passengers.is_first(self.leg), leaves, np.maximum(leaves, before))


def all_failures(day: Day, operations: Operations, timetable: Timetable) -> Failures:
    """Those that are new in this step, and those of the groups that have been waiting without a journey."""
    passengers, parameters, travellers = day.passengers, operations.parameters, day.travellers
    changes = graph_of(timetable, parameters).changes
    parts = [cancelled_legs(timetable, passengers, operations.newly_removed())]
    if len(barred := operations.newly_barred()):
        parts.append(skipped_legs(timetable, passengers, barred, parameters.through_running))
    if len(retimed := operations.changed_runs()):
        parts.append(broken_changes(day, timetable, changes, retimed, parameters.through_running)[0])
    if day.newcomers:  # nothing has been asked of their plans yet
        gone_before = cancelled_legs(timetable, passengers, operations.removed_sections())
        for part in gone_before, skipped_legs(timetable, passengers, operations.barred(), parameters.through_running):
            parts.append(part.take(passengers.leg_group[part.leg] >= len(passengers) - day.newcomers))
    if travellers:
        parts.append(_left_too_early(timetable, passengers, travellers, retimed, parameters.through_running))
        parts = [part.take(travellers.ridden(passengers, part.leg)) for part in parts]
        parts.append(waiting(passengers, travellers))
    if operations.reseated:
        seats, gone = operations.capacities.seats, passengers.leg_group[np.concatenate([part.leg for part in parts])]
        shortened = ints(np.flatnonzero(seats < day.capacities.seats))
        parts.append(turned_away(timetable, day, shortened, seats, parameters.hard_limit, gone))
    return Failures.first_of_each_group(passengers, *parts)


def waiting(passengers: Passengers, travellers: Travellers) -> Failures:
    groups = np.flatnonzero(travellers.fate == Fate.WAITS)
    legs = passengers.leg_start[groups + 1] - travellers.unridden[groups]
    return Failures(legs, passengers.board[legs])


def _left_too_early(
    timetable: Timetable, passengers: Passengers, travellers: Travellers, retimed: Ints, through_running: bool
) -> Failures:
    """A group was put on a late train, which has made up time and leaves before the group can be there."""
    legs = passengers.legs_on(timetable, retimed)
    legs = legs[timetable.departure[passengers.board[legs]] < travellers.advised_at[legs]]
    legs = legs[~passengers.stays_seated(timetable, legs, through_running)]
    return Failures(legs, passengers.board[legs])


def cancelled_legs(timetable: Timetable, passengers: Passengers, removed: Ints) -> Failures:
    """`removed` are sections in ascending order."""
    legs = passengers.legs_on(timetable, np.unique(timetable.call_run[removed]))
    first = np.searchsorted(removed, passengers.board[legs])
    hit = first < np.searchsorted(removed, passengers.alight[legs])
    return Failures(legs[hit], removed[first[hit]])


def skipped_legs(timetable: Timetable, passengers: Passengers, skipped: Ints, through_running: bool) -> Failures:
    legs = passengers.legs_on(timetable, np.unique(timetable.call_run[skipped]))
    boards = legs[np.isin(passengers.board[legs], skipped[~timetable.can_board[skipped]])]
    boards = boards[~passengers.stays_seated(timetable, boards, through_running)]
    leaves = legs[np.isin(passengers.alight[legs], skipped[~timetable.can_alight[skipped]])]
    leaves = leaves[~passengers.stays_seated(timetable, leaves + 1, through_running)]
    calls = np.concatenate((passengers.board[boards], passengers.alight[leaves]))
    return Failures(np.concatenate((boards, leaves)), calls)


def broken_changes(
    day: Day, timetable: Timetable, changes: ChangeTimes, retimed: Ints, through_running: bool
) -> tuple[Failures, Ints]:
    """The legs missed because less time is left than both the change time and the plan; and by how many seconds."""
    scheduled, passengers = day.timetable, day.passengers
    touched = passengers.legs_on(timetable, retimed)
    legs = np.union1d(touched, touched + 1)
    legs = legs[~passengers.is_first(legs)]
    legs = legs[~passengers.stays_seated(timetable, legs, through_running)]
    came_by, board = passengers.alight[legs - 1], passengers.board[legs]
    left = timetable.departure[board] - timetable.arrival[came_by]
    planned = scheduled.departure[board] - scheduled.arrival[came_by]
    if day.travellers:  # a change that was advised is not trusted: it needs the change time
        planned[day.travellers.advised_at[legs] != PLANNED] = HORIZON
    legs, came_by, board, left, planned = (column[left < planned] for column in (legs, came_by, board, left, planned))
    pairs, pair = np.unique(np.column_stack((came_by, board)), axis=0, return_inverse=True)
    needed = ints([change_time(timetable, changes, timetable.call_station[a], a, b) for a, b in pairs])[pair.ravel()]
    short = np.where(needed == BARRED, planned, np.minimum(needed, planned)) - left
    return Failures(legs[short > 0], board[short > 0]), ints(short[short > 0])


def turned_away(
    timetable: Timetable, day: Day, shortened: Ints, seats: Ints, hard_limit: float, gone: Ints
) -> Failures:
    """Who no longer fits on sections with fewer seats, once the groups that are `gone` anyway have left.

    Those aboard keep their places: the last to board go first, and among them those with the shortest ride ahead.
    """
    failed: list[tuple[int, int]] = []
    passengers, away = day.passengers, set(gone.tolist())
    for call in shortened[np.argsort(timetable.departure[shortened], kind="stable")].tolist():
        legs = passengers.legs_on(timetable, timetable.call_run[call : call + 1])
        legs = legs[(passengers.board[legs] <= call) & (call < passengers.alight[legs])]
        legs = legs[~np.isin(passengers.leg_group[legs], list(away))]
        legs = legs[day.travellers.ridden(passengers, legs)] if day.travellers else legs
        legs = legs[np.lexsort((-legs, passengers.alight[legs], -passengers.board[legs]))]
        size = passengers.size[passengers.leg_group[legs]]
        leaving = legs[np.cumsum(size) - size < size.sum() - places(seats[call], hard_limit)]
        failed += [(leg, call) for leg in leaving.tolist()]
        away.update(passengers.leg_group[leaving].tolist())
    return Failures(*ints(failed).reshape(-1, 2).T)
