"""The released commands, flags, JSON fields and settings."""

import csv
import json
import shlex

import pytest
import typer.main

from dashboard.cli import build_cli
from dashboard.server.settings import Settings
from engine import load_dataset
from tests.released.stored import SURFACE, recorded
from tests.released.surface import command_line, json_fields
from tests.support.command import turnout

JSON_FIELDS = recorded("json_fields.json")


@pytest.fixture
def run(capsys):
    return lambda line: turnout(capsys, *shlex.split(line))


@pytest.mark.parametrize("name", SURFACE["commands"])
def test_commands_keep_their_flags_and_new_ones_are_optional(name):
    now, then = command_line(typer.main.get_command(build_cli()).commands[name]), SURFACE["commands"][name]
    assert then.keys() <= now.keys()
    for flag, was in then.items():
        assert (flag, now[flag]["default"], now[flag]["switch"]) == (flag, was["default"], was["switch"])
        assert now[flag]["repeats"] >= was["repeats"], flag
    assert all(then.get(flag, {}).get("required") for flag in now if now[flag]["required"])


@pytest.mark.parametrize("line", JSON_FIELDS, ids=[f"{line.split()[0]}-{n}" for n, line in enumerate(JSON_FIELDS)])
def test_json_keeps_its_fields_and_their_types(run, line):
    ran = run(line)
    assert ran.status == 0, ran.err
    assert set(JSON_FIELDS[line]) - json_fields(json.loads(ran.out)) == set()


def test_route(run):
    one = run('route railway --from "München Hbf" --to C --at 07:00 --date 2026-03-10')
    assert one.status == 0 and "ICE 571" in one.out and "10:00" in one.out
    assert list(csv.reader(run("route railway --queries queries.csv").out.splitlines())) == [
        ["from_stop", "to_stop", "at", "arrival"],
        ["A", "C", "07:00", "2026-03-10T10:00:00+01:00"],
        ["D", "A", "07:00", ""],
    ]


def test_demand(run):
    assert run("demand railway/gtfs --out new --passengers 20 --seed 1 --date 2026-03-10").status == 0
    assert load_dataset("new").demand == "modelled"
    assert run("demand railway --out new --od od.csv --overwrite").status == 0
    assert json.loads(run("reroute new --cancel T1 --cancel T2 --json").out)["affected"]["passengers"] == 5


def test_the_dataset_may_come_from_the_environment_and_bad_input_ends_with_status_2(run, monkeypatch):
    monkeypatch.setenv("TURNOUT_DATASET", "railway")
    assert "Small railway" in run("check").out
    ran = run("reroute --cancel T99")
    assert (ran.status, ran.out) == (2, "") and "T99" in ran.err


def test_worker_asks_for_redis(run):
    ran = run("worker --processes 1")
    assert ran.status == 2 and "REDIS_URL" in ran.err


def test_serve_announces_its_address(run, monkeypatch):
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: server.close())
    monkeypatch.setattr("signal.signal", lambda *_: None)
    ran = run("serve railway --date 2026-03-10 --realtime updates.pb --host 127.0.0.1 --port 0 --no-browser --demo")
    assert ran.status == 0 and "http://127.0.0.1:" in ran.out


def test_settings_keep_their_variables_and_defaults(monkeypatch):
    defaults = Settings.from_environment().model_dump(mode="json")
    assert {field: defaults[field] for field in SURFACE["settings"]} == SURFACE["settings"]
    stated = {
        "dataset": "railway",
        "date": "2026-03-10",
        "host": "::1",
        "port": "8051",
        "password": "a password",
        "secret": "sixteen letters or more",
        "force_demo": "True",
        "redis_url": "redis://127.0.0.1:1/0",
        "time_limit": "2.5",
        "job_processes": "3",
        "proxies": "1",
        "tiles": "https://127.0.0.1/{z}/{x}/{y}.png",
        "realtime_file": "updates.pb",
        "realtime_url": "https://127.0.0.1/feed",
        "realtime_key": "a key",
        "realtime_key_header": "X-Key",
        "realtime_interval": "45.5",
        "realtime_timeout": "5.5",
        "realtime_mb": "1.5",
    }
    for field, variable in SURFACE["variables"].items():
        monkeypatch.setenv(variable, stated[field])
    settings = Settings.from_environment()
    assert {field: str(getattr(settings, field)) for field in stated} == stated
