"""Real feeds against outside answers: another router's arrivals, an independent referee, and known bounds."""

import csv
import io
import json

import pytest

from engine import METHODS, Cancel, Scenario, load_dataset, reroute
from engine.clock import format_time
from tests.benchmarks.referee import verdict
from tests.support.command import turnout
from tests.support.outside import DB_2019, FEEDS, needs_real_data

pytestmark = needs_real_data


@pytest.fixture(scope="module")
def germany():
    return load_dataset(DB_2019)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("dataset", "date", "journeys"),
    [
        (DB_2019, "2019-04-26", DB_2019 / "journeys.csv"),
        (FEEDS / "gtfsde-fv-2021.zip", "2021-10-08", FEEDS / "gtfsde-fv-2021-journeys.csv"),
    ],
    ids=["db-2019", "gtfsde-2021"],
)
def test_every_earliest_arrival_equals_that_of_another_router(capsys, dataset, date, journeys):
    assert rows(turnout(capsys, "route", dataset, "--date", date, "--queries", journeys).out) == rows(
        journeys.read_text()
    )


def test_optimal_matches_the_known_solutions_and_proves_its_gap(germany):
    proven = 0
    for row in rows((DB_2019 / "reference.csv").read_text()):
        scenario = Scenario(known_at=row["known_at"], cancel=[Cancel(trip_id=row["trip_id"])])
        result = reroute(germany, scenario, "optimal", time_limit=120)
        plan, affected = result.plans["optimal"], result.problem.affected
        assert (affected.groups, affected.passengers) == (int(row["groups"]), int(row["passengers"]))
        assert plan.figures.objective <= 1.001 * float(row["best_known"])
        assert float(row["lower_bound"]) - 0.2 <= plan.proof.lower_bound <= float(row["best_known"]) + 0.1
        proven += plan.gap <= 0.001
    assert proven == 40


def test_the_referee_agrees_on_a_whole_cancellation_with_a_group_that_arrives_just_in_time(germany):
    result = reroute(germany, Scenario(known_at="07:40", cancel=[Cancel(trip_id="2299")]), METHODS)
    assert verdict(result) == "0 disagreements in 5 methods"


def test_the_referee_agrees_on_two_cancellations_in_mid_journey(germany):
    timetable = germany.timetable
    calls = timetable.calls(timetable.run_of("1321"))
    part = {"from_stop": timetable.station_name(calls[4]), "to_stop": timetable.station_name(calls[7])}
    known_at = format_time(int(timetable.departure[calls[2]]) + 60)
    result = reroute(
        germany, Scenario(known_at=known_at, cancel=[Cancel(trip_id="1321", **part), Cancel(trip_id="3269")]), METHODS
    )
    affected = result.problem.affected
    situations = set(zip((affected.came_by >= 0).tolist(), (affected.aboard >= 0).tolist(), strict=True))
    assert situations == {(False, False), (True, False), (True, True)}
    assert verdict(result) == "0 disagreements in 5 methods"


def test_the_same_seed_gives_the_same_routes(germany):
    scenario = Scenario(cancel=[Cancel(trip_id="4771")])
    first, again, other = (
        reroute(germany, scenario, METHODS[1:], seed=seed, time_limit=120).to_dict() for seed in (1, 1, 2)
    )
    assert all(first["methods"][method]["routes"] == again["methods"][method]["routes"] for method in METHODS[1:])
    assert first["methods"]["greedy"]["routes"] != other["methods"]["greedy"]["routes"]


@pytest.mark.parametrize(("feed", "updates"), [("caltrain-2023", 19), ("sncb-2019", 453)])
def test_a_real_snapshot_gives_a_valid_plan_on_its_feed(capsys, tmp_path, feed, updates):
    date = {"caltrain-2023": "2023-11-07", "sncb-2019": "2019-06-04"}[feed]
    made = turnout(
        capsys, "demand", FEEDS / f"{feed}.zip", "--date", date, "--passengers", 40_000, "--out", tmp_path / "d"
    )
    ran = turnout(capsys, "reroute", tmp_path / "d", "--realtime", FEEDS / f"{feed}-trip-updates.pb", "--json")
    result = json.loads(ran.out)
    assert (made.status, f"{updates} of {updates} trip updates matched" in ran.err) == (0, True)
    assert result["affected"]["groups"] > 0
    assert [result["methods"][method]["overloaded_trains"] for method in METHODS[1:]] == [0] * 4
