"""Processes take turns at compiling."""

from engine import preparing
from engine.compiling import Missing
from engine.preparing import Helpers, Need


def test_a_rehearsal_that_must_wait_is_put_off_and_done_later(monkeypatch):
    done = []

    def needs_the_other():
        if not done:
            raise Missing.__new__(Missing)
        done.append("first")

    plan = {Need.QUICK_METHODS: [needs_the_other], Need.ALL_METHODS: [lambda: done.append("second")]}
    monkeypatch.setattr(preparing, "rehearsals", plan.__getitem__)
    preparing._take_turns(Need.ALL_METHODS)
    assert done == ["second", "first"]


def test_a_helper_finishes_wherever_it_is_started(tmp_path, monkeypatch):
    preparing.prepare(Need.ALL_METHODS)
    (tmp_path / "engine.py").write_text("raise SystemExit(1)")
    monkeypatch.chdir(tmp_path)
    (helpers := Helpers(Need.ALL_METHODS)).start(1)
    try:
        assert helpers._processes[0].wait(240) == 0 and not helpers.at_work()
    finally:
        helpers.stop()
