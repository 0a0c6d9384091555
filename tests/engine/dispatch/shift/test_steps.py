"""Steps of a shift on railways small enough to check by hand."""

import json
from dataclasses import replace

import pytest

from engine import InputError, Scenario, reroute
from engine.dispatch.shift.closing import settled
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.network.example import worked_example
from engine.scenario.building import build_problem
from tests.support.shifts import affected, result_of, shift
from tests.support.toy import call, journeys, toy

CANCEL_T1 = {"known_at": "07:30", "cancel": [{"trip_id": "T1"}]}
LINE = "T1: A 8:00, B 9:00-9:02, C 10:00\nT2: A 8:30, B 9:30-9:32, C 10:30\nT3: A 9:30, B 10:30-10:32, C 11:30"
CLOSED = {"from_stop": "B", "to_stop": "C", "start": "9:00", "end": "10:00"}


def cancel(trip, at, **part):
    return {"known_at": at, "cancel": [{"trip_id": trip} | part]}


def test_the_second_cancellation_finds_people_where_the_first_put_them():
    result = result_of(worked_example(), CANCEL_T1, cancel("T3", "08:40"))
    assert affected(result) == {"friends": ("Aheim", "08:40")}
    answer = result.to_dict()
    assert answer["shift"]["added_minutes"] == 1152 - 4 * 120 - 3 * 60 - 12  # T1 was planned a little crowded
    assert answer["shift"]["passengers_hit_again"] == 3
    assert answer["methods"]["optimal"]["added_minutes"] == 0  # stranding them saves nothing
    both = {"known_at": "07:30", "cancel": [{"trip_id": "T1"}, {"trip_id": "T3"}]}
    assert result_of(worked_example(), both).problem.affected.passengers == 7


def test_a_step_adds_only_its_own_minutes_but_lateness_counts_from_the_first_plan():
    dataset = toy(LINE, "g [2]: T1 A C", late_after_min=80)
    result = result_of(dataset, CANCEL_T1, cancel("T2", "08:10"))
    figures = result.plans["optimal"].figures
    assert (figures.added_minutes, figures.passengers_late) == (2 * 60, 2)
    past = build_problem(dataset, result.close("optimal")).past
    assert ([step.added_minutes for step in past.figures], past.added_minutes) == ([60, 120], 180)
    strict = replace(dataset, parameters=dataset.parameters.updated({"max_delay_min": 80}))
    assert journeys(result_of(strict, CANCEL_T1, cancel("T2", "08:10")), "optimal") == {"g": None}


def test_a_group_aboard_its_new_train_goes_on_from_there():
    result = result_of(toy(LINE, "g [2]: T1 A C"), CANCEL_T1, cancel("T2", "09:00", from_stop="B"))
    assert affected(result) == {"g": ("B", "09:30")}
    assert journeys(result, "optimal") == {"g": "T3 B C"}
    assert result.plans["optimal"].figures.added_minutes == 2 * (60 + 5)


def test_a_group_without_a_journey_waits_for_hours_and_takes_the_first_chance():
    dataset, first = toy("T1: A 8:00, B 9:00-9:02, C 10:00", "g [2]: T1 A C"), cancel("T1", "08:30", from_stop="B")
    calls = [{"stop": "B", "departure": "14:00"}, {"stop": "C", "arrival": "15:00"}]
    extra = {"known_at": "13:00", "extra_train": [{"name": "X", "seats": 9, "calls": calls}]}
    result = result_of(dataset, first, {"known_at": "12:00"}, extra)
    assert affected(result) == {"g": ("B", "13:00")}
    assert (result.problem.past.waiting, result.problem.past.added_minutes) == (2, 0)
    past = build_problem(dataset, result.close("optimal")).past
    assert (past.waiting, past.added_minutes) == (0, 2 * (300 + 5))


def test_without_advice_people_crowd_onto_one_train_and_some_are_left_behind():
    scenario = shift(CANCEL_T1 | {"advice": "none"}, {})
    figures = reroute(worked_example(), scenario).problem.past.figures[0]
    assert figures.left_behind in (3, 4)


@pytest.mark.parametrize(("readvise_min", "expected"), [(30, {"g": "T1 A C"}), (31, {})])
def test_a_restored_train_changes_the_advice_if_it_is_enough_sooner(readvise_min, expected):
    dataset = toy(LINE, "g [2]: T1 A C", readvise_min=readvise_min)
    result = result_of(dataset, CANCEL_T1, {"known_at": "07:45", "restore": [{"trip_id": "T1"}]})
    assert journeys(result, "optimal") == expected
    assert result.plans["optimal"].figures.added_minutes == -60 * len(expected)


