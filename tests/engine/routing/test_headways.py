"""Passing over repeated departures, and looking ahead on two threads, only save time. Held against enumeration."""

import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Cancel, Scenario
from engine.clock import format_time
from engine.methods.common import Options
from engine.methods.solving import solve
from engine.routing import router
from engine.routing.graph import graph_of
from engine.scenario.building import build_problem
from engine.tuning import TUNING
from tests.support.exhaustive import Reference, paths_of
from tests.support.toy import call, toy, with_timetable


def repeats(dataset):
    return np.count_nonzero(graph_of(dataset.timetable, dataset.parameters).arrays.boards["ahead"] >= 0)


def test_a_train_is_ahead_only_if_it_is_never_overtaken_and_lets_people_off_everywhere():
    trains = "T1: A 8:00, B 8:30, C 9:00\nT2: A 8:10, B 8:40, C {}"
    dataset = toy(trains.format("9:10"))
    assert repeats(dataset) == 2
    assert repeats(toy(trains.format("8:55"))) == 0
    can_alight = dataset.timetable.can_alight.copy()
    can_alight[call(dataset, "T1", "B")] = False
    assert repeats(with_timetable(dataset, can_alight=can_alight)) == 0


def frequent_lines(rng):
    trains = ["X: A 8:00, B 8:20, C 8:40, D 9:00"]
    for line in rng.sample(["ABC", "BCD", "ABCD", "AC", "BD"], 3):
        leaves = 480 + rng.randrange(0, 30, 5)
        for n in range(3):
            times = leaves + 15 * n + np.cumsum([0, *(rng.choice([20, 20, 20, 40]) for _ in line[1:])])
            calls = ", ".join(f"{stop} {format_time(60 * int(time))}" for stop, time in zip(line, times, strict=True))
            trains.append(f"{line}{n}{rng.choice(['', ' [3]', ' [6]', ' [9]'])}: {calls}")
    groups = [f"g{n} [{rng.randint(1, 3)}]: X {' '.join(sorted(rng.sample('ABCD', 2)))}" for n in range(6)]
    dataset = toy("\n".join(trains), "\n".join(groups), max_transfers=2)
    cancel = [Cancel(trip_id=trip) for trip in ("X", rng.choice(dataset.timetable.trips.ids[1:]))]
    return build_problem(dataset, Scenario(known_at="7:00", cancel=cancel))


@given(st.randoms(use_true_random=True), st.booleans())
@settings(max_examples=80)
def test_all_methods_stay_exact_on_frequent_lines(rng, threads):
    problem, taken = frequent_lines(rng), Counter()
    with pytest.MonkeyPatch.context() as patch:
        if threads:
            patch.setattr(router, "TUNING", TUNING._replace(least_for_threads=0, fewest_ahead=3, parts=2))
        nocap, greedy, optimal = (solve(problem, method, Options(gap=0)) for method in ("nocap", "greedy", "optimal"))
    reference, earliest, found = Reference(problem), dict(paths_of(nocap.routes)), dict(paths_of(greedy.routes))
    assert optimal.figures.objective == pytest.approx(reference.optimum())
    for group in np.random.default_rng(0).permutation(problem.affected.groups):
        paths = reference.paths[group]
        assert (earliest[group][:2] if group in earliest else None) == min((path[:2] for path in paths), default=None)
        least = min((reference.cost(group, path, taken) for path in paths), default=math.inf)
        assert (reference.cost(group, found[group], taken) if group in found else math.inf) == pytest.approx(least)
        if group in found:
            taken.update(dict.fromkeys(found[group].arcs, int(problem.affected.size[group])))
