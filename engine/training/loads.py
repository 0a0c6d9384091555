"""How full the trains on offer are, given the choices so far."""

from typing import NamedTuple

import numpy as np

from engine.network.arcs import call_of, is_halt
from engine.plan.objective import load_with
from engine.training.bundles import Exercise


class TrainLoad(NamedTuple):
    """A train on its tightest section among those that an alternative uses."""

    run: int
    call: int
    seats: int
    limit: int
    load: int
    chosen: int  # the part of `load` that the trainee put there

    @property
    def excess(self) -> int:
        return max(0, self.load - self.limit) if self.chosen else 0


def train_loads(exercise: Exercise, choices: list[int]) -> list[TrainLoad]:
    """In the order in which the trains are first needed."""
    problem, timetable = exercise.problem, exercise.problem.timetable
    before, load = load_with(problem, exercise.remainder), load_with(problem, exercise.routes(choices))
    arcs = np.unique(np.concatenate([route.arcs()[1] for b in exercise.bundles for route in b.alternatives]))
    runs, found = timetable.call_run[call_of(arcs)], []
    for run in np.unique(runs).tolist():
        own = arcs[runs == run]
        used = own[load[own] > before[own]]
        among = used if len(used) else own
        arc = among[np.lexsort((is_halt(among), problem.limit(among) - load[among]))[0]]
        figures = call_of(arc), problem.seats[call_of(arc)], problem.limit(arc), load[arc], load[arc] - before[arc]
        found.append((timetable.departure[call_of(own[0])], TrainLoad(run, *map(int, figures))))
    return [train for _, train in sorted(found)]
