"""Staying aboard reads as one ride."""

from engine import Cancel, Scenario, reroute
from engine.plan.itineraries import describe, itineraries
from tests.support.toy import call, toy, with_timetable


def read(dataset):
    result = reroute(dataset, Scenario(known_at="7:30", cancel=[Cancel(trip_id="X")]), "optimal", gap=0)
    (journey,) = itineraries(result.problem, plan := result.plans["optimal"])
    return len(plan.legs(0)), describe(result.problem.timetable, journey.new)


def test_sitting_out_a_crowded_halt_on_the_platform_is_one_ride():
    dataset = toy("X: A 8:00, C 10:00\nT [10]: A 8:10, B 9:00-9:40, C 11:00", "g [2]: X A C\nothers [10]: T A C")
    assert read(dataset) == (2, "T A 08:10 → C 11:00")


def test_running_through_is_one_ride_that_names_both_trains():
    dataset = toy("X: A 8:00, C 10:00\nT1: A 8:10, B 9:00\nT2: B 9:02, C 11:00", "g [2]: X A C")
    dataset = with_timetable(dataset, through=frozenset({(call(dataset, "T1", "B"), call(dataset, "T2", "B"))}))
    assert read(dataset) == (2, "T1 (goes on as T2) A 08:10 → C 11:00")


def test_a_change_stays_two_rides():
    dataset = toy("X: A 8:00, C 10:00\nT1: A 8:10, B 9:00\nT2: B 9:10, C 11:00", "g [2]: X A C")
    assert read(dataset) == (2, "T1 A 08:10 → B 09:00; T2 B 09:10 → C 11:00")
