"""A snapshot as a whole: what is refused, what is said, and what stacks on it."""

import gzip
import random
from datetime import date
from zipfile import ZipFile

import pytest

from engine import Delay, InputError, Scenario, load_dataset
from engine.importing.realtime import snapshot
from engine.importing.realtime.reports import Reason
from engine.importing.realtime.snapshot import live_state, parse_snapshot
from engine.scenario.building import build_problem
from tests.support.outside import FEEDS, needs_real_data
from tests.support.toy import toy
from tests.support.trains import late
from tests.support.updates import message, posix, reading, state, stop, update

DATASET = toy("T1: A 8:00, B 8:30-8:40, C 9:00, D 9:30\nT2: A 9:00, B 9:30", "g [2]: T1 A D")


def test_what_is_set_aside_is_said_and_the_rest_applies():
    live = state(
        DATASET,
        update(trip_id="unknown"),
        update(start_date="20260309"),
        update(trip_id="T2", minutes=-605),
        update(stop("Z", 1), stop("C", 1, 1)),
    )
    assert late(build_problem(DATASET, live.scenario), "T1") == [0, 0, 1, 1]
    assert live.report() == [
        "Real-time state at 08:10: 2 of 4 trip updates matched, 0 cancelled.",
        'Not applied, unknown train (1): "unknown"',
        "Not applied, no run near that time (1): T1",
        'Not applied, stop off the way or out of order (1): T1 at "Z"',
        "Not applied, impossible time (1): T2, 605 min early",
    ]


def test_a_punctual_run_has_a_report_with_its_time_but_is_no_part_of_the_scenario():
    entities = update(stop("B", 0), at="8:05"), update(trip_id="T2", minutes=3)
    reports = [(r.key[0], r.at, r.timed_from) for r in reading(DATASET, *entities).reports]
    assert reports == [("T1", posix("8:05"), 1), ("T2", posix("8:10"), 0)]
    assert [observed.trip_id for observed in state(DATASET, *entities).scenario.observed] == ["T2"]


def test_a_what_if_stacks_on_the_live_state():
    stacked = state(DATASET, update(stop("B", 5))).under(
        Scenario(delay=[Delay(trip_id="T1", from_stop="C", minutes=10)])
    )
    assert (stacked.known_at, late(build_problem(DATASET, stacked), "T1")[1:]) == ("08:10", [5, 15, 15])


def test_two_files_joined_are_one_snapshot():
    joined = parse_snapshot(message(update(minutes=5)) + message(update(trip_id="T2", minutes=3), now="8:11"))
    assert live_state(joined, DATASET.timetable).report()[0].startswith("Real-time state at 08:11: 2 of 2 ")


def test_gzip_is_unpacked_up_to_the_limit(monkeypatch):
    assert len(parse_snapshot(gzip.compress(message(update()))).updates) == 1
    monkeypatch.setattr(snapshot, "LARGEST_BYTES", 10**6)
    with pytest.raises(InputError, match="larger than 1 MB"):
        parse_snapshot(gzip.compress(bytes(2 * 10**6)))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"<html>Forbidden</html>", "not GTFS-Realtime"),
        (b"", "not GTFS-Realtime"),
        (gzip.compress(message(update()))[:-9], "damaged or cut off"),
        (message(incrementality="DIFFERENTIAL"), "full dataset"),
        (message({"vehicle": {"stop_id": "A"}}), "no trip updates"),
        (message(timestamp=None), "does not say when"),
        (message(timestamp=posix("0:00") - 3600), r"Open it on 2026-03-09 \(--date 2026-03-09\)"),
    ],
    ids=["html", "empty", "cut gzip", "differential", "positions", "no time", "another day"],
)
def test_an_unusable_feed_is_refused_with_the_remedy(content, words):
    with pytest.raises(InputError, match=words):
        live_state(parse_snapshot(content), DATASET.timetable)


def test_a_feed_with_damaged_bytes_is_refused_or_gives_a_usable_state():
    whole = message(
        update(
            stop("B", "8:35", 2), stop("C", kind="SKIPPED"), minutes=4, start_date="20260310", start_time="08:00:00"
        ),
        update(stop("A", "9:05"), stop("D", "9:20"), stop("B", "9:50"), trip_id="T2", kind="REPLACEMENT"),
        update(stop("A", "9:00"), stop("D", "9:40"), trip_id="X", kind="NEW", route_id="T1"),
        update(kind="DUPLICATED", properties={"trip_id": "Y", "start_date": "20260310", "start_time": "11:00:00"}),
        {"alert": {"effect": "NO_SERVICE", "informed_entity": [{"trip": {"trip_id": "T1"}, "stop_id": "D"}]}},
        {"vehicle": {"trip": {"trip_id": "X"}, "stop_id": "D", "occupancy_percentage": 40}},
    )
    chance, used = random.Random(0), 0
    for _ in range(400):
        content = bytearray(whole)
        content[chance.randrange(len(whole))] = chance.randrange(256)
        try:
            scenario = live_state(parse_snapshot(bytes(content)), DATASET.timetable).scenario
        except InputError:
            continue
        timetable = build_problem(DATASET, Scenario.parse(scenario.to_dict(), "The state")).timetable
        assert (timetable.arc_seconds >= 0).all()
        used += 1
    assert used > 100


@needs_real_data
def test_no_update_of_renfes_day_moves_to_another():
    timetable = load_dataset(FEEDS / "renfe-2026.zip", day := date(2026, 3, 26), passengers=False).timetable
    with ZipFile(FEEDS / "renfe-2026-03-26-updates.zip") as archive:
        readings = [parse_snapshot(archive.read(name)).on(timetable) for name in sorted(archive.namelist())[::-10]]
    assert {report.key[1] for found in readings for report in found.reports} == {day}
    assert Reason.NO_RUN_NEAR in {entry.reason for entry in readings[0].set_aside}
