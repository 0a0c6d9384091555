"""A closure catches what uses the line, whether it calls there or not."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Closure, Delay, ExtraStop, Scenario, reroute
from engine.scenario.building import build_problem
from tests.support.toy import journeys, toy, with_timetable

PLACES = {"A": (50.0, 9.0), "B": (50.2, 9.0), "C": (50.4, 9.0), "D": (50.6, 9.0), "M": (50.5, 9.0), "X": (50.3, 9.8)}
LOCAL = "Local: A 6:00, B 6:20, C 6:40, D 7:00\n"
TRAINS = LOCAL + "Up: A 8:00, D 9:00\nDown: D 8:10, A 9:10\nAround: A 8:30, X 9:30, D 10:30"


def closed(dataset, a, b, start="7:30", end="12:00", also=(), **fields):
    closure = Closure(from_stop=a, to_stop=b, start=start, end=end, **fields)
    problem = build_problem(dataset, Scenario(known_at="7:30").adding(closure, *also))
    timetable = problem.timetable
    calls = np.flatnonzero(problem.cancelled)
    return {f"{timetable.trip_id(timetable.call_run[call])} {timetable.station_name(call)}" for call in calls}


def test_nobody_is_routed_through_a_closed_line_on_an_express():
    dataset = toy(TRAINS + "\nSlow: A 7:50, B 8:10, C 8:30, D 8:50", "g [1]: Slow A D", places=PLACES)
    scenario = Scenario(known_at="7:30", close=[Closure(from_stop="B", to_stop="C", start="8:00", end="9:00")])
    assert journeys(reroute(dataset, scenario, "optimal"), "optimal") == {"g": "Around A D"}


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [("7:30", "12:00", {"Up A", "Down D"}), ("7:30", "8:15", {"Down D"}), ("8:30", "8:45", {"Up A"})],
)
def test_an_express_is_caught_by_when_it_would_enter_the_line(start, end, expected):
    assert closed(toy(TRAINS, places=PLACES), "C", "D", start, end) == expected


def test_a_late_express_enters_the_line_later():
    late = [Delay(trip_id="Up", minutes=60)]
    assert closed(toy(TRAINS, places=PLACES), "C", "D", "9:30", "9:45", late) == {"Up A"}


def test_the_inference_can_be_turned_off():
    assert closed(toy(TRAINS, places=PLACES), "B", "C", passing_trains=False) == set()


def test_a_shape_tells_that_an_express_takes_another_line():
    dataset = toy(LOCAL + "Up: A 8:00, D 9:00", places=PLACES)
    for longitude, expected in ((9.0, {"Up A"}), (8.6, set())):
        shape = np.array([(50.0, 9.0), (50.2, longitude), (50.4, longitude), (50.6, 9.0)])
        trips = replace(dataset.timetable.trips, shapes={1: shape})
        assert closed(with_timetable(dataset, trips=trips), "B", "C") == expected


def test_a_bus_of_the_feed_is_not_taken_to_pass_on_the_track():
    dataset = toy(LOCAL + "Up: A 8:00, D 9:00", places=PLACES)
    trips = replace(dataset.timetable.trips, categories=("RE", "Bus"))
    assert closed(with_timetable(dataset, trips=trips), "B", "C") == set()


def test_an_extra_stop_does_not_get_an_express_through():
    assert closed(toy(TRAINS, places=PLACES), "B", "C", also=[ExtraStop(trip_id="Up", stop="B")]) == {"Up B", "Down D"}


def test_a_line_is_found_though_no_train_calls_at_both_its_ends():
    dataset = toy("S1: A 8:00, B 8:20\nS2: B 8:30, C 8:50\nS3: C 9:00, D 9:20\nUp: A 8:00, D 9:00", places=PLACES)
    assert closed(dataset, "A", "C") == {"S1 A", "S2 B", "Up A"}


@pytest.mark.parametrize(("aside", "expected"), [(9.0, {"Up A", "S1 A", "S2 B"}), (9.2, {"Up A"})])
def test_stopping_trains_share_an_express_s_track_only_if_their_stations_are_in_line(aside, expected):
    dataset = toy("S1: A 8:00, B 8:20\nS2: B 8:30, D 8:50\nUp: A 8:00, D 9:00", places=PLACES | {"B": (50.2, aside)})
    assert closed(dataset, "A", "D") == expected


def test_a_way_by_a_station_beyond_one_end_is_not_the_line():
    trains = "Up: A 8:00, D 9:00\nVia: A 8:00, City 8:10, D 9:10"
    assert closed(toy(trains, places=PLACES | {"City": (49.95, 9.0)}), "A", "D") == {"Up A", "Via City"}


def test_the_result_names_the_trains_that_were_inferred():
    scenario = Scenario(known_at="5:00", close=[Closure(from_stop="B", to_stop="C", start="6:00", end="9:00")])
    (remark,) = reroute(toy(TRAINS, places=PLACES), scenario, "greedy").to_dict()["remarks"]
    assert [(ride["trip_id"], ride["from_stop"]) for ride in remark["inferred"]] == [("Up", "A"), ("Down", "D")]
    assert remark["text"].endswith("2 trains pass through without calling and are stopped too: Up and Down.")
