"""How actions combine, what they say when they change nothing, and their limits."""

import itertools

import pytest

from engine import (
    Call,
    Cancel,
    Closure,
    Delay,
    ExtraSeats,
    ExtraStop,
    ExtraTrain,
    InputError,
    Relief,
    Scenario,
    Skip,
    reroute,
)
from engine.scenario.actions import Observed
from engine.scenario.building import build_problem
from tests.engine.scenario.test_scenarios import in_pieces, line, problem_of, solved, times
from tests.support.toy import toy, with_timetable


def block():
    """One set of coaches works three trips."""
    dataset = toy("T1: A 8:00, X 8:15, B 8:30\nT2: B 8:30-8:40, C 9:00\nT3: C 9:00-9:05, D 9:30")
    return with_timetable(dataset, through=frozenset({(2, 3), (4, 5)}))


@pytest.mark.parametrize(
    ("action", "arrivals"),
    [
        (Cancel(trip_id="T1"), ["09:00", "09:30"]),
        (Cancel(trip_id="T1", from_stop="X"), ["09:00", "09:30"]),
        (Closure(from_stop="X", to_stop="B", start="9:00", end="9:20"), ["09:00", "09:30"]),
        (Cancel(trip_id="T2"), ["09:52", "09:30"]),
        (Cancel(trip_id="T1", to_stop="X"), ["09:52", "10:19"]),
    ],
)
def test_a_trip_that_does_not_come_hands_no_delay_on(action, arrivals):
    problem = problem_of(block(), "7:00", Delay(trip_id="T1", minutes=60), action)
    assert [times(problem, trip)[-1][:5] for trip in ("T2", "T3")] == arrivals


def test_a_trip_that_has_waited_for_a_cancelled_one_does_not_leave_in_the_past():
    problem = problem_of(block(), "8:50", Observed(trip_id="T1", late=[(0, 3600, 3600)]), Cancel(trip_id="T1"))
    assert times(problem, "T2") == ["08:50-08:52", "09:12-09:12"]


def test_a_portion_does_not_wait_for_a_cancelled_one():
    dataset = toy("T1: A 8:00, B 8:30, C 9:00\nT2: A 8:00, B 8:30, C 9:00")
    dataset, late = with_timetable(dataset, coupled=((0, 3), (1, 4))), Delay(trip_id="T1", minutes=30)
    assert times(problem_of(dataset, "7:00", late), "T2")[-1] == "09:30-09:30"
    assert times(problem_of(dataset, "7:00", late, Cancel(trip_id="T1")), "T2")[-1] == "09:00-09:00"


def test_skipping_the_last_stop_is_known_before_the_train_leaves_for_it():
    dataset = toy("T1: A 8:00, B 9:00, C 10:00", "g [1]: T1 A C")
    problem = problem_of(dataset, None, Skip(trip_id="T1", stop="C"))
    assert (problem.scenario.known_at, problem.affected.groups) == ("08:30", 1)


def test_a_train_that_skips_all_that_is_left_ends_at_its_next_stop():
    dataset, skips = line("far [1]: T1 A D\nnear [1]: T1 A B"), [Skip(trip_id="T1", stop=stop) for stop in "BCD"]
    assert solved(dataset, "8:10", *skips)[0] == {"far": "T3 B D"}
    assert [finding.given for finding in problem_of(dataset, "8:10", *skips).findings] == [0]


def test_the_order_of_seat_changes_does_not_matter():
    changes = [ExtraSeats(trip_id="T1", seats=-15), ExtraSeats(trip_id="T1", seats=8)]
    for order in itertools.permutations([*changes, ExtraSeats(trip_id="T1", from_stop="B", seats=-1)]):
        assert problem_of(line(), "7:00", *order).seats[:3].tolist() == [3, 2, 2]
    for order in itertools.permutations([*changes, ExtraSeats(trip_id="T1", from_stop="B", seats=-4)]):
        with pytest.raises(InputError, match="T1 has only 18 seats, so 19 cannot be taken away"):
            problem_of(line(), "7:00", *order)


BUS = ExtraTrain(name="Bus", seats=4, calls=[Call(stop="A", departure="8:05"), Call(stop="E", arrival="9:50")])
LEFT, GONE = ": that part has left by 09:05. Make it known earlier.", ": that part is cancelled anyway."


@pytest.mark.parametrize(
    ("action", "why"),
    [
        (Cancel(trip_id="T1"), LEFT),
        (Delay(trip_id="T1", minutes=5), LEFT),
        (Skip(trip_id="T1", stop="D"), LEFT),
        (ExtraSeats(trip_id="T1", seats=5), LEFT),
        (Relief(trip_id="T1"), LEFT),
        (BUS, LEFT),
        (Cancel(trip_id="T3", from_stop="C"), GONE),
        (Delay(trip_id="T3", minutes=5), GONE),
        (Skip(trip_id="T3", stop="C"), GONE),
        (ExtraSeats(trip_id="T3", seats=5), GONE),
        (ExtraStop(trip_id="T3", stop="M"), GONE),
        (Closure(from_stop="C", to_stop="D", start="10:00", end="11:00"), GONE),
        (Delay(trip_id="T2", minutes=0), "."),
        (ExtraSeats(trip_id="T2", seats=0), "."),
        (
            Closure(from_stop="C", to_stop="E", start="12:00", end="13:00"),
            ": no train that leaves from 09:05 on enters the line while it is closed.",
        ),
    ],
)
def test_an_action_that_changes_nothing_says_so(action, why):
    problem = problem_of(line(), "9:05", Cancel(trip_id="T3"), action)
    assert [problem.remark(finding) for finding in problem.findings] == [f"This changes nothing{why}"]


