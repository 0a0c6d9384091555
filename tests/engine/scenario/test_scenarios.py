"""Who is affected by what, where they start, and what bad scenarios are told."""

from dataclasses import replace

import numpy as np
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
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.scenario.actions import Observed
from engine.scenario.building import build_problem
from tests.support.toy import call, journeys, toy, with_timetable

LINE = {"A": (50.0, 9.0), "B": (50.2, 9.0), "M": (50.3, 9.0), "C": (50.4, 9.0), "D": (50.6, 9.0), "E": (50.4, 10.0)}
TRAINS = """
    T1 [10]: A 8:00, B 8:30-8:40, C 9:00-9:02, D 9:30
    T2 [10]: C 9:10, E 9:40
    T3 [10]: A 9:00, B 9:30-9:32, C 10:00-10:02, D 10:30
    T4 [10]: C 10:10, E 10:40
"""


def line(groups="g [2]: T1 A C, T2 C E", **parameters):
    return toy(TRAINS, groups, places=LINE, **parameters)


def problem_of(dataset, known_at, *actions):
    return build_problem(dataset, Scenario(known_at=known_at).adding(*actions))


def solved(dataset, known_at, *actions):
    result = reroute(dataset, Scenario(known_at=known_at).adding(*actions), "optimal", gap=0)
    return journeys(result, "optimal"), result.plans["optimal"].figures


def start(problem):
    affected, timetable = problem.affected, problem.timetable
    where = "aboard" if affected.aboard[0] >= 0 else "waiting" if affected.came_by[0] >= 0 else "not under way"
    return where, timetable.stations.ids[affected.station[0]], timetable.clock(affected.t0[0])


def times(problem, trip):
    timetable = problem.timetable
    calls = timetable.calls(timetable.run_of(trip))
    return [f"{timetable.clock(timetable.arrival[c])}-{timetable.clock(timetable.departure[c])}" for c in calls]


@pytest.mark.parametrize(
    ("known_at", "expected", "route"),
    [
        ("7:00", ("not under way", "A", "08:00"), "T3 A C, T4 C E"),
        ("8:00", ("not under way", "A", "08:00"), "T3 A C, T4 C E"),
        ("8:01", ("aboard", "B", "08:30"), "T3 B C, T4 C E"),
        ("8:35", ("aboard", "B", "08:35"), "T3 B C, T4 C E"),
        ("8:41", ("aboard", "C", "09:00"), "T4 C E"),
        ("9:01", ("waiting", "C", "09:01"), "T4 C E"),
    ],
)
def test_a_group_starts_from_where_it_is_when_the_news_comes(known_at, expected, route):
    assert start(problem_of(line(), known_at, Cancel(trip_id="T2"))) == expected
    assert solved(line(), known_at, Cancel(trip_id="T2"), Cancel(trip_id="T1", from_stop="B"))[0] == {"g": route}


def test_what_has_left_cannot_be_cancelled():
    assert problem_of(line(), "9:11", Cancel(trip_id="T2")).affected.groups == 0


def test_everyone_may_get_off_where_the_cancelled_part_begins():
    dataset = line("g [2]: T1 A D")
    can_alight = dataset.timetable.can_alight.copy()
    can_alight[call(dataset, "T1", "B")] = False
    dataset = with_timetable(dataset, can_alight=can_alight)
    assert solved(dataset, "8:10", Cancel(trip_id="T1"))[0] == {"g": "T3 B D"}
    assert solved(dataset, "8:10", Cancel(trip_id="T1", from_stop="C"))[0] == {"g": "T1 B C, T3 C D"}


def test_a_departure_tells_two_calls_at_one_stop_apart():
    dataset = toy("T1: A 8:00, B 8:30, A 9:00, C 9:30", "first [1]: T1 A B\nthrough [1]: T1 B C")
    for departure, group in (("8:00", "first"), ("9:00", "through")):
        to_stop = "B" if group == "first" else "C"
        cancel = Cancel(trip_id="T1", from_stop="A", departure=departure, to_stop=to_stop)
        assert list(solved(dataset, "7:00", cancel)[0]) == [group]


def test_the_news_comes_half_an_hour_ahead_unless_told_but_never_before_midnight():
    assert problem_of(line(), None, Cancel(trip_id="T1", from_stop="B")).scenario.known_at == "08:10"
    assert problem_of(toy("T1: A 0:10, B 1:00"), None, Cancel(trip_id="T1")).scenario.known_at == "00:00"


