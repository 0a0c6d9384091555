"""What a plan means for people: announcements, receiving trains, the care list, and the files to hand out."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

from engine import Cancel, Scenario, reroute
from engine.dispatch.advice import station_advice, train_advice
from engine.dispatch.care import Reason, care_list
from engine.dispatch.trains import Level, receiving_trains
from engine.plan.evaluation import evaluate
from engine.plan.itineraries import describe, itineraries
from engine.plan.validity import InvalidPlan
from engine.presenting.exports import TABLES, as_csv, as_workbook
from tests.support.toy import toy, with_timetable

TRAINS = """
    Feeder: F 7:00, A 7:50
    X [20]: A 8:00, B 9:00, C 10:00
    Soon [5]: A 8:30, B 9:30, C 10:30
    Next [50]: A 9:00, C 11:00
"""


def solved(dataset, method="optimal", known_at="7:30", **cancel):
    result = reroute(dataset, Scenario(known_at=known_at, cancel=[Cancel(trip_id="X", **cancel)]), method, gap=0)
    return result.problem, result.plans[method]


@pytest.fixture(scope="module")
def spread():
    return solved(toy(TRAINS, "few [3]: X A C\nmany [8]: Feeder F A, X A C"))


def test_advice_says_how_many_take_which_train(spread):
    assert [advice.text for advice in station_advice(*spread)] == [
        "A, for C (11 passengers): 3 on Soon at 08:30, arriving 10:30, +30 min; "
        "8 on Next at 09:00, arriving 11:00, +60 min"
    ]
    assert [advice.text for advice in train_advice(*spread)] == [
        "Aboard Feeder, at A, for C (8 passengers): Next at 09:00, arriving 11:00, +60 min"
    ]


def test_advice_is_given_where_a_group_must_leave_its_plan():
    problem, plan = solved(
        toy("X: A 8:00, B 9:00, C 10:00\nT1: B 9:20, M 9:40\nT2: M 9:50, C 10:20", "g [1]: X A C"), from_stop="B"
    )
    assert [advice.text for advice in train_advice(problem, plan)] == [
        "Aboard X, at B, for C (1 passenger): T1 at 09:20, change at M to T2 at 09:50, arriving 10:20, +20 min"
    ]


def test_an_itinerary_has_the_old_and_the_new_journey(spread):
    journey, timetable = itineraries(*spread)[1], spread[0].timetable
    assert describe(timetable, journey.old) == "Feeder F 07:00 → A 07:50; X A 08:00 → C 10:00"
    assert (describe(timetable, journey.new), journey.delay_min) == ("Next A 09:00 → C 11:00", 60)


def test_newly_critical_trains_come_first_and_planned_rides_are_not_extra():
    dataset = toy(TRAINS, "g [7]: Feeder F A, X A C\nh [1]: X A B")
    problem, plan = solved(dataset, "nocap", known_at="6:00")
    (train,) = receiving_trains(problem, plan)
    assert (train.before.level, train.after.level, train.after.share) == (Level.SEATED, Level.OVERLOADED, 8 / 5)
    assert train.newly_critical
    assert train.text == "Soon: expect 8 more passengers: 8 at A (08:30)"


@pytest.mark.parametrize(
    ("others", "groups", "parameters", "reason"),
    [
        ("", "", {}, Reason.NOTHING_RUNS),
        ("T1 [5]: B 9:30, C 10:30", "full [6]: T1 B C", {}, Reason.FULL),
        ("T1 [5]: B 9:30, C 10:30", "most [4]: T1 B C", {}, Reason.TOO_LARGE),
        ("T1 [5]: B 12:30, C 13:30", "", {"max_delay_min": 120}, Reason.DELAY_LIMIT),
    ],
)
def test_a_stranded_group_is_listed_where_its_plan_ends_with_the_reason(others, groups, parameters, reason):
    dataset = toy(f"X: A 8:00, B 9:00, C 10:00\n{others}", f"g [3]: X A C\n{groups}", **parameters)
    problem, plan = solved(dataset, from_stop="B")
    (stranded,) = care_list(problem, plan).stranded
    assert (stranded.place, problem.timetable.clock(stranded.since), stranded.reason) == ("B", "09:00", reason)


@pytest.mark.parametrize(("leaves", "expected"), [("10:59", []), ("11:00", [(120, False)]), ("29:00", [(1200, True)])])
def test_long_and_overnight_waits_are_listed(leaves, expected):
    dataset = toy(f"X: A 8:00, B 9:00, C 10:00\nT1: B {leaves}, C 30:00", "g [3]: X A C")
    waits = care_list(*solved(dataset, from_stop="B")).waits
    assert [(wait.minutes, wait.overnight) for wait in waits if wait.place == "B"] == expected


def test_names_stay_text_in_csv_files_and_the_workbook():
    dataset = toy(TRAINS, "=1+1 [3]: X A C")
    names = tuple('=HYPERLINK("x")\x07' if name == "A" else name for name in dataset.timetable.stations.names)
    problem, plan = solved(with_timetable(dataset, stations=replace(dataset.timetable.stations, names=names)))
    groups = list(csv.DictReader(io.StringIO(as_csv(problem, plan, "groups").decode("utf-8-sig"))))
    assert [(row["Group"], row["From"][:3], row["Demand"]) for row in groups] == [("'=1+1", "'=H", "modelled")]
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(problem, plan)))
    assert len(book.sheetnames) == len(TABLES)
    assert [cell.value for cell in book["Groups"][2]][:2] == ["=1+1", 3]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_the_evaluation_refuses_routes_that_cannot_be_travelled(spread):
    problem, plan = spread
    swapped = plan.routes._replace(group=plan.routes.group[::-1].copy())
    with pytest.raises(InvalidPlan, match="misstates"):
        evaluate(problem, swapped, "test")
    with pytest.raises(InvalidPlan, match="overloads"):
        evaluate(problem, swapped._replace(transfers=swapped.transfers[::-1].copy()), "test")
    into_x = plan.routes.take([0])._replace(
        first_arc=plan.routes.first_arc[:1] - 6, end_arc=plan.routes.end_arc[:1] - 6
    )
    with pytest.raises(InvalidPlan, match="cancelled section"):
        evaluate(problem, into_x, "test")
