"""From a step and its record to the day as it leaves it."""

import datetime as dt
import hashlib
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.errors import InputError
from engine.i18n import tr
from engine.network.arcs import call_of
from engine.network.crowding import crowding_minutes
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.routing.graph import NO_CALL, graph_of
from engine.routing.routes import Leg
from engine.scenario.actions import Step
from engine.scenario.affected import Affected, locate_groups
from engine.scenario.bystanders import Bystanders
from engine.scenario.failures import Failures
from engine.scenario.journeys import Journey, Splicer, ridden_arcs, with_plans
from engine.scenario.operations import Operations
from engine.scenario.past import Past, StepFigures, key_after
from engine.scenario.record import Record, Ride
from engine.scenario.travellers import NONE, Fate, Travellers, transfers_of


class RecordMisfit(InputError):
    """A closed step has no record, or one that was made with other trains or passengers."""

    def __init__(self, number: int) -> None:
        super().__init__(
            tr(
                "The record of step {number} does not fit these trains and passengers. "
                "Open the shift from its file, so that the step is worked out anew.",
                number=number,
            )
        )


class Opened(NamedTuple):
    """What it takes to close a step, besides its record."""

    operations: Operations
    can_alight: Flags
    affected: Affected
    gone: Failures  # of the groups that are left out, as they have found their own way
    bystanders: Bystanders
    base_load: Ints


def as_ride(timetable: Timetable, leg: Leg) -> Ride:
    run = int(timetable.call_run[leg.board])
    first = int(timetable.run_start[run])
    return timetable.trip_id(run), int(timetable.run_day[run]), leg.board - first, leg.alight - first, bool(leg.seated)


def as_leg(timetable: Timetable, ride: Ride) -> Leg | None:
    trip_id, day, board, alight, seated = ride
    if (run := timetable.run_of(trip_id, timetable.date + dt.timedelta(day))) is None:
        return None
    calls = timetable.calls(run)
    return Leg(int(calls[board]), int(calls[alight]), seated) if board < alight < len(calls) else None


def check_of(opened: Opened, legs: list[Leg]) -> str:
    """By ids and times alone, so that it outlasts any change in how calls and groups are numbered."""
    timetable, affected = opened.operations.timetable(), opened.affected
    ids, names = timetable.stations.ids, opened.operations.day.passengers.ids[affected.group].tolist()
    columns = affected.size.tolist(), affected.station.tolist(), affected.target.tolist(), affected.t0.tolist()
    groups = sorted((name, size, ids[a], ids[b], t0) for name, size, a, b, t0 in zip(names, *columns, strict=True))
    removed, station = opened.operations.removed, timetable.call_station
    ends = [(ids[station[a]], ids[station[b]], removed.isdisjoint(range(a, b))) for a, b, _ in legs]
    times = [(int(timetable.departure[a]), int(timetable.arrival[b])) for a, b, _ in legs]
    return hashlib.sha256(repr((groups, ends, times)).encode()).hexdigest()[:16]


def _journeys(opened: Opened, record: Record | None, number: int) -> tuple[list[Journey], Ints]:
    """For each affected group its journey, and the announcement that it heard."""
    timetable, names = opened.operations.timetable(), opened.operations.day.passengers.ids[opened.affected.group]
    legs = [leg for ride in (record.rides if record else ()) if (leg := as_leg(timetable, ride))]
    if record is None or len(legs) < len(record.rides) or record.check != check_of(opened, legs):
        raise RecordMisfit(number)
    try:
        found = {
            name: (Journey([legs[n] for n in outcome.rode], outcome.arrival), outcome.heard)
            for outcome in record.outcomes
            for name in outcome.groups
        }
        rows = [found[name] for name in names.tolist()]
    except LookupError:
        raise RecordMisfit(number) from None
    return [journey for journey, _ in rows], ints([NONE if heard is None else heard for _, heard in rows])


