"""Datasets and plans are worked out once, and never mistaken for one another."""

import logging
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from dashboard.server import cache, solving
from dashboard.server.datasets import get_dataset
from dashboard.server.health import outages
from dashboard.server.settings import Settings, configure
from dashboard.server.solving import cached_plan
from engine.errors import InputError
from engine.methods import simple
from engine.network.example import worked_example
from engine.scenario.actions import Cancel, Scenario
from engine.version import source_digest
from tests.support.desk import write_small_railway
from tests.support.serving import free_port

T1 = Scenario(cancel=(Cancel(trip_id="T1"),))
EXAMPLE = worked_example()


@pytest.fixture
def solves(caplog):
    """`solves()` lists the log's lines on solves."""
    caplog.set_level(logging.INFO, "turnout")
    return lambda: [record.getMessage() for record in caplog.records if record.name == "turnout.solve"]


def on_another_worker(*arguments):
    solving._plans.forget()
    return cached_plan(*arguments)


def test_a_plan_is_solved_once_for_all_threads_and_workers_and_logged(solves):
    with ThreadPoolExecutor(8) as threads:
        plans = list(threads.map(lambda _: cached_plan(EXAMPLE, T1, "nocap"), range(8)))
    plans.append(on_another_worker(EXAMPLE, T1, "nocap"))
    assert {plan.figures.passengers_overloaded for plan in plans} == {7}
    [line] = solves()
    assert "'T1'" in line and "with nocap in " in line and line.endswith(" s")


def test_whatever_a_plan_depends_on_is_in_its_key(solves, monkeypatch):
    roomier = EXAMPLE.parameters.updated({"hard_limit": 2})
    questions = [
        (EXAMPLE, T1, "nocap"),
        (EXAMPLE, T1, "greedy"),
        (EXAMPLE, T1, "nocap", 1),
        (EXAMPLE, T1.model_copy(update={"known_at": "08:30"}), "nocap"),
        (EXAMPLE, T1.model_copy(update={"parameters": {"hard_limit": 3}}), "nocap"),
        (replace(EXAMPLE, parameters=roomier), T1, "nocap"),
        (replace(EXAMPLE, fingerprint="other"), T1, "nocap"),
    ]
    for question in questions * 2:
        cached_plan(*question)
    monkeypatch.setattr(cache, "engine_version", lambda: "newer")
    cached_plan(*questions[0])
    assert len(solves()) == len(questions) + 1


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:4] + b"junk", lambda b: b.replace(b"nocap", b"nocup")],
)
def test_a_damaged_entry_is_solved_again_and_replaced(solves, damage):
    expected = cached_plan(EXAMPLE, T1, "nocap").figures
    for file in cache.results_folder().iterdir():
        file.write_bytes(damage(file.read_bytes()))
    for _ in range(2):
        plan = on_another_worker(EXAMPLE, T1, "nocap")
        assert (plan.method, plan.figures, len(solves())) == ("nocap", expected, 2)


def test_the_engine_version_follows_the_source_and_not_how_it_was_installed(tmp_path):
    (tmp_path / "a.py").write_bytes(b"x = 1\n")
    checkout = source_digest(tmp_path)
    (tmp_path / "_sample_data").mkdir()
    (tmp_path / "_sample_data" / "generate.py").write_bytes(b"y = 1\n")
    (tmp_path / "a.py").write_bytes(b"x = 1\r\n")
    assert source_digest(tmp_path) == checkout
    (tmp_path / "a.py").write_bytes(b"x = 2\n")
    assert source_digest(tmp_path) != checkout


def test_the_cache_on_disk_is_bounded(monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 3)
    for seed in range(12):
        cached_plan(EXAMPLE, T1, "nocap", seed)
    assert len(list(cache.results_folder().iterdir())) <= 3 + 2  # the newest entry, and the count of entries


def test_without_redis_the_disk_takes_over_and_the_outage_is_named(solves):
    configure(Settings(redis_url=f"redis://127.0.0.1:{free_port()}"))
    assert cached_plan(EXAMPLE, T1, "nocap").figures == on_another_worker(EXAMPLE, T1, "nocap").figures
    assert (len(solves()), [outage.name for outage in outages()]) == (1, ["Redis unavailable"])


@pytest.mark.parametrize("method", ["nocap", "greedy", "optimal"])
def test_a_scenario_too_large_for_the_time_limit_is_refused(monkeypatch, method):
    whole = cached_plan(EXAMPLE, T1, method).figures
    monkeypatch.setattr(simple, "TUNING", simple.TUNING._replace(greedy_batch=1))
    configure(Settings(time_limit=600))
    assert cached_plan(EXAMPLE, T1, method).figures == whole
    configure(Settings(time_limit=1e-9))
    with pytest.raises(InputError, match="2 groups cannot be rerouted within the time limit"):
        cached_plan(EXAMPLE, T1, method)


def test_threads_share_one_dataset_from_the_very_first_request(railway):
    configure(Settings(dataset=railway))
    with ThreadPoolExecutor(8) as threads:
        datasets = list(threads.map(get_dataset, [None] * 8))
    assert all(dataset is datasets[0] for dataset in datasets)


def test_a_stored_dataset_that_changes_or_goes_is_noticed(home):
    folder = write_small_railway(home / "datasets" / "mine")
    assert cached_plan(get_dataset("mine"), T1, "nocap").figures.overloaded_trains == 1
    seats = folder / "capacities.csv"
    seats.write_text(seats.read_text().replace("T2,10", "T2,99"))
    assert cached_plan(get_dataset("mine"), T1, "nocap").figures.overloaded_trains == 0
    shutil.rmtree(folder)
    with pytest.raises(InputError, match='no stored dataset "mine"'):
        get_dataset("mine")


@pytest.mark.parametrize("dataset_id", ["../../railway", "..", ".draft", "a\0b", "ü" * 300, ["x"]])
def test_a_dataset_id_cannot_name_another_folder(home, railway, dataset_id):
    write_small_railway(home / "datasets" / ".draft")
    with pytest.raises(InputError, match="no stored dataset"):
        get_dataset(dataset_id)
