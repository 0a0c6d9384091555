"""Announcements, play-outs and care for the pages: bounded and cached, as plans are in solving.py."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from cachetools import LRUCache, TTLCache

from dashboard.server.cache import WEEK, cache_key, shared
from dashboard.server.memo import Memo
from dashboard.server.preparation import wait_for_announcing
from dashboard.server.settings import current_settings
from dashboard.server.solving import TIMED_OUT_LIFETIME, cached_plan, cached_problem, scenario_key
from engine.dispatch.announcing.announcement import Announcement
from engine.dispatch.announcing.announcements import Announcements, announce, judge
from engine.dispatch.announcing.audience import Audience
from engine.dispatch.care import care_orders
from engine.dispatch.orders import CareOrders
from engine.i18n import language
from engine.methods.common import Options
from engine.network.dataset import Dataset
from engine.plan.play_out import PlayOut, play_out
from engine.plan.stage import Purpose, Stage
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem

T = TypeVar("T")

# Many groups get fewer draws: their totals are steadier, and an edit must still be answered at once.
_FEWEST_DRAWS, _GROUP_DRAWS = 20, 150_000
_CARE_DRAWS, _CARE_GROUP_DRAWS = 20, 10_000
_TIME_LIMITS = 3  # for the search, which only a large disruption uses up, and for which no comparison waits

_audiences: Memo[tuple[Audience, threading.Lock]] = Memo(LRUCache(2))  # large, and only needed while someone edits
_results: Memo[Any] = Memo(TTLCache(128, ttl=600))


def remembered(dataset: Dataset, scenario: Scenario, question: Sequence[Any], compute: Callable[[], T]) -> T:
    """The answer to a question about a scenario, which is the same for every worker. `question` holds JSON values."""
    key = cache_key(scenario_key(dataset, scenario), current_settings().time_limit, *question)

    def lifetime(value: T) -> int:
        return TIMED_OUT_LIFETIME if getattr(value, "timed_out", False) else WEEK

    return _results.get(key, lambda: shared(key, compute, lifetime))


def _to_play(dataset: Dataset, scenario: Scenario) -> Problem:
    problem = cached_problem(dataset, scenario)
    draws = max(_FEWEST_DRAWS, _GROUP_DRAWS // max(1, problem.affected.groups))
    if draws >= problem.parameters.draws or "draws" in problem.parameters.model_fields_set:
        return problem
    return replace(problem, parameters=problem.parameters.updated({"draws": draws}))


@contextmanager
def audience_of(dataset: Dataset, scenario: Scenario) -> Iterator[Audience]:
    """For one thread at a time."""

    def gather() -> tuple[Audience, threading.Lock]:
        own = cached_plan(dataset, scenario, "nocap").routes
        return Audience(Stage(_to_play(dataset, scenario), own)), threading.Lock()

    wait_for_announcing()
    audience, lock = _audiences.get(scenario_key(dataset, scenario), gather)
    with lock:
        yield audience


def chosen_announcements(dataset: Dataset, scenario: Scenario) -> Announcements:
    wait_for_announcing()
    options = Options(time_limit=_TIME_LIMITS * current_settings().time_limit)
    return remembered(dataset, scenario, ["announce"], lambda: announce(_to_play(dataset, scenario), None, options))


def judged_announcements(dataset: Dataset, scenario: Scenario, spoken: Sequence[Announcement]) -> Announcements:
    def compute() -> Announcements:
        silence = chosen_announcements(dataset, scenario).silence
        with audience_of(dataset, scenario) as audience:
            return judge(audience, spoken, silence)

    return remembered(dataset, scenario, ["judge", _plain(spoken)], compute)


def personal_play_out(dataset: Dataset, scenario: Scenario) -> PlayOut:
    """Of the method `robust`, on the same draws as the announcements."""

    def compute() -> PlayOut:
        with audience_of(dataset, scenario) as audience:
            return play_out(audience.stage, audience.stage.advice(plan.routes))

    plan = cached_plan(dataset, scenario, "robust")
    return remembered(dataset, scenario, ["play out robust", plan.figures.objective], compute)


def expected_care(dataset: Dataset, scenario: Scenario, spoken: Sequence[Announcement]) -> CareOrders:
    """What to order if this is said."""

    def compute() -> CareOrders:
        problem = cached_problem(dataset, scenario)
        if not problem.affected.groups:
            return care_orders(problem, cached_plan(dataset, scenario, "nocap"))
        count = min(_CARE_DRAWS, max(1, _CARE_GROUP_DRAWS // problem.affected.groups))
        with audience_of(dataset, scenario) as audience:
            stage, advice = audience.stage, audience.advice(spoken)
            draws = [stage.journeys(advice, int(draw)) for draw in stage.draws(Purpose.REPORT, count)]
        return care_orders(problem, draws)

    return remembered(dataset, scenario, ["care", language(), _plain(spoken)], compute)


def _plain(spoken: Sequence[Announcement]) -> list[list[int]]:
    return [[int(number) for number in (*said.ride, *said.stations)] for said in spoken]
