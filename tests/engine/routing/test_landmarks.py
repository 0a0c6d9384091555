"""Bounds only save time. Random railways are too small to show it: there, every station is a landmark."""

import numpy as np
import pytest

from engine import Cancel, Scenario, load_dataset
from engine.methods.common import Stopwatch
from engine.methods.pareto import WINDOW, pareto_sets
from engine.routing.landmarks import landmarks
from engine.scenario.building import build_problem
from engine.tuning import TUNING


@pytest.fixture(scope="module")
def problem():
    return build_problem(load_dataset(None), Scenario(cancel=[Cancel(trip_id="ICE 571")]))


def outcomes(routes):
    return sorted(zip(routes.group.tolist(), routes.arrival.tolist(), routes.transfers.tolist(), strict=True))


@pytest.mark.parametrize("popular", [0, 20, 10_000])
def test_searches_find_with_bounds_what_they_find_without(problem, monkeypatch, popular):
    graph, stations = problem.graph, np.arange(len(problem.timetable.stations))
    marks = landmarks(problem.timetable, graph.changes, stations[:popular])
    assert len(marks.distance) == TUNING.edge_landmarks + min(popular, len(stations))
    found = []
    for bounds in marks, marks._replace(distance=np.zeros_like(marks.distance)):
        monkeypatch.setattr(graph, "arrays", graph.arrays._replace(landmarks=bounds))
        router = problem.router()
        found.append((outcomes(router.earliest()), outcomes(router.pareto(WINDOW, router.everyone).routes)))
    assert found[0] == found[1]
    assert len(found[0][0]) == problem.affected.groups


def test_groups_that_share_a_search_each_get_their_own_pareto_set(problem):
    router = problem.router()
    assert len(np.unique(np.column_stack(router.requests), axis=0)) < problem.affected.groups
    assert outcomes(pareto_sets(router, False, Stopwatch(60))) == outcomes(
        router.pareto(WINDOW, router.everyone).routes
    )
