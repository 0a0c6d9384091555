"""Every kind of action is complete. A new kind adds a line to EXAMPLES."""

import pkgutil
from dataclasses import fields

import pytest

import engine
from engine.dispatch.shift.closing import close_step
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.scenario import actions, forms
from engine.scenario.actions import ACTION_LISTS, Scenario
from engine.scenario.actions.base import RunAction
from engine.scenario.building import build_problem
from tests.support.outside import ROOT
from tests.support.toy import toy

PLACES = {"A": (50.0, 9.0), "B": (50.2, 9.0), "M": (50.3, 9.0), "C": (50.4, 9.0)}
TRAINS = "T1 [10]: A 8:00, B 8:30-8:32, C 9:00\nT2: M 8:00, C 8:30"

# By list: an action that changes something on that railway, and its words.
EXAMPLES = {
    "observed": ({"trip_id": "T1", "skipped": [1]}, "Live state of T1"),
    "cancel": ({"trip_id": "T1", "to_stop": "B"}, "T1 cancelled from A to B"),
    "delay": ({"trip_id": "T1", "from_stop": "B", "minutes": 2.5}, "T1 leaves B 2.5 min later"),
    "skip": ({"trip_id": "T1", "stop": "B"}, "T1 does not call at B"),
    "close": (
        {"from_stop": "A", "to_stop": "B", "start": "8:00", "end": "9:00"},
        "Line closed between A and B, 08:00 to 09:00",
    ),
    "extra_seats": ({"trip_id": "T1", "from_stop": "B", "seats": -1}, "1 fewer seat on T1 from B"),
    "extra_stop": ({"trip_id": "T1", "stop": "M"}, "T1 also calls at M"),
    "relief": ({"trip_id": "T1", "minutes": 5}, "Relief train with 400 seats in the path of T1, 5 min behind"),
    "extra_train": (
        {"name": "Bus", "seats": 50, "calls": [{"stop": "A", "departure": "8:05"}, {"stop": "C", "arrival": "9:30"}]},
        "Bus with 50 seats, A 08:05 → C 09:30",
    ),
    "extra_bus": (
        {"name": "Bus", "calls": [{"stop": "A", "departure": "8:05"}, {"stop": "C", "arrival": "9:30"}]},
        "Bus with 50 seats, A 08:05 → C 09:30",
    ),
    "shuttle": (
        {"from_stop": "A", "to_stop": "B", "start": "8:00", "end": "10:00"},
        "Bus shuttle A ↔ B, 08:00 to 10:00, every 30 min, with 4 buses in all",
    ),
    "reported_load": ({"trip_id": "T1", "passengers": 9}, "T1 leaves A with 9 passengers"),
    "restore": ({"trip_id": "T1", "from_stop": "B"}, "T1 from B runs after all"),
    "lift": ({"from_stop": "B", "to_stop": "A"}, "Line open again between B and A"),
}
UNDOES = {"restore": "cancel", "lift": "close"}
each_kind = pytest.mark.parametrize("kind", ACTION_LISTS, ids=ACTION_LISTS.get)


def state(problem):
    timetable = problem.timetable
    times = timetable.arrival, timetable.departure, timetable.can_board, timetable.can_alight
    return [column.tolist() for column in (*times, problem.cancelled, problem.seats, problem.planned_load)]


def test_every_module_is_registered_and_has_an_example():
    modules = {f"{actions.__name__}.{module.name}" for module in pkgutil.iter_modules(actions.__path__)}
    assert modules - {RunAction.__module__} == {kind.__module__ for kind in ACTION_LISTS}
    assert set(EXAMPLES) == set(ACTION_LISTS.values())


@each_kind
def test_a_kind_is_read_takes_effect_is_worded_and_is_written_back(kind):
    dataset, (example, sentence) = toy(TRAINS, places=PLACES), EXAMPLES[ACTION_LISTS[kind]]
    before = Scenario()
    if undone := UNDOES.get(ACTION_LISTS[kind]):
        step = {undone: [{"trip_id": "T1"} if undone == "cancel" else EXAMPLES[undone][0]]}
        before = close_step(build_problem(dataset, Scenario.parse(step, "The step")), "none")
    problem = build_problem(dataset, before.adding(kind.parse(example, "The example")))
    assert state(problem) != state(build_problem(dataset, before))
    words = problem.scenario.actions()[0].words(problem.scheduled)
    assert words.sentence == sentence
    assert words.subject in sentence
    again = build_problem(dataset, parse_scenario(format_scenario(problem.scenario)))
    assert (again.scenario, state(again)) == (problem.scenario, state(problem))
    assert getattr(engine, kind.__name__) is kind


@each_kind
def test_a_kind_has_an_icon_and_a_form_that_asks_for_all_it_needs(kind):
    assert (ROOT / "assets" / "icons" / f"{kind.icon}.svg").exists()
    if kind.form is None:
        assert ACTION_LISTS[kind] in ("cancel", "observed", *UNDOES)
        return
    asked = {one.name for one in kind.form.inputs} | ({"trip_id"} if issubclass(kind, RunAction) else set())
    asked |= {"departure" for one in kind.form.inputs if isinstance(one, forms.Stop | forms.Departure | forms.FromTo)}
    assert {name for name, field in kind.model_fields.items() if field.is_required()} <= asked <= set(kind.model_fields)


@pytest.mark.parametrize("input_kind", forms.Input.__subclasses__())
def test_the_browser_builds_every_kind_of_input(input_kind):
    script = (ROOT / "assets" / "js" / "desk" / "action_forms.js").read_text("utf-8")
    heads = [
        line for line in script.splitlines() if line.strip().removeprefix("async ").startswith(input_kind.__name__)
    ]
    own = [field.name for field in fields(input_kind) if field.name not in ("name", "label")]
    assert any(all(name in head for name in own) for head in heads)