def advance(past: Past | None, opened: Opened, step: Step) -> Past:
    """Raises RecordMisfit. `step` has ids for names."""
    operations, can_alight, affected, long_ago, bystanders, base_load = opened
    day, parameters, timetable = operations.day, operations.parameters, operations.timetable()
    steps, through = past.steps if past else (), parameters.through_running
    journeys, heard = _journeys(opened, step.record, len(steps) + 1)
    before = day.travellers or Travellers.as_planned(day.timetable, day.passengers, through)

    gone = locate_groups(day, timetable, long_ago, operations.known_at, can_alight, through).affected
    splicer = Splicer(timetable, graph_of(timetable, parameters).changes, can_alight, day.passengers, before)
    new = [splicer.plan(affected, row, journey) for row, journey in enumerate(journeys)]
    new += [splicer.plan(gone, row, Journey([], None)) for row in range(gone.groups)]
    changed = np.concatenate((affected.group, gone.group))
    plans, after = with_plans(day.passengers, before, changed, new)
    plans.legs_on(timetable, ints([]))  # indexed now, so that the next step answers as fast as the first
    load = day.load.copy()
    np.subtract.at(load, *ridden_arcs(day.timetable, day.passengers, before.unridden, changed, through))
    np.add.at(load, *ridden_arcs(day.timetable, plans, after.unridden, changed, through))

    arrival = ints([NONE if journey.arrival is None else journey.arrival for journey in journeys])
    after = _fared(after, opened, plans, arrival, heard, len(steps))
    after.fate[gone.group] = Fate.GONE
    arcs = np.flatnonzero(load != base_load)
    places = parameters, operations.capacities.seats[call_of(arcs)], timetable.arc_seconds[arcs]
    crowding = (crowding_minutes(*places, load[arcs]) - crowding_minutes(*places, base_load[arcs])).sum()
    crowding += bystanders.crowding_change
    size, penalty = plans.size, parameters.transfer_penalty_min
    arriving = np.concatenate((affected.group[arrival != NONE], bystanders.groups))
    added = size[arriving] @ (after.lost_minutes(arriving, penalty) - before.lost_minutes(arriving, penalty))
    running = operations.running()
    cancelled, were_cancelled = running.reported_cancelled, past.running.reported_cancelled if past else set()
    figures = StepFigures(
        known_at=operations.known_at,
        groups=affected.groups,
        passengers=affected.passengers,
        hit_again=int(affected.size[before.last_step[affected.group] != NONE].sum()),
        waited=int(affected.size[before.fate[affected.group] == Fate.WAITS].sum()),
        no_journey=int(affected.size[arrival == NONE].sum()),
        left_behind=step.record.left_behind if step.record else 0,
        late=int(size[arriving][after.late[arriving] > 60 * parameters.late_after_min].sum()),
        delayed=int(size[bystanders.groups[bystanders.late > 0]].sum()),
        added_minutes=round(float(added + crowding), 6),
        reported_cancelled=tuple(sorted(cancelled - were_cancelled)),
        reported_running=tuple(sorted(were_cancelled - cancelled)),
    )
    day = day._replace(passengers=plans, load=load, travellers=after)
    crowding += past.crowding_change if past else 0
    losing = ints(np.flatnonzero((after.late | after.more_transfers).astype(bool) & (after.fate == Fate.ARRIVES)))
    return Past(
        key=key_after(past.key if past else "", step),
        steps=(*steps, step),
        figures=(*(past.figures if past else ()), figures),
        parameters=parameters,
        day=day._replace(capacities=operations.capacities, closed_steps=len(steps) + 1, newcomers=0),
        travellers=after,
        running=running,
        crowding_change=float(crowding),
        added_minutes=round(float(size[losing] @ after.lost_minutes(losing, penalty) + crowding), 6),
        waiting=figures.no_journey,
    )


def _fared(old: Travellers, opened: Opened, plans: Passengers, arrival: Ints, heard: Ints, number: int) -> Travellers:
    """`arrival` is NONE for a group without a journey."""
    changing = ("origin", "ready", "fate", "late", "more_transfers", "last_step", "heard")
    new = old._replace(**{name: getattr(old, name).copy() for name in changing})
    affected, operations, arrives = opened.affected, opened.operations, arrival != NONE
    groups, fresh, arriving = affected.group, affected.came_by == NO_CALL, affected.group[arrives]
    new.origin[groups[fresh]], new.ready[groups[fresh]] = affected.station[fresh], affected.t0[fresh]
    new.fate[groups] = np.where(arrives, Fate.ARRIVES, Fate.WAITS)
    new.last_step[groups], new.heard[groups] = number, heard
    new.late[opened.bystanders.groups] += opened.bystanders.late
    new.late[arriving] = arrival[arrives] - old.first_arrival[arriving]
    transfers = transfers_of(operations.scheduled, plans.take(arriving), operations.parameters.through_running)
    transfers[new.unridden[arriving] > 0] = 0  # it only walks
    new.more_transfers[arriving] = transfers - old.first_transfers[arriving]
    return new
