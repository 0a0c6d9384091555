"""What to do at a closed line, on cases that can be checked by hand. Crowding costs nothing here."""

import pytest

from engine import Closure, Scenario
from engine.dispatch.closure_choices import compare, hit_trains
from engine.dispatch.suggestions import suggest
from engine.methods.solving import solver_for
from tests.support.toy import toy

PLACES = {"A": (50.0, 9.0), "M": (50.1, 9.0), "B": (50.15, 9.0)}
TRAINS = "Early: A 8:00, M 8:20, B 8:30\nLate: A 8:50, M 9:10, B 9:20\nAfter: A 11:00, M 11:20, B 11:30"


def closed(groups, known_at="7:00", end="9:00", trains=TRAINS):
    solver = solver_for(toy(trains, groups, places=PLACES, crowding=()), gap=0)
    problem, _ = solver(Scenario(known_at=known_at, close=[Closure(from_stop="A", to_stop="B", start="8:00", end=end)]))
    return problem, solver


def costs(found):
    return {choice.handling: choice.outcome.cost for choice in found.choices}


def test_the_three_ways_stand_side_by_side_and_the_cheapest_is_recommended():
    problem, solver = closed("e [10]: Early A B\nl [4]: Late A B")
    assert [(train.train, train.passengers) for train in hit_trains(problem, 0)] == [("Early", 10), ("Late", 4)]
    found = compare(problem, 0, solver)
    assert costs(found) == {"turn_short": 10 * 180 + 4 * 130, "wait": 10 * 60 + 4 * 10, "divert": 14 * 30}
    assert found.sentence == "Divert the trains. Against waiting: 220 minutes saved."
    assert [choice.is_current for choice in found.choices] == [True, False, False]
    assert compare(problem, 0, solver, diversion_min=60).best.handling == "wait"


def test_one_train_is_compared_while_the_others_stay_as_they_are():
    problem, solver = closed("e [10]: Early A B\nl [4]: Late A B")
    problem, _ = solver(compare(problem, 0, solver).best.outcome.scenario)
    found = compare(problem, 0, solver, hit_trains(problem, 0)[1])
    assert costs(found) == {"turn_short": 300 + 4 * 130, "wait": 300 + 4 * 10, "divert": 300 + 4 * 30}
    assert found.sentence.startswith("Let Late wait at A.")
    mixed, _ = solver(found.best.outcome.scenario)
    assert [train.handling for train in hit_trains(mixed, 0)] == ["divert", "wait"]
    assert compare(mixed, 0, solver).sentence == "Keep the present mix. Against diverting: 80 minutes saved."


def test_a_train_that_is_about_to_leave_is_not_diverted():
    problem, solver = closed("e [10]: Early A B", known_at="7:55")
    early, _ = hit_trains(problem, 0)
    assert "divert" not in costs(compare(problem, 0, solver, early))
    diverted, _ = solver(compare(problem, 0, solver).choices[-1].outcome.scenario)
    assert [train.handling for train in hit_trains(diverted, 0)] == ["turn_short", "divert"]


@pytest.mark.parametrize(
    ("groups", "sentence"),
    [
        (1, "A shuttle of 2 buses does not pay off."),
        (10, "2 buses pay off; 4 did no better."),
        (40, "6 buses pay off; 12 would save only 3,000 minutes more."),
    ],
)
def test_suggestions_say_how_many_buses_pay_off(groups, sentence):
    people = "\n".join(f"g{n} [5]: Early A B" for n in range(groups))
    problem, solver = closed(people, end="10:00", trains="Early: A 8:00, B 8:30\nAfter: A 12:00, B 12:30")
    found = suggest(problem.scenario, solver, seconds=600)
    assert found.buses.text == sentence
    assert [(s.note, s.order_by) for s in found.best] == [(sentence, 7.25 * 3600)] * (groups > 1)