def test_only_what_is_not_yet_due_is_restored():
    dataset = toy(LINE)
    problem = result_of(dataset, CANCEL_T1, {"known_at": "08:30", "restore": [{"trip_id": "T1"}]}).problem
    assert problem.cancelled[:2].tolist() == [True, False]
    idle = result_of(dataset, CANCEL_T1, {"known_at": "08:00", "restore": [{"trip_id": "T2"}]})
    assert "no earlier step cancels" in idle.to_dict()["remarks"][0]["text"]


def test_lifting_a_closure_leaves_what_is_due_and_what_was_cancelled_besides():
    dataset, lift = toy(LINE), {"known_at": "09:10", "lift": [{"from_stop": "C", "to_stop": "B"}]}
    closure = {"known_at": "07:00", "close": [CLOSED | {"end": "12:00"}], "cancel": [{"trip_id": "T3"}]}
    cancelled = result_of(dataset, closure, lift).problem.cancelled
    assert [cancelled[call(dataset, trip, "B")] for trip in ("T1", "T2", "T3")] == [True, False, True]


def test_a_lifted_closure_lets_waiting_trains_go_now_and_an_extended_one_keeps_them():
    dataset, closure = toy(LINE), {"known_at": "07:00", "close": [CLOSED | {"handling": "wait"}]}

    def departures(step):
        timetable = result_of(dataset, closure, {"known_at": "09:20"} | step).problem.timetable
        return [timetable.clock(timetable.departure[call(dataset, trip, "B")]) for trip in ("T1", "T2")]

    assert departures({}) == ["10:00", "10:00"]
    assert departures({"lift": [{"from_stop": "B", "to_stop": "C"}]}) == ["09:20", "09:32"]
    assert departures({"close": [CLOSED | {"handling": "wait", "end": "10:15"}]}) == ["10:15", "10:15"]


def test_a_standing_diversion_costs_its_minutes_once_and_lifting_it_spares_the_next_train():
    dataset = toy(LINE)
    closure = {"known_at": "07:00", "close": [CLOSED | {"handling": "divert", "diversion_min": 20}]}
    delay = {"known_at": "08:00", "delay": [{"trip_id": "T3", "minutes": 1}]}

    def arrivals(*steps):
        timetable = result_of(dataset, closure, delay, *steps).problem.timetable
        return [timetable.clock(timetable.arrival[call(dataset, trip, "C")]) for trip in ("T1", "T2")]

    assert arrivals() == ["10:20", "10:50"]
    assert arrivals({"known_at": "09:10", "lift": [{"from_stop": "B", "to_stop": "C"}]}) == ["10:20", "10:30"]


def test_an_earlier_closure_stops_a_train_that_is_later_delayed_into_it():
    dataset = toy(LINE, "g [2]: T1 A C")
    closure = {"known_at": "07:00", "close": [CLOSED | {"start": "9:10"}]}
    result = result_of(dataset, closure, {"known_at": "07:30", "delay": [{"trip_id": "T1", "minutes": 15}]})
    assert journeys(result, "optimal") == {"g": "T3 A C"}


def test_delays_add_up_and_an_extra_stop_leaves_them_and_the_plans_in_place():
    places = {"A": (50.0, 9.0), "M": (50.1, 9.0), "B": (50.2, 9.0), "C": (50.4, 9.0)}
    dataset = toy(LINE, "g [2]: T1 A C", places=places)
    delay = {"known_at": "07:40", "delay": [{"trip_id": "T2", "minutes": 10}]}
    stop = {"known_at": "07:50", "extra_stop": [{"trip_id": "T1", "stop": "M"}, {"trip_id": "T2", "stop": "M"}]}
    problem = result_of(dataset, CANCEL_T1, delay, stop, delay | {"known_at": "08:00"}, {}).problem
    assert problem.cancelled.nonzero()[0].tolist() == [0, 1, 2]
    assert problem.timetable.clock(problem.timetable.arrival[problem.passengers.alight[0]]) == "10:52"
    assert problem.past.added_minutes == 2 * (30 + 10 + 3 + 10 - 1)  # the extra halt is cut to two minutes


def test_a_cancelled_train_stops_handing_on_the_delay_of_an_earlier_step():
    dataset = toy("T1: A 8:00, B 9:00\nT2: B 9:00-9:05, C 10:00")
    dataset = replace(dataset, timetable=replace(dataset.timetable, through=frozenset({(1, 2)})))
    delay = {"known_at": "07:00", "delay": [{"trip_id": "T1", "minutes": 60}]}
    for now, leaves in (("07:30", "09:05"), ("08:59", "09:05")):
        timetable = result_of(dataset, delay, cancel("T1", now), {}).problem.timetable
        assert timetable.clock(timetable.departure[2]) == leaves
    timetable = result_of(dataset, delay, {}).problem.timetable
    assert timetable.clock(timetable.departure[2]) == "10:02"


