"""Where the groups that need a new route are when the scenario becomes known."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints, offsets, spans
from engine.network.arcs import halt_arc, is_halt
from engine.network.timetable import Timetable
from engine.routing.graph import NO_CALL
from engine.scenario.additions import Day
from engine.scenario.failures import Failures
from engine.scenario.travellers import PLANNED, Travellers, transfers_of


class Affected(NamedTuple):
    """A row for each group that needs a new route. Plans number groups by these rows."""

    group: Ints  # its row among all passengers
    size: Ints
    station: Ints  # where its new route starts
    target: Ints
    t0: Ints  # when its clock starts
    came_by: Ints  # the call at which it reached `station`; NO_CALL if it has not set out
    aboard: Ints  # the same call if it is still on that train, else NO_CALL
    may_alight: Flags
    next_leg: Ints  # the first leg of its plan that is not over
    failed_leg: Ints  # the first that cannot be ridden as planned; the last, for a group that is only very late
    reaches: Ints  # the last station to which its plan still takes it
    reaches_at: Ints
    planned_arrival: Ints  # by its first plan
    planned_transfers: Ints  # those of its first plan, less those that it has made by t0

    @property
    def groups(self) -> int:
        return len(self.group)

    @property
    def passengers(self) -> int:
        return int(self.size.sum())

    def going_no_further(self, rows: Ints) -> "Affected":
        """These groups give up a plan that still works, so without a new route they are left at their start."""
        reaches, reaches_at = self.reaches.copy(), self.reaches_at.copy()
        reaches[rows], reaches_at[rows] = self.station[rows], self.t0[rows]
        return self._replace(reaches=reaches, reaches_at=reaches_at)


class Located(NamedTuple):
    affected: Affected
    freed_arcs: Ints  # each arc that a group had planned beyond its start ...
    freed_places: Ints  # ... and that group's size


def locate_groups(
    day: Day, timetable: Timetable, failures: Failures, known_at: int, can_alight: Flags, through_running: bool
) -> Located:
    """Groups follow their plans until `known_at`. One whose plan failed before that waits where it did."""
    scheduled, passengers = day.timetable, day.passengers
    groups = passengers.leg_group[failures.leg]
    plans = passengers.take(groups)
    first_leg, last_leg = plans.leg_start[:-1], plans.last_leg
    failed_leg = first_leg + failures.leg - passengers.leg_start[groups]
    first_arc = plans.first_arcs(timetable, through_running)
    seated = np.append(is_halt(first_arc), False)
    never_boards = failures.call == plans.board[failed_leg]
    exits = plans.alight.copy()
    exits[failed_leg] = _way_out(timetable, failures.call, never_boards, known_at, can_alight)

    leg = np.minimum(_first_of_each(timetable.arrival[exits] >= known_at, plans.leg_start), failed_leg)
    board, alight = plans.board[leg], np.maximum(exits[leg], plans.board[leg] + 1)
    boarded = (timetable.departure[board] < known_at) & ~(never_boards & (leg == failed_leg))
    calls, call_start = spans(board + 1, alight + 1), offsets(alight - board)
    ahead = calls[_first_of_each(timetable.departure[calls] >= known_at, call_start)]
    fresh = ~boarded & (leg == first_leg)
    came_by = ints(np.where(boarded, ahead, np.where(fresh, NO_CALL, plans.alight[leg - 1])))
    left_behind = timetable.departure[np.where(boarded, ahead, board)] < known_at
    aboard = ints(np.where((boarded | seated[leg]) & ~left_behind, came_by, NO_CALL))
    t0 = np.maximum(np.where(fresh, scheduled.departure[board], timetable.arrival[came_by]), known_at)
    # Plans are trusted: an exit that the timetable bars is open to those who planned it, unless it is skipped.
    planned_exit = (came_by == plans.alight[leg]) & ~seated[leg + 1] & (leg != failed_leg)

    later = spans(leg + 1, last_leg + 1)
    later_group = plans.leg_group[later]
    transfers = np.bincount(later_group, ~seated[later], len(groups)) + (~fresh & ~boarded & ~seated[leg])
    end = np.where(never_boards, plans.alight[failed_leg - 1], exits[failed_leg])
    at_origin = never_boards & (failed_leg == first_leg)
    affected = Affected(
        group=ints(groups),
        size=plans.size,
        station=ints(timetable.call_station[np.where(fresh, board, came_by)]),
        target=ints(timetable.call_station[plans.alight[last_leg]]),
        t0=ints(t0),
        came_by=came_by,
        aboard=aboard,
        may_alight=(aboard == NO_CALL) | planned_exit | can_alight[came_by],
        next_leg=ints(passengers.leg_start[groups] + leg - first_leg),
        failed_leg=failures.leg,
        reaches=ints(timetable.call_station[np.where(at_origin, board, end)]),
        reaches_at=ints(np.where(at_origin, t0, timetable.arrival[end])),
        planned_arrival=ints(scheduled.arrival[plans.alight[last_leg]]),
        planned_transfers=ints(transfers),
    )
    end_arc = ints(halt_arc(plans.alight[np.concatenate((leg, later))]))
    begin_arc = np.concatenate((np.where(boarded, halt_arc(ahead), first_arc[leg]), first_arc[later]))
    begin_arc = ints(np.minimum(begin_arc, end_arc))
    sizes = np.concatenate((plans.size, plans.size[later_group]))
    if day.travellers:
        own = day.travellers.take(passengers, groups)
        begin_arc = np.where(own.ridden(plans, np.concatenate((leg, later))), begin_arc, end_arc)
        more = transfers_of(scheduled, plans, through_running) - own.first_transfers
        first_train = own.advised_at[first_leg], timetable.departure[plans.board[first_leg]]
        affected = _by_first_plan(affected, own, more, *first_train, at_origin, known_at)
    return Located(affected, spans(begin_arc, end_arc), np.repeat(sizes, end_arc - begin_arc))


def _by_first_plan(
    affected: Affected, own: Travellers, more_transfers: Ints, there: Ints, leaves: Ints, stuck: Flags, known_at: int
) -> Affected:
    """Who has not set out is at the origin from the first plan's departure on, whichever train it was told to take.

    If that one `leaves` from a station nearby, where it can be by `there`, it walks over at the last moment.
    """
    fresh, walk = affected.came_by == NO_CALL, np.where(there == PLANNED, 0, there - own.ready)
    has_walked = (walk > 0) & (known_at + walk > leaves)
    station = ints(np.where(fresh & ~has_walked, own.origin, affected.station))
    ready = np.where(has_walked, np.maximum(there, leaves), own.ready)
    t0 = ints(np.where(fresh, np.maximum(ready, known_at), affected.t0))
    return affected._replace(
        station=station,
        target=own.target,
        t0=t0,
        reaches=np.where(stuck, station, affected.reaches),
        reaches_at=np.where(stuck, t0, affected.reaches_at),
        planned_arrival=own.first_arrival,
        planned_transfers=ints(affected.planned_transfers - more_transfers),
    )


def _way_out(timetable: Timetable, calls: Ints, never_boards: Flags, known_at: int, can_alight: Flags) -> Ints:
    """Where a failing leg ends: at its call or, if the train has passed that without stopping, at its next stop."""
    calls, last = calls.copy(), timetable.run_start[timetable.call_run[calls] + 1] - 1
    while (on := ~never_boards & ~can_alight[calls] & (timetable.departure[calls] < known_at) & (calls < last)).any():
        calls[on] += 1
    return calls


def _first_of_each(holds: Flags, starts: Ints) -> Ints:
    """In each row of a flat table, the first entry for which something holds; else the row's last."""
    hits = np.append(np.flatnonzero(holds), len(holds))
    return ints(np.minimum(hits[np.searchsorted(hits, starts[:-1])], starts[1:] - 1))
