"""What users stored on the release's sample opens on today's, which has other seats and passengers."""

import json
import shutil
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from dashboard.pages.desk.case import Case
from dashboard.pages.training.debrief import debrief
from dashboard.pages.training.kinds import quiz_for
from dashboard.pages.training.sitting import Sitting
from engine.paths import sample_folder
from tests.released.test_stored import rows_of
from tests.support.command import turnout

STORED = Path(__file__).parent / "first_sample"


@pytest.fixture(autouse=True)
def stored(files):
    return shutil.copytree(STORED, files / "first")


@pytest.mark.parametrize("name", ["cancellation", "live state"])
def test_a_link_keeps_its_scenario(stored, monkeypatch, name):
    monkeypatch.setenv("TURNOUT_HOME", str(stored / "home"))
    link = json.loads((stored / "links.json").read_bytes())[name]
    problem = Case.open(None, parse_qs(urlsplit(link).fragment)["scenario"][0]).problem
    runs = set(problem.timetable.call_run[problem.cancelled.nonzero()[0]].tolist())
    assert [problem.timetable.label(run) for run in runs] == ["RE 16620" if name == "cancellation" else "ICE 571"]
    assert problem.affected.passengers > 0


@pytest.mark.parametrize("kind", ["reroute", "wait", "cancel", "measure"])
def test_a_drill_can_be_played_to_its_end(stored, kind):
    text = (stored / "drills" / f"{kind}.json").read_text("utf-8")
    sitting = Sitting.open(None, {"file": text})
    assert sitting.drill.to_json() == text
    answers = [0] * len(quiz_for(sitting).questions())
    assert 0 <= getattr(debrief(sitting, answers), "data-score") <= 100


def test_a_study_keeps_its_figures_and_says_that_they_are_of_the_earlier_sample(capsys, stored):
    before = rows_of(study := stored / "study")
    other = shutil.copytree(sample_folder(), stored / "other")
    (other / "capacities.csv").write_text("category,seats\nICE,900")
    flags = "--out", study, "--count", 1, "--scale", 1, "--processes", 1
    assert "differs in: dataset" in turnout(capsys, "study", other, *flags).err
    for _ in range(2):  # the second time from the migrated folder
        ran = turnout(capsys, "study", *flags)
        assert ran.status == 0, ran.err
        assert {case: row["objective"] for case, row in rows_of(study).items()} == {
            case: row["objective"] for case, row in before.items()
        }
        for text in (ran.err, (study / "report.html").read_text("utf-8")):
            assert "1 case was solved on the earlier sample" in text
