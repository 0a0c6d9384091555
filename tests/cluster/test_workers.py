"""Sweeps over Celery."""

from functools import partial

from dashboard.server.jobs import cancel_job, job_status, start_sweep, sweep_outcomes
from dashboard.server.jobs.cluster import NO_WORKER, queue_name
from dashboard.server.jobs.sweep import REDIS_DOWN
from dashboard.server.redis_link import redis_link
from dashboard.server.settings import Settings, configure
from engine.network.example import worked_example
from engine.study.cases import Design, portable, study_case
from engine.study.risk import risk_case, risk_cases
from tests.support import job_work as work
from tests.support.serving import is_alive, until


def finish(job_id):
    until(lambda: not job_status(job_id).running)
    assert job_status(job_id).state == "done"
    return {case: outcome.error or outcome.result for case, outcome in sweep_outcomes(job_id).items()}


def untimed(value):
    if isinstance(value, dict):
        return {name: untimed(part) for name, part in value.items() if name != "seconds"}
    return [untimed(part) for part in value] if isinstance(value, list) else value


def test_two_workers_give_the_same_results_as_one_machine(cluster, tmp_path):
    workers = {cluster.start_worker().pid for _ in range(2)}
    start_sweep("both", partial(work.held, tmp_path), ["hold1", "hold2"])
    until(lambda: work.starts(tmp_path, "hold1") and work.starts(tmp_path, "hold2"))
    assert {work.starts(tmp_path, case)[0][1] for case in ("hold1", "hold2")} == workers
    (tmp_path / "go").touch()
    finish("both")

    dataset, design = portable(worked_example()), Design(time_limit=60)
    cases = [*risk_cases(dataset), "no such train"]

    def sweeps(place):
        for kind, function in (("risk", risk_case), ("study", study_case)):
            start_sweep(f"{kind}-{place}", partial(function, dataset, design), cases)
        return [untimed(finish(f"{kind}-{place}")) for kind in ("risk", "study")]

    far = sweeps("far")
    assert job_status("risk-far").total == 4
    configure(Settings(job_processes=1))
    assert far == sweeps("near")
    assert far[0]["T1"]["objective"] == 1152
    assert 'There is no train "no such train"' in far[0]["no such train"]


def test_a_worker_killed_mid_run_loses_no_case(cluster, tmp_path):
    workers = {worker.pid: worker for worker in (cluster.start_worker(), cluster.start_worker())}
    cases = ["a", "hold", "b", "c", "d"]
    start_sweep("killed", partial(work.held, tmp_path), cases)
    [(process, victim)] = until(lambda: work.starts(tmp_path, "hold"))
    workers.pop(victim).kill()
    until(lambda: not is_alive(process))
    (tmp_path / "go").touch()
    assert finish("killed") == {case: case.upper() for case in cases}
    assert {parent for _, parent in work.starts(tmp_path, "hold")} == {victim, *workers}
    assert job_status("killed").done == len(cases)


def test_a_sweep_says_that_it_waits_for_a_worker_and_cancel_reaches_that_worker(cluster, tmp_path):
    start_sweep("waiting", partial(work.held, tmp_path), ["hold", *(f"never{n}" for n in range(500))])
    until(lambda: job_status("waiting").note == NO_WORKER)
    assert cluster.client.llen(queue_name()) == 32
    cluster.start_worker()
    [(process, _)] = until(lambda: job_status("waiting").note is None and work.starts(tmp_path, "hold"))
    cancel_job("waiting")
    until(lambda: job_status("waiting").state == "cancelled" and not is_alive(process))
    start_sweep("next", work.square, [str(n) for n in range(50)])
    assert finish("next") == {str(n): n * n for n in range(50)}
    assert not list(tmp_path.glob("started-never*"))


def test_a_sweep_that_loses_redis_goes_on_locally_and_workers_return_with_it(cluster, tmp_path):
    worker = cluster.start_worker()
    start_sweep("cut-off", partial(work.held, tmp_path), ["a", "hold", "b"])
    until(lambda: job_status("cut-off").done and work.starts(tmp_path, "hold"))
    cluster.stop_redis()
    until(lambda: job_status("cut-off").note == REDIS_DOWN)
    (tmp_path / "go").touch()
    assert finish("cut-off") == {"a": "A", "hold": "HOLD", "b": "B"}
    assert len(work.starts(tmp_path, "a")) == 1

    cluster.start_redis()
    until(redis_link().is_up)
    start_sweep("back", partial(work.held, tmp_path), ["z"])
    finish("back")
    assert [parent for _, parent in work.starts(tmp_path, "z")] == [worker.pid]
