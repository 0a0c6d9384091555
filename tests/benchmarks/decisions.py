"""The heavier questions: twenty cancellations at once, wait or depart, and suggestions."""

import time

import numpy as np

from engine import Cancel, Delay, Scenario, load_dataset, reroute
from engine.dispatch.connections import broken_connections, decide
from engine.dispatch.suggestions import SECONDS_A_TRIAL, suggest
from engine.methods.solving import solver_for
from tests.benchmarks.common import busy_trains, dataset_folder, print_table


def many_at_once(name, dataset, trips):
    plans = (result := reroute(dataset, Scenario(cancel=[Cancel(trip_id=trip) for trip in trips]))).plans
    best, greedy = plans["optimal"], plans["greedy"].figures
    sizes = f"{result.problem.affected.groups:,}", f"{best.seconds:.1f} s", f"{best.gap:.2%}", best.proof.stopped_by
    return name, *sizes, f"{1 - best.figures.objective / greedy.objective:.1%}"


def wait_or_depart(dataset, trip):
    solver, started = solver_for(dataset), time.perf_counter()
    problem, _ = solver(Scenario(delay=[Delay(trip_id=trip, minutes=20)]))
    answers = [decide(problem, connection, solver) for connection in broken_connections(problem)[:1]]
    return time.perf_counter() - started if answers else np.nan


def suggestions(dataset, trip):
    solver, started = solver_for(dataset, time_limit=SECONDS_A_TRIAL), time.perf_counter()
    suggest(Scenario(cancel=[Cancel(trip_id=trip)]), solver)
    return time.perf_counter() - started


def main():
    name = "db-2019" if dataset_folder("db-2019") else "sample"
    dataset = load_dataset(dataset_folder(name))
    trips = busy_trains(dataset, 60)
    rows = [many_at_once(name, dataset, trips[first : first + 20]) for first in (0, 20, 40)]
    large = load_dataset(dataset_folder("all-german-size"))
    rows.append(many_at_once("all-german-size", large, busy_trains(large, 20)))
    print_table(("20 cancellations on", "Groups", "optimal", "Proven gap", "Stopped by", "Better than greedy"), rows)

    rows = []
    for question, ask in (("Wait or depart", wait_or_depart), ("Suggestions", suggestions)):
        seconds = np.array([ask(dataset, trip) for trip in trips[:20]])
        rows.append(
            (question, np.isfinite(seconds).sum(), f"{np.nanmedian(seconds):.2f} s", f"{np.nanmax(seconds):.2f} s")
        )
    print_table((f"On {name}", "Cases", "Median", "Slowest"), rows)


if __name__ == "__main__":
    main()
