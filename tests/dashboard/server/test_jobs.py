"""Background jobs on one machine."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from dashboard.server.jobs import cancel_job, control, job_status, start_sweep, start_task, store, sweep_outcomes
from dashboard.server.jobs.outcomes import Journal, Outcome
from engine.errors import InputError
from tests.support import job_work as work
from tests.support.serving import is_alive, running, until


def ended(job_id):
    return until(lambda: (status := job_status(job_id)) and not status.running and status)


def results(job_id):
    return {case: outcome.result for case, outcome in sweep_outcomes(job_id).items()}


def test_a_task_reports_progress_and_then_its_result(tmp_path):
    job = start_task(work.reporting_task, tmp_path)
    until(lambda: job_status(job).step == "Reading")
    assert (job_status(job).state, job_status(job).share) == ("running", 0.25)
    (tmp_path / "go").touch()
    assert (ended(job).state, ended(job).result) == ("done", {"trains": 3})


def test_the_next_task_finds_a_warm_process():
    first, second = (ended(start_task(work.process_id)).result for _ in range(2))
    assert first == second != os.getpid()


def test_a_cancelled_task_gets_to_tidy_up(tmp_path):
    job = start_task(work.reporting_task, tmp_path)
    until(lambda: job_status(job).step == "Reading")
    cancel_job(job)
    assert ended(job).state == "cancelled"
    assert (tmp_path / "tidied").exists()


def test_a_task_that_ignores_cancel_is_killed(tmp_path):
    job = start_task(work.deaf_task, tmp_path)
    [(pid, _)] = until(lambda: work.starts(tmp_path, "hold"))
    cancel_job(job)
    assert ended(job).state == "cancelled"
    assert not is_alive(pid)


def test_a_task_passes_on_what_is_wrong_with_its_input():
    status = ended(start_task(work.moody_task, "refused"))
    assert (status.state, status.error, status.problems) == ("failed", "Row 3 is wrong.", ("Correct it.",))


def test_failing_cases_are_recorded_and_the_others_still_run():
    start_sweep("moody", work.moody, ["a", "refused", "bug", "crash", "nan", "b"])
    assert (ended("moody").state, ended("moody").done) == ("done", 6)
    errors = {case: outcome.error for case, outcome in sweep_outcomes("moody").items()}
    assert (errors["a"], errors["b"], errors["refused"]) == (None, None, "Row 3 is wrong.")
    assert errors["bug"] == "An unexpected KeyError occurred. The log has the details."
    assert "ended or hung" in errors["crash"]
    assert "ValueError" in errors["nan"]


def test_a_sweep_started_by_many_at_once_runs_each_case_once(tmp_path):
    cases = ["hold", "a", "b", "c"]
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda _: start_sweep("once", partial(work.held, tmp_path), cases), range(8)))
    (tmp_path / "go").touch()
    ended("once")
    assert [len(work.starts(tmp_path, case)) for case in cases] == [1, 1, 1, 1]


def test_a_cancelled_sweep_keeps_its_results_and_continues_with_the_rest(tmp_path):
    start = partial(start_sweep, "paused", partial(work.held, tmp_path), ["a", "hold", "b"])
    start()
    until(lambda: job_status("paused").done == 2 and work.starts(tmp_path, "hold"))
    cancel_job("paused")
    assert (ended("paused").state, results("paused")) == ("cancelled", {"a": "A", "b": "B"})
    (tmp_path / "go").touch()
    start()
    assert (ended("paused").state, results("paused")) == ("done", {"a": "A", "b": "B", "hold": "HOLD"})
    assert len(work.starts(tmp_path, "a")) == 1


def test_a_killed_job_process_loses_no_case(tmp_path):
    start_sweep("killed", partial(work.held, tmp_path), ["hold"])
    [(pid, _)] = until(lambda: work.starts(tmp_path, "hold"))
    os.kill(pid, signal.SIGKILL)
    (tmp_path / "go").touch()
    assert (ended("killed").state, results("killed")) == ("done", {"hold": "HOLD"})


OWNER = """
import functools, pathlib, time
from dashboard.server import jobs
from tests.support import job_work as work
here = pathlib.Path.cwd()
jobs.start_sweep("orphan", functools.partial(work.held, here), ["a", "hold1"])
(here / "task").write_text(jobs.start_task(work.deaf_task, here))
while not (here / "leave").exists():
    time.sleep(0.02)
"""


@pytest.mark.parametrize("how", ["killed", "stopped"])
def test_when_its_owner_goes_a_sweep_is_taken_over_and_a_task_fails(tmp_path, how):
    with running([sys.executable, "-c", OWNER], tmp_path / "log") as owner:
        until(lambda: results("orphan") and work.starts(tmp_path, "hold1") and work.starts(tmp_path, "hold"))
        task = until((tmp_path / "task").read_text)
        assert job_status("orphan").running and job_status(task).running
        [(pid, parent)] = work.starts(tmp_path, "hold1")
        assert parent == owner.pid
        owner.kill() if how == "killed" else (tmp_path / "leave").touch()
        until(lambda: owner.poll() is not None and not is_alive(pid))
    (tmp_path / "go").touch()
    assert (ended("orphan").state, results("orphan")) == ("done", {"a": "A", "hold1": "HOLD1"})
    assert len(work.starts(tmp_path, "a")) == 1
    assert ended(task).error == "The server stopped before this was done. Start it again."


def test_only_so_many_jobs_run_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr(control, "MOST_RUNNING", 1)
    job = start_task(work.reporting_task, tmp_path)
    with pytest.raises(InputError, match="Wait for one to end"):
        start_sweep("more", work.square, ["2"])
    (tmp_path / "go").touch()
    ended(job)
    start_sweep("more", work.square, ["2"])
    assert (ended("more").state, results("more")) == ("done", {"2": 4})


def test_old_tasks_are_removed_but_never_push_out_a_sweep(monkeypatch):
    monkeypatch.setattr(store, "_KEPT_OF_A_KIND", 1)
    start_sweep("kept", work.square, ["3"])
    ended("kept")
    tasks = []
    for _ in range(3):
        tasks.append(start_task(work.process_id))
        ended(tasks[-1])
    assert [job_status(task) is not None for task in tasks] == [False, True, True]
    assert results("kept") == {"3": 9}


def test_an_unwritable_data_folder_is_explained(home):
    home.write_text("a file where the folder should be")
    with pytest.raises(InputError, match="set TURNOUT_HOME to a writable folder"):
        start_task(work.process_id)


@pytest.mark.parametrize("job_id", ["unknown", "../datasets", "", "a\0", None, 7])
def test_an_id_from_a_browser_cannot_name_anything_else(job_id, home):
    cancel_job(job_id)
    assert (job_status(job_id), sweep_outcomes(job_id), home.exists()) == (None, {}, False)


def test_a_line_cut_short_by_a_crash_costs_only_its_own_case(tmp_path):
    journal = Journal(file := tmp_path / "journal")
    journal.add(Outcome(case="a", result=1))
    journal.add(Outcome(case="b", result="ü" * 9))
    file.write_bytes(file.read_bytes()[:-32])
    journal.add(Outcome(case="c", result=3))
    assert journal.succeeded() == {"a", "c"}