@pytest.mark.parametrize("factor", [0.5, 1.2, 2.5])
def test_the_demand_factor_copies_or_removes_whole_groups(factor):
    dataset = line("\n".join(f"g{n} [{1 + n % 3}]: T1 A C" for n in range(90)))
    scaled = [
        build_problem(dataset, Scenario(parameters={"demand_factor": factor}), seed).passengers for seed in (0, 1)
    ]
    assert all(abs(passengers.total - 180 * factor) <= 1 for passengers in scaled)
    assert len(set(scaled[0].ids)) == len(scaled[0])
    assert set(scaled[0].ids) != set(scaled[1].ids)


def test_a_delay_carries_down_the_run_and_shortens_long_halts():
    problem = problem_of(line(), "7:00", Delay(trip_id="T1", minutes=12))
    assert times(problem, "T1") == ["08:00-08:12", "08:42-08:44", "09:04-09:06", "09:34-09:34"]


def test_a_delay_leaves_the_past_alone():
    problem = problem_of(line(), "8:10", Delay(trip_id="T1", from_stop="A", minutes=12))
    assert times(problem, "T1") == ["08:00-08:00", "08:30-08:52", "09:12-09:14", "09:42-09:42"]


def test_a_delay_carries_into_the_trip_that_the_train_runs_on_as():
    dataset = toy("T1: A 8:00, B 8:30\nT2: B 8:30-8:35, C 9:00", "g [1]: T1 A B, T2 B C")
    dataset = with_timetable(dataset, through=frozenset({(1, 2)}))
    problem = problem_of(dataset, "7:00", Delay(trip_id="T1", minutes=10))
    assert (times(problem, "T2"), problem.affected.groups) == (["08:40-08:42", "09:07-09:07"], 0)


def in_pieces():
    """One train, IC 7, that the feed has as two trips."""
    dataset = toy("T1: A 8:00, B 8:30, C 9:00\nT2: C 9:00-9:02, D 9:30, E 10:00")
    trips = replace(dataset.timetable.trips, labels=("IC 7", "IC 7"))
    return with_timetable(dataset, trips=trips, through=frozenset({(2, 3)}))


@pytest.mark.parametrize(
    ("part", "expected"),
    [({}, "ABCD"), ({"from_stop": "B", "to_stop": "D"}, "BC"), ({"from_stop": "C"}, "CD"), ({"to_stop": "C"}, "AB")],
)
def test_a_train_that_runs_through_as_several_trips_is_cancelled_by_its_name(part, expected):
    problem = problem_of(in_pieces(), "7:00", Cancel(trip_id="IC 7", **part))
    assert "".join(map(problem.timetable.station_name, np.flatnonzero(problem.cancelled))) == expected


def test_such_a_train_is_delayed_once_and_namesakes_that_do_not_connect_are_refused():
    for known_at in ("7:00", "9:10"):
        assert times(problem_of(in_pieces(), known_at, Delay(trip_id="IC 7", minutes=5)), "T2")[-1] == "10:05-10:05"
    with pytest.raises(InputError, match=r'2 trains are called "IC 7"\. Name one by its id: T1'):
        problem_of(with_timetable(in_pieces(), through=frozenset()), "7:00", Cancel(trip_id="IC 7"))


def test_a_change_breaks_only_below_the_change_time():
    assert solved(line(), "7:00", Delay(trip_id="T1", from_stop="B", minutes=5))[0] == {}
    routes, figures = solved(line(), "8:20", Delay(trip_id="T1", from_stop="B", minutes=6))
    assert (list(routes), figures.added_minutes) == (["g"], 2 * 60)


def test_a_short_planned_change_is_trusted_until_it_shrinks():
    dataset = line(change_time_min=15)
    both = [Delay(trip_id="T1", from_stop="B", minutes=3), Delay(trip_id="T2", minutes=3)]
    assert problem_of(dataset, "7:00", *both).affected.groups == 0
    assert problem_of(dataset, "7:00", both[0]).affected.groups == 1


def test_a_group_that_is_merely_late_keeps_its_route_and_counts():
    routes, figures = solved(line("g [3]: T3 A D"), "7:00", Delay(trip_id="T3", from_stop="C", minutes=130))
    assert (routes, figures.added_minutes, figures.passengers_late, figures.objective) == ({}, 390, 3, 0)


def test_a_skipped_stop_affects_who_boards_or_leaves_there():
    dataset = line("on [1]: T1 B D\noff [1]: T1 A B\npast [1]: T1 A D")
    assert solved(dataset, "7:00", Skip(trip_id="T1", stop="B"))[0] == {"on": "T3 B D", "off": "T3 A B"}


