"""From the stops of an update to the times of the whole run."""

import numpy as np
import pytest

from tests.support.feeds import STOPS, feed, read
from tests.support.toy import toy, with_timetable
from tests.support.trains import PASSENGERS, late, removed
from tests.support.updates import outcome, posix, problem, stop, update

LOOP = toy(
    "T1: A 8:00, B 8:30-8:40, C 9:00, D 9:30, B 10:00\nT2: A 9:00, B 9:30\nT3: E 6:00, A 7:00",
    "g [2]: T1 A D\nh [3]: T1 B C",
    places={"C": (50, 9), "E": (50.001, 9)},
)
LOOP = with_timetable(LOOP, stop_sequence=10.0 * (1 + np.arange(9) - LOOP.timetable.run_start[LOOP.timetable.call_run]))
MOVED = {"stop_time_properties": {"assigned_stop_id": "platform 9"}}


def minutes_late(*stops, now="7:50", times="arrival", **fields):
    found = problem(LOOP, update(*stops, **fields), now=now)
    calls = found.timetable.calls(found.timetable.run_of("T1"))
    return ((getattr(found.timetable, times) - getattr(found.scheduled, times))[calls] // 60).tolist()


CARRYING = {
    "carries on": ([stop("B", 5)], [0, 5, 5, 5, 5]),
    "until the next": ([stop("B", 5), stop("D", 0)], [0, 5, 5, 0, 0]),
    "departure": ([stop("B", 5, 1)], [0, 5, 1, 1, 1]),
    "time beats delay": ([{"stop_id": "B", "arrival": {"delay": 300, "time": posix("8:37")}}], [0, 7, 7, 7, 7]),
    "no data, no faster": ([stop("B", 60), stop("C", kind="NO_DATA")], [0, 60, 60, 60, 60]),
    "no data, shorter halt": ([stop("A", None, 10), stop("B", kind="NO_DATA")], [10, 10, 2, 2, 2]),
    "no data, not early": ([stop("B", -3), stop("C", kind="NO_DATA")], [0, -3, 0, 0, 0]),
    "data again": ([stop("B", 9), stop("C", kind="NO_DATA"), stop("D", 4)], [0, 9, 9, 4, 4]),
    "past a skip": ([stop("B", 5), stop("C", kind="SKIPPED")], [0, 5, 5, 5, 5]),
    "from a skip": ([stop("C", 8, kind="SKIPPED")], [0, 0, 8, 8, 8]),
    "the plan at a skip": ([stop("B", 5), stop("C", 0, 0, "SKIPPED")], [0, 5, 5, 5, 5]),
    "a given time beats a carried one": ([stop("B", 50, 40), stop("D", 5)], [0, 50, 20, 5, 5]),
    "by number": ([stop(40, None, 2)], [0, 0, 0, 2, 2]),
    "unsorted": ([stop(40, 2), stop(20, 6)], [0, 6, 6, 2, 2]),
    "loop by number": ([stop("B", 2, stop_sequence=50)], [0, 0, 0, 0, 2]),
    "loop by order": ([stop("C", 0), stop("B", 2)], [0, 0, 0, 0, 2]),
    "loop by time": ([stop("B", "10:04")], [0, 0, 0, 0, 4]),
    "loop by what follows": ([stop("B", "9:55"), stop("C", "10:25")], [0, 85, 85, 85, 85]),
    "another platform": ([stop("platform 9", 4, stop_sequence=30, **MOVED)], [0, 0, 4, 4, 4]),
    "a platform without a parent": ([stop("E", 4)], [0, 0, 4, 4, 4]),
    "a stop that contradicts its number": ([stop("D", 4, stop_sequence=30)], [0, 0, 0, 4, 4]),
    "early at the origin": ([stop("A", -20)], [-20, 0, 0, 0, 0]),
}  # fmt: skip


@pytest.mark.parametrize(("stops", "expected"), CARRYING.values(), ids=CARRYING)
def test_how_a_delay_carries_on(stops, expected):
    assert minutes_late(*stops) == expected


def test_a_loops_stop_without_a_time_is_the_call_ahead():
    assert minutes_late(stop("B", 2), now="9:10") == [0, 0, 0, 0, 2]


@pytest.mark.parametrize(("platform", "expected"), [("B", [0, 4, 4, 4, 4]), ("B2", [0, 0, 0, 4, 4])])
def test_a_loops_platform_names_the_call(tmp_path, platform, expected):
    files = feed({"T1": "A 08:00, B 08:20, C 08:40, B2 09:00, D 09:30"}, stops=STOPS + "B2,Bestadt,51.0,9.0\n")
    dataset = read(tmp_path, files, passengers=PASSENGERS + "g,1,T1,A,D").dataset
    assert late(problem(dataset, update(stop(platform, 4)), now="7:50"), "T1") == expected


def test_a_trips_own_delay_holds_until_a_stop_says_more():
    assert minutes_late(stop("D", 1), minutes=4, now="8:10") == [4, 4, 4, 1, 1]


@pytest.mark.parametrize(("next_stop", "leaves"), [(0, 0), (3, 3), (6, 6), (9, 6)])
def test_arrivals_alone_let_a_halt_take_up_delay(next_stop, leaves):
    assert minutes_late(stop("B", 6), stop("C", next_stop), times="departure")[1] == leaves


@pytest.mark.parametrize(
    ("now", "delay", "expected"),
    [("9:40", 20, [0, 20, 20]), ("10:20", 60, [60, 60, 60]), ("9:10", 20, [0, 9, 9]), ("8:50", 20, [0, 0, 0])],
    ids=["within an hour", "a long delay is older", "left before now", "not passed, so not dropped"],
)
def test_stops_that_the_feed_has_dropped_were_late_too(now, delay, expected):
    assert minutes_late(stop("D", delay), now=now, times="departure")[:3] == expected


@pytest.mark.parametrize("absurd", [stop("C", -605), stop("C", None, -45), stop("C", 1440, 1440), stop("C", "33:00")])
def test_an_absurd_time_is_set_aside_once_and_the_others_hold(absurd):
    assert minutes_late(stop("B", 5), absurd) == [0, 5, 5, 5, 5]
    assert outcome(LOOP, update(stop("B", 5), absurd)) == ["T1", "ABSURD_TIME"]


def test_a_stop_out_of_order_costs_only_itself():
    stops = stop("D", 9), stop("A", 1, 1), stop("B", 2), stop("C", 3)
    assert (minutes_late(*stops), outcome(LOOP, update(*stops))) == ([1, 2, 3, 3, 3], ["T1", "UNKNOWN_STOP"])


@pytest.mark.parametrize("kind", ["CANCELED", "DELETED"])
@pytest.mark.parametrize(
    ("stops", "first_removed"),
    [
        ([], 0),
        ([stop("A", None, 0), stop("B", 0, 0)], 0),
        ([stop("A", None, "8:03"), stop("B", "8:33"), stop("C", "9:03")], 0),
        ([stop("A", None, "8:03"), stop("B", "8:33", "8:41")], 2),
    ],
    ids=["bare", "with its plan", "with an old forecast", "measured on its way"],
)
def test_a_removed_trip_never_ran_unless_it_was_measured(kind, stops, first_removed):
    found = problem(LOOP, update(*stops, kind=kind), now="8:50")
    assert removed(found) == sorted(["T1 AB", "T1 BC", "T1 CD", "T1 DB"][first_removed:])


@pytest.mark.parametrize(
    ("at_stop", "passengers"),
    [
        (stop("D", kind="SKIPPED"), 2),
        (stop("B", 0, stop_time_properties={"pickup_type": "NONE"}), 3),
        (stop("B", 0, stop_time_properties={"drop_off_type": "NONE"}), 0),
        (stop("D", kind="NO_DATA", stop_time_properties={"drop_off_type": "NONE"}), 2),
        (stop("D", 0, stop_time_properties={"pickup_type": "NONE"}), 0),
    ],
)
def test_a_closed_door_affects_those_who_need_it(at_stop, passengers):
    assert problem(LOOP, update(at_stop)).affected.passengers == passengers


def test_a_door_that_the_timetable_bars_can_be_opened():
    closed = with_timetable(LOOP, can_board=np.zeros(9, bool))
    timetable = problem(closed, update(stop("C", 0, stop_time_properties={"pickup_type": "REGULAR"}))).timetable
    assert [timetable.station_name(call) for call in np.flatnonzero(timetable.can_board)] == ["C"]
