"""Cancelling trains one at a time: the cases of a study, and the figures of one case."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from pydantic import Field

from engine.arrays import Ints, ints
from engine.methods.common import Options
from engine.methods.solving import METHODS, solve_all
from engine.network.dataset import Dataset
from engine.network.lookup import find_run
from engine.network.timetable import Timetable
from engine.plan.plan import Plan
from engine.scenario.actions import Cancel, Scenario
from engine.scenario.problem import Problem
from engine.study.real_people import play_out_columns

BUSY_LOAD = 0.65  # the paper cancels trains that reach this share of their seats

Row = dict[str, Any]


class Design(Options):
    """What all cases of a study have in common."""

    scale: float = Field(1.2, gt=0, le=5)  # each case is solved again at this much demand, unless it is 1


def trains_of_the_day(timetable: Timetable) -> Ints:
    return ints(np.flatnonzero((timetable.run_day == 0) & timetable.trips.listed[timetable.run_trip]))


def study_cases(dataset: Dataset, min_load: float = BUSY_LOAD, seed: int = 0) -> list[str]:
    """The trips that reach this load, in seeded order: the first N are a random sample, which a larger N extends."""
    runs = trains_of_the_day(dataset.timetable)
    busy = sorted(dataset.timetable.trip_id(run) for run in runs[dataset.peak_load[runs] >= min_load - 1e-9])
    return [busy[index] for index in np.random.default_rng(seed).permutation(len(busy))]


def portable(dataset: Dataset) -> Dataset:
    """The same dataset without what has been worked out from it, to send to another process."""
    timetable = replace(dataset.timetable, trips=replace(dataset.timetable.trips))
    return replace(dataset, timetable=timetable, passengers=replace(dataset.passengers))


def cancel_train(
    dataset: Dataset, options: Options, trip_id: str, methods: tuple[str, ...], scale: float = 1
) -> tuple[Problem, dict[str, Plan]]:
    """The whole train, known 30 minutes before it leaves."""
    changes = {} if scale == 1 else {"demand_factor": dataset.parameters.demand_factor * scale}
    scenario = Scenario(cancel=(Cancel(trip_id=trip_id),), parameters=changes)
    return solve_all(dataset, scenario, methods, options)


def study_case(dataset: Dataset, design: Design, trip_id: str) -> list[Row]:
    """A row for each method, at the dataset's demand, which is also played out, and at the scaled one."""
    rows = []
    for scale in dict.fromkeys((1.0, design.scale)):
        problem, plans = cancel_train(dataset, design, trip_id, METHODS, scale)
        played = play_out_columns(problem, plans, design) if scale == 1 else {}
        rows += [{"scale": scale} | plan_row(problem, plan) | played.get(name, {}) for name, plan in plans.items()]
    return rows


def plan_row(problem: Problem, plan: Plan) -> Row:
    proof = plan.proof
    return {
        "method": plan.method,
        "known_at": problem.scenario.known_at,
        "groups": problem.affected.groups,
        "passengers": problem.affected.passengers,
        **asdict(plan.figures),
        "seconds": round(plan.seconds, 5),
        "timed_out": bool(plan.timed_out),
        "lower_bound": round(float(proof.lower_bound), 6) if proof else None,
        "split_gain": round(float(plan.split_gain or 0), 6) if proof else None,
        # How many groups have 0, 1, 2, ... routes to choose from.
        "pareto_counts": None if plan.pareto_sizes is None else np.bincount(plan.pareto_sizes).tolist(),
    }


def run_of_case(timetable: Timetable, trip_id: str) -> int:
    return find_run(timetable, trip_id)


def train_row(dataset: Dataset, trip_id: str) -> Row:
    timetable = dataset.timetable
    run = run_of_case(timetable, trip_id)
    calls = timetable.calls(run)
    return {
        "trip_id": trip_id,
        "train": timetable.label(run),
        "origin": timetable.station_name(calls[0]),
        "destination": timetable.station_name(calls[-1]),
        "departure": timetable.clock(timetable.departure[calls[0]]),
        "peak_load": round(float(dataset.peak_load[run]), 4),
    }
