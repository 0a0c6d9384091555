"""Wait or depart: the changes that a delay breaks, and what holding each connecting train would do to everyone."""

import math
from dataclasses import dataclass

import numpy as np

from engine.dispatch.impact import Impact, gains
from engine.methods.solving import Solver
from engine.scenario.actions import Delay
from engine.scenario.failures import broken_changes
from engine.scenario.problem import Problem
from engine.scenario.resolving import naming
from engine.scenario.wording import count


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


@dataclass(frozen=True)
class Decision:
    connection: Connection
    depart: Impact
    wait: Impact
    knock_on: int  # passengers whose own change the hold breaks
    sentence: str

    @property
    def should_wait(self) -> bool:
        return self.wait.cost < self.depart.cost - 1e-6


def broken_connections(problem: Problem) -> list[Connection]:
    """The most passengers first. A group counts where its plan first fails."""
    timetable, passengers = problem.timetable, problem.passengers
    (legs, board), short = broken_changes(
        problem.scheduled, timetable, problem.graph.changes, passengers, problem.retimed_runs,
        problem.parameters.through_running,
    )  # fmt: skip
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
    text = (
        f"{place}: {count(passengers)} from {feeder} (arrives {timetable.clock(arrival)}) "
        f"to {train} (leaves {timetable.clock(departure)}), needs {minutes} min"
    )
    hold = Delay.parse(naming(problem.scheduled, board) | {"minutes": minutes}, "The hold")
    return Connection(
        came_by, board, feeder, train, place, int(arrival), int(departure), passengers, minutes, hold, text
    )


def decide(problem: Problem, connection: Connection, solver: Solver) -> Decision:
    """Solve the day both ways."""
    depart = Impact.of(*solver(problem.scenario))
    held, plan = solver(problem.scenario.adding(connection.hold))
    wait = Impact.of(held, plan)
    knock_on = int(held.affected.size[~np.isin(held.affected.group, problem.affected.group)].sum())
    train, place, late_after = connection.train, connection.place, problem.parameters.late_after_min
    if wait.cost < depart.cost - 1e-6:
        sentence = (
            f"Hold {train} for {count(connection.minutes, 'minute')} at {place}: {gains(wait, depart, late_after)}."
        )
    else:
        sentence = f"Let {train} leave {place} without waiting: {gains(depart, wait, late_after)}."
    if 0 < abs(wait.cost - depart.cost) <= max(wait.uncertainty, depart.uncertainty):
        sentence += " The difference is within the plans' proven gap, so either will do."
    return Decision(connection, depart, wait, knock_on, sentence)
