"""What all methods take and give."""

import time
from dataclasses import dataclass, field

import numpy as np
from pydantic import Field

from engine.arrays import Ints, ints
from engine.plan.plan import Proof
from engine.routing.costs import ArcCosts
from engine.routing.graph import NO_CALL
from engine.routing.labels import Requests
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING
from engine.validation import Value


class Options(Value):
    seed: int = Field(0, ge=0)
    gap: float = Field(0.001, ge=0, le=1)  # ILPs stop once they are proven to be within this share of their best
    time_limit: float = Field(10, ge=0)  # seconds; greedy, from which the ILPs start, always runs to its end
    patience: float = Field(1e9, ge=0, exclude=True)  # seconds after which nocap and greedy give up with an error


@dataclass(frozen=True, eq=False)
class Solution:
    routes: Routes
    proof: Proof | None = None
    timed_out: bool = False
    candidates: int = 0
    pareto_sizes: Ints | None = None


@dataclass
class Stopwatch:
    limit: float
    started: float = field(default_factory=time.perf_counter)

    @property
    def used(self) -> float:
        return time.perf_counter() - self.started

    @property
    def left(self) -> float:
        return max(0.0, self.limit - self.used)


def router_for(problem: Problem, deadline: Ints | None = None, boarding_from: int = 0) -> Router:
    """A router whose requests are the affected groups, priced at the base load."""
    affected, timetable = problem.affected, problem.timetable
    situation = np.column_stack((affected.t0, affected.station, affected.came_by, affected.aboard, affected.may_alight))
    _, one, start = np.unique(situation, axis=0, return_index=True, return_inverse=True)
    t0, came_by, aboard = affected.t0[one], affected.came_by[one], affected.aboard[one]
    waiting = (came_by != NO_CALL) & (aboard == NO_CALL)
    arrived = ints(np.where(waiting, timetable.arrival[came_by], t0))
    starts = problem.graph.starts(
        affected.station[one], t0, came_by, arrived, aboard, affected.may_alight[one], boarding_from
    )
    deadline = problem.deadline if deadline is None else deadline
    requests = Requests(ints(start.ravel()), affected.target, ints(deadline), ints(affected.size))
    costs = ArcCosts.of(problem.parameters, timetable, problem.seats)._replace(
        load=problem.base_load, limit=problem.limits, can_alight=problem.can_alight, closed=problem.cancelled
    )
    return Router(
        problem.graph, starts, requests, costs, np.maximum(affected.planned_arrival, affected.t0) + TUNING.usual_loss
    )
