"""The compiled searches and the solvers, held against exhaustive enumeration on the networkx reference."""

import math
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import METHODS, Delay, Scenario, reroute
from engine.methods.common import Options, Stopwatch
from engine.methods.pareto import pareto_sets
from engine.methods.solving import solve
from engine.scenario.building import build_problem
from tests.support.exhaustive import Reference, hard_limit, paths_of
from tests.support.random_cases import random_cancellation, random_dataset, random_disruption

randoms = st.randoms(use_true_random=True)  # seeded by the profile; drawing each number would be ten times slower
EXACT = Options(gap=0, time_limit=60)


def random_problem(rng):
    dataset = random_dataset(rng)
    return build_problem(dataset, rng.choice([random_cancellation, random_disruption])(rng, dataset))


@given(randoms)
@settings(max_examples=150)
def test_nocap_is_earliest_and_then_has_fewest_transfers(rng):
    problem = random_problem(rng)
    reference, found = Reference(problem), dict(paths_of(solve(problem, "nocap").routes))
    assert nx.is_directed_acyclic_graph(reference.network)
    for group, paths in enumerate(reference.paths):
        assert (found[group][:2] if group in found else None) == min((path[:2] for path in paths), default=None)


@given(randoms)
@settings(max_examples=150)
def test_each_greedy_choice_adds_least_at_the_loads_of_its_turn(rng):
    problem = random_problem(rng)
    reference, taken = Reference(problem), Counter()
    found = dict(paths_of(solve(problem, "greedy", Options(seed=3)).routes))
    for group in np.random.default_rng(3).permutation(problem.affected.groups):
        least = min((reference.cost(group, path, taken) for path in reference.paths[group]), default=math.inf)
        assert (group in found) == (least < math.inf)
        if group in found:
            assert found[group] in reference.paths[group]
            assert reference.cost(group, found[group], taken) == pytest.approx(least)
            taken.update(dict.fromkeys(found[group].arcs, int(problem.affected.size[group])))


@pytest.mark.parametrize("method", ["ilp1", "ilp2"])
@given(rng=randoms)
@settings(max_examples=100)
def test_pareto_sets_are_complete_and_their_ilp_is_exact(method, rng):
    problem = random_problem(rng)
    reference, third = Reference(problem), "cost" if method == "ilp1" else "added_crowding"
    found = paths_of(pareto_sets(problem.router(), method == "ilp1", Stopwatch(60)))

    def criteria(group, path):
        return path.arrival, path.transfers, round(getattr(reference, third)(group, path), 6)

    for group in range(problem.affected.groups):
        points = {criteria(group, path) for path in reference.acceptable(group)}
        front = {
            p for p in points if not any(q != p and all(a <= b for a, b in zip(q, p, strict=True)) for q in points)
        }
        expected = sorted(point for point in front if point[0] <= min(points)[0] + 7200)
        assert sorted(criteria(group, path) for owner, path in found if owner == group) == expected
    found += paths_of(solve(problem, "greedy").routes)
    options = [[path for owner, path in found if owner == group] for group in range(problem.affected.groups)]
    assert solve(problem, method, EXACT).figures.objective == pytest.approx(reference.optimum(options))


@given(randoms)
@settings(max_examples=300)
def test_optimal_without_a_gap_equals_exhaustive_enumeration(rng):
    problem = random_problem(rng)
    plan, best = solve(problem, "optimal", EXACT), Reference(problem).optimum()
    assert plan.figures.objective == pytest.approx(best)
    assert plan.proof.stopped_by == "optimal"
    assert plan.proof.split_bound <= plan.proof.lower_bound == pytest.approx(best)


@given(randoms, st.sampled_from([Options(gap=0.3), Options(time_limit=0)]))
@settings(max_examples=100)
def test_an_early_stop_still_has_a_valid_bound_and_leaves_nobody_who_fits(rng, options):
    problem = random_problem(rng)
    reference, plan = Reference(problem), solve(problem, "optimal", options)
    assert plan.proof.lower_bound <= reference.optimum() + 1e-6
    assert plan.figures.objective <= solve(problem, "greedy").figures.objective
    taken = Counter(dict(zip(plan.arcs.tolist(), plan.flow.tolist(), strict=True)))
    for group in set(range(problem.affected.groups)) - set(plan.route_of):
        assert all(reference.cost(group, path, taken) == math.inf for path in reference.paths[group])


@given(randoms)
@settings(max_examples=60)
def test_the_split_bound_holds_for_people_travelling_alone(rng):
    dataset = random_dataset(rng)
    scenario, passengers = random_cancellation(rng, dataset), dataset.passengers
    singles = passengers.take(np.repeat(np.arange(len(passengers), dtype=np.int32), passengers.size))
    alone = replace(dataset, passengers=replace(singles, size=np.ones_like(singles.size)))
    together, apart = (reroute(d, scenario, "optimal", gap=0).plans["optimal"] for d in (dataset, alone))
    assert together.proof.split_bound <= apart.figures.objective + 1e-6 <= together.figures.objective + 2e-6


@given(randoms)
@settings(max_examples=100)
def test_more_seats_never_raise_the_optimum(rng):
    dataset = random_dataset(rng)
    scenario = random_cancellation(rng, dataset)
    more = np.array([rng.choice([0, 1, 3]) for _ in dataset.timetable.run_trip], np.int32)[dataset.timetable.call_run]
    roomier = replace(dataset, capacities=replace(dataset.capacities, seats=dataset.capacities.seats + more))
    before, after = (reroute(d, scenario, "optimal", gap=0).plans["optimal"].figures for d in (dataset, roomier))
    assert after.objective <= before.objective + 1e-6


@given(randoms)
@settings(max_examples=30)
def test_an_empty_scenario_and_a_zero_delay_change_nothing(rng):
    dataset = random_dataset(rng)
    for scenario in (Scenario(), Scenario(delay=[Delay(trip_id="T0", minutes=0)])):
        result = reroute(dataset, scenario, METHODS)
        assert np.array_equal(result.problem.base_load, dataset.load)
        assert np.array_equal(result.problem.timetable.departure, dataset.timetable.departure)
        assert not any(value for plan in result.plans.values() for value in vars(plan.figures).values())


@given(randoms)
@settings(max_examples=150)
def test_passengers_are_conserved_and_no_rerouted_one_exceeds_a_hard_limit(rng):
    dataset = random_dataset(rng)
    result = reroute(dataset, random_disruption(rng, dataset), METHODS)
    problem, timetable = result.problem, result.problem.timetable
    others = np.setdiff1d(np.arange(len(problem.passengers)), problem.affected.group).astype(np.int32)
    staying = problem.passengers.take(others)
    assert staying.total + problem.affected.passengers == dataset.passengers.total
    ahead = 2 * timetable.sections[timetable.departure[timetable.sections] >= problem.known_at] + 1
    assert np.array_equal(problem.base_load[ahead], staying.load(timetable)[ahead])
    assert not problem.base_load[1::2][problem.cancelled].any()
    for method, plan in result.plans.items():
        assert plan.figures.passengers_routed + plan.figures.passengers_no_route == problem.affected.passengers
        if method != "nocap":
            limits = [hard_limit(problem, arc) for arc in plan.arcs]
            assert (plan.load(problem.base_load)[plan.arcs] <= limits).all()
