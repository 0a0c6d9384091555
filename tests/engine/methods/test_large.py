"""What only large cases need: plans on the way, stopping early, a bound on the stranded, and the shortcuts taken."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Cancel, Scenario, load_dataset, reroute
from engine.dispatch.recommend import proof_sentence
from engine.methods import closing, optimal, pool
from engine.methods.common import Options
from engine.methods.solving import solve
from engine.routing import router
from engine.scenario.building import build_problem
from engine.tuning import TUNING
from tests.benchmarks.common import busy_trains
from tests.support.exhaustive import Reference
from tests.support.random_cases import random_cancellation, random_dataset
from tests.support.toy import toy

UNHURRIED = Options(time_limit=600)


@pytest.fixture(scope="module")
def storm():
    dataset = load_dataset(None)
    problem = build_problem(dataset, Scenario(cancel=[Cancel(trip_id=trip) for trip in busy_trains(dataset, 9)]))
    assert problem.affected.groups > TUNING.most_for_exact_master
    return problem


def test_an_observer_sees_greedy_then_ever_better_plans_and_bounds_and_changes_nothing(storm):
    seen = []
    watched, alone = solve(storm, "optimal", UNHURRIED, seen.append), solve(storm, "optimal", UNHURRIED)
    assert all((ours == theirs).all() for ours, theirs in zip(watched.routes, alone.routes, strict=True))
    assert (watched.proof.stopped_by, watched.timed_out, watched.gap <= 0.001) == ("gap", False, True)
    assert seen[0].figures == solve(storm, "greedy").figures
    for before, after in pairwise([*seen, watched]):
        assert after.figures.objective <= before.figures.objective
        assert before.proof.lower_bound <= after.proof.lower_bound <= watched.figures.objective
    assert len({plan.figures.objective for plan in seen}) > 2 < len({plan.proof.lower_bound for plan in seen})


def test_an_observer_can_stop_at_a_plan_that_is_good_enough(storm):
    seen = []

    def better_than_greedy(plan):
        seen.append(plan)
        return plan.figures.objective < seen[0].figures.objective

    plan = solve(storm, "optimal", UNHURRIED.model_copy(update={"gap": 0}), better_than_greedy)
    assert (plan.proof.stopped_by, plan.timed_out) == ("interrupted", True)
    assert [shown.figures == seen[0].figures for shown in seen] == [True] * (len(seen) - 1) + [False]
    assert plan.proof.lower_bound < plan.figures.objective <= seen[-1].figures.objective
    assert proof_sentence(plan).startswith("So far at most")


def test_the_stranded_have_a_bound_of_their_own():
    trains = "X: A 8:00, B 9:00, C 10:00\nT1 [5]: A 8:10, B 9:10"
    dataset = toy(trains, "f [3]: X A B\ng [3]: X A B\nh [2]: X A B\nfar [1]: X A C")
    result = reroute(dataset, Scenario(cancel=[Cancel(trip_id="X")]), "optimal")
    answer = result.to_dict()["methods"]["optimal"]
    assert (answer["passengers_no_route"], answer["passengers_no_route_lower_bound"]) == (3, 3)
    assert proof_sentence(result.plans["optimal"]).endswith("No plan leaves fewer passengers without a route.")


@given(st.randoms(use_true_random=True))
@settings(max_examples=100)
def test_the_shortcuts_for_large_cases_keep_the_optimum_and_every_bound(rng):
    dataset = random_dataset(rng)
    problem, seen = build_problem(dataset, random_cancellation(rng, dataset)), []
    tight = TUNING._replace(first_enforced=1, most_for_exact_master=0, largest_batch=2, small_pool=0, columns_kept=2)
    with pytest.MonkeyPatch.context() as patch:
        for module in closing, optimal, pool, router:
            patch.setattr(module, "TUNING", tight)
        plan = solve(problem, "optimal", Options(gap=0, time_limit=60), seen.append)
    best = Reference(problem).optimum()
    assert (plan.figures.objective, plan.proof.stopped_by) == (pytest.approx(best), "optimal")
    assert all(shown.proof.lower_bound <= best + 1e-6 for shown in seen)
    assert plan.proof.fewest_stranded <= plan.figures.passengers_no_route
