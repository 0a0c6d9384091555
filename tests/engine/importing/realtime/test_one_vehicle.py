"""Reports for several trips of one vehicle: copies of a train, and trips in a row."""

import pytest

from tests.support.feeds import feed, named_feed, read
from tests.support.trains import PASSENGERS, late, removed
from tests.support.updates import outcome, problem, stop, update

COPIES = {
    "abcd=MD 310": "A 08:00, B 09:00 09:02, C 10:00 10:02, D 11:00",
    "ab=MD 310": "A 08:00, B 09:00",
    "bc=MD 310": "B 09:02, C 10:00",
}


@pytest.fixture(scope="module")
def copies(tmp_path_factory):
    return read(tmp_path_factory.mktemp("copies"), named_feed(COPIES), passengers=PASSENGERS + "g,1,abcd,A,D").dataset


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    trips = {"T1": "A 08:00, B 09:00", "T2": "B 09:10, C 10:00", "T3": "C 10:10, D 11:00"}
    files = feed(trips, blocks=dict.fromkeys(trips, "unit"))
    return read(tmp_path_factory.mktemp("block"), files, passengers=PASSENGERS + "g,1,T1,A,B\ng,1,T2,B,C").dataset


@pytest.mark.parametrize(
    ("entities", "minutes", "cancelled", "reasons"),
    [
        ([update(trip_id="bc", minutes=7)], [0, 7, 7, 7], [], []),
        ([update(trip_id="bc", kind="CANCELED")], [0] * 4, ["abcd BC"], []),
        ([update(trip_id="ab", minutes=7), update(trip_id="abcd", minutes=7)], [7] * 4, [], []),
        ([update(trip_id="ab", minutes=20), update(trip_id="abcd", minutes=7)], [20] * 4, [], ["CONTRADICTED"]),
        ([update(trip_id="ab", minutes=20, at="8:01"), update(trip_id="abcd", minutes=0)], [0] * 4, [], ["SUPERSEDED"]),
        (
            [update(trip_id="bc", kind="CANCELED"), update(trip_id="abcd", minutes=0)],
            [0] * 4,
            ["abcd BC"],
            ["CONTRADICTED"],
        ),
        (
            [update(trip_id="bc", kind="CANCELED", at="8:01"), update(trip_id="abcd", minutes=0)],
            [0] * 4,
            [],
            ["SUPERSEDED"],
        ),
    ],
)
def test_a_report_for_any_copy_reaches_the_train_and_the_later_or_worse_wins(
    copies, entities, minutes, cancelled, reasons
):
    found = problem(copies, *entities)
    assert (late(found, "abcd"), removed(found)) == (minutes, cancelled)
    assert outcome(copies, *entities)[len(entities) :] == reasons


def test_a_finished_copy_does_not_rewrite_the_past(copies):
    entities = update(trip_id="ab", minutes=10), update(trip_id="abcd", minutes=10)
    assert late(problem(copies, *entities, now="10:50"), "abcd") == [0, 10, 10, 10]
    assert outcome(copies, *entities, now="12:00") == ["ab", "abcd"]


def test_copies_take_a_new_way_once(copies):
    way = stop("B", "9:02"), stop("A", "9:20"), stop("D", "9:40"), stop("C", "10:00")
    whole = update(stop("A", "8:00"), *way, stop("D", "11:00"), trip_id="abcd", kind="REPLACEMENT")
    timetable = problem(copies, update(*way, trip_id="bc", kind="REPLACEMENT"), whole).timetable
    calls = timetable.calls(timetable.run_of("abcd"))
    assert "".join(timetable.station_name(call)[0] for call in calls) == "ABADCD"


@pytest.mark.parametrize(
    ("next_trip", "second", "third", "missed"),
    [
        ([], [22, 22], [14, 14], 0),
        ([update(stop("B", None, 20), trip_id="T2")], [20, 20], [12, 12], 0),
        ([update(stop("C", 25), trip_id="T2")], [20, 25], [17, 17], 0),
        ([update(stop("B", None, 0), trip_id="T2")], [0, 0], [0, 0], 1),
        ([update(stop("C", None, 0), trip_id="T3")], [22, 22], [0, 0], 0),
    ],
    ids=["carried", "a quick turn", "reported further on", "a spare vehicle", "a spare one later"],
)
def test_the_next_trips_own_report_beats_the_delay_of_its_vehicle(block, next_trip, second, third, missed):
    found = problem(block, update(stop("B", 30)), *next_trip, now="8:45")
    assert (late(found, "T2"), late(found, "T3"), found.affected.passengers) == (second, third, missed)
