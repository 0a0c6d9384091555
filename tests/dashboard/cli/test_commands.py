"""route, reroute, decide and suggest, on the sample and on three stations."""

import csv
import io
import json

import pytest

from tests.support.command import turnout

FEED = {
    "agency": "agency_id,agency_name,agency_url,agency_timezone\nx,Test,https://example.org,Europe/Berlin",
    "calendar_dates": "service_id,date,exception_type\nd,20260310,1",
    "routes": "route_id,route_short_name,route_type\nr,IC,2",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,Aheim,50,9\nB,[bold]Bestadt,51,9\nC,Cedorf,52,9",
    "trips": "route_id,service_id,trip_id,trip_short_name\nr,d,T1,IC 1\nr,d,T2,IC 2\nr,d,T3,IC 3\nr,d,T4,IC 4",
    "stop_times": """trip_id,stop_sequence,stop_id,arrival_time,departure_time
T1,1,A,08:00:00,08:00:00\nT1,2,B,09:00:00,09:00:00\nT2,1,A,08:30:00,08:30:00\nT2,2,B,09:30:00,09:30:00
T3,1,B,09:10:00,09:10:00\nT3,2,C,10:00:00,10:00:00\nT4,1,B,10:10:00,10:10:00\nT4,2,C,11:00:00,11:00:00""",
}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    (folder / "gtfs").mkdir()
    for name, text in FEED.items():
        (folder / "gtfs" / f"{name}.txt").write_text(text)
    (folder / "dataset.toml").write_text('format = 1\nname = "Small"\ndate = 2026-03-10\ndemand = "booked"')
    (folder / "capacities.csv").write_text("category,seats\nIC,10")
    (folder / "passengers.csv").write_text("group_id,size,trip_id,from_stop,to_stop\ng,4,T1,A,B\ng,4,T3,B,C")
    return folder


def test_reroute_compares_all_methods_on_the_sample_and_says_that_demand_is_modelled(capsys):
    status, out, _ = turnout(capsys, "reroute", "--cancel", "ice571")
    overloaded = next(line for line in out.splitlines() if "Overloaded trains" in line).split()[2:]
    assert status == 0
    assert "modelled demand" in out
    assert "ICE 571 cancelled" in out
    assert int(overloaded[0]) > 0
    assert overloaded[1:] == ["0"] * 4


def test_reroute_takes_names_parameters_and_methods_and_its_scenario_can_be_run_again(capsys, small, tmp_path):
    flags = "--cancel", "IC 1", "--from", "aheim", "--set", "transfer_penalty_min=7", "--method", "greedy", "--json"
    result = json.loads(turnout(capsys, "reroute", small, *flags).out)
    assert result["scenario"]["cancel"] == [{"trip_id": "T1", "service_date": "2026-03-10", "from_stop": "A"}]
    assert (result["scenario"]["known_at"], list(result["methods"])) == ("07:30", ["greedy"])
    assert result["methods"]["greedy"]["objective"] == 4 * (180 + 7)
    (tmp_path / "saved.json").write_text(json.dumps(result["scenario"]))
    again = json.loads(turnout(capsys, "reroute", small, "--scenario", tmp_path / "saved.json", "--json").out)
    assert again["methods"]["greedy"]["routes"] == result["methods"]["greedy"]["routes"]


def test_route_prints_the_journey_with_names_as_they_are(capsys, small):
    status, out, _ = turnout(capsys, "route", small, "--from", "A", "--to", "cedorf", "--at", "8:01")
    assert (status, out.splitlines()[1].strip()) == (0, "08:30 Aheim → 09:30 [bold]Bestadt  IC 2")
    assert out.endswith("Arrives at 11:00 with 1 change.\n")


def test_a_name_cannot_steer_the_terminal(capsys, small):
    err = turnout(capsys, "reroute", small, "--cancel", "IC \x1b[2J9").err
    assert "[2J9" in err
    assert "\x1b" not in err


def test_route_answers_a_table_of_queries(capsys, small, tmp_path):
    (tmp_path / "queries.csv").write_text("From Stop;To Stop;At\nA;C;08:00\nC;A;08:00\nA;A;07:00\n")
    rows = list(csv.DictReader(io.StringIO(turnout(capsys, "route", small, "--queries", tmp_path / "queries.csv").out)))
    assert [row["arrival"] for row in rows] == ["2026-03-10T10:00:00+01:00", "", "2026-03-10T07:00:00+01:00"]


def test_decide_recommends_the_hold(capsys, small):
    (decision,) = json.loads(turnout(capsys, "decide", small, "--delay", "IC 1=8", "--json").out)["decisions"]
    assert (decision["recommended"], decision["hold"]["minutes"]) == ("wait", 3)
    assert (decision["depart"]["added_minutes"], decision["wait"]["added_minutes"]) == (4 * 60, 4 * 3)
    assert "Hold IC 3 for 3 minutes at [bold]Bestadt" in turnout(capsys, "decide", small, "--delay", "T1=8").out


def test_suggest_names_measures_and_what_it_does_not_check(capsys, small):
    out = turnout(capsys, "suggest", small, "--cancel", "T1").out
    assert "1. Relief train with 10 seats in the path of IC 1: 240 minutes saved" in out
    assert "Rolling stock, crews and track are not checked." in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["reroute"], "Say what happens"),
        (["reroute", "--cancel", "IC 11"], "Did you mean IC 1"),
        (["reroute", "--cancel", "T1", "--date", "2026-04-01"], "2026-03-10"),
        (["reroute", "--cancel", "T1", "--date", "1.4.26"], "YYYY-MM-DD"),
        (["reroute", "--cancel", "T1", "--known-at", "half past"], "HH:MM"),
        (["reroute", "--cancel", "T1", "--method", "best"], "Use one of: nocap, greedy"),
        (["reroute", "--cancel", "T1", "--set", "hard_limt=1"], "Did you mean hard_limit?"),
        (["reroute", "--cancel", "T1", "--set", "change_time_min=0"], "greater than or equal to 1"),
        (["reroute", "--cancel", "T1", "--gap", "-1"], "gap = -1"),
        (["reroute", "--scenario", "absent.json"], "absent.json cannot be read"),
        (["reroute", "--realtime", "absent.pb"], "absent.pb cannot be read"),
        (["decide", "--delay", "T1"], 'has no "="'),
        (["route", "--from", "A"], "--from, --to and --at"),
        (["route", "--from", "Aheimm", "--to", "C", "--at", "8:00"], "Did you mean Aheim?"),
    ],
)
def test_bad_input_ends_with_status_2_and_a_remedy(capsys, small, arguments, message):
    status, out, err = turnout(capsys, arguments[0], small, *arguments[1:])
    assert (status, out) == (2, "")
    assert message in err
