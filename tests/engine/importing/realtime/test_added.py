"""Trains that a feed adds, or sends another way."""

import pytest

from engine import Cancel, Delay, ExtraStop, Scenario, reroute
from engine.scenario.building import build_problem
from tests.support.feeds import seats, times
from tests.support.toy import journeys, toy
from tests.support.trains import removed
from tests.support.updates import outcome, problem, state, stop, update

DATASET = toy(
    "T1 [50]: A 8:00, B 9:00-9:02, C 10:00\nT2 [80]: A 11:00, B 12:00, C 13:00\n"
    "T3 [9]: X 14:00, Y 15:00, C 16:00, M 17:00",
    "far [4]: T1 A C\nnear [3]: T1 A B",
    places={"A": (50, 9), "B": (51, 9), "M": (51.5, 9), "C": (52, 9), "X": (51, 11), "Y": (51, 12)},
)
OWN_WAY = stop("A", "8:10"), stop("B", "9:10", "9:12"), stop("C", "10:10")
COPY = {"trip_id": "X1", "start_date": "20260310", "start_time": "08:10:00"}


def routes(live):
    return journeys(reroute(DATASET, live.scenario, ["greedy"]), "greedy")


def served(found, trip):
    timetable = found.timetable
    stops = zip(timetable.calls(timetable.run_of(trip)), times(timetable, trip), strict=True)
    open_stops = [(call, at) for call, at in stops if timetable.can_board[call] or timetable.can_alight[call]]
    return ", ".join(f"{timetable.station_name(call)} {arrival}" for call, (arrival, _) in open_stops)


@pytest.mark.parametrize(
    ("added", "trip"),
    [
        (update(*OWN_WAY, trip_id="X1", kind="NEW"), "X1"),
        (update(*OWN_WAY, trip_id="X1", kind="ADDED"), "X1"),
        (update(*OWN_WAY, kind="NEW"), "T1+08:10"),
        (update(kind="DUPLICATED", properties=COPY), "X1"),
        (update(stop("A", None, 5), kind="DUPLICATED", properties=COPY | {"start_time": "08:05:00"}), "X1"),
        (update(kind="ADDED", start_time="08:10:00"), "T1+08:10:00"),
    ],
)
def test_an_added_train_takes_the_passengers_of_a_cancelled_one(added, trip):
    live = state(DATASET, update(kind="CANCELED"), added, now="7:30")
    found = build_problem(DATASET, Scenario.parse(live.scenario.to_dict(), "The state"))
    assert routes(live) == {"far": f"{trip} A C", "near": f"{trip} A B"}
    assert (served(found, trip), seats(found, trip)) == ("A 08:10, B 09:10, C 10:10", [50, 50])
    assert found.capacities.assumed[found.capacities.source[-1]]


def test_a_what_if_can_name_an_added_train():
    live = state(DATASET, update(*OWN_WAY, trip_id="X1", kind="NEW", properties={"trip_short_name": "Extra 7"}))
    stacked = live.under(Scenario(cancel=[Cancel(trip_id="Extra 7", from_stop="B")]))
    assert removed(build_problem(DATASET, stacked)) == ["X1 BC"]


@pytest.mark.parametrize(
    ("stops", "expected"),
    [
        ([stop("A", "8:10"), stop("nowhere", "9:00"), stop("C", "10:00")], ["X1", "UNKNOWN_STOP"]),
        ([stop("A", "8:10"), stop("B", 5)], ["INCOMPLETE"]),
        ([stop("A", "8:10"), stop("B", "8:00")], ["INCOMPLETE"]),
    ],
)
def test_an_added_train_needs_stops_and_times(stops, expected):
    assert outcome(DATASET, update(*stops, trip_id="X1", kind="NEW")) == expected


def replaced(way):
    return update(*(stop(*call.split()) for call in way.split(", ")), kind="REPLACEMENT")


@pytest.mark.parametrize(
    ("way", "affected"),
    [
        ("A 08:00, X 09:10, C 10:15", 3),
        ("A 08:00, X 08:20, Y 10:30, B 11:00, C 12:00", 0),
        ("A 08:00, B 09:00, X 09:30", 4),
        ("X 07:40, A 08:00, B 09:00, C 10:00, Y 11:00", 0),
        ("X 08:30, B 09:05, C 10:05", 7),
        ("A 08:00, B 09:00", 4),
    ],
    ids=["round a stop", "a detour", "another end", "longer", "another start", "shorter"],
)
def test_a_replacement_runs_as_its_stops_say(way, affected):
    found = build_problem(
        DATASET, state(DATASET, replaced(way), now="7:30").under(Scenario(parameters={"replan_after_min": None}))
    )
    assert (served(found, "T1"), found.affected.passengers) == (way, affected)
    assert set(seats(found, "T1")) == {50}
    assert (found.planned_load == found.passengers.load(found.scheduled)).all()
    assert served(found, "T2") == "A 11:00, B 12:00, C 13:00"


def test_those_aboard_a_replaced_train_stay_aboard():
    found = problem(DATASET, replaced("A 08:00, X 09:10, C 10:15"), now="8:30")
    assert (found.affected.passengers, found.timetable.station_name(found.affected.aboard[0])) == (3, "X")
    assert found.bystanders.late.tolist() == [900]


def test_what_ifs_stack_on_a_replacement():
    what_if = Scenario(
        delay=[Delay(trip_id="T1", from_stop="X", minutes=5)], extra_stop=[ExtraStop(trip_id="T1", stop="M", minutes=0)]
    )
    live = state(DATASET, replaced("A 08:00, X 08:30, B 09:00, C 10:00"), now="7:30")
    assert served(build_problem(DATASET, live.under(what_if)), "T1") == "A 08:00, X 08:30, B 09:05, M 09:36, C 10:05"
