"""The study and the risk ranking, on the worked example, whose figures docs/model.md derives by hand."""

import csv
import json
import signal

import pytest
from typer.testing import CliRunner

from dashboard.cli import build_cli
from dashboard.pages.risk import slack
from dashboard.report.folder import StudyFolder
from dashboard.server.jobs import Outcome, sweep
from engine.errors import InputError
from engine.importing.dataset import load_dataset
from engine.methods.solving import METHODS
from engine.network.example import worked_example
from engine.network.links import build_links
from engine.study.cases import Design, study_cases
from engine.study.findings import Cases, discomfort_growth
from engine.study.risk import ranking, risk_case, risk_cases, worst_load
from engine.study.slack import Lane, lanes
from tests.support.desk import TRICKY
from tests.support.toy import toy


@pytest.fixture
def study(railway, tmp_path):
    def run(*flags):
        command = ["study", str(railway), "--out", str(tmp_path / "out"), "--processes", "1", *flags]
        return CliRunner().invoke(build_cli(), command, catch_exceptions=False)

    return run


def table(tmp_path, name="cancellations.csv"):
    with (tmp_path / "out" / name).open(encoding="utf-8", newline="") as file:
        return {(row["trip_id"], row["method"]): row for row in csv.DictReader(file)}


def test_a_study_has_a_row_for_each_busy_train_and_method(study, tmp_path):
    assert study("--scale", "2").exit_code == 0
    rows = table(tmp_path)
    assert set(rows) == {(trip, method) for trip in ("T1", "T2") for method in METHODS}
    assert [float(rows["T1", "optimal"][field]) for field in ("objective", "lower_bound")] == pytest.approx(
        [1152] * 2, 1e-3
    )
    assert (rows["T1", "nocap"]["passengers_overloaded"], rows["T1", "nocap"]["known_at"]) == ("7", "07:30")
    assert table(tmp_path, "cancellations-scaled.csv")["T1", "nocap"]["passengers"] == "14"
    report = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "sends 50.0% of them into a train above its hard limit" in report
    assert "modelled demand" in report
    silence, optimal = rows["T1", "nocap"], rows["T1", "optimal"]
    assert float(silence["play_out_left_behind"]) > float(optimal["play_out_left_behind"]) > 0
    assert silence["robust_cost"] == optimal["robust_cost"]
    assert float(silence["announcements_cost"]) < float(silence["play_out_cost"])
    left = float(silence["play_out_left_behind"]) + float(rows["T2", "nocap"]["play_out_left_behind"])
    assert f"If nothing is said, {left / 14:.1%} of the affected passengers are left behind" in report


def test_an_interrupted_study_keeps_its_cases_and_continues(study, tmp_path, monkeypatch):
    run_cases, asked = sweep.run_cases, []

    def one_case_then_ctrl_c(work, cases, record, **options):
        asked.append(list(cases))
        run_cases(work, cases[:1], record, **options)
        if len(cases) > 1:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(sweep, "run_cases", one_case_then_ctrl_c)
    assert study().exit_code == 130
    assert "Incomplete: 1 of 2" in (tmp_path / "out" / "report.html").read_text("utf-8")
    first = table(tmp_path)
    assert study().exit_code == 0
    assert asked[1] == asked[0][1:]
    assert len(table(tmp_path)) == 10 and first.items() <= table(tmp_path).items()


def test_another_study_is_neither_mixed_in_nor_overwritten(study, tmp_path, railway):
    study("--count", "1")
    before = table(tmp_path)
    with pytest.raises(InputError, match="differs in: seed"):
        study("--seed", "1")
    (railway / "capacities.csv").write_text("category,seats\nICE,9")
    with pytest.raises(InputError, match=r"differs in: dataset.*--restart"):
        study()
    assert table(tmp_path) == before
    study("--restart", "--scale", "1")
    assert len(table(tmp_path)) == 10
    assert not (tmp_path / "out" / "cancellations-scaled.csv").exists()


def test_a_study_outlasts_an_upgrade_that_reads_the_same_files_differently(study, tmp_path, railway, monkeypatch):
    study("--count", "1")
    before = table(tmp_path)
    monkeypatch.setattr("dashboard.report.identity.engine_version", lambda: "later")
    monkeypatch.setattr("engine.importing.dataset.READER_VERSION", "later")
    assert "1 case was solved by another version" in study().output
    assert len(table(tmp_path)) == 10 and before.items() <= table(tmp_path).items()
    monkeypatch.setattr("dashboard.report.identity.engine_version", lambda: "later still")
    (railway / "capacities.csv").write_text("category,seats\nICE,9")
    with pytest.raises(InputError, match="differs in: dataset"):
        study()


