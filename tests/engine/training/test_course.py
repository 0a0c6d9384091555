"""Each shipped drill teaches its point: the obvious choice loses, and the one that its lesson names wins."""

from io import BytesIO
from itertools import compress

import pytest
from babel.messages.extract import extract

from engine.clock import parse_time
from engine.importing.drill_file import shipped_drills
from engine.methods.common import Options
from engine.plan.itineraries import itineraries
from engine.scenario.building import build_problem
from engine.training.announcing import build_offers, perform
from engine.training.briefing import offer, situation
from engine.training.bundles import build_exercise
from engine.training.decisions import Verdict
from engine.training.drill import QUESTIONS
from engine.training.scoring import WITHIN_LIMITS, mark
from engine.training.shift import Reckoning, Shift
from tests.support.trainees import fastest, largest_first, smallest_first

OBVIOUS_HABIT = {
    "halle": fastest,
    "airport": smallest_first,
    "ruhr": fastest,
    "erfurt": largest_first,
}
OBVIOUS_AND_RIGHT = {
    "conductor": ("Hold ICE 629", "Let ICE 629 depart"),
    "fulda": ("Let ICE 588 depart", "Hold ICE 588"),
    "wuerzburg": ("Let ICE 29 depart", "Hold ICE 29"),
    "one-crew-short": ("Cancel ICE 644", "Cancel IC 236"),
    "donauwoerth": ("Find a second unit", "Tell passengers at once"),
    "boeblingen": ("Relief train", "Hold RE 16608"),
}


@pytest.fixture
def exercise(solver):
    return lambda name: build_exercise(*solver(shipped_drills()[name].scenario), shipped_drills()[name].bundles)


def test_the_course_is_graded_has_every_kind_and_is_all_proven_here():
    drills = shipped_drills()
    assert set(drills) == {*OBVIOUS_HABIT, *OBVIOUS_AND_RIGHT, "hannover", "friday"}
    assert [drill.grade for drill in drills.values()] == sorted(drill.grade for drill in drills.values())
    assert {drill.kind for drill in drills.values()} == set(QUESTIONS)
    assert all(drill.hint and drill.lesson for drill in drills.values())


@pytest.mark.parametrize("name", OBVIOUS_HABIT)
def test_the_obvious_rerouting_loses_and_100_can_be_reached(exercise, name):
    built = exercise(name)
    marks = mark(built, OBVIOUS_HABIT[name](built))
    assert marks.score < 90 and marks.mistakes
    assert mark(built, marks.best_choices).score == 100


@pytest.mark.parametrize("name", OBVIOUS_AND_RIGHT)
def test_the_obvious_option_loses_to_the_one_in_the_lesson(sample, solver, name):
    drill = shipped_drills()[name]
    problem, verdict = build_problem(sample, drill.scenario), Verdict.of(drill, solver)
    labels = [offer(problem, option).label for option in drill.options]
    obvious, right = (next(n for n, text in enumerate(labels) if text.startswith(s)) for s in OBVIOUS_AND_RIGHT[name])
    assert verdict.best == right and verdict.score(right) == 100
    assert verdict.score(obvious) <= 70


def test_the_next_train_is_overloaded(exercise):
    built = exercise("halle")
    assert mark(built, fastest(built)).score < WITHIN_LIMITS
    assert situation(built.problem)[0].startswith("16:35, Halle (Saale) Hbf: ICE 998 ends here")


def test_placing_large_groups_first_is_perfect(exercise):
    built = exercise("airport")
    assert mark(built, largest_first(built)).score == 100


def test_on_the_ruhr_everyone_sits_but_the_best_plan_is_slower(exercise):
    built = exercise("ruhr")
    marks = mark(built, fastest(built))
    assert marks.plan.figures.overloaded_trains == marks.plan.figures.standing_trains == 0
    assert marks.best.routes.arrival.sum() > marks.plan.routes.arrival.sum()


def test_at_erfurt_the_fastest_way_goes_to_whoever_would_lose_most(exercise):
    built = exercise("erfurt")
    best = mark(built, fastest(built)).best_choices
    loss = [int(b.alternatives[1].arrival[0] - b.alternatives[0].arrival[0]) for b in built.bundles]
    assert best[loss.index(max(loss))] == 0 != best[0]


def test_the_train_to_spare_is_not_the_emptiest(sample):
    drill = shipped_drills()["one-crew-short"]
    booked = [build_problem(sample, option.on(drill.scenario)).affected.passengers for option in drill.options]
    assert drill.options[booked.index(min(booked))].changes.cancel[0].trip_id == "ICE644"


def test_whoever_misses_the_train_at_fulda_for_hamburg_arrives_the_next_morning(solver):
    problem, plan = solver(shipped_drills()["fulda"].scenario)
    missed = [j for j in itineraries(problem, plan) if j.old[-1].train == "ICE 588" and j.destination == "Hamburg Hbf"]
    assert missed and all(journey.arrival >= parse_time("29:00") for journey in missed)


def test_at_hannover_the_expresses_lose_and_a_regional_train_wins(sample):
    problem = build_problem(sample, shipped_drills()["hannover"].scenario)
    offers = build_offers(problem, Options(time_limit=600))
    own = perform(problem, offers, offers.own)
    assert own.judged.play_out.left_behind < offers.silence.left_behind / 4
    assert max(own.judged.list, key=lambda notice: notice.saves.cost).script.train.name.startswith("RE")
    assert all(n.saves.cost > 0 and str(n.saves) != "changes nothing" for n in own.judged.list)
    expresses = [n for n in offers.notices if n.script.train.name.startswith("ICE") and n.passengers > 400]
    assert expresses and not set(map(id, expresses)) & set(map(id, compress(offers.notices, offers.own)))
    for express in expresses:
        assert perform(problem, offers, [int(n is express) for n in offers.notices]).score(own) < 20


def test_on_friday_each_decision_is_as_its_lesson_says(sample):
    shift, taught = Shift(shipped_drills()["friday"], sample, Options(time_limit=600)), (0, 0, 1, 1, 1)
    slips = [(1, 0, 1, 1, 0), (0, 1, 1, 1, 1), (0, 0, 0, 1, 1), (0, 0, 1, 0, 1), (0, 0, 1, 1, 0)]
    assert Reckoning({way: shift.closed(way).cost for way in (*slips, taught)}).best == taught
    assert shift.closed((1,)).cost < shift.closed((0,)).cost  # the spare train is a real temptation
    assert 600 <= sum(event.seconds for event in shift.drill.events) <= 900


def test_every_text_of_the_course_reaches_the_catalogue():
    drill = shipped_drills()["friday"]
    found = extract("engine.importing.drill_file:extract_texts", BytesIO(drill.to_json().encode()))
    event = drill.events[0]
    expected = {drill.title, drill.story, drill.hint, drill.lesson, event.story, event.lesson, event.options[1].note}
    assert expected <= {message for _, message, *_ in found}
    assert drill.reworded(str.upper).substance() == drill.substance()
