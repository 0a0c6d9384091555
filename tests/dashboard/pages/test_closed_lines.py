"""A closure's choices in the measures view and in the terminal."""

import json

import pytest
from plotly.io.json import to_json_plotly

from dashboard.pages.desk import case as case_module
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.holds import holds_view
from dashboard.pages.desk.trials import trial_outcome
from engine.network.example import worked_example
from tests.support.command import turnout
from tests.support.desk import write_small_railway

EXAMPLE = worked_example()
CLOSED = json.dumps({"known_at": "7:30", "close": [{"from_stop": "A", "to_stop": "B", "start": "8:00", "end": "8:10"}]})


@pytest.fixture(autouse=True)
def on_the_example(monkeypatch):
    monkeypatch.setattr(case_module, "get_dataset", lambda _: EXAMPLE)


def outcome(**question):
    return to_json_plotly(trial_outcome(None, {"scenario": CLOSED, "closure": 0, "diversion_min": 30} | question))


def test_the_trains_that_are_hit_are_listed():
    _, cards = holds_view(Case.on(EXAMPLE, CLOSED), {"scenario": CLOSED, "methods": ["optimal"]})
    assert "is closed to 1 train" in to_json_plotly(cards)
    assert "with 7 passengers" in to_json_plotly(cards)


def test_the_recommendation_follows_the_minutes_of_the_diversion():
    assert "Let the trains wait until the line opens." in outcome()
    assert "Divert the trains." in outcome(diversion_min=5)
    assert "greater than or equal to 0" in outcome(diversion_min=-5)


def test_one_train_is_compared_unless_it_is_not_hit():
    assert "wait at" in outcome(run=0)
    assert "does not hit this train" in outcome(run=1)


def test_decide_compares_a_closure_for_all_trains_and_for_each(capsys, tmp_path):
    railway = write_small_railway(tmp_path / "railway")
    (file := tmp_path / "closed.json").write_text(CLOSED)
    (closure,) = json.loads(turnout(capsys, "decide", railway, "--scenario", file, "--each-train", "--json").out)[
        "closures"
    ]
    assert (closure["recommended"], closure["choices"]["wait"]["close"]["handling"]) == ("wait", "wait")
    assert [(train["train"], train["recommended"]) for train in closure["trains"]] == [("ICE 571", "wait")]
    assert (
        "Wait, at worst: 7 passengers arrive 10 min late." in turnout(capsys, "decide", railway, "--scenario", file).out
    )
