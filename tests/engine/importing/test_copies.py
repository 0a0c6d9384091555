"""One train that is published as several trips is there once, and each trip's id still names it."""

import pytest

from engine import Cancel, Delay, Scenario, Skip, load_dataset
from engine.importing.dataset import write_dataset
from engine.importing.report import make_report
from engine.scenario.actions import Observed
from engine.scenario.building import build_problem
from tests.support.feeds import DATE, named_feed, plans, read, seats, times, write
from tests.support.trains import PASSENGERS, late, removed, runs

FIRST, SECOND = "A 08:00, B 09:00 09:02, C 10:00 10:02", "B 09:00 09:02, C 10:00 10:02, D 10:50"
STAGGERED = {"abc=MD 310": FIRST, "bcd=MD 310": SECOND, "bc=MD 310": "B 09:02, C 10:00"}


def problem(folder, trips, *actions, passengers="g,1,abc,A,B"):
    dataset = read(folder, named_feed(trips), passengers=PASSENGERS + passengers).dataset
    return build_problem(dataset, Scenario(known_at="07:00").adding(*actions))


@pytest.mark.parametrize(
    ("trips", "kept"),
    [
        ({"x=IC 44": FIRST, "y=IC 44": FIRST}, ["x ABC"]),
        ({"x=": FIRST, "y=": FIRST}, ["x ABC"]),
        ({"x=": FIRST, "y=IC 44": FIRST}, ["y ABC"]),
        ({"x=S 1": FIRST, "y=S 2": FIRST}, ["x ABC"]),
        ({"x=": FIRST, "y=IC 44": FIRST, "z=IC 46": FIRST}, ["y ABC", "z ABC"]),
        ({"x=": FIRST, "y=": SECOND}, ["x ABC", "y BCD"]),
        ({"x=IC 44": "A 08:00, B 09:00, D 11:00", "y=IC 44": "A 08:00, B 09:00, C 10:00, D 11:00"}, ["y ABCD"]),
        ({"x=IC 44": FIRST + ", D 11:00", "y=IC 44": "B 09:01, C 10:01 10:02, D 11:00"}, ["x ABCD"]),
        ({"x=Bus 44": FIRST, "y=Bus 44": FIRST}, ["x ABC", "y ABC"]),
        (STAGGERED, ["abc ABC", "bcd CD"]),
    ],
)
def test_each_section_of_a_train_is_there_once(tmp_path, trips, kept):
    assert runs(read(tmp_path, named_feed(trips)).dataset.timetable) == kept


def test_join_trips_turns_it_off(tmp_path):
    write(tmp_path, {"dataset.toml": "[parameters]\njoin_trips = false"})
    timetable = read(tmp_path, named_feed({"x=IC 44": FIRST, "y=IC 44": FIRST, "z=IC 46": FIRST})).dataset.timetable
    assert (runs(timetable), timetable.coupled) == (["x ABC", "y ABC", "z ABC"], ())


def test_the_report_counts_trips_and_trains(tmp_path):
    report = make_report(read(tmp_path, named_feed(STAGGERED)), with_passengers=False)
    assert (report.trains, report.sections, report.physical_trains, report.physical_sections) == (3, 5, 1, 3)


def test_seats_count_once_at_the_largest_stated_figure(tmp_path):
    dataset = read(tmp_path, named_feed(STAGGERED), capacities="trip_id,seats\nbcd,10\nbc,30").dataset
    assert (seats(dataset, "abc"), seats(dataset, "bcd")) == ([190, 30], [10])


def test_one_may_board_where_any_copy_lets_one(tmp_path):
    trips = {"x=IC 44": "A 08:00, B 09:00 no-boarding no-alighting, C 10:00", "y=IC 44": "B 09:00, C 10:00"}
    timetable = read(tmp_path, named_feed(trips)).dataset.timetable
    call = timetable.calls(timetable.run_of("x"))[1]
    assert (timetable.can_board[call], timetable.can_alight[call]) == (True, False)


def test_passengers_of_all_copies_sit_together_and_stay_so_when_written(tmp_path):
    rows = PASSENGERS + "a,1,abc,A,C\nb,2,bcd,B,D\nc,4,bc,B,C\nd,8,abc,A,B\nd,8,bc,B,C"
    dataset = read(tmp_path / "in", named_feed(STAGGERED), passengers=rows, capacities="trip_id,seats\nbc,30").dataset
    expected = {
        "a": "1: abc A 08:00 C",
        "b": "2: abc B 09:02 C, bcd C 10:02 D",
        "c": "4: abc B 09:02 C",
        "d": "8: abc A 08:00 C",
    }
    write_dataset(tmp_path / "out", dataset, tmp_path / "in")
    again = load_dataset(tmp_path / "out", DATE)
    assert plans(dataset) == plans(again) == expected
    assert seats(again, "abc") == seats(dataset, "abc") == [190, 30]


@pytest.mark.parametrize(
    ("action", "gone"),
    [
        (Cancel(trip_id="MD 310"), ["abc AB", "abc BC", "bcd CD"]),
        (Cancel(trip_id="310", from_stop="B"), ["abc BC", "bcd CD"]),
        (Cancel(trip_id="MD 310", to_stop="B"), ["abc AB"]),
        (Cancel(trip_id="bc"), ["abc BC"]),
        (Cancel(trip_id="bcd"), ["abc BC", "bcd CD"]),
        (Cancel(trip_id="bcd", from_stop="C"), ["bcd CD"]),
        (Observed(trip_id="bcd", cancelled_from=0), ["abc BC", "bcd CD"]),
        (Observed(trip_id="bcd", cancelled_from=1), ["bcd CD"]),
        (Skip(trip_id="bcd", stop="D"), ["bcd CD"]),
    ],
)
def test_what_happens_to_a_copy_happens_to_the_train_also_once_saved(tmp_path, action, gone):
    first = problem(tmp_path, STAGGERED, action)
    assert removed(first) == removed(build_problem(first.dataset, first.scenario)) == gone


def test_a_train_that_divides_under_one_number_is_cancelled_on_the_branch_named(tmp_path):
    trips = {"abc=RE 4410": "A 08:00, B 09:00 09:02, C 11:00", "abd=RE 4410": "A 08:00, B 09:00 09:06, D 10:00"}
    assert removed(problem(tmp_path, trips, Cancel(trip_id="RE 4410"))) == ["abc AB", "abc BC", "abd BD"]
    assert removed(problem(tmp_path, trips, Cancel(trip_id="RE 4410", to_stop="D"))) == ["abc AB", "abd BD"]


def test_a_delay_of_a_copy_begins_where_that_copy_does(tmp_path):
    delayed = problem(tmp_path, STAGGERED, Delay(trip_id="bc", minutes=10))
    assert (late(delayed, "abc"), late(delayed, "bcd")) == ([0, 10, 10], [10, 10])


@pytest.mark.parametrize("order", [1, -1])
def test_a_live_state_counts_the_calls_of_each_copy_and_the_latest_holds(tmp_path, order):
    reports = [Observed(trip_id="abc", late=((0, 120, 120),)), Observed(trip_id="bcd", late=((1, 600, 600),))]
    observed = problem(tmp_path, STAGGERED, *reports[::order])
    assert times(observed.timetable, "abc")[1:] == [("09:02", "09:04"), ("10:10", "10:12")]
    assert times(observed.timetable, "bcd")[-1] == ("11:00", "11:00")
