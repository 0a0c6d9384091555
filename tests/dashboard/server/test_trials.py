"""Trial solves for holds and suggestions: one time limit for all, and only finished plans in the cache."""

from dataclasses import replace

import pytest

from dashboard.server import solving
from dashboard.server.solving import cached_plan, trial_solver
from engine import Cancel, ExtraSeats, InputError, Scenario
from engine.dispatch.suggestions import suggest
from engine.methods.common import Stopwatch
from engine.network.example import worked_example

EXAMPLE = worked_example()
BASE = Scenario(known_at="07:30", cancel=[Cancel(trip_id="T1")])
SEATS = ExtraSeats(trip_id="T2", seats=5)


@pytest.mark.parametrize("timed_out", [False, True])
def test_applying_a_trial_reuses_its_plan_unless_it_timed_out(monkeypatch, timed_out):
    solver, solve = trial_solver(EXAMPLE, BASE, 2), solving.solve
    resolved = solver(BASE)[0].scenario
    with monkeypatch.context() as patch:
        patch.setattr(solving, "solve", lambda *args: replace(solve(*args), timed_out=timed_out, candidates=-1))
        solver(resolved.adding(SEATS))
    assert (cached_plan(EXAMPLE, BASE.adding(SEATS), "optimal").candidates == -1) is not timed_out


def test_no_trial_starts_after_the_time_limit(monkeypatch):
    monkeypatch.setattr(solving, "Stopwatch", lambda _: Stopwatch(0))
    solver = trial_solver(EXAMPLE, BASE)
    with pytest.raises(InputError, match="time limit"):
        solver(BASE.adding(SEATS))
    found = suggest(BASE, solver)
    assert (found.best, found.tried, found.untried > 0) == ([], 0, True)
