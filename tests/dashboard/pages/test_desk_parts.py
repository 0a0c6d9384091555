"""What the desk's callbacks compute, without a browser."""

import json
from dataclasses import replace
from datetime import date
from urllib.parse import parse_qs, urlsplit

import pytest
from plotly.io.json import to_json_plotly

from dashboard.pages.desk import case as case_module
from dashboard.pages.desk import detail_rows
from dashboard.pages.desk.address import desk_link
from dashboard.pages.desk.answer import QUICK_METHODS, answer
from dashboard.pages.desk.case import Case, read_scenario_text
from dashboard.pages.desk.config import wall_clock
from dashboard.pages.desk.details import TABS, details_view
from dashboard.pages.desk.lateness import late_sentence, rerouted_figures
from dashboard.pages.desk.network_data import network_data
from dashboard.pages.desk.overlay import overlay_data
from dashboard.pages.desk.questions import stations_passed
from dashboard.pages.desk.setting_fields import FIELDS
from dashboard.pages.desk.settings_drawer import changed_parameters
from dashboard.pages.desk.train_view import train_view
from engine.errors import InputError
from engine.network.example import worked_example
from engine.network.load_sources import LoadSources
from engine.parameters import Parameters
from engine.scenario.actions import Scenario
from tests.support.toy import toy

EXAMPLE = worked_example()
CANCEL_T1 = {"known_at": "07:30", "cancel": [{"trip_id": "T1"}]}
ALL_METHODS = ("nocap", "greedy", "optimal")


@pytest.fixture(autouse=True)
def on_the_example(monkeypatch):
    monkeypatch.setattr(case_module, "get_dataset", lambda _: EXAMPLE)


def test_a_link_carries_any_scenario_and_any_name():
    scenario = Scenario(known_at="25:10", delay=[{"trip_id": "a&b=#ü +", "minutes": 5}], parameters={"hard_limit": 1})
    address = urlsplit(desk_link("mine", scenario, train="a&b=#ü +", tab=None))
    assert parse_qs(address.query) == {"dataset": ["mine"], "v": ["1"], "train": ["a&b=#ü +"]}
    assert read_scenario_text(parse_qs(address.fragment)["scenario"][0]) == scenario


def test_an_answer_names_its_scenario_and_says_whether_more_will_come():
    text = json.dumps(CANCEL_T1)
    quick, final = answer(None, text, QUICK_METHODS), answer(None, text, ALL_METHODS)
    assert (quick["scenario"], quick["final"], quick["recommended"]) == (text, False, "greedy")
    assert (final["final"], final["recommended"], final["known_at"]) == (True, "optimal", 27_000)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ("[1, 2]", "holds no scenario"),
        ('{"format": 3}', "newer Turnout"),
        ('{"cancel": [{"trip": "T1"}]}', "trip_id: is missing"),
        ('{"date": "2020-01-01"}', "is for 2020-01-01"),
        ('{"parameters": {"hard_limit": "high", "speed": 1}}', "speed: unknown name"),
    ],
)
def test_a_faulty_scenario_is_explained(scenario, words):
    found = answer(None, scenario, QUICK_METHODS)
    assert (found["failed"], found["final"]) == (True, True)
    assert words in to_json_plotly(found["result"])


def test_other_actions_are_listed_in_words_and_can_be_removed_if_they_do_not_fit():
    delays = [{"trip_id": "IC 2", "from_stop": "Bestadt", "minutes": 12}, {"trip_id": "T9", "minutes": 1}]
    listed = to_json_plotly(answer(None, json.dumps({"delay": delays}), QUICK_METHODS)["actions"])
    assert "12 min" in listed
    assert "Remove T9" in listed


def test_an_unexpected_fault_is_logged_and_announced(monkeypatch, caplog):
    monkeypatch.setattr(case_module, "cached_plan", lambda *_: 1 / 0)
    found = answer(None, json.dumps(CANCEL_T1), QUICK_METHODS)
    assert found["failed"]
    assert "fault of its own" in to_json_plotly(found["result"])
    assert "ZeroDivisionError" in caplog.text


def test_a_cancellation_that_comes_too_late_says_so():
    found = answer(None, json.dumps(CANCEL_T1 | {"known_at": "11:00"}), QUICK_METHODS)
    assert "Make it known earlier" in to_json_plotly(found["actions"])
    assert "Nothing changes" in to_json_plotly(found["result"])


def test_the_overlay_holds_the_runs_that_a_plan_changes():
    case = Case(EXAMPLE, Scenario(**CANCEL_T1))
    overlay = overlay_data(case.problem, case.plan("optimal"))
    loads = {run["key"]: (run["planned"], run["load"], run.get("cancelled")) for run in overlay["runs"]}
    assert loads == {"T1": ([7, 4], [0, 0], [0, 1]), "T2": ([7, 7], [11, 11], None), "T3": ([0], [3], None)}
    assert (overlay["cancelled"], overlay["overloaded"], overlay["stranded"]) == ([[0, 1], [1, 2]], [], [])


def test_the_heading_says_how_well_the_load_is_known():
    dataset = replace(EXAMPLE, load_sources=LoadSources(passengers=14, counted=["T1"], estimated={"T2": 0.27}))
    reported = {"scenario": json.dumps({"reported_load": [{"trip_id": "IC 2", "passengers": 9}]})}
    views = [(dataset, "T1", {}), (dataset, "T2", {}), (dataset, "T3", {}), (dataset, "T2", reported)]
    tags = [train_view(*view)[1][1].children for view in [*views, (replace(EXAMPLE, demand="booked"), "T1", {})]]
    assert tags == ["counted", "estimated ±27%", "modelled", "reported today", "booked"]


