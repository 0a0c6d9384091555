"""The explainer's figures are the engine's."""

import pytest

from dashboard.pages.training.explainer import SLIDERS, explanation, solved_example
from engine.errors import InputError

FIRST_VALUES = {name: slider[3] for name, slider in SLIDERS.items()}


@pytest.mark.parametrize(("first", "greedy"), [("friends", 40_306), ("family", 1152)])
def test_greedy_depends_on_who_is_served_first(first, greedy):
    plans = solved_example(FIRST_VALUES, first).plans
    assert (plans["greedy"].figures.objective, plans["optimal"].figures.objective) == (greedy, 1152)


def test_a_train_that_is_too_full_already_keeps_its_passengers_and_takes_no_more():
    result = solved_example({"seats": 5, "family": 8, "friends": 8, "others": 12}, "family")
    shown = repr(explanation(result))
    assert "'IC 2: 12 aboard'" in shown
    assert "IC 2: 28 aboard, 16 over the limit" in shown


@pytest.mark.parametrize("seats", [10**9, None, "10"])
def test_values_beyond_the_sliders_are_refused(seats):
    with pytest.raises(InputError, match="from 5 to 15"):
        solved_example(FIRST_VALUES | {"seats": seats}, "family")
