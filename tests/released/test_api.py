"""A program written against the released docs/api.md."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import engine
from engine import (
    METHODS,
    Call,
    Cancel,
    Closure,
    Delay,
    ExtraSeats,
    ExtraStop,
    ExtraTrain,
    InputError,
    Parameters,
    Relief,
    Result,
    Scenario,
    Skip,
    event_activity_network,
    load_dataset,
    read_scenario,
    reroute,
)
from tests.released.stored import SURFACE, recorded
from tests.released.surface import signature

DAY = dt.date(2026, 3, 10)


def test_every_name_and_method_is_still_there():
    assert set(SURFACE["names"]) <= set(engine.__all__)
    assert [method for method in METHODS if method in SURFACE["methods"]] == SURFACE["methods"]


@pytest.mark.parametrize("name", SURFACE["signatures"])
def test_functions_keep_their_parameters_and_new_ones_are_optional(name):
    now, then = signature(getattr(engine, name)), SURFACE["signatures"][name]
    documented = then.keys() - {"progress", "passengers"}
    assert {p: now.get(p) for p in documented} == {p: then[p] for p in documented}
    assert all("default" in now[p] for p in now.keys() - then.keys())


@pytest.mark.parametrize("name", SURFACE["fields"])
def test_scenarios_and_actions_keep_their_fields_and_new_ones_are_optional(name):
    fields, then = getattr(engine, name).model_fields, SURFACE["fields"][name]
    required = {field for field, default in then.items() if default == "required"}
    assert {field for field in fields if fields[field].is_required()} <= required <= fields.keys()
    defaults = {field: repr(fields[field].get_default(call_default_factory=True)) for field in then.keys() - required}
    assert defaults.items() <= then.items()


def test_parameters_keep_their_names_and_defaults():
    now = Parameters().model_dump(mode="json")
    assert {name: now[name] for name in SURFACE["parameters"]} == SURFACE["parameters"]
    assert Parameters(**SURFACE["parameters"]).hard_limit == 1.2


def test_a_dataset_says_what_it_is_and_cannot_be_changed():
    dataset = load_dataset(path="railway", date=DAY)
    assert (dataset.name, dataset.demand, list(dataset.warnings)) == ("Small railway", "booked", [])
    assert dataset.parameters.late_after_min == 90
    with pytest.raises((AttributeError, ValueError)):
        dataset.name = "Another"
    assert load_dataset("railway/gtfs", DAY).demand == "modelled"


def test_the_worked_example_from_two_threads():
    dataset, scenario = load_dataset("railway"), Scenario(known_at="07:30", cancel=[Cancel(trip_id="ICE 571")])
    with ThreadPoolExecutor(2) as threads:
        usual = threads.submit(reroute, dataset, scenario)
        exact = threads.submit(reroute, dataset, scenario, METHODS, seed=1, gap=0, time_limit=60)
    assert list(usual.result().plans) == ["nocap", "greedy", "optimal"]
    result = exact.result()
    assert isinstance(result, Result) and list(result.plans) == list(METHODS)
    best, careless = result.plans["optimal"], result.plans["nocap"].figures
    assert (best.gap, best.gap_minutes) == pytest.approx((0, 0), abs=1e-6) and best.seconds > 0
    assert (best.figures.inconvenience, best.figures.objective) == pytest.approx((1152, 1152))
    assert (best.figures.passengers_no_route, best.figures.passengers_late, best.figures.standing_trains) == (0, 0, 1)
    assert (careless.passengers_overloaded, careless.overloaded_trains, careless.without_valid_route) == (7, 1, 7)
    assert result.to_dict()["methods"]["optimal"]["added_minutes"] == pytest.approx(best.figures.added_minutes)


def test_each_action_is_built_from_keywords_and_gives_the_released_file():
    calls = [Call(stop="C", departure="20:15"), Call(stop="D", arrival="22:00")]
    scenario = Scenario(
        known_at="07:30",
        cancel=[Cancel(trip_id="T1", service_date=DAY, from_stop="A", to_stop="C", departure="08:00")],
        delay=[Delay(trip_id="T3", from_stop="A", minutes=20)],
        skip=[Skip(trip_id="T2", stop="B")],
        close=[Closure(from_stop="C", to_stop="D", start="19:00", end="21:00")],
        extra_seats=[ExtraSeats(trip_id="T2", from_stop="A", to_stop="C", seats=5)],
        extra_stop=[ExtraStop(trip_id="T5", stop="B", minutes=4)],
        relief=[Relief(trip_id="T1", from_stop="A", to_stop="B", seats=50, minutes=10)],
        extra_train=[ExtraTrain(name="Bus für Leipzig", seats=40, calls=calls)],
        parameters={"hard_limit": 1.1},
    )
    result = reroute(load_dataset("railway"), scenario, ["optimal"]).to_dict()
    assert result["scenario"] == read_scenario("scenario.json").to_dict() == recorded("scenario.json")
    assert result["parameters"]["hard_limit"] == 1.1


def test_the_event_activity_network():
    dataset = load_dataset("railway")
    graph = event_activity_network(dataset)
    assert isinstance(graph, nx.MultiDiGraph)
    assert all({"kind", "trip_id", "service_date", "station", "time"} <= node.keys() for node in graph.nodes.values())
    assert {key for *_, key in graph.edges} == {"drive", "dwell", "transfer"}
    for (*_, key), edge in graph.edges.items():
        assert ({"minutes"} if key == "transfer" else {"minutes", "seats", "load"}) <= edge.keys()
    morning = event_activity_network(dataset, Scenario(cancel=[Cancel(trip_id="T1")]), start="07:00", end="09:45")
    assert {node["trip_id"] for node in morning.nodes.values()} == {"T2", "T3"}


def test_bad_input_raises_the_documented_errors():
    with pytest.raises(InputError, match="nowhere"):
        load_dataset("nowhere")
    with pytest.raises(InputError, match="ICE 999"):
        reroute(load_dataset("railway"), Scenario(cancel=[Cancel(trip_id="ICE 999")]))
    with pytest.raises(ValueError, match="minutes"):
        Delay(trip_id="T1", minutes=-1)
