"""Wait or depart: the changes that a delay breaks, and what holding each connecting train would do to everyone."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.dispatch import lead_times
from engine.dispatch.impact import Impact, close_call, gains
from engine.dispatch.worst import Worst, worst_off
from engine.errors import InputError
from engine.i18n import joined, tr, trn
from engine.methods.solving import Solver
from engine.scenario.actions import Delay
from engine.scenario.failures import broken_changes
from engine.scenario.problem import Problem
from engine.scenario.resolving import naming


@dataclass(frozen=True)
class Connection:
    """A planned change that no longer works, onto a train that has not left yet."""

    came_by: int  # the feeder's call
    board: int  # the connecting train's call
    feeder: str
    train: str
    place: str
    arrival: int  # of the feeder, as it now runs
    departure: int
    passengers: int
    minutes: int  # the hold that saves it
    hold: Delay
    text: str

    @property
    def order_by(self) -> int:
        return self.departure - 60 * lead_times.HOLD


@dataclass(frozen=True)
class Option:
    """One side of the decision."""

    hold: Delay | None  # None: depart
    outcome: Impact
    knock_on: int  # passengers whose own change the hold breaks
    worst: Worst

    @property
    def minutes(self) -> int:
        return round(self.hold.minutes) if self.hold else 0

    @property
    def name(self) -> str:
        return tr("Hold {n} min", n=self.minutes) if self.hold else tr("Depart")


@dataclass(frozen=True)
class Decision:
    connection: Connection
    options: tuple[Option, ...]  # depart; the hold that saves the change; one minute, if that beats both
    sentence: str

    @property
    def depart(self) -> Impact:
        return self.options[0].outcome

    @property
    def wait(self) -> Impact:
        return self.options[1].outcome

    @property
    def knock_on(self) -> int:
        return self.options[1].knock_on

    @property
    def should_wait(self) -> bool:
        """As long as the change needs, rather than not at all."""
        return self.wait.cost < self.depart.cost - 1e-6

    @property
    def best(self) -> Option:
        return self.options[2 if len(self.options) > 2 else self.should_wait]


def open_connections(problem: Problem) -> list[Connection]:
    """The broken ones for which a hold can still be ordered in time."""
    return [connection for connection in broken_connections(problem) if connection.order_by >= problem.known_at]


def notice_note(too_late: int) -> str:
    note = tr("A hold is assumed to need {minutes} min of notice.", minutes=lead_times.HOLD)
    late = trn("For {n} change it is too late.", "For {n} changes it is too late.", too_late)
    return joined(note, late) if too_late else note


def broken_connections(problem: Problem) -> list[Connection]:
    """The most passengers first. A group counts where its plan first fails."""
    timetable, passengers = problem.timetable, problem.passengers
    (legs, board), short = broken_changes(
        problem.day, timetable, problem.graph.changes, problem.retimed_runs, problem.parameters.through_running
    )
    can_hold = (timetable.departure[board] >= problem.known_at) & ~problem.cancelled[board]
    can_hold &= timetable.can_board[board] | ~problem.scheduled.can_board[board]
    keep = can_hold & np.isin(legs, problem.affected.failed_leg)
    changes = np.column_stack((passengers.alight[legs - 1], board, short))[keep]
    rows, row = np.unique(changes, axis=0, return_inverse=True)
    people = np.bincount(row.ravel(), passengers.size[passengers.leg_group[legs[keep]]], len(rows))
    found = [_connection(problem, a, b, by, int(n)) for (a, b, by), n in zip(rows.tolist(), people, strict=True)]
    return sorted(found, key=lambda connection: (-connection.passengers, connection.departure))


def _connection(problem: Problem, came_by: int, board: int, short: int, passengers: int) -> Connection:
    timetable, minutes = problem.timetable, math.ceil(short / 60)
    feeder, train = (timetable.label(timetable.call_run[call]) for call in (came_by, board))
    place, arrival, departure = timetable.station_name(board), timetable.arrival[came_by], timetable.departure[board]
    text = trn(
        "{station}: {n} passenger from {feeder} (arrives {arrival}) to {train} (leaves {departure}), "
        "which would have to wait {minutes} min",
        "{station}: {n} passengers from {feeder} (arrives {arrival}) to {train} (leaves {departure}), "
        "which would have to wait {minutes} min",
        passengers,
        station=place,
        feeder=feeder,
        arrival=timetable.clock(arrival),
        train=train,
        departure=timetable.clock(departure),
        minutes=minutes,
    )
    hold = Delay.parse(naming(problem.scheduled, board) | {"minutes": minutes}, tr("The hold"))
    return Connection(
        came_by, board, feeder, train, place, int(arrival), int(departure), passengers, minutes, hold, text
    )


def decide(problem: Problem, connection: Connection, solver: Solver) -> Decision:
    """Solve the day both ways, and with a hold of one minute: that costs little, and may be all that others need."""
    holds: list[Delay | None] = [None, connection.hold]
    sides = [solver(problem.scenario), solver(problem.scenario.adding(connection.hold))]
    outcomes = [Impact.of(*side) for side in sides]
    if connection.minutes > 1:
        brief = connection.hold.model_copy(update={"minutes": 1.0})
        with suppress(InputError):  # the time limit allows no third solve
            outcome = Impact.of(*(side := solver(problem.scenario.adding(brief))))
            if outcome.cost < min(other.cost - other.uncertainty for other in outcomes) - 1e-6:
                holds, sides, outcomes = [*holds, brief], [*sides, side], [*outcomes, outcome]
    broken = [held.affected.size[~np.isin(held.affected.group, problem.affected.group)].sum() for held, _ in sides]
    decision = Decision(connection, tuple(map(Option, holds, outcomes, map(int, broken), worst_off(*sides))), "")
    return replace(decision, sentence=_sentence(decision, problem.parameters.late_after_min))


def _sentence(decision: Decision, late_after_min: float) -> str:
    best = decision.best
    other = min((option.outcome for option in decision.options if option is not best), key=lambda side: side.cost)
    fields = {"train": decision.connection.train, "station": decision.connection.place}
    fields["gains"] = gains(best.outcome, other, late_after_min)
    if best.hold is None:
        advice = tr("Let {train} leave {station} without waiting: {gains}.", **fields)
    else:
        advice = trn(
            "Hold {train} for {n} minute at {station}: {gains}.",
            "Hold {train} for {n} minutes at {station}: {gains}.",
            best.minutes,
            **fields,
        )
    return joined(advice, close_call(best.outcome, other))
