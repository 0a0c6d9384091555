"""Needs attention: what the open step does to passengers, as a list of matters that a dispatcher can take in turn."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from engine.arrays import Ints, ints, spans
from engine.dispatch.connections import Connection, open_connections
from engine.i18n import trn
from engine.methods.common import Options
from engine.methods.simple import nocap
from engine.network.arcs import call_of, is_section
from engine.network.trains import pieces, portions_of, train_name
from engine.plan.objective import flows
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.scenario.travellers import Fate

LEAST_TIME_LEFT = 10 * 60  # whatever is due within this is equally pressing


class Kind(StrEnum):
    CANCELLATION = auto()  # also of a stop
    BREAKING_CHANGE = auto()  # a hold can still save it
    MISSED_CHANGE = auto()
    OVERFLOW = auto()
    WAITING = auto()  # without a route since an earlier step
    NEW_ROUTE = auto()  # for any other reason: very late, a short train, or a faster way


@dataclass(frozen=True)
class Matter:
    kind: Kind
    run: int | None  # the train to open; None for those who wait
    station: int  # where it is first felt
    passengers: int
    deadline: int  # by when something must be said or ordered
    text: str
    groups: Ints  # rows of the affected. Each is in one matter, overflows aside.
    connection: Connection | None = None  # for `decide`


def needs_attention(problem: Problem, own: Routes | None = None) -> list[Matter]:
    """The most passengers for each minute that is left come first. `own` are nocap's routes, if they are at hand."""
    if not problem.affected.groups:
        return []
    matters = [*_failures(problem), *_overflows(problem, own or nocap(problem, Options()).routes)]
    return sorted(matters, key=lambda m: -m.passengers / max(m.deadline - problem.known_at, LEAST_TIME_LEFT))


def _failures(problem: Problem) -> list[Matter]:
    affected, plans, timetable, travellers = (
        problem.affected,
        problem.passengers,
        problem.timetable,
        problem.day.travellers,
    )
    holdable = {(change.came_by, change.board): change for change in open_connections(problem)}
    rows = defaultdict[tuple[Kind, Connection | int | None], list[int]](list)
    for row, (group, leg) in enumerate(zip(affected.group.tolist(), affected.failed_leg.tolist(), strict=True)):
        board, alight = int(plans.board[leg]), int(plans.alight[leg])
        came_by = int(plans.alight[leg - 1]) if leg > plans.leg_start[group] else None
        if travellers and travellers.fate[group] == Fate.WAITS:
            rows[Kind.WAITING, None].append(row)
        elif (came_by, board) in holdable:
            rows[Kind.BREAKING_CHANGE, holdable[came_by or 0, board]].append(row)
        else:
            kind = _kind(problem, came_by, board, alight)
            call = came_by if kind is Kind.MISSED_CHANGE else board
            rows[kind, _train(problem, int(timetable.call_run[call]))].append(row)
    return [_matter(problem, kind, subject, ints(own)) for (kind, subject), own in rows.items()]


def _train(problem: Problem, run: int) -> int:
    """The same run for all pieces and portions of a train."""
    timetable = problem.scheduled
    return min(pieces(timetable, portion)[0] for portion in (run, *portions_of(timetable, run)))


def _kind(problem: Problem, came_by: int | None, board: int, alight: int) -> Kind:
    now, planned = problem.timetable, problem.scheduled
    is_barred = now.can_board[board] < planned.can_board[board] or now.can_alight[alight] < planned.can_alight[alight]
    if is_barred or problem.cancelled[board:alight].any():
        return Kind.CANCELLATION
    if came_by is not None and now.call_run[board] != now.call_run[came_by] and (came_by, board) not in now.through:
        left, before = (t.departure[board] - t.arrival[came_by] for t in (now, problem.opened.operations.was))
        if left < min(before, problem.change_time(int(now.call_station[came_by]), came_by, board)):
            return Kind.MISSED_CHANGE
    return Kind.NEW_ROUTE


def _matter(problem: Problem, kind: Kind, subject: Connection | int | None, rows: Ints) -> Matter:
    affected, timetable = problem.affected, problem.timetable
    n, first = int(affected.size[rows].sum()), rows[affected.reaches_at[rows].argmin()]
    if isinstance(subject, Connection):
        run, station = int(timetable.call_run[subject.board]), int(timetable.call_station[subject.board])
        text = trn(
            "{station}: {n} passenger from {feeder} misses {train} unless it waits {minutes} min",
            "{station}: {n} passengers from {feeder} miss {train} unless it waits {minutes} min",
            n, station=subject.place, feeder=subject.feeder, train=subject.train, minutes=subject.minutes,
        )  # fmt: skip
        return Matter(kind, run, station, n, subject.order_by, text, rows, subject)
    deadline = max(problem.known_at, int(affected.reaches_at[first]))
    return Matter(kind, subject, int(affected.reaches[first]), n, deadline, _words(problem, kind, subject, rows), rows)


def _words(problem: Problem, kind: Kind, run: int | None, rows: Ints) -> str:
    n, plans, legs = int(problem.affected.size[rows].sum()), problem.passengers, problem.affected.failed_leg[rows]
    if run is None:
        return trn("{n} passenger is still without a route", "{n} passengers are still without a route", n)
    train = train_name(problem.scheduled, run)
    if kind is Kind.MISSED_CHANGE:
        return trn(
            "{train} is late: {n} passenger misses a change",
            "{train} is late: {n} passengers miss a change",
            n,
            train=train,
        )
    if kind is Kind.NEW_ROUTE:
        return trn(
            "{n} passenger of {train} needs a new route", "{n} passengers of {train} need a new route", n, train=train
        )
    if problem.cancelled[spans(plans.board[legs], plans.alight[legs])].any():
        return trn(
            "{train} is cancelled: {n} passenger needs a new route",
            "{train} is cancelled: {n} passengers need a new route",
            n, train=train,
        )  # fmt: skip
    return trn(
        "{train} leaves out a stop: {n} passenger needs a new route",
        "{train} leaves out a stop: {n} passengers need a new route",
        n, train=train,
    )  # fmt: skip


def _overflows(problem: Problem, own: Routes) -> list[Matter]:
    """The trains that more want to board than fit, if nothing is said."""
    timetable, (arcs, flow), (route, used) = problem.timetable, flows(problem, own), own.arcs()
    over = (flow > problem.free(arcs)) & is_section(arcs)
    arcs, excess = arcs[over], (flow - problem.free(arcs))[over]
    found, runs = [], timetable.call_run[call_of(arcs)]
    for run in np.unique(runs).tolist():
        call, n = int(call_of(arcs[runs == run][0])), int(excess[runs == run].max())
        text = trn(
            "{train} is about to overflow from {station}: {n} passenger too many",
            "{train} is about to overflow from {station}: {n} passengers too many",
            n, train=timetable.label(run), station=timetable.station_name(call),
        )  # fmt: skip
        rows = ints(np.unique(own.group[route[np.isin(used, arcs[runs == run])]]))
        found.append(
            Matter(Kind.OVERFLOW, run, int(timetable.call_station[call]), n, int(timetable.departure[call]), text, rows)
        )
    return found
