"""How full the trains on offer are, given the choices so far."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Ints
from engine.network.arcs import call_of, is_halt
from engine.plan.objective import load_with
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.training.bundles import Exercise


class TrainLoad(NamedTuple):
    """A train on its tightest section among those that an alternative uses."""

    run: int
    call: int
    seats: int
    limit: int
    load: int
    chosen: int  # the part of `load` that is rerouted onto it
    board: int  # the call from which it is first needed

    @property
    def excess(self) -> int:
        return max(0, self.load - self.limit) if self.chosen else 0


def train_loads(exercise: Exercise, choices: list[int]) -> list[TrainLoad]:
    problem = exercise.problem
    before, load = load_with(problem, exercise.remainder), load_with(problem, exercise.routes(choices))
    arcs = np.concatenate([route.arcs()[1] for bundle in exercise.bundles for route in bundle.alternatives])
    return tightest(problem, arcs, before, load)


def most_wanted(problem: Problem, routes: Routes, most: int = 4) -> list[TrainLoad]:
    """The trains that most passengers would take on these routes."""
    trains = tightest(problem, routes.arcs()[1], problem.base_load, load_with(problem, routes))
    wanted = sorted(trains, key=lambda train: -train.chosen)[:most]
    return [train for train in trains if train in wanted]


def tightest(problem: Problem, arcs: Ints, before: Ints, load: Ints) -> list[TrainLoad]:
    """The trains of these arcs, in the order in which they are first needed."""
    timetable, arcs = problem.timetable, np.unique(arcs)
    runs, found = timetable.call_run[call_of(arcs)], []
    for run in np.unique(runs).tolist():
        own = arcs[runs == run]
        used = own[load[own] > before[own]]
        among = used if len(used) else own
        arc = among[np.lexsort((is_halt(among), problem.limit(among) - load[among]))[0]]
        figures = call_of(arc), problem.seats[call_of(arc)], problem.limit(arc), load[arc], load[arc] - before[arc]
        board = call_of(own[0])
        found.append((timetable.departure[board], TrainLoad(run, *map(int, (*figures, board)))))
    return [train for _, train in sorted(found)]
