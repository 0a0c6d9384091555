"""The released routes and exports."""

import io
import zipfile
from importlib.util import find_spec

import openpyxl
import pytest

from engine import Cancel, Scenario, load_dataset, reroute
from engine.presenting.exports import as_csv, as_workbook
from tests.released.stored import DATASET_ID, SURFACE
from tests.released.surface import json_fields


def test_every_route_is_still_served(client):
    rules = {(rule.rule, method) for rule in client.application.url_map.iter_rules() for method in rule.methods}
    assert {(rule, method) for rule, methods in SURFACE["routes"].items() for method in methods} - rules == set()
    assert client.get("/healthz").json.items() >= {"status": "ok", "outages": []}.items()
    assert client.get("/desk/live").json.keys() >= {"now", "state", "failure"}
    assert client.get("/basemap.json?box=10,48,13,52").is_json
    assert client.get(f"/desk/network.json?dataset={DATASET_ID}").is_json
    assert "IC 2029,10," in client.get("/data/capacities.csv").text
    assert "dataset.toml" in zipfile.ZipFile(io.BytesIO(client.get("/data/template.zip").data)).namelist()
    assert client.put(f"/data/uploads/{'0' * 32}?name=od.csv", data=b"origin,destination").status_code == 200


def test_an_uploaded_live_state_is_answered_with_the_same_fields(client, files):
    answer = client.post("/desk/live", data=(files / "updates.pb").read_bytes()).json
    assert set(SURFACE["live upload"]) - json_fields(answer) == set()


@pytest.mark.parametrize("module", ["dashboard.wsgi", "dashboard.server.gunicorn_config", "dashboard.__main__"])
def test_the_modules_that_deployments_name_exist(module):
    assert find_spec(module)


def test_exports_keep_their_tables_columns_and_sheets():
    result = reroute(load_dataset("railway"), Scenario(cancel=[Cancel(trip_id="T1")]), ["optimal"])
    solved = result.problem, result.plans["optimal"]
    for table, columns in SURFACE["tables"].items():
        header = as_csv(*solved, table).decode("utf-8-sig").splitlines()[0].split(",")
        assert [column for column in header if column in columns] == columns
    assert set(SURFACE["sheets"]) <= set(openpyxl.load_workbook(io.BytesIO(as_workbook(*solved))).sheetnames)