@pytest.mark.parametrize(("content", "cause"), [('{"format": 2, "da', "damaged"), ('{"format": 99}', "newer Turnout")])
def test_a_study_whose_manifest_cannot_be_used_is_left_alone(study, tmp_path, content, cause):
    (tmp_path / "out").mkdir()
    (manifest := tmp_path / "out" / "study.json").write_text(content)
    with pytest.raises(InputError, match=cause):
        study()
    assert manifest.read_text() == content


@pytest.mark.parametrize(
    ("flags", "message"), [(("--min-load", "0.9"), "the fullest has 70%"), (("--scale", "0"), "scale = 0")]
)
def test_a_study_that_cannot_run_says_why(study, flags, message):
    with pytest.raises(InputError, match=message):
        study(*flags)


def test_a_failed_case_is_listed_and_names_stay_text(railway, tmp_path):
    folder = StudyFolder(tmp_path / "out", load_dataset(railway), Design(), railway)
    with folder.opened():
        folder.journal.add(Outcome(case="T4", error=TRICKY))
        folder.publish(folder.rows(["T4"]), 1, 0)
    row = table(tmp_path)["T4", "greedy"]
    assert (row["destination"], row["error"], row["objective"]) == (f"'{TRICKY}", f"'{TRICKY}", "")
    report = folder.report.read_text("utf-8")
    assert "1 of 1 cases failed" in report and "&lt;img src=x" in report and TRICKY not in report


def test_a_count_draws_a_seeded_sample_of_the_trains_that_reach_the_load():
    trains = "\n".join(f"T{n} [20]: A {n}:00, B {n}:30" for n in range(1, 21))
    dataset = toy(trains, "\n".join(f"g{n} [{n}]: T{n} A B" for n in range(1, 21)))
    assert sorted(study_cases(dataset)) == [f"T{n}" for n in range(13, 21)]
    assert study_cases(dataset, seed=1) == study_cases(dataset, seed=1) != study_cases(dataset, seed=2)


def cases_of(*trains):
    """Each train is the inconvenience under nocap and under greedy, and nocap's overloaded and greedy's stranded."""
    rows = [
        {"trip_id": str(n), "scale": 1, "method": method, "passengers": 10, "inconvenience": minutes}
        | {"passengers_overloaded": overloaded * (method == "nocap")}
        | {"passengers_no_route": stranded * (method == "greedy")}
        for n, (nocap, greedy, overloaded, stranded) in enumerate(trains)
        for method, minutes in (("nocap", nocap), ("greedy", greedy))
    ]
    return Cases.at(1, rows)


def test_leaving_people_behind_never_counts_as_an_improvement():
    cases = cases_of((100, 90, 0, 0), (1000, 1200, 6, 0), (100, 10, 0, 9))
    assert (len(cases.all_valid), cases.all_valid.improvement("greedy")) == (1, pytest.approx(0.1))
    assert (len(cases.all_routed), cases.all_routed.improvement("greedy")) == (2, pytest.approx(-0.05))
    assert cases.per("nocap", "passengers_overloaded") == 0.2
    assert cases_of((100, 10, 0, 9)).all_routed.improvement("greedy") is None


def test_more_demand_is_compared_on_the_trains_that_are_routed_both_times():
    before, after = cases_of((100, 100, 0, 0), (500, 500, 0, 0)), cases_of((110, 105, 0, 0), (900, 1, 0, 9))
    assert [discomfort_growth(before, after, method) for method in ("nocap", "greedy")] == pytest.approx([0.1, 0.05])


def test_the_ranking_counts_the_stranded_and_spares_only_harmless_trains():
    dataset = worked_example()
    cases = {trip: json.loads(json.dumps(risk_case(dataset, Design(), trip))) for trip in risk_cases(dataset)}
    rows = ranking(dataset, cases)
    assert [(row["trip_id"], row["spare"]) for row in rows] == [("T2", False), ("T1", True), ("T3", True)]
    assert (rows[0]["passengers_no_route"], rows[0]["harm"] // 10_000, rows[2]["harm"]) == (7, 6, 0)

    load = worst_load(dataset, cases.values())
    assert load[dataset.timetable.sections].tolist() == [7, 4, 14, 11, 0]
    assert slack.trains_by_level(dataset, load)[7:11].tolist() == [[0] * 4, [0, 1, 0, 1], [2, 0, 0, 1], [0, 0, 1, 0]]
    assert lanes(dataset, build_links(dataset.timetable), load, 8) == [Lane(0, 1, 2, 21, 20, 1)]
