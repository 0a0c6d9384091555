"""Alerts of no service."""

import pytest

from tests.support.toy import toy
from tests.support.trains import late, removed
from tests.support.updates import outcome, posix, problem, state, update

DATASET = toy("T1: A 8:00, B 9:00, C 10:00\nT2: A 9:00, B 10:00", "g [2]: T1 A B\nh [3]: T1 A C")
T1 = {"trip": {"trip_id": "T1"}}


def alert(*entities, effect="NO_SERVICE", **periods):
    periods = {name: [{"start": posix(start), "end": posix(end)}] for name, (start, end) in periods.items()}
    title = {"translation": [{"text": "Zugausfall", "language": "de"}, {"text": "No trains", "language": "en"}]}
    return {"alert": {"informed_entity": entities, "effect": effect, "header_text": title} | periods}


@pytest.mark.parametrize(
    ("fields", "applies"),
    [
        ({}, True),
        ({"active_period": ("7:00", "7:45")}, True),
        ({"active_period": ("8:00", "10:00")}, True),
        ({"active_period": ("5:00", "6:00")}, False),
        ({"active_period": ("12:00", "14:00")}, False),
        ({"active_period": ("7:00", "20:00"), "impact_period": ("12:00", "14:00")}, False),
        ({"effect": "DETOUR"}, False),
    ],
)
def test_an_alert_cancels_the_train_that_it_names_while_it_holds(fields, applies):
    found = problem(DATASET, update(minutes=0), alert(T1, **fields), now="7:30")
    assert removed(found) == ["T1 AB", "T1 BC"] * applies


def test_an_alert_for_a_trains_stop_skips_it_and_keeps_the_delay():
    found = problem(DATASET, update(minutes=5), alert(T1 | {"stop_id": "B"}), now="7:30")
    assert (found.affected.passengers, removed(found), late(found, "T1")) == (2, [], [5, 5, 5])


def test_other_alerts_are_reported():
    route = DATASET.timetable.trips.route_ids[0]
    live = state(DATASET, alert({"stop_id": "B"}), alert({"route_id": route}))
    assert not live.scenario.observed
    assert live.report()[1].endswith('(2): "No trains" for B; "No trains" for the line of T1')
    assert outcome(DATASET, alert({"trip": {"trip_id": "T9"}}, T1 | {"stop_id": "Z"})) == [
        "UNKNOWN_TRAIN",
        "UNKNOWN_STOP",
    ]
    assert outcome(DATASET, alert({"stop_id": "B"}, active_period=("5:00", "6:00"))) == []
