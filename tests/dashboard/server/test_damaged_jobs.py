"""Sweeps and studies whose stored results were cut short or damaged."""

import pytest

from dashboard.pages.risk import sweep
from dashboard.pages.risk.status import standing
from dashboard.server.jobs import job_status
from dashboard.server.jobs.outcomes import Journal, Outcome
from engine.network.example import worked_example
from tests.support.serving import until

DAMAGE = {
    "cut in a line": (lambda lines: lines[:-20], 2),
    "cut after a line": (lambda lines: lines.rpartition(b"\n")[0], 2),
    "another figure": (lambda lines: lines.replace(b'"objective":1152', b'"objective":1153'), 2),
    "zeroed": (lambda lines: bytes(len(lines)), 0),
}


def swept(dataset):
    sweep.start(dataset)
    until(lambda: not job_status(sweep.sweep_id(dataset)).running)


def shown(dataset):
    """The status line, its button, and the number of trains in the ranking."""
    found = sweep.findings(dataset)
    return *standing(job_status(sweep.sweep_id(dataset)), 3, found.failures)[:2], len(found.rows)


@pytest.mark.parametrize(("damage", "kept"), DAMAGE.values(), ids=DAMAGE)
def test_risk_claims_only_the_trains_that_it_still_has_and_checks_the_rest_again(home, damage, kept):
    swept(dataset := worked_example())
    whole = shown(dataset)
    assert whole[0].startswith("All 3 trains checked")
    [journal] = home.glob("jobs/*/outcomes.jsonl")
    journal.write_bytes(damage(journal.read_bytes()))
    assert shown(dataset) == (f"Stopped with {kept} of 3 trains checked. The ranking is incomplete.", "Continue", kept)
    assert "damaged or missing" in job_status(sweep.sweep_id(dataset)).error
    swept(dataset)
    assert shown(dataset) == whole


def test_a_sweep_whose_status_is_cut_short_can_be_started_again(home):
    swept(dataset := worked_example())
    [status] = home.glob("jobs/*/status.json")
    status.write_bytes(status.read_bytes()[:40])
    assert shown(dataset)[1] == "Check all trains"
    swept(dataset)
    assert shown(dataset)[0].startswith("All 3 trains checked")


def test_no_changed_byte_and_no_cut_gives_another_outcome(tmp_path):
    journal, outcome = Journal(file := tmp_path / "journal"), Outcome(case="T1", result={"minutes": 1152})
    journal.add(outcome)
    whole = file.read_bytes()
    assert journal.read() == {"T1": outcome}
    for at in range(1, len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            file.write_bytes(damaged)
            assert journal.read() == {}
