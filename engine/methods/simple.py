"""The two methods that need no solver."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.methods.common import Options, Solution, Stopwatch, router_for
from engine.parameters import HORIZON
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING


def nocap(problem: Problem, options: Options) -> Solution:
    """What an ordinary journey planner does: the earliest arrival for everyone."""
    router = router_for(problem, deadline=problem.affected.t0 + HORIZON)
    return Solution(_in_batches(router.earliest, np.argsort(router.requests.start, kind="stable"), options.patience))


def greedy(problem: Problem, options: Options) -> Solution:
    return Solution(greedy_routes(router_for(problem), options.seed, options.patience))


def greedy_routes(router: Router, seed: int, patience: float = np.inf) -> Routes:
    """In random order, each group takes what is best for it given those before."""
    order, load = np.random.default_rng(seed).permutation(router.everyone), router.costs.load.copy()
    return _in_batches(lambda batch: router.in_turn(batch, load), order, patience)


def _in_batches(search: Callable[[Ints], Routes], order: np.ndarray, patience: float) -> Routes:
    watch, parts = Stopwatch(patience), [search(ints(order[: TUNING.greedy_batch]))]
    for first in range(TUNING.greedy_batch, len(order), TUNING.greedy_batch):
        if not watch.left:
            raise InputError(
                f"{len(order):,} groups cannot be rerouted within the time limit of {patience:g} s. "
                "Make the scenario smaller, or save it and run `turnout reroute --scenario`, which has no such limit."
            )
        parts.append(search(ints(order[first : first + TUNING.greedy_batch])))
    return Routes.join(parts) if len(parts) > 1 else parts[0]
