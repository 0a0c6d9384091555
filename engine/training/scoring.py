"""Scores a rerouting against the best one that its choices allowed, found by trying them all."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.plan.evaluation import evaluate
from engine.plan.objective import crowding, load_with, travel_minutes
from engine.plan.plan import Plan
from engine.training.bundles import Exercise

WITHIN_LIMITS = 40  # points for overloading nothing; no plan that does reaches them
LEAST_SCALE_MIN = 10  # a passenger; else a drill whose best plan loses no time would punish every minute with 0
_SAME = 1e-4


class Mistake(NamedTuple):
    bundle: int
    chosen: int
    better: int
    minutes: float  # what this choice alone would add to the best plan
    overloads: bool  # in the trainee's plan, the bundle rides a train above its hard limit
    displaces: bool  # it takes places that the best plan needs for another bundle


@dataclass(frozen=True, eq=False)
class Marks:
    score: int
    plan: Plan
    best: Plan
    best_choices: list[int]
    mistakes: list[Mistake]  # the dearest first


def combinations(exercise: Exercise) -> tuple[Floats, Flags]:
    """With an axis for each bundle: the objective up to a constant, and whether a train is overloaded."""
    problem, bundles = exercise.problem, exercise.bundles
    arcs = np.unique(np.concatenate([route.arcs()[1] for bundle in bundles for route in bundle.alternatives]))
    load, minutes = load_with(problem, exercise.remainder)[arcs], np.zeros(())
    for bundle in bundles:
        riders = [bundle.size * np.isin(arcs, route.arcs()[1]) for route in bundle.alternatives]
        each = [
            travel_minutes(problem, route)[0] if route.total else problem.parameters.no_route_penalty_min
            for route in bundle.alternatives
        ]
        load = load[..., None, :] + np.array(riders)
        minutes = minutes[..., None] + bundle.size * np.array(each)
    overloaded = (load - problem.base_load[arcs] > problem.free(arcs)).any(axis=-1)
    return minutes + crowding(problem, arcs, load).sum(axis=-1), overloaded


def mark(exercise: Exercise, choices: list[int]) -> Marks:
    problem, (cost, overloaded) = exercise.problem, combinations(exercise)
    lowest = cost[~overloaded].min()
    ties = np.argwhere(~overloaded & (cost <= lowest + _SAME))
    best_choices = ties[(ties != choices).sum(axis=1).argmin()].tolist()
    plan = evaluate(problem, exercise.routes(choices), "trainee", within_capacity=False)
    best = evaluate(problem, exercise.routes(best_choices), "best")

    too_full, mistakes = plan.arcs[plan.flow > problem.free(plan.arcs)], []
    for n, (bundle, chosen, better) in enumerate(zip(exercise.bundles, choices, best_choices, strict=True)):
        if chosen != better:
            alone = (*best_choices[:n], chosen, *best_choices[n + 1 :])
            overloads = bool(np.isin(bundle.alternatives[chosen].arcs()[1], too_full).any())
            mistakes.append(Mistake(n, chosen, better, float(cost[alone] - lowest), overloads, bool(overloaded[alone])))
    mistakes.sort(key=lambda m: (not m.overloads, not m.displaces, -abs(m.minutes)))
    return Marks(_score(exercise, plan, best), plan, best, best_choices, mistakes)


def _score(exercise: Exercise, plan: Plan, best: Plan) -> int:
    affected, figures = exercise.problem.affected, plan.figures
    if figures.overloaded_trains:
        return int((WITHIN_LIMITS - 1) * (1 - figures.without_valid_route / affected.passengers))
    if (lost := figures.objective - best.figures.objective) <= 2 * _SAME:
        return 100
    routes = best.routes
    own = np.isin(routes.group, exercise.remainder.group, invert=True)
    late = affected.size[routes.group] * (routes.arrival - affected.planned_arrival[routes.group]) / 60
    unavoidable = max(float(late[own].sum()), LEAST_SCALE_MIN * sum(bundle.size for bundle in exercise.bundles))
    return WITHIN_LIMITS + int((100 - WITHIN_LIMITS) * unavoidable / (unavoidable + lost))
