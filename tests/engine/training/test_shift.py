"""The shift drill, on a line small enough to check by hand."""

import json

import pytest

from engine.errors import InputError
from engine.importing.drill_file import parse_drill
from engine.training.shift import Reckoning, Shift
from tests.support.toy import toy


def event(time, train, **more):
    relief = {"uses": "spare", "changes": {"relief": [{"trip_id": train, "minutes": 10}]}}
    return {"scenario": {"known_at": time, "cancel": [{"trip_id": train}]}, "options": [{}, relief]} | more


EVENTS = [event("07:30", "T1"), event("08:15", "T2")]
FILE = {"kind": "shift", "title": "Two failures", "scenario": {"parameters": {"compliance": 1}}, "events": EVENTS}


@pytest.fixture(scope="module")
def shift():
    trains = "T1 [99]: A 8:00, B 9:00\nT2 [99]: A 8:30, B 9:30\nT3 [99]: A 10:30, B 11:30"
    return Shift(parse_drill(json.dumps(FILE)), toy(trains, "early [2]: T1 A B\nlate [5]: T2 A B"))


def test_earlier_choices_decide_who_is_hit_and_what_is_left(shift):
    reckoning = Reckoning.of(shift)
    assert reckoning.costs == {(0, 0): 2 * 150 + 5 * 120, (0, 1): 2 * 40 + 5 * 10, (1, 0): 2 * 10 + 5 * 120}
    assert [shift.closed(way).figures.hit_again for way in ((0, 0), (1, 0))] == [2, 0]
    assert [reckoning.score(way) for way in reckoning.costs] == [0, 100, 36]
    assert [reckoning.thrown_away(way) for way in ((1,), (1, 0), (1, 1), (0,), (0, 0))] == [490, 0, None, 0, 770]


@pytest.mark.parametrize("choices", [None, [0], [0, 0, 0], [0, 2], [1, 1], [0, "1"]])
def test_answers_that_do_not_fit_are_refused(shift, choices):
    with pytest.raises(InputError, match="Start the drill again"):
        shift.checked(choices)


def test_a_shift_under_way_has_an_event_left(shift):
    assert shift.checked([1], complete=False) == (1,)
    with pytest.raises(InputError):
        shift.checked([0, 0], complete=False)


def test_it_is_written_as_format_2_and_read_back(shift):
    assert json.loads(text := shift.drill.to_json())["format"] == 2
    assert parse_drill(text) == shift.drill


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"events": EVENTS[:1]}, "two or more events"),
        ({"events": EVENTS[::-1]}, "out of order"),
        ({"events": EVENTS[:1] * 7}, "over 64 ways"),
        ({"events": [EVENTS[0], event("08:15", "T2", scenario={})]}, "Give known_at"),
        ({"events": [EVENTS[0], event("08:15", "T2", options=[{"uses": "spare"}, {}])]}, "always be possible"),
        ({"kind": "reroute"}, "only a shift"),
    ],
)
def test_faulty_shifts_say_what_is_wrong(change, message):
    with pytest.raises(InputError, match=message):
        parse_drill(json.dumps(FILE | change))
