"""What happens to real people, on railways small enough to work out by hand."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from engine import Cancel, Scenario, reroute
from engine.arrays import ints
from engine.methods.common import Options
from engine.methods.solving import played_out, solve, stage_for
from engine.network.arcs import section_arc
from engine.network.example import worked_example
from engine.network.load_sources import LoadSources
from engine.plan.play_out import play_out
from engine.plan.stage import load_errors
from engine.plan.validity import check_routes
from engine.routing import planner
from engine.scenario.building import build_problem
from tests.support.random_cases import random_cancellation, random_dataset, random_disruption
from tests.support.toy import call, toy

randoms = st.randoms(use_true_random=True)
LINE = """
    T1 [10]: A 8:00, B 9:00-9:02, C 10:00
    T2 [10]: A 8:30, B 9:30-9:32, C 10:30
    T3: A 9:30, B 10:30-10:32, C 11:30
"""
EXACT = {"load_error": 0, "crowding": []}


def played(dataset, method="nocap", seed=0, **parameters):
    scenario = Scenario(known_at="7:30", cancel=[Cancel(trip_id="T1")], parameters=parameters)
    return reroute(dataset, scenario, method, play_out=True, seed=seed).plans[method].play_out


def random_problem(rng, **parameters):
    dataset = random_dataset(rng)
    scenario = rng.choice([random_cancellation, random_disruption])(rng, dataset)
    return build_problem(dataset, scenario.model_copy(update={"parameters": parameters}))


@given(randoms, st.sampled_from(["greedy", "optimal"]))
@settings(max_examples=250)
def test_if_all_listen_and_loads_are_exact_a_valid_plan_plays_out_as_planned(rng, method):
    problem = random_problem(rng, compliance=1, load_error=0, draws=3)
    plan, affected, stage = solve(problem, method), problem.affected, stage_for(problem, Options())
    assume(affected.groups and not plan.figures.passengers_no_route)
    outcome = play_out(stage, advice := stage.advice(plan.routes))
    planned = (affected.planned_arrival - affected.t0) / 60
    planned += problem.parameters.transfer_penalty_min * affected.planned_transfers
    assert outcome.minutes_lost == pytest.approx(plan.figures.inconvenience - affected.size @ planned, abs=1e-4)
    assert (outcome.left_behind, outcome.not_arrived) == (0, 0)
    assert np.array_equal(outcome.sections.high, plan.load(problem.base_load)[section_arc(outcome.sections.calls)])
    assert all(np.array_equal(a, b) for a, b in zip(stage.journeys(advice, 1).routes, plan.routes, strict=True))


@given(randoms)
@settings(max_examples=250)
def test_every_journey_of_a_draw_can_be_travelled_and_none_overloads_a_train(rng):
    problem = random_problem(rng, hard_limit=0.8)
    stage = stage_for(problem, Options())
    journeys = stage.journeys(stage.silence, rng.randrange(1000), exact_loads=True)
    unlimited = replace(problem, parameters=problem.parameters.updated({"max_transfers": 20}))
    # Someone left behind may walk on, or board again, from the moment that the train has gone.
    check_routes(
        unlimited, journeys.routes.take(journeys.arrived & ~np.isin(journeys.routes.group, journeys.left_groups))
    )
    route, arcs = journeys.routes.arcs()
    flow = np.bincount(arcs, problem.affected.size[route], problem.timetable.arc_count)
    sections = section_arc(problem.timetable.sections)
    assert (flow[sections] <= problem.free(sections)).all()
    assert not flow[sections][problem.cancelled[problem.timetable.sections]].any()


def test_who_does_not_fit_whole_is_left_behind_and_takes_the_next_train():
    outcome = played(toy(LINE, "five [5]: T1 A C\n others [8]: T2 A C"), **EXACT)
    assert (outcome.minutes_lost, outcome.left_behind, outcome.cost) == (5 * 90, 5, 5 * 90 + 5 * 30)
    assert outcome.sections.chance_left_behind.tolist() == [1, 0, 0]


def test_those_seated_come_before_those_who_board():
    dataset = toy(LINE, "early [4]: T1 A C\n later [3]: T1 B C\n others [6]: T2 A C")
    assert played(dataset, **EXACT).ranges["left_behind"] == (3, 3)


def test_those_who_board_together_do_so_in_random_order():
    outcome = played(worked_example(), draws=2000, **EXACT)
    assert outcome.left_behind == pytest.approx(3.5, abs=0.05)
    assert outcome.not_arrived == pytest.approx(2, abs=0.15)  # nothing takes the family to C after T2
    assert outcome.ranges["left_behind"] == (3, 4)


def test_who_never_arrives_counts_as_arriving_after_24_hours():
    outcome = played(toy("T1: A 8:00, B 9:00", "pair [2]: T1 A B"))
    assert (outcome.minutes_lost, outcome.late, outcome.not_arrived) == (2 * 23 * 60, 2, 2)


@pytest.mark.parametrize("compliance", [0, 0.3, 1])
def test_a_share_follows_the_advice(compliance):
    dataset = toy(LINE, "five [5]: T1 A C\n others [8]: T2 A C")
    outcome = played(dataset, "optimal", compliance=compliance, draws=2000, **EXACT)
    assert outcome.left_behind == pytest.approx(5 * (1 - compliance), abs=0.15)


def test_a_load_varies_by_one_normal_factor_for_the_whole_run():
    dataset = toy(LINE.replace("[10]", "[1000]"), "hundred [100]: T1 A C\n others [1000]: T2 A C")
    result = reroute(dataset, Scenario(cancel=[Cancel(trip_id="T1")], parameters={"draws": 2000}), play_out=True)
    loads = result.plans["nocap"].play_out.loads(result.problem, ints([call(dataset, "T2", stop) for stop in "AB"]))
    assert loads.chance_left_behind == pytest.approx([0.158, 0], abs=0.025)  # beyond one deviation
    assert loads.low == pytest.approx([1100 - 164.5] * 2, abs=12)


def test_the_seed_decides_the_draws():
    costs = [played(worked_example(), seed=seed).cost for seed in (1, 1, 2)]
    assert costs[0] == costs[1] != costs[2]


def test_running_out_of_room_for_paths_or_scans_changes_nothing(monkeypatch):
    problems = [random_problem(random.Random(seed), hard_limit=0.8, draws=20) for seed in range(25)]

    def costs():
        return [played_out(p, {"plan": solve(p, "greedy")}, Options())["plan"].play_out.cost for p in problems]

    usual = costs()
    monkeypatch.setattr(planner, "FIRST_ROOM", 2)
    monkeypatch.setattr(planner, "TUNING", planner.TUNING._replace(planner_labels=1))
    assert costs() == usual


@pytest.mark.parametrize(
    ("scenario", "errors"),
    [
        ({}, [0.1, 0.4, 0.1]),
        ({"parameters": {"load_error": 0.1}}, [0.1, 0.1, 0.1]),
        ({"reported_load": [{"trip_id": "T2", "passengers": 5}]}, [0.1, 0.1, 0.1]),
    ],
)
def test_an_estimated_load_has_its_own_error_unless_one_is_set_or_the_load_is_reported(scenario, errors):
    dataset = replace(toy(LINE), load_sources=LoadSources(passengers=0, counted=["T1"], estimated={"T2": 0.4}))
    assert load_errors(build_problem(dataset, Scenario.parse(scenario, "The scenario"))).tolist() == errors
