"""One phenomenon a test, each under every method. X is the train that gets cancelled."""

from dataclasses import replace

import numpy as np
import pytest

from engine import METHODS, Cancel, Scenario, reroute
from engine.network.rule_table import NamedRule
from engine.network.stations import BARRED, TransferRules
from tests.support.toy import call, journeys, toy, with_timetable

NEAR = {"B": (40.0, 9.0), "B2": (40.002, 9.0), "B3": (40.004, 9.0)}  # 222 m apart: 5 + 4 minutes


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


@pytest.fixture(params=METHODS[1:])
def aware(request):
    return request.param


def routes(dataset, method, known_at="7:00", **cancel):
    scenario = Scenario(known_at=known_at, cancel=[Cancel(**{"trip_id": "X"} | cancel)])
    return journeys(reroute(dataset, scenario, method, gap=0), method)


def barred(dataset, column, trip, stop):
    flags = getattr(dataset.timetable, column).copy()
    flags[call(dataset, trip, stop)] = False
    return with_timetable(dataset, **{column: flags})


def two_legs(**parameters):
    trains = """X: A 8:00, C 9:00
                T1: A 8:00, B 8:30
                T2: B 8:34, C 9:04
                T3: B 8:35, C 9:05
                T4: B 9:30, C 10:00"""
    return toy(trains, "g [1]: X A C", **parameters)


def test_a_change_takes_the_change_time(method):
    assert routes(two_legs(), method) == {"g": "T1 A B, T3 B C"}
    assert routes(two_legs(change_time_min=4), method) == {"g": "T1 A B, T2 B C"}


def test_the_transfer_limit_leaves_no_route(method):
    assert routes(two_legs(max_transfers=0), method) == {"g": None}


def test_the_transfer_limit_prefers_a_slower_direct_train(method):
    trains = "X: A 8:00, C 9:00\nT1: A 8:00, B 8:30\nT2: B 8:40, C 9:00\nT3: A 8:00, C 12:00"
    assert routes(toy(trains, "g [1]: X A C", max_transfers=0), method) == {"g": "T3 A C"}


@pytest.mark.parametrize(("seconds", "expected"), [(3000, "T1 A B, T4 B C"), (BARRED, None)])
def test_a_stated_change_time_overrides_and_a_ban_is_not_zero_minutes(method, seconds, expected):
    assert routes(with_timetable(two_legs(), rules=TransferRules({(1, 1): seconds})), method) == {"g": expected}


@pytest.mark.parametrize(("trip", "seconds", "taken"), [(2, 120, "T2"), (3, BARRED, "T4"), (4, BARRED, "T3")])
def test_a_rule_for_named_trips_holds_for_those_alone(method, trip, seconds, taken):
    rules = TransferRules(named=(NamedRule(1, 1, frozenset({1}), frozenset({trip}), seconds),))
    assert routes(with_timetable(two_legs(), rules=rules), method) == {"g": f"T1 A B, {taken} B C"}


def test_boarding_and_alighting_bans_are_obeyed(method):
    assert routes(barred(two_legs(), "can_board", "T3", "B"), method) == {"g": "T1 A B, T4 B C"}
    assert routes(barred(two_legs(), "can_alight", "T1", "B"), method) == {"g": None}


def test_a_change_may_have_one_walk_but_walks_are_not_chained(method):
    trains = """X: A 8:00, C 9:00
                T1: A 8:00, B 8:30
                T2: B2 8:38, C 9:00
                T3: B3 9:00, C 9:10
                T4: B2 8:39, C 9:30"""
    assert routes(toy(trains, "g [1]: X A C", places=NEAR), method) == {"g": "T1 A B, T4 B2 C"}


def test_a_route_may_be_a_walk_alone(method):
    dataset = toy("X: B 8:00, B2 8:02", "g [1]: X B B2", places=NEAR)
    result = reroute(dataset, Scenario(cancel=[Cancel(trip_id="X")]), method)
    assert (journeys(result, method), result.plans[method].figures.inconvenience) == ({"g": ""}, 9)


def test_sections_of_zero_minutes_route_and_cancel(method):
    trains = "X: A 8:00, B 8:00, C 8:00, D 8:30\nT1: A 8:10, B 8:10, C 8:10, D 8:10"
    dataset = toy(trains, "early [1]: X A B\nlong [1]: X A D\nlate [1]: X C D")
    assert routes(dataset, method, from_stop="B", to_stop="C") == {"long": "T1 A D"}


