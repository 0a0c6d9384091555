"""Turning short, waiting and diverting at a closed line, and the buses that replace it."""

import pytest

from engine import Closure, InputError, Scenario, reroute
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.scenario.building import build_problem
from tests.support.toy import journeys, toy

PLACES = {name: (50 + n / 5, 9.0) for n, name in enumerate("ZAMBCD")}
T = "T: Z 7:30, A 8:00-8:02, M 8:20-8:30, B 8:50-8:52, C 9:20-9:22, D 9:50"
A_B = {"from_stop": "A", "to_stop": "B", "start": "8:00", "end": "9:00"}


def closed(timetable=T, groups="", *more, **fields):
    scenario = Scenario(known_at="7:00", close=[Closure(**A_B | fields), *more])
    return build_problem(toy(timetable, groups, places=PLACES), scenario)


def runs(problem, trip="T"):
    """Each call: "M 09:18-09:20", in brackets if skipped, and followed by x if the section onward is cancelled."""
    timetable, calls = problem.timetable, []
    for call in timetable.calls(timetable.run_of(trip)):
        times = "-".join(dict.fromkeys(map(timetable.clock, (timetable.arrival[call], timetable.departure[call]))))
        name = timetable.station_name(call)
        calls.append(
            (f"{name} {times}" if timetable.can_board[call] else f"({name})") + " x" * int(problem.cancelled[call])
        )
    return ", ".join(calls[1:])


@pytest.mark.parametrize(
    ("handling", "expected", "rerouted"),
    [
        ("turn_short", "A 08:00-08:02 x, M 08:20-08:30 x, B 08:50-08:52, C 09:20-09:22, D 09:50", 5),
        ("wait", "A 08:00-09:00, M 09:18-09:20, B 09:40-09:42, C 10:10-10:12, D 10:40", 0),
        ("divert", "A 08:00-08:02, (M), B 09:20-09:22, C 09:50-09:52, D 10:20", 2),
    ],
)
def test_a_train_turns_short_waits_or_is_diverted(handling, expected, rerouted):
    problem = closed(T, "through [3]: T Z D\nlocal [2]: T Z M", handling=handling)
    assert (runs(problem), problem.affected.passengers) == (expected, rerouted)
    assert [hit.handling for hit in problem.hits] == [handling]
    assert not problem.findings


def test_one_train_can_be_handled_otherwise():
    other = {"trip_id": "Back", "handling": "divert", "diversion_min": 10}
    problem = closed(f"{T}\nBack: C 8:00, B 8:30, A 9:00", handling="wait", trains=[other])
    assert (runs(problem)[:13], runs(problem, "Back")) == ("A 08:00-09:00", "B 08:30, A 09:10")
    again = build_problem(problem.dataset, parse_scenario(format_scenario(problem.scenario)))
    assert (again.scenario, again.hits) == (problem.scenario, problem.hits)


@pytest.mark.parametrize("local", ["L: Z 7:40, A 8:10, M 8:30", "L: M 8:10, B 8:30", "L: A 7:50, M 8:10, B 8:30"])
def test_a_train_that_ends_starts_or_already_is_on_the_line_cannot_be_diverted(local):
    problem = closed(f"{T}\n{local}", handling="divert")
    assert {problem.timetable.label(hit.run): hit.handling for hit in problem.hits} == {
        "T": "divert",
        "L": "turn_short",
    }
    assert (
        runs(problem, "L").count("x") + problem.cancelled[problem.timetable.calls(problem.timetable.run_of("L"))[0]]
        == 1
    )


def test_a_train_that_passes_through_waits_so_as_to_reach_the_line_as_it_opens():
    problem = closed(f"{T}\nFast: Z 8:00, D 8:50", handling="wait")
    assert runs(problem, "Fast") == "D 09:40"


@pytest.mark.parametrize(("start", "end", "cancelled"), [("9:00", "9:30", False), ("10:00", "10:30", True)])
def test_a_further_closure_meets_the_train_as_late_as_its_wait_has_made_it(start, end, cancelled):
    further = Closure(from_stop="C", to_stop="D", start=start, end=end)
    scenario = Scenario(known_at="7:00", close=[further, Closure(**A_B, handling="wait")])
    assert ("C 10:10-10:12 x" in runs(build_problem(toy(T, places=PLACES), scenario))) == cancelled


def test_two_closures_of_one_line_make_one_diversion():
    again = Closure(**A_B | {"end": "10:00"}, handling="divert")
    assert runs(closed(T, "", again, handling="divert")) == runs(closed(handling="divert"))


def test_a_closure_that_turns_trains_short_is_written_without_the_other_choices():
    assert list(closed(handling=" Turn short").scenario.to_dict()["close"][0]) == list(A_B)


@pytest.mark.parametrize(
    ("kind", "action", "routed"),
    [
        ("extra_train", {"name": "E", "seats": 50}, 60),
        ("extra_bus", {"name": "E"}, 50),
        ("shuttle", A_B | {"end": "8:00"}, 50),
        ("shuttle", A_B | {"end": "8:00", "buses": 2}, 70),
    ],
)
def test_nobody_stands_in_a_coach(kind, action, routed):
    calls = (
        {} if kind == "shuttle" else {"calls": [{"stop": "A", "departure": "8:00"}, {"stop": "B", "arrival": "9:00"}]}
    )
    dataset = toy("T: A 8:00, B 8:30", "\n".join(f"g{n} [10]: T A B" for n in range(7)), places=PLACES)
    result = reroute(dataset, Scenario(known_at="7:00", close=[A_B], **{kind: [action | calls]}), "optimal")
    assert result.plans["optimal"].figures.passengers_routed == routed


def test_a_shuttle_runs_both_ways_by_its_stops_at_its_interval():
    shuttle = A_B | {"via": ["M"], "minutes": 40, "every_min": 20}
    dataset = toy(f"{T}\nBack: B 8:10, A 8:40", "out [1]: T A M\nback [1]: Back B A", places=PLACES)
    result = reroute(dataset, Scenario(known_at="7:00", close=[A_B], shuttle=[shuttle]), "optimal")
    assert journeys(result, "optimal") == {"out": "shuttle-3 A M", "back": "shuttle-4 B A"}
    assert runs(result.problem, "shuttle-8") == "M 09:20, A 09:40"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"to_stop": "A"}, "twice"),
        ({"end": "7:00"}, "before it starts"),
        ({"end": "20:00", "every_min": 1}, "less often"),
    ],
)
def test_an_impossible_shuttle_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        build_problem(toy(T), Scenario(shuttle=[A_B | fields]))
