"""A conductor's or a feed's report sets a section's load, and no other train's."""

import pytest

from engine import reroute
from engine.errors import InputError
from engine.network.arcs import on_sections
from engine.scenario.actions import Scenario
from engine.scenario.building import build_problem
from tests.support.toy import call, toy, with_timetable

TRAINS = "T1 [100]: A 8:00, B 9:00, C 10:00, D 11:00\nT2 [100]: C 10:10, E 11:00\nT3: A 12:00, B 13:00"
GROUPS = "far [20]: T1 A D\nshort [30]: T1 B C\nchanging [10]: T1 B C, T2 C E\nlate [5]: T1 C D"


def problem_of(dataset=None, **scenario):
    return build_problem(dataset or toy(TRAINS, GROUPS), Scenario.parse(scenario, "The scenario"))


def loads(problem, trip="T1"):
    calls = problem.timetable.calls(problem.timetable.run_of(trip))[:-1]
    assert (problem.planned_load == problem.passengers.load(problem.timetable)).all()
    assert len(set(problem.passengers.ids)) == len(problem.passengers)
    return on_sections(problem.planned_load)[calls].tolist()


def report(passengers, stop=None, trip="T1"):
    return {"trip_id": trip, "from_stop": stop, "passengers": passengers}


@pytest.mark.parametrize("passengers", [0, 3, 59, 60, 61, 900])
def test_the_section_carries_the_figure_and_other_trains_keep_theirs(passengers):
    problem = problem_of(reported_load=[report(passengers, "B")])
    assert (loads(problem)[1], loads(problem, "T2")) == (passengers, [10])
    assert problem.affected.groups == 0


def test_those_added_ride_as_those_aboard_do_and_need_a_route_when_the_train_is_cancelled():
    problem = problem_of(reported_load=[report(900, "B")], cancel=[{"trip_id": "T1"}])
    assert loads(problem)[0] == pytest.approx(300, abs=90)
    assert problem.affected.size.sum() == 905


@pytest.mark.parametrize(("known_at", "stop"), [(None, "B"), ("7:30", "B"), ("8:30", "A"), ("10:30", "C")])
def test_without_a_stop_it_is_where_the_train_is_or_else_where_it_is_fullest(known_at, stop):
    problem = problem_of(known_at=known_at, reported_load=[report(7)])
    assert problem.scenario.reported_load[0].from_stop == stop
    assert loads(problem)["ABC".index(stop)] == 7
    assert loads(build_problem(problem.dataset, problem.scenario)) == loads(problem)


@pytest.mark.parametrize("figures", [(80, 10, 50), (5, 200, 0)])
def test_several_reports_along_a_run_all_hold(figures):
    reports = [report(1, "B"), *(report(n, stop) for n, stop in zip(figures, "ABC", strict=True))]
    assert loads(problem_of(reported_load=reports)) == list(figures)


def test_a_train_that_was_planned_empty_gets_passengers():
    assert loads(problem_of(reported_load=[report(40, trip="T3")]), "T3") == [40]


def test_a_load_stays_reported_in_the_later_steps_of_a_shift():
    closed = {"known_at": "7:00", "reported_load": [report(7)], "advice": "none"}
    scenario = Scenario.parse({"format": 2, "known_at": "7:30", "earlier": [closed]}, "The shift")
    problem = reroute(toy(TRAINS, GROUPS), scenario, "nocap").problem
    assert (loads(problem)[1], problem.scenario.reported_runs(problem.timetable)) == (7, {0})


def test_coupled_portions_share_the_figure():
    dataset = toy("T1 [100]: A 8:00, B 9:00\nT2 [100]: A 8:00, B 9:00", "a [30]: T1 A B\nb [10]: T2 A B")
    dataset = with_timetable(dataset, coupled=((call(dataset, "T1", "A"), call(dataset, "T2", "A")),))
    problem = problem_of(dataset, reported_load=[report(200)])
    assert (loads(problem), loads(problem, "T2")) == ([150], [50])


@pytest.mark.parametrize(
    ("occupancy", "load"),
    [("EMPTY", 10), ("MANY_SEATS_AVAILABLE", 60), ("FEW_SEATS_AVAILABLE", 70), ("FULL", 120), (25, 30)],
)
def test_a_feeds_occupancy_moves_the_load_only_as_far_as_it_must(occupancy, load):
    observed = [{"trip_id": trip, "occupancy": [[at, occupancy]]} for trip, at in (("T1", 1), ("T3", 0))]
    problem = problem_of(observed=observed)
    assert (loads(problem)[1], loads(problem, "T3")) == (load, [0])
    assert loads(problem_of(observed=observed, reported_load=[report(77, "B")]))[1] == 77


@pytest.mark.parametrize("given", [report(-1), report(10_001), report("1.200"), report(5, "D"), report(5, trip="T9")])
def test_an_impossible_report_is_refused(given):
    with pytest.raises(InputError):
        problem_of(reported_load=[given])
