"""What users stored with the release opens whole."""

import csv
import json
from urllib.parse import parse_qs, urlsplit

import pytest

from dashboard.pages.data import library
from dashboard.pages.desk.case import Case
from dashboard.pages.training.sitting import Sitting, address_fields
from engine import Cancel, Scenario, load_dataset, reroute
from tests.released.stored import DATASET_ID, LINKS, SURFACE, recorded
from tests.support.command import turnout

STUDIES = {
    "study": ["railway"],
    "study-modelled": ["railway/gtfs", "--date", "2026-03-10", "--min-load", "0.1", "--scale", "1"],
}


def linked_case(name):
    link = urlsplit(LINKS[name])
    return Case.open(parse_qs(link.query)["dataset"][0], parse_qs(link.fragment)["scenario"][0])


def test_a_stored_dataset_keeps_its_passengers_its_import_report_and_its_originals(client, files):
    assert "Stored railway" in [entry.name for entry in library.entries()]
    assert "T99" in library.report_on(DATASET_ID).model_dump_json()  # a row that only the uploaded file had
    assert {file.name for file in library.source_files(DATASET_ID)} == {"gtfs.zip", "capacities.csv", "passengers.csv"}
    (files / "download.zip").write_bytes(client.get(f"/data/dataset.zip?dataset={DATASET_ID}").data)
    result = reroute(load_dataset("download.zip"), Scenario(cancel=[Cancel(trip_id="T1")]), ["optimal"])
    assert result.plans["optimal"].figures.objective == pytest.approx(1152)


def test_links_keep_their_scenarios():
    assert linked_case("cancellation").plan("optimal").figures.objective == pytest.approx(1152)
    case = linked_case("every action")
    assert case.scenario.to_dict() == recorded("scenario.json")
    assert case.problem.affected.passengers == 11  # T1's seven, T4's two, and the two who miss their change


def test_a_link_finds_its_live_state():
    case = linked_case("live state")
    scenario = case.scenario.to_dict()
    assert scenario["observed"] == recorded("drills/wait.json")["scenario"]["observed"]
    assert (scenario["known_at"], scenario["cancel"]) == ("08:10", [{"trip_id": "T4"}])
    assert case.problem.affected.passengers == 4  # T4's two, and the two whose change the reported delay breaks


@pytest.mark.parametrize("name", SURFACE["drill keys"])
def test_a_drill_opens_whole_under_the_key_that_progress_knows_it_by(files, name):
    sitting = Sitting.open(DATASET_ID, {"file": (files / "drills" / f"{name}.json").read_text("utf-8")})
    assert json.loads(sitting.drill.to_json()) == recorded(f"drills/{name}.json")
    assert sitting.key == SURFACE["drill keys"][name]


def test_progress_finds_a_linked_drill_and_those_of_the_course():
    [result] = recorded("progress.json")["results"]
    assert Sitting.open(DATASET_ID, address_fields(urlsplit(LINKS["drill"]).fragment)).key == result["key"]
    assert [Sitting.open(None, {"drill": name}).key for name in SURFACE["course"]] == SURFACE["course"]


def rows_of(folder):
    with (folder / "cancellations.csv").open(encoding="utf-8", newline="") as file:
        return {(row["trip_id"], row["method"]): row for row in csv.DictReader(file)}


def continued(capsys, name, *flags):
    return turnout(capsys, "study", *STUDIES[name], "--out", name, "--processes", 1, *flags)


@pytest.mark.parametrize(("name", "count"), [("study", 2), ("study-modelled", 1)])
def test_a_study_continues_with_its_cases_and_says_that_they_are_older(capsys, files, name, count):
    before = rows_of(files / name)
    for _ in range(2):  # the second time from the migrated folder
        ran = continued(capsys, name, "--count", count)
        assert ran.status == 0, ran.err
        after = rows_of(files / name)
        assert len({trip for trip, _ in after}) == count
        for case, row in before.items():
            assert row.keys() <= after[case].keys()
            assert [after[case][f] for f in ("objective", "seconds")] == [row["objective"], row["seconds"]]
        for text in (ran.err, (files / name / "report.html").read_text("utf-8")):
            assert "1 case was solved by another version" in text


def test_a_study_still_refuses_other_files_and_options(capsys, files):
    assert "differs in: seed" in continued(capsys, "study", "--seed", 1).err
    (files / "railway" / "capacities.csv").write_text("category,seats\nICE,9")
    assert "differs in: dataset" in continued(capsys, "study").err
    assert json.loads((files / "study" / "study.json").read_bytes()) == recorded("study/study.json")
