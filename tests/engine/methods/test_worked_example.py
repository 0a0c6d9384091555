"""The three-station example of docs/model.md, figure by figure."""

import pytest

from engine import Cancel, Scenario, reroute
from engine.dispatch.recommend import proof_sentence, recommend
from engine.network.example import worked_example
from tests.support.toy import journeys

CANCELLATION = Scenario(known_at="07:30", cancel=[Cancel(trip_id="T1")])
FRIENDS_FIRST, FAMILY_FIRST = 3, 0  # seeds


def solved(method, **options):
    result = reroute(worked_example(), CANCELLATION, method, **options)
    return journeys(result, method), result.plans[method].figures


def test_ignoring_capacity_puts_fourteen_into_a_train_for_twelve():
    routes, figures = solved("nocap")
    assert routes == {"family": "T2 A C", "friends": "T2 A B"}
    assert (figures.overloaded_trains, figures.without_valid_route) == (1, 7)
    assert (figures.inconvenience, figures.added_minutes) == (1242, 570)


def test_greedy_leaves_the_family_behind_when_the_friends_choose_first():
    routes, figures = solved("greedy", seed=FRIENDS_FIRST)
    assert routes == {"family": None, "friends": "T2 A B"}
    assert (figures.inconvenience, figures.objective, figures.added_minutes) == (306, 40_306, 114)
    assert (figures.passengers_no_route, figures.standing_trains) == (4, 0)
    assert solved("greedy", seed=FAMILY_FIRST)[1].objective == 1152


@pytest.mark.parametrize("method", ["ilp2", "optimal"])
def test_the_ilp_leaves_nobody_behind(method):
    routes, figures = solved(method, seed=FRIENDS_FIRST)
    assert routes == {"family": "T2 A C", "friends": "T3 A B"}
    assert (figures.objective, figures.added_minutes, figures.without_valid_route) == (1152, 480, 0)


def test_the_optimum_is_proven_and_a_place_on_the_full_section_has_a_price():
    result = reroute(worked_example(), CANCELLATION, "optimal")
    answer = result.to_dict()["methods"]["optimal"]
    assert (answer["lower_bound"], answer["gap"], answer["stopped_by"]) == (1152, 0, "optimal")
    assert answer["split_gain_minutes"] == pytest.approx(0, abs=0.01)
    dearest = answer["dual_prices"][0]
    assert (dearest["trip_id"], dearest["from_stop"], dearest["to_stop"], dearest["minutes"]) == ("T2", "A", "B", 60)
    assert proof_sentence(result.plans["optimal"]).startswith("Proven optimal")


def test_leaving_people_behind_is_never_recommended_for_its_low_inconvenience():
    plans = reroute(worked_example(), CANCELLATION, seed=FRIENDS_FIRST).plans
    assert min(plans, key=lambda method: plans[method].figures.inconvenience) == "greedy"
    assert recommend(plans).sentence == (
        "Use the ILP plan: it gives everyone a valid route, where ignoring capacity overloads 1 train, "
        "and finds room for 4 passengers more than greedy."
    )