@pytest.mark.parametrize("penalty", [0, 5])
def test_a_tie_neither_rides_away_and_back_nor_changes_needlessly(method, penalty):
    trains = """X: A 8:00, D 9:00
                T1: A 8:00, B 8:20, C 8:30
                T2: C 8:40, B 8:50, E 9:00-9:20, D 9:30
                T3: E 9:10, D 9:30"""
    assert routes(toy(trains, "g [1]: X A D", transfer_penalty_min=penalty), method) == {"g": "T1 A B, T2 B D"}


def test_a_partly_cancelled_train_is_not_offered_where_it_no_longer_runs(method):
    trains = "X: A 8:00, B 8:30, C 9:00, D 9:30\nT1: A 8:10, C 8:50"
    assert routes(toy(trains, "g [1]: X A D"), method, from_stop="B", to_stop="C") == {"g": "T1 A C, X C D"}


def test_arrival_must_be_within_24_hours(method):
    assert routes(toy("X: A 8:00, B 9:00\nT1: A 31:00, B 32:00", "g [1]: X A B"), method) == {"g": "T1 A B"}
    assert routes(toy("X: A 8:00, B 9:00\nT1: A 31:00, B 32:01", "g [1]: X A B"), method) == {"g": None}


def test_a_route_that_costs_more_than_24_hours_but_arrives_in_time_is_found(aware):
    trains = "X: A 8:00, C 9:00\nT1: A 8:00, B 9:00\nT2: B 31:58, C 31:59"
    assert routes(toy(trains, "g [1]: X A C"), aware) == {"g": "T1 A B, T2 B C"}


def test_the_delay_limit_binds_all_but_nocap(method):
    dataset = toy("X: A 8:00, B 9:00\nT1: A 10:01, B 11:01", "g [1]: X A B", max_delay_min=120)
    assert routes(dataset, method) == {"g": "T1 A B" if method == "nocap" else None}


def test_staying_seated_into_another_trip_is_no_change(method):
    dataset = toy("X: A 8:00, C 9:00\nT1: A 8:00, B 8:30\nT2: B 8:31, C 9:05", "g [1]: X A C", max_transfers=0)
    dataset = with_timetable(dataset, through=frozenset({(call(dataset, "T1", "B"), call(dataset, "T2", "B"))}))
    assert routes(dataset, method) == {"g": "T1 A B, T2 B C"}
    assert routes(replace(dataset, parameters=dataset.parameters.updated({"through_running": False})), method) == {
        "g": None
    }


def test_those_who_get_off_free_their_places(aware):
    trains = "X: B 8:30, C 9:00\nT1 [5]: A 8:00, B 8:40, C 9:10"
    assert routes(toy(trains, "g [6]: X B C\nfull [6]: T1 A B"), aware) == {"g": "T1 B C"}


def test_two_groups_that_each_fit_do_not_overbook_together(aware):
    trains = "X: A 8:00, B 9:00\nT1 [5]: A 8:10, B 9:10"
    assert sorted(routes(toy(trains, "g [4]: X A B\nh [4]: X A B"), aware).values(), key=str) == [None, "T1 A B"]


def test_the_first_train_of_a_line_is_not_always_the_best(aware):
    trains = "X: A 8:00, B 9:00\nT1 [10]: A 8:05, B 9:05\nT2 [10]: A 8:15, B 9:15"
    assert routes(toy(trains, "g [2]: X A B\nseated [10]: T1 A B"), aware) == {"g": "T2 A B"}


def test_the_places_that_a_group_held_are_free_again(aware):
    trains = "X: A 8:00, B 8:30\nT1: A 8:05, B 8:35\nT2 [5]: B 9:00, C 10:00"
    assert routes(toy(trains, "g [6]: X A B, T2 B C"), aware) == {"g": "T1 A B, T2 B C"}


def test_the_hard_limit_is_not_lost_to_floating_point(aware):
    dataset = toy("X: A 8:00, B 9:00\nT1 [100]: A 8:10, B 9:10", "g [29]: X A B", hard_limit=0.29)
    assert np.floor(0.29 * 100) == 28
    assert routes(dataset, aware) == {"g": "T1 A B"}
