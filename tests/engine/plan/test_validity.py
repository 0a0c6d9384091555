"""Each way in which a route can be impossible is noticed, and blamed on the right group."""

import pytest

from engine import Cancel, Scenario
from engine.arrays import ints, offsets
from engine.clock import parse_time
from engine.network.arcs import boarding_arc, halt_arc
from engine.plan.validity import InvalidPlan, check_routes
from engine.routing.routes import Routes
from engine.scenario.building import build_problem
from tests.support.toy import call, toy

TRAINS = """X: A 8:00, C 9:00
            Early: A 7:50, C 8:50
            T1: A 8:00, B 8:30
            Tight: B 8:34, C 9:04
            T2: B 8:35, C 9:05
            T3: A 8:10, C 9:10"""


@pytest.mark.parametrize(
    ("legs", "arrival", "transfers", "fault"),
    [
        ("X A C", "9:00", 0, "rides a cancelled section"),
        ("Early A C", "8:50", 0, "leaves before its clock starts"),
        ("T3 C A", "9:10", 0, "rides no train"),
        ("T1 A B, Tight B C", "9:04", 1, "misses its train"),
        ("T2 B C", "9:05", 0, "misses its train"),
        ("T1 A B, Tight B C seated", "9:04", 0, "stays seated in another train"),
        ("T1 A B", "8:30", 0, "does not end at its destination"),
        ("", "8:00", 0, "does not end at its destination"),
        ("T1 A B, T2 B C", "9:05", 0, "misstates arrival or transfers"),
        ("T3 A C", "9:09", 0, "misstates arrival or transfers"),
        ("T1 A B, T2 B C", "9:05", 1, "has too many transfers"),
    ],
)
def test_an_impossible_route_is_refused(legs, arrival, transfers, fault):
    dataset = toy(TRAINS, "fine [1]: X A C\nwrong [1]: X A C", max_transfers=0)
    problem = build_problem(dataset, Scenario(known_at="7:00", cancel=[Cancel(trip_id="X")]))
    rides = [leg.split() for leg in ["T3 A C", *filter(None, legs.split(","))]]
    first = [boarding_arc(call(dataset, trip, board), len(seated)) for trip, board, _, *seated in rides]
    end = [halt_arc(call(dataset, trip, alight)) for trip, _, alight, *_ in rides]
    heads = [0, 1], [parse_time("9:10"), parse_time(arrival)], [0, transfers], offsets([1, len(rides) - 1])
    routes = Routes(*map(ints, (*heads, first, end)))
    check_routes(problem, routes.take(ints([0])))
    with pytest.raises(InvalidPlan, match=f"group wrong {fault}"):
        check_routes(problem, routes)