def test_actions_that_change_something_say_nothing():
    into_closure = Delay(trip_id="T2", minutes=20), Closure(from_stop="C", to_stop="E", start="9:20", end="9:40")
    others = ExtraStop(trip_id="T3", stop="M", minutes=0), Skip(trip_id="T3", stop="D"), Relief(trip_id="T4"), BUS
    assert problem_of(line(), "7:00", *into_closure, *others).findings == []
    assert problem_of(in_pieces(), "9:01", Cancel(trip_id="IC 7")).findings == []


def test_a_result_points_at_the_action_in_its_own_scenario():
    scenario = Scenario(known_at="7:00", cancel=[Cancel(trip_id="IC 7"), Cancel(trip_id="T2")])
    result = reroute(in_pieces(), scenario, "greedy").to_dict()
    (remark,) = result["remarks"]
    assert (remark["list"], remark["index"], remark["changes_nothing"]) == ("cancel", 2, True)
    assert len(result["scenario"]["cancel"]) == 3


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        ([Delay(trip_id="T1", minutes=2880)] * 4, "delays of T1 add up to over 10,080 minutes"),
        ([ExtraSeats(trip_id="T1", seats=100_000)] * 11, "T1 gets over 1,000,000 more seats"),
    ],
)
def test_actions_cannot_add_up_without_end(actions, message):
    assert problem_of(line(), "7:00", *actions[1:]).findings == []
    with pytest.raises(InputError, match=message):
        problem_of(line(), "7:00", *actions)


def test_the_demand_factor_cannot_pass_the_limit_on_passengers():
    dataset = line("\n".join(f"g{n} [1000000]: T1 A C" for n in range(101)))
    with pytest.raises(InputError, match="makes 505,000,000 passengers, over the limit of 500,000,000"):
        build_problem(dataset, Scenario(parameters={"demand_factor": 5}))


def test_on_an_overfull_train_people_keep_their_places_unless_seats_are_taken_away():
    dataset, late = line("g [4]: T1 A C, T2 C E\ncrowd [12]: T1 A D"), Delay(trip_id="T1", from_stop="B", minutes=10)
    routes, figures = solved(dataset, "8:10", late, Cancel(trip_id="T3"))
    assert (routes, figures.without_valid_route) == ({"g": "T1 B C, T4 C E"}, 0)
    limits = [problem_of(dataset, "7:00", ExtraSeats(trip_id="T1", seats=n)).limits[1] for n in (-1, 1, 10)]
    assert limits == [10, 16, 24]


@pytest.mark.parametrize(
    ("minutes", "parameters", "expected"),
    [
        (600, {}, {"g": "T3 A D"}),
        (600, {"replan_after_min": None}, {}),
        (600, {"replan_after_min": "never"}, {}),
        (600, {"max_delay_min": 30}, {}),
        (68, {}, {}),  # 60 late: T3 arrives no earlier
        (69, {}, {"g": "T3 A D"}),
        (69, {"replan_after_min": 61}, {"g": "T3 A D"}),
        (69, {"replan_after_min": 62}, {}),
    ],
)
def test_someone_very_late_takes_a_train_that_arrives_earlier(minutes, parameters, expected):
    assert solved(line("g [2]: T1 A D", **parameters), "7:00", Delay(trip_id="T1", minutes=minutes))[0] == expected


def test_who_has_no_better_train_with_room_stays_and_counts_as_late():
    dataset = line("small [2]: T1 A D\nlarge [5]: T1 A D\naboard [8]: T3 A D", crowding=())
    routes, figures = solved(dataset, "7:00", Delay(trip_id="T1", from_stop="C", minutes=200))
    assert (list(routes), figures.passengers_late) == (["small"], 5)


def test_the_places_of_those_who_stay_are_no_reason_to_replan():
    dataset = toy("Slow: A 8:00, B 9:00\nNext [5]: A 8:10, B 9:00", "g [2]: Slow A B\nstays [6]: Next A B")
    late = Delay(trip_id="Slow", minutes=300), Delay(trip_id="Next", minutes=70)
    assert problem_of(dataset, "7:00", *late).affected.groups == 0


def test_someone_aboard_a_very_late_train_changes_and_who_has_arrived_is_left_alone():
    dataset = line("g [2]: T1 A D\nthere [1]: T1 A B")
    late = Observed(trip_id="T1", late=[(1, 3600, 7200)])
    assert solved(dataset, "9:31", late, Delay(trip_id="T3", from_stop="B", minutes=10))[0] == {"g": "T3 B D"}