def test_a_train_that_skips_its_last_stop_ends_at_the_one_before():
    assert solved(line("g [1]: T1 A D"), "8:50", Skip(trip_id="T1", stop="D"))[0] == {"g": "T3 C D"}


def test_a_closure_cancels_the_line_both_ways_within_its_window():
    trains = TRAINS + "Back: D 8:00, C 8:30, B 9:00, A 9:30\nAround: A 8:00, E 8:30, C 9:00"
    problem = problem_of(
        toy(trains, places=LINE), "7:00", Closure(from_stop="C", to_stop="A", start="8:20", end="9:00")
    )
    timetable = problem.timetable
    closed = {
        (timetable.trip_id(timetable.call_run[c]), timetable.station_name(c)) for c in np.flatnonzero(problem.cancelled)
    }
    assert closed == {("T1", "B"), ("T3", "A"), ("Back", "C"), ("Back", "B")}


def test_more_seats_make_room_and_ease_the_crowding_of_those_aboard():
    dataset, cancel = line("g [6]: T1 A B\naboard [8]: T3 A B"), Cancel(trip_id="T1")
    assert solved(dataset, "7:00", cancel)[0] == {"g": None}
    routes, figures = solved(dataset, "7:00", cancel, ExtraSeats(trip_id="T3", to_stop="B", seats=20))
    assert (routes, figures.added_minutes) == ({"g": "T3 A B"}, 6 * 60 - 2 * 0.2 * 30)


def test_a_short_train_turns_away_the_last_to_board_and_of_those_the_shortest_rides():
    dataset = line("first [3]: T1 A D\nfar [3]: T1 B D\nnear [3]: T1 B C")
    assert solved(dataset, "7:00", ExtraSeats(trip_id="T1", seats=-5))[0] == {"near": "T3 B C"}
    assert problem_of(dataset, "7:00", ExtraSeats(trip_id="T1", seats=-2)).affected.groups == 0


def test_an_extra_stop_picks_people_up_and_costs_those_aboard_its_minutes():
    dataset = toy(TRAINS + "X: M 8:45, D 9:40", "g [1]: X M D\naboard [2]: T1 A D", places=LINE)
    actions = Cancel(trip_id="X"), ExtraStop(trip_id="T1", stop="M")
    assert times(problem_of(dataset, "8:00", *actions), "T1")[2:] == ["08:50-08:53", "09:03-09:05", "09:33-09:33"]
    routes, figures = solved(dataset, "8:00", *actions)
    assert (routes, figures.added_minutes) == ({"g": "T1 M D"}, -7 + 2 * 3)


def test_a_relief_train_runs_in_the_cancelled_ones_path():
    relief = Relief(trip_id="T1", from_stop="A", to_stop="C", seats=5, minutes=4)
    routes, figures = solved(line(), "7:00", Cancel(trip_id="T1"), relief)
    assert (routes, figures.added_minutes) == ({"g": "relief-1 A C, T2 C E"}, 0)


def test_an_extra_bus_has_its_own_timetable_and_seats():
    bus = ExtraTrain(name="Bus", seats=4, calls=[Call(stop="A", departure="8:05"), Call(stop="E", arrival="9:50")])
    routes, _ = solved(line("g [2]: T1 A C, T2 C E\nh [5]: T1 A C, T2 C E"), "7:00", Cancel(trip_id="T1"), bus)
    assert routes == {"g": "extra-1 A E", "h": "T3 A C, T4 C E"}
    with_relief = problem_of(line(), "7:00", bus, Relief(trip_id="T1")).timetable
    assert with_relief.label(with_relief.run_of("extra-1")) == "Bus"


@pytest.mark.parametrize(
    ("observed", "expected"),
    [
        (Observed(trip_id="T1", cancelled_from=0), ("not under way", "A", "09:20")),
        (Observed(trip_id="T1", cancelled_from=1), ("waiting", "B", "09:20")),
        (Observed(trip_id="T1", late=[(1, 720, 720)]), ("waiting", "C", "09:20")),
        (Observed(trip_id="T1", skipped=[2]), ("aboard", "D", "09:30")),
    ],
)
def test_a_group_whose_plan_failed_before_a_snapshot_waits_where_it_did(observed, expected):
    assert start(problem_of(line(), "9:20", observed)) == expected


