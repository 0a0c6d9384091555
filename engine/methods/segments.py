"""An arc's convex crowding cost as linear segments: the paper's parallel arcs."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.network.arcs import call_of
from engine.network.capacities import places
from engine.scenario.problem import Problem


class Segments(NamedTuple):
    """For some arcs at some load, in minutes a passenger. A route's own cost includes `slope`, so an arc
    needs a row in a model only if more than `room` passengers can come."""

    slope: Floats  # what the next passenger adds
    room: Ints  # how many can come at that price
    width: Ints  # [arc, segment]: how many more fit into each dearer segment, up to the hard limit
    surcharge: Floats  # [arc, segment]: what each of them adds beyond `slope`

    def take(self, chosen: np.ndarray) -> "Segments":
        return Segments(self.slope[chosen], self.room[chosen], self.width[chosen], self.surcharge[chosen])

    def lagrangian_term(self, arc_dual: Floats) -> float:
        """What these arcs take off the Lagrangian bound at these dual prices."""
        return float(arc_dual @ self.room + (np.maximum(arc_dual[:, None] - self.surcharge, 0) * self.width).sum())


def segments(problem: Problem, arcs: Ints, load: Ints) -> Segments:
    seats, minutes = problem.seats[call_of(arcs)], problem.timetable.arc_seconds[arcs] / 60
    shares, factors = np.array(problem.parameters.crowding, float).reshape(-1, 2).T
    free = np.maximum(problem.limit(arcs) - load, 0)
    begins = np.column_stack([*(places(seats, share) - load for share in shares), free])
    slope = minutes * np.concatenate(([0.0], factors))[(begins[:, :-1] <= 0).sum(axis=1)]
    surcharge = minutes[:, None] * factors - slope[:, None]
    width = np.diff(np.clip(begins, 0, free[:, None]), axis=1) * (surcharge > 0)
    return Segments(slope, free - width.sum(axis=1), width, surcharge)
