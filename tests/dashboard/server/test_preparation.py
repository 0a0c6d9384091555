"""While the searches compile the page is there, and nothing claims or tries to solve."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from dashboard.application import build_application
from dashboard.components.preparing import preparing_note
from dashboard.server import preparation
from dashboard.server.datasets import get_dataset
from dashboard.server.settings import Settings
from dashboard.server.solving import cached_plan
from engine import Cancel, Scenario, preparing
from engine.methods.solving import warm_up
from engine.preparing import Need
from tests.support.serving import until


@pytest.fixture
def compiled(monkeypatch, tmp_path):
    """A cold start in which the test says when each need is met."""
    warm_up()
    events = {need: threading.Event() for need in Need}
    monkeypatch.setattr(preparation, "_current", None)
    monkeypatch.setattr(preparation, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(preparation, "is_compiled", lambda need: False)
    monkeypatch.setattr(preparation, "rehearsals", lambda need: [events[need].wait])
    monkeypatch.setattr(preparing.Helpers, "start", lambda self, count: None)
    yield events
    for event in events.values():
        event.set()


def test_the_page_comes_first_then_the_quick_methods_then_health(compiled, railway):
    app = build_application(Settings(dataset=railway), preparation=(begun := preparation.begin_preparation()))
    visitor = app.server.test_client()
    assert visitor.get("/").status_code == 200
    assert "Preparing the route searches" in str(preparing_note())

    with ThreadPoolExecutor(2) as requests:
        case = get_dataset(None), Scenario(cancel=(Cancel(trip_id="T1"),))
        greedy, optimal = (requests.submit(cached_plan, *case, method) for method in ("greedy", "optimal"))
        compiled[Need.QUICK_METHODS].set()
        greedy.result(60)
        waiting, health = wait([optimal], timeout=0.3).not_done, visitor.get("/healthz")
        compiled[Need.ALL_METHODS].set()
    assert waiting and (health.status_code, health.json["status"]) == (503, "preparing the route searches")
    assert visitor.get("/healthz").status_code == 200 and not preparing_note()
    assert not begun.has(Need.PLAY_OUT)


def test_of_two_workers_one_has_helpers_and_the_other_follows_it(compiled, monkeypatch):
    started = []
    monkeypatch.setattr(preparing.Helpers, "start", lambda self, count: started.extend([self] * count))
    first, second = preparation.begin_preparation(), preparation.begin_preparation()
    assert started == [first._helpers]
    for event in compiled.values():
        event.set()
    first.go_on()
    until(lambda: not second._is_helped())
    assert started[1:] == [second._helpers]


def test_a_fault_in_preparing_is_logged_and_keeps_nobody_waiting(compiled, monkeypatch, caplog):
    monkeypatch.setattr(preparation, "rehearsals", lambda need: [lambda: 1 / 0])
    (begun := preparation.begin_preparation()).go_on()
    until(lambda: begun.has(max(Need)))
    assert "ZeroDivisionError" in caplog.text