def test_two_hours_after_its_plan_failed_a_group_has_gone_on_by_itself():
    problem = problem_of(line(), "10:01", Observed(trip_id="T1", cancelled_from=0))
    assert (problem.affected.groups, problem.gone_on) == (0, 2)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (Cancel(trip_id="T11"), 'no train "T11" on 2026-03-10. Did you mean T1'),
        (Cancel(trip_id="T1@2026-03-12"), "has no run on 2026-03-12 here, but on 2026-03-10"),
        (Cancel(trip_id="T1", from_stop="E"), "T1 does not call at E. Choose A, B, C or D"),
        (Cancel(trip_id="T1", from_stop="C", to_stop="B"), "not in that part of its run. Choose D"),
        (Cancel(trip_id="T1", from_stop="D"), "T1 ends at D"),
        (Cancel(trip_id="T1", from_stop="B", departure="8:30"), "Choose one of: 08:40"),
        (ExtraSeats(trip_id="T1", seats=-11), "only 10 seats"),
        (ExtraStop(trip_id="T1", stop="E"), "E is not on the way of T1"),
        (ExtraStop(trip_id="T1", stop="B"), "calls at B already"),
        (Closure(from_stop="A", to_stop="E", start="8:00", end="9:00"), "No train runs between A and E"),
        (Closure(from_stop="A", to_stop="B", start="23:00", end="1:00"), "write 25:10"),
        (
            ExtraTrain(name="Bus", seats=9, calls=[Call(stop="A", departure="9:00"), Call(stop="B", arrival="8:00")]),
            "backwards",
        ),
    ],
)
def test_an_impossible_action_is_told_what_would_work(action, message):
    with pytest.raises(InputError, match=message):
        problem_of(line(), "7:00", action)


FORMAT_1 = """{"format": 1, "date": "2026-03-10", "known_at": "07:30",
  "observed": [{"trip_id": "T4", "late": [[0, 60, 60]]}],
  "cancel": [{"trip_id": "T1", "service_date": "2026-03-10", "from_stop": "B", "to_stop": "C"}],
  "delay": [{"trip_id": "T2", "from_stop": "C", "minutes": 12}],
  "skip": [{"trip_id": "T3", "stop": "B"}],
  "close": [{"from_stop": "C", "to_stop": "D", "start": "09:00", "end": "09:30"}],
  "extra_seats": [{"trip_id": "T2", "seats": 400}],
  "extra_stop": [{"trip_id": "T3", "stop": "M", "minutes": 2}],
  "relief": [{"trip_id": "T1", "from_stop": "B", "seats": 40, "minutes": 10}],
  "extra_train": [{"name": "Bus", "seats": 50, "calls": [{"stop": "B", "departure": "08:50"},
                                                         {"stop": "E", "arrival": "10:30"}]}],
  "parameters": {"hard_limit": 1.1}}"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_format_1_opens_whole_and_a_resolved_one_means_the_same(encoding):
    scenario = parse_scenario(FORMAT_1.encode(encoding))
    first = reroute(line(), scenario, "optimal")
    again = reroute(line(), parse_scenario(format_scenario(first.problem.scenario)), "optimal")
    assert len(scenario.actions()) == 9
    assert again.problem.scenario == first.problem.scenario
    assert again.plans["optimal"].figures == first.plans["optimal"].figures
    assert first.problem.parameters.hard_limit == 1.1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"cancel": [{"trip_id": "T1"},]}', "not valid JSON.*line 1, column 31"),
        ('{"format": 3}', "newer Turnout"),
        ("[]", "holds no scenario"),
        ('{"cancell": []}', "Did you mean cancel?"),
        ('{"cancel": [], "cancel": []}', '"cancel" 2 times'),
        ('{"date": "tomorrow"}', "YYYY-MM-DD"),
        ('{"cancel": [{"trip_id": "T1", "service_date": 86400}]}', "write the date as YYYY-MM-DD"),
        ('{"known_at": "-1:00"}', "as HH:MM"),
        ('{"delay": [{"trip_id": "T1"}]}', "delay, entry 1, minutes: is missing"),
        ('{"delay": [{"trip_id": "T1", "minutes": NaN}]}', "minutes = nan"),
        ('{"date": "2026-03-11"}', "--date 2026-03-11"),
        ('{"parameters": {"crowding": [[1, 1], [0.5, 2]]}}', "must both rise"),
    ],
)
def test_a_faulty_file_is_told_where_and_how(content, message):
    with pytest.raises(InputError, match=message):
        build_problem(line(), parse_scenario(content))
