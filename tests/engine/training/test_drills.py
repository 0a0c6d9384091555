"""Scores, the format and the generator."""

import json
from itertools import product

import pytest

from engine.errors import InputError
from engine.importing.drill_file import parse_drill, shipped_drills
from engine.methods.common import Options
from engine.methods.solving import solver_for
from engine.network.example import worked_example
from engine.scenario.actions import Cancel, Scenario
from engine.training.announcing import build_offers
from engine.training.bundles import build_exercise
from engine.training.decisions import Verdict
from engine.training.feedback import better_choices, overloads
from engine.training.generator import MAKERS, from_scenario, generate
from engine.training.scoring import WITHIN_LIMITS, mark

VERSION_1 = """{"format": 1, "kind": "cancel", "title": "Two trains", "grade": 1, "hint": "Count.",
 "scenario": {"format": 1, "known_at": "07:30"},
 "options": [{"changes": {"cancel": [{"trip_id": "T1"}]}},
             {"label": "T3", "changes": {"cancel": [{"trip_id": "T3"}]}}]}"""
T1 = Scenario(known_at="07:30", cancel=(Cancel(trip_id="T1"),))


def every_marking(exercise):
    return [mark(exercise, list(c)) for c in product(*(range(len(b.alternatives)) for b in exercise.bundles))]


@pytest.mark.parametrize("name", ["airport", "halle"])
def test_no_combination_beats_the_best_and_overloading_never_pays(solver, name):
    drill = shipped_drills()[name]
    marked = every_marking(build_exercise(*solver(drill.scenario), drill.bundles))
    valid = [m for m in marked if not m.plan.figures.overloaded_trains]
    overloading = [m for m in marked if m.plan.figures.overloaded_trains]
    lowest = min(m.plan.figures.objective for m in valid)
    assert all(m.best.figures.objective == pytest.approx(lowest) for m in marked)
    assert all((m.score == 100) == (m.plan.figures.objective < lowest + 1e-3) == (not m.mistakes) for m in valid)
    assert max(m.score for m in overloading) < WITHIN_LIMITS <= min(m.score for m in valid)
    by_cost = [m.score for m in sorted(valid, key=lambda m: m.plan.figures.objective)]
    assert by_cost == sorted(by_cost, reverse=True) and by_cost[0] == 100


def test_the_worked_example_by_hand():
    exercise = build_exercise(*solver_for(worked_example())(T1), 6)
    assert [bundle.size for bundle in exercise.bundles] == [3]  # the family has only one way
    marks = mark(exercise, [0])
    assert (marks.score, marks.best.figures.objective) == (0, 1152)
    assert overloads(exercise, [0]) == ["IC 2 would carry 14 from Aheim, 2 over its hard limit of 12."]
    assert better_choices(exercise, marks) == [
        ("3 passengers, Aheim → Bestadt", "IC 2 has no room for everyone you sent.", "Better: IC 3, arriving 10:00.")
    ]


def test_100_can_be_reached_where_no_train_has_room():
    exercise = build_exercise(*solver_for(worked_example(seats=5, friends=8, others=3))(T1), 6)
    assert [m.score for m in every_marking(exercise)] == [0, 0, 100]
    assert not exercise.bundles[0].alternatives[-1].total


@pytest.mark.parametrize("choices", [None, [], [0, 0], [2], [-1], [True], ["0"], [0.0]])
def test_answers_that_do_not_fit_are_refused(choices):
    with pytest.raises(InputError, match="Start the drill again"):
        build_exercise(*solver_for(worked_example())(T1), 6).checked(choices)


def test_a_version_1_drill_opens_and_is_written_back():
    drill = parse_drill(VERSION_1)
    verdict = Verdict.of(drill, solver_for(worked_example()))
    assert [verdict.score(0), verdict.score(1)] == [0, 100]
    assert parse_drill(drill.to_json()) == drill


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 3}, "newer Turnout"),
        ({"options": []}, "two to four options"),
        ({"kind": "reroute"}, "Remove the options"),
        ({"bundles": 7}, "bundles"),
        ({"title": "x" * 121}, "title"),
        ({"story": "x" * 2_000_000}, "larger than 1 MB"),
    ],
)
def test_faulty_drills_say_what_is_wrong(change, message):
    with pytest.raises(InputError, match=message):
        parse_drill(json.dumps(json.loads(VERSION_1) | change))


@pytest.mark.parametrize("kind", MAKERS)
def test_a_seed_always_gives_the_same_playable_drill(sample, solver, kind):
    drill = generate(sample, kind, 5, solver)
    assert drill.kind == kind and parse_drill(drill.to_json()) == drill == generate(sample, kind, 5, solver)
    if kind == "reroute":
        exercise = build_exercise(*solver(drill.scenario), drill.bundles)
        assert mark(exercise, [0] * len(exercise.bundles)).score < 100
    elif kind == "announce":
        assert any(build_offers(solver(drill.scenario)[0], Options()).own)
    else:
        assert len({outcome.cost for outcome in Verdict.of(drill, solver).outcomes}) > 1


def test_a_tiny_dataset_gives_a_drill_or_says_that_it_has_none():
    dataset = worked_example()
    assert len(generate(dataset, "cancel", 0, solver_for(dataset)).options) == 3
    with pytest.raises(InputError, match="Try another number or kind"):
        generate(dataset, "wait", 0, solver_for(dataset))


def test_a_scenario_becomes_the_kind_of_drill_that_suits_it(solver):
    for name in ("halle", "fulda"):
        drill = shipped_drills()[name]
        assert from_scenario(solver(drill.scenario)[0]).kind == drill.kind
