"""The two methods that need no solver."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.i18n import by_medium, joined, tr
from engine.methods.common import Options, Solution, Stopwatch
from engine.parameters import HORIZON
from engine.routing.router import Router
from engine.routing.routes import CostedRoutes, Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

Part = TypeVar("Part")


def nocap(problem: Problem, options: Options) -> Solution:
    """What an ordinary journey planner does: the earliest arrival for everyone."""
    router = problem.router(deadline=problem.affected.t0 + HORIZON)
    by_start = np.argsort(router.requests.start, kind="stable")
    return Solution(Routes.join(_in_batches(router.earliest, by_start, Stopwatch(options.patience))))


def greedy(problem: Problem, options: Options) -> Solution:
    return Solution(greedy_routes(problem.router(), options.seed, options.patience))


def greedy_routes(router: Router, seed: int, patience: float = np.inf, alone: CostedRoutes | None = None) -> Routes:
    """In random order, each group takes what is best for it given those before. `alone` are the routes at base load."""
    watch, order = Stopwatch(patience), np.random.default_rng(seed).permutation(router.everyone)
    if alone is None:
        size, by_start = router.requests.size, np.argsort(router.requests.start, kind="stable")
        alone = CostedRoutes.join(
            _in_batches(lambda part: router.cheapest(router.costs, size, among=part), by_start, watch)
        )
    load = router.costs.load.copy()
    return Routes.join(_in_batches(lambda batch: router.in_turn(batch, load, first=alone), order, watch))


def _in_batches(search: Callable[[Ints], Part], order: np.ndarray, watch: Stopwatch) -> list[Part]:
    parts = [search(ints(order[: TUNING.greedy_batch]))]
    for first in range(TUNING.greedy_batch, len(order), TUNING.greedy_batch):
        if not watch.left:
            raise InputError(
                joined(
                    tr(
                        "{groups} groups cannot be rerouted within the time limit of {seconds} s.",
                        groups=len(order),
                        seconds=watch.limit,
                    ),
                    by_medium(
                        browser=tr("Make the scenario smaller, or ask for a longer time limit on this server."),
                        terminal="Make the scenario smaller, or save it and run `turnout reroute --scenario`, "
                        "which has no such limit.",
                    ),
                )
            )
        parts.append(search(ints(order[first : first + TUNING.greedy_batch])))
    return parts