def test_a_late_report_changes_no_closed_step_and_reroutes_from_now():
    dataset = toy(LINE, "g [2]: T1 A C")
    result = result_of(dataset, CANCEL_T1, {"known_at": "09:00", "observed": [{"trip_id": "T2", "cancelled_from": 0}]})
    assert (affected(result), journeys(result, "optimal")) == ({"g": ("A", "09:00")}, {"g": "T3 A C"})
    assert build_problem(dataset, result.close("optimal")).past.figures[0] == result.problem.past.figures[0]


def test_a_newer_report_replaces_the_older_but_not_a_hold_that_is_still_to_come():
    dataset = toy(LINE)
    late = {"known_at": "07:00", "observed": [{"trip_id": "T1", "late": [[0, 1800, 1800]], "cancelled_from": 1}]}
    hold = {"known_at": "07:10", "delay": [{"trip_id": "T1", "from_stop": "B", "minutes": 5}]}
    problem = result_of(dataset, late, hold, {"known_at": "07:20", "observed": [{"trip_id": "T1"}]}).problem
    assert not problem.cancelled.any()
    assert [problem.timetable.clock(time) for time in problem.timetable.departure[:2]] == ["08:00", "09:37"]


def test_a_group_put_on_a_late_train_misses_it_if_that_makes_up_time():
    dataset = toy(LINE, "g [2]: T2 A C")
    first = cancel("T2", "07:00") | {"observed": [{"trip_id": "T1", "late": [[0, 2400, 2400]]}]}
    result = result_of(dataset, first, {"known_at": "07:30", "observed": [{"trip_id": "T1"}]})
    assert journeys(result, "optimal") == {"g": "T3 A C"}


def test_a_load_reported_later_counts_those_who_were_put_on_the_train():
    report = {"known_at": "08:00", "reported_load": [{"trip_id": "T2", "from_stop": "A", "passengers": 12}]}
    problem = result_of(worked_example(), CANCEL_T1, report, cancel("T2", "08:10")).problem
    assert problem.affected.passengers == 12


@pytest.mark.parametrize("advice", ["none", "announcements", "greedy", "robust"])
def test_a_written_shift_reopens_the_same_without_a_solver(advice, monkeypatch):
    first = result_of(worked_example(), CANCEL_T1 | {"advice": advice}, cancel("T3", "08:40"), compliance=0.7)
    text = format_scenario(first.problem.scenario)
    monkeypatch.setattr("engine.dispatch.shift.closing.stage_for", None)
    again = build_problem(worked_example(), parse_scenario(text))
    assert (again.scenario, again.past.figures) == (first.problem.scenario, first.problem.past.figures)
    assert again.base_load.tolist() == first.problem.base_load.tolist()
    assert json.loads(text)["format"] == 2


def test_later_parameters_do_not_change_a_closed_step():
    scenario = result_of(worked_example(), CANCEL_T1, {}).problem.scenario
    changed = scenario.model_copy(update={"parameters": {"compliance": 0, "transfer_penalty_min": 60}})
    assert reroute(worked_example(), changed).problem.past.added_minutes == 480
    with pytest.raises(InputError, match="demand_factor cannot change during a shift"):
        reroute(worked_example(), scenario.model_copy(update={"parameters": {"demand_factor": 2}}))


def test_a_record_of_other_passengers_is_worked_out_anew_and_says_so():
    scenario, other = result_of(worked_example(), CANCEL_T1, {}).problem.scenario, worked_example(friends=1)
    with pytest.raises(InputError, match="record of step 1 does not fit"):
        build_problem(other, scenario)
    anew, notes = settled(other, scenario)
    assert notes == ["Step 1 was recorded with other trains or passengers, so its advice was worked out anew."]
    assert build_problem(other, anew).past.figures[0].passengers == 5


def test_no_step_is_known_before_a_closed_one():
    dataset = worked_example()
    with pytest.raises(InputError, match=r"07:00 is before the last closed step\. Make this known at 07:30 or later"):
        result_of(dataset, CANCEL_T1, cancel("T3", "07:00"))
    with pytest.raises(InputError, match="Step 2 of the shift: 07:00 is before"):
        result_of(dataset, CANCEL_T1, cancel("T3", "07:00"), {})
    by_default = result_of(dataset, cancel("T1", "08:45"), {"cancel": [{"trip_id": "T3"}]})
    assert by_default.problem.scenario.known_at == "08:45"


def test_a_closed_step_must_say_which_advice_was_given():
    with pytest.raises(InputError, match="earlier, entry 1, advice: is missing"):
        Scenario.parse({"format": 2, "earlier": [CANCEL_T1]}, "The shift")
    with pytest.raises(InputError, match='There is no advice "best"'):
        result_of(worked_example(), CANCEL_T1).close("best")