def test_times_and_seats_come_from_the_scenario():
    scenario = {"delay": [{"trip_id": "T3", "minutes": 10}], "extra_seats": [{"trip_id": "T3", "seats": 5}]}
    (run,) = overlay_data(Case(EXAMPLE, Scenario(**scenario)).problem, None)["runs"]
    assert (run["key"], run["departure"][0], run["seats"]) == ("T3", 9 * 3600 + 600, [15])
    chart, _, found = train_view(EXAMPLE, "IC 3", {"scenario": json.dumps(scenario)})
    assert (found["run"]["key"], chart["data"][1]["y"][0]) == ("T3", 15)


@pytest.mark.parametrize("tab", TABS)
def test_every_tab_shows_a_plan_with_an_extra_train(tab):
    case = Case(EXAMPLE, Scenario(**CANCEL_T1, relief=[{"trip_id": "T1", "minutes": 5}]))
    shown = {"scenario": "", "tab": tab, "method": "optimal", "methods": ALL_METHODS}
    expected = {
        "briefing": "Nothing to announce",
        "care": "Nothing to order",
        "waiting": "Nobody needs a taxi",
        "connections": "No train needs to wait",
        "suggestions": "crews and track are not checked",
        "late": "Nobody else is late",
    }.get(tab, "08:05")
    assert expected in to_json_plotly(details_view(case, shown))


def test_an_extra_stop_changes_only_its_own_train_on_the_map():
    places = {"A": (48, 9), "B": (49, 9), "C": (50, 9), "Far": (49, 14)}
    dataset = toy("fast: A 8:00, C 9:00\nslow: A 8:10, B 9:00, C 10:00, Far 12:00", places=places)
    before = Case(dataset, Scenario(known_at="7:00")).problem
    assert stations_passed(before, "fast") == [{"station": 1, "time": 8 * 3600 + 1800, "km": 0}]
    assert stations_passed(Case(dataset, Scenario(known_at="8:31")).problem, "fast") == []
    after = Case(dataset, Scenario(extra_stop=[{"trip_id": "fast", "stop": "B"}])).problem
    (run,) = overlay_data(after, None)["runs"]
    assert (run["key"], run["stations"], run["late_in"]) == ("fast", [0, 1, 2], [0, 0, 180])


def test_the_lateness_of_others_is_not_charged_to_the_rerouted():
    trains = "feeder: A 8:00, B 9:00\nonward: B 9:10, C 10:00\nnext: B 9:40, C 10:30"
    dataset = toy(trains, "changing [2]: feeder A B, onward B C\nothers [50]: feeder A B")
    case = Case(dataset, Scenario(delay=[{"trip_id": "feeder", "minutes": 10}]))
    assert rerouted_figures(case.problem, case.plan("optimal")).added_minutes == 2 * 30
    assert late_sentence(case.problem, case.plan("optimal")).endswith(
        "50 will be late on their own route. In all: +560 min."
    )


def test_the_care_list_counts_overnight_waits_and_the_stranded():
    dataset = toy(
        "last [9]: A 22:00, B 23:00, C 23:50\nfirst [9]: A 30:00, B 31:00",
        "sleepers [3]: last A B\nstuck [2]: last A C",
    )
    case = Case(dataset, Scenario(cancel=[{"trip_id": "last"}]))
    rows = detail_rows.care_rows(case.problem, case.plan("greedy"))
    assert [(row["need"], row["place"], row["when"]) for row in rows] == [
        ("no route", "A", "from 22:00"),
        ("overnight", "A", "22:00 to 06:00 (+1)"),
    ]
    assert detail_rows.care_summary(rows) == "Passengers: 2 without a route, 3 waiting overnight."


def test_the_network_data_is_plain_json_also_without_positions():
    dataset = toy("T: A 8:00, B 9:00, C 10:00", places={"C": (float("nan"), float("nan"))})
    data = json.loads(json.dumps(network_data(dataset), allow_nan=False))
    assert (data["stations"][2][2:4], data["links"], data["runs"][0]["seats"]) == ([None] * 2, [[0, 1, []]], [None] * 2)


def test_the_wall_clock_differs_from_timetable_time_before_the_clocks_change():
    timetable = replace(toy("T: A 0:30, B 5:00").timetable, date=date(2026, 3, 29))
    assert wall_clock(timetable) == {"first_hour": 0, "shifts": [-3600, -3600, -3600, 0, 0, 0]}


def form(**changes):
    return {name: field.shown(getattr(Parameters(), name)) for name, field in FIELDS.items()} | changes


def test_the_drawer_has_every_parameter_and_keeps_only_changes():
    assert set(FIELDS) == set(Parameters.model_fields) - {"join_trips"}  # that one is fixed when a dataset is read
    assert changed_parameters(Parameters(), form(), [65, 0.2, 100, 1, "", ""]) == {}
    changed = changed_parameters(Parameters(), form(demand_factor=20, max_delay_min="120"), [80, 0.5, "", ""])
    assert changed == {"demand_factor": 1.2, "max_delay_min": 120, "crowding": [[0.8, 0.5]]}


def test_faulty_settings_are_named_in_the_drawers_own_words():
    with pytest.raises(InputError) as error:
        changed_parameters(Parameters(), form(demand_factor=-100, max_transfers=1.5, change_time_min=""), [65, ""])
    assert error.value.problems == (
        "Demand: enter a number, above -100 and at most 400.",
        "Crowding: fill in both numbers of a step, and let them rise from one step to the next.",
        "Time to change: enter a number, at least 1 and at most 240.",
        "Most changes: enter a whole number, at least 0 and at most 20.",
    )
