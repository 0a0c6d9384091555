"""Personal advice that plans for those who won't listen."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import METHODS, Cancel, Scenario, reroute
from engine.methods.solving import solve
from engine.scenario.building import build_problem
from tests.support.random_cases import random_dataset, random_disruption
from tests.support.toy import journeys, toy

CANCEL = Scenario(known_at="7:30", cancel=[Cancel(trip_id="T1")])


def test_it_runs_only_when_asked_for_and_comes_with_its_play_out():
    result = reroute(toy("T1: A 8:00, B 9:00\n T2: A 9:00, B 10:00", "pair [2]: T1 A B"), CANCEL, "robust")
    assert "robust" not in METHODS
    assert result.to_dict()["methods"]["robust"]["play_out"]["minutes_lost"] == 120


def test_it_keeps_room_for_those_who_will_come_anyway():
    trains = "T1: A 8:00, B 9:00\n T2 [50]: A 8:10, B 9:10\n T3: A 8:30, B 9:30"
    groups = "\n".join(f"g{n} [1]: T1 A B" for n in range(120))
    scenario = CANCEL.model_copy(update={"parameters": {"crowding": [], "load_error": 0}})
    result = reroute(toy(trains, groups), scenario, ["optimal", "robust"], play_out=True)
    sent = {method: list(journeys(result, method).values()).count("T2 A B") for method in result.plans}
    optimal, robust = (plan.play_out for plan in result.plans.values())
    assert sent["optimal"] == 60
    assert 25 <= sent["robust"] <= 36  # 36 come unadvised, and 70% of these fill the rest of the 60 places
    assert robust.left_behind < optimal.left_behind / 4
    assert robust.cost < optimal.cost


def test_nobody_is_told_to_get_off_at_once_unless_they_would_anyway():
    trains = """
        T1: A 7:00, B 7:31-7:32, C 8:00-8:02, D 9:00
        T2: B 7:40, D 9:20
        T3 [10]: C 8:10, D 9:10
        T4: C 8:40, D 9:40
    """
    dataset = toy(trains, "five [5]: T1 A D\n others [12]: T3 C D")
    scenario = Scenario(known_at="7:30", cancel=[Cancel(trip_id="T1", from_stop="C")])
    result = reroute(dataset, scenario, ["optimal", "robust"])
    assert journeys(result, "optimal") == {"five": "T2 B D"}
    assert journeys(result, "robust") == {"five": "T1 B C, T4 C D"}
    hasty = scenario.model_copy(update={"parameters": {"notice_min": 0}})
    assert journeys(reroute(dataset, hasty, "robust"), "robust") == {"five": "T2 B D"}


def test_nobody_is_told_to_sit_out_a_halt_on_the_platform():
    trains = "T1: A 8:00, C 10:00\n T2 [10]: A 8:30, B 9:00-9:30, C 10:30"
    result = reroute(toy(trains, "pair [2]: T1 A C\n others [10]: T2 A C"), CANCEL, ["optimal", "robust"])
    assert journeys(result, "optimal") == {"pair": "T2 A B, T2 B C"}
    assert journeys(result, "robust") == {"pair": "T2 A C"}


@given(st.randoms(use_true_random=True))
@settings(max_examples=60)
def test_its_routes_are_acceptable_and_tactful(rng):
    dataset = random_dataset(rng)
    problem = build_problem(dataset, random_disruption(rng, dataset))
    plan, own, timetable, affected = (
        solve(problem, "robust"),
        solve(problem, "nocap"),
        problem.timetable,
        problem.affected,
    )

    def hasty_moves(group, legs):
        seats = [leg.seated for leg in legs] + [False]
        aboard = [affected.aboard[group]] * int(affected.aboard[group] >= 0 and not seats[0])
        off = aboard + [leg.alight for leg, stays in zip(legs, seats[1:], strict=True) if not stays]
        moves = [("off", c, timetable.arrival[c]) for c in off]
        moves += [("on", leg.board, timetable.departure[leg.board]) for leg in legs if not leg.seated]
        return {move for move in moves if move[2] < problem.known_at + 300}

    route, arcs = plan.routes.arcs()
    assert (problem.free(arcs) >= affected.size[plan.routes.group[route]]).all()
    assert (plan.routes.arrival <= problem.deadline[plan.routes.group]).all()
    for group in plan.route_of:
        legs = plan.legs(group)
        runs = timetable.call_run[[leg.board for leg in legs]]
        assert len(np.unique(runs)) == len(legs)
        assert hasty_moves(group, legs) <= hasty_moves(group, own.legs(group))
