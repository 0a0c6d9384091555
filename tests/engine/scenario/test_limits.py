import pytest

from engine import METHODS, Delay, ExtraSeats, Scenario, reroute
from engine.network.arcs import section_arc
from engine.scenario.building import build_problem
from tests.support.toy import call, journeys, toy

TRAINS = """
    T1 [10]: A 8:00, B 9:00-9:02, C 10:00
    T2 [10]: C 10:06, D 11:00
    T3 [10]: C 11:06, D 12:00
"""
OVERFULL = toy(TRAINS, "crowd [14]: T1 A C\n pair [2]: T1 A C, T2 C D")


@pytest.mark.parametrize("method", METHODS)
def test_on_an_overfull_train_those_who_only_stay_seated_keep_their_place(method):
    result = reroute(OVERFULL, Scenario(known_at="8:30", delay=[Delay(trip_id="T1", minutes=10)]), method)
    assert journeys(result, method) == {"pair": "T1 B C, T3 C D"}
    assert result.plans[method].figures.without_valid_route == 0


@pytest.mark.parametrize(("seats", "limit"), [(1, 16), (5, 18), (-1, 10)])
def test_the_planned_load_is_the_limit_unless_seats_are_taken_away(seats, limit):
    problem = build_problem(OVERFULL, Scenario(known_at="7:00", extra_seats=[ExtraSeats(trip_id="T1", seats=seats)]))
    assert problem.limit(section_arc(call(OVERFULL, "T1", "A"))) == limit
