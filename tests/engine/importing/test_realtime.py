"""GTFS-Realtime trip updates, rule by rule."""

from dataclasses import replace

import numpy as np
import pytest
from google.transit import gtfs_realtime_pb2 as realtime

from engine import Delay, InputError, Scenario
from engine.arrays import ints
from engine.clock import parse_time
from engine.importing.realtime.snapshot import live_state, parse_snapshot
from engine.scenario.problem import build_problem
from tests.support.toy import toy, with_timetable

DATASET = with_timetable(
    toy("T1: A 8:00, B 8:30-8:40, C 9:00, D 9:30, B 10:00\nT2: A 9:00, B 9:30", "g [2]: T1 A D"),
    stop_sequence=np.array([10, 20, 30, 40, 50, 1, 2], float),
)
LATE_AT_B = {"stop_id": "B", "arrival": {"delay": 300}}


def marked(stop, relationship):
    return {"stop_id": stop, "schedule_relationship": relationship}


def posix(time):
    return DATASET.timetable.origin + parse_time(time)


def feed(*updates, now="8:10", **header):
    entities = [{"id": str(n), "trip_update": update} for n, update in enumerate(updates)]
    header = {"gtfs_realtime_version": "2.0", "timestamp": posix(now)} | header
    return realtime.FeedMessage(header=header, entity=entities).SerializeToString()


def update(*stops, delay=None, **trip):
    return {"trip": {"trip_id": "T1"} | trip, "stop_time_update": stops, "delay": delay}


def state(*updates, dataset=DATASET, **header):
    return live_state(parse_snapshot(feed(*updates, **header)), dataset.timetable)


def minutes_late(live):
    problem = build_problem(DATASET, live.scenario)
    return ((problem.timetable.arrival - problem.scheduled.arrival)[:5] // 60).tolist()


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        ([LATE_AT_B], [0, 5, 5, 5, 5]),
        ([LATE_AT_B, {"stop_id": "D", "arrival": {"delay": 0}}], [0, 5, 5, 0, 0]),
        ([{"stop_id": "B", "arrival": {"delay": 300}, "departure": {"delay": 60}}], [0, 5, 1, 1, 1]),
        ([{"stop_id": "B", "arrival": {"delay": 300, "time": posix("8:37")}}], [0, 7, 7, 7, 7]),
        ([LATE_AT_B, marked("D", "NO_DATA")], [0, 5, 5, 0, 0]),
        ([LATE_AT_B, marked("C", "SKIPPED")], [0, 5, 5, 5, 5]),
        ([{"stop_sequence": 40, "departure": {"delay": 120}}], [0, 0, 0, 2, 2]),
        ([{"stop_sequence": 50, "stop_id": "B", "arrival": {"delay": 120}}], [0, 0, 0, 0, 2]),
        ([{"stop_id": "C", "arrival": {"delay": 0}}, {"stop_id": "B", "arrival": {"delay": 120}}], [0, 0, 0, 0, 2]),
        ([LATE_AT_B | {"arrival": {"delay": 3600}}, marked("C", "NO_DATA")], [0, 60, 40, 10, 0]),
    ],
    ids=["carries on", "until the next", "departure", "time beats delay", "no data", "past a skip", "by sequence",
         "second call by sequence", "second call by order", "never backwards"],
)  # fmt: skip
def test_how_a_delay_carries_on(stops, expected):
    assert minutes_late(state(update(*stops))) == expected


def test_a_trips_own_delay_holds_until_a_stop_says_more():
    assert minutes_late(state(update({"stop_id": "D", "arrival": {"delay": 60}}, delay=240)))[1:] == [4, 4, 1, 1]


@pytest.mark.parametrize("relationship", ["CANCELED", "DELETED"])
def test_a_removed_trip_never_ran_unless_it_reported_a_departure(relationship):
    never = state(update(schedule_relationship=relationship)).scenario
    ran = state(update({"stop_id": "A", "departure": {"delay": 0}}, schedule_relationship=relationship)).scenario
    assert build_problem(DATASET, never).cancelled[:4].tolist() == [True] * 4
    assert build_problem(DATASET, ran).cancelled[:4].tolist() == [False, True, True, True]


def test_a_skipped_exit_affects_the_group():
    live = state(update(marked("D", "SKIPPED")))
    assert build_problem(DATASET, live.scenario).affected.passengers == 2


def test_the_start_date_picks_the_run_and_without_one_the_nearest_is_meant():
    two_days = toy("T1: A 23:00, B 26:00\nT2: A 47:00, B 50:00")
    two_days = replace(two_days, timetable=replace(two_days.timetable, run_trip=ints([0, 0]), run_day=ints([0, 1])))

    def day(**trip):
        return str(state(update(delay=60, **trip), dataset=two_days, now="25:00").scenario.observed[0].service_date)

    assert (day(), day(start_date="20260311")) == ("2026-03-10", "2026-03-11")


def test_updates_that_match_nothing_are_counted_and_the_rest_applies():
    live = state(
        update(trip_id="unknown"),
        update(start_date="20260309"),
        update(trip_id="new", schedule_relationship="ADDED"),
        update({"stop_id": "Z", "arrival": {"delay": 60}}, {"stop_id": "C", "arrival": {"delay": 60}}),
    )
    assert (live.updates, live.matched, minutes_late(live)) == (4, 1, [0, 0, 1, 1, 1])
    assert sorted(map(len, live.unmatched.values())) == [1, 1, 2]
    assert '"Z" of "T1"' in "\n".join(live.report())


def test_a_what_if_stacks_on_the_live_state():
    live = state(update(LATE_AT_B))
    stacked = live.under(Scenario(delay=[Delay(trip_id="T1", from_stop="C", minutes=10)]))
    assert (stacked.known_at, minutes_late(replace(live, scenario=stacked))) == ("08:10", [0, 5, 5, 15, 15])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<html>Forbidden</html>", "not GTFS-Realtime"),
        (b"", "not GTFS-Realtime"),
        (feed(incrementality="DIFFERENTIAL"), "full dataset"),
        (feed(timestamp=None), "does not say when"),
        (feed(timestamp=posix("0:00") - 3600), r"Open it on 2026-03-09 \(--date 2026-03-09\)"),
    ],
    ids=["html", "empty", "differential", "no time", "another day"],
)
def test_an_unusable_feed_is_refused_with_the_remedy(content, message):
    with pytest.raises(InputError, match=message):
        live_state(parse_snapshot(content), DATASET.timetable)
