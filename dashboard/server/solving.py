"""Solving for the pages: bounded, cached and logged."""

import logging
import math
import time

from cachetools import LRUCache, TTLCache

from dashboard.server.cache import WEEK, cache_key, keep, recall, shared
from dashboard.server.memo import Memo
from dashboard.server.preparation import wait_for
from dashboard.server.settings import current_settings
from engine.dispatch.shift.closing import Settled, settled
from engine.errors import InputError
from engine.i18n import language, tr
from engine.methods.common import Options, Stopwatch
from engine.methods.interim import Observer
from engine.methods.solving import Solver, solve
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.scenario.actions import ACTION_LISTS, Scenario
from engine.scenario.building import build_problem
from engine.scenario.past import keys_of
from engine.scenario.problem import Problem

log = logging.getLogger("turnout.solve")

MOST_SEED = 2**31 - 1
_WITHOUT_SOLVER = ("nocap", "greedy", "robust")
_OF_THE_PLAY_OUT = {"compliance", "load_error", "left_behind_penalty_min", "notice_min", "draws"}
_WATCH_SECONDS = 0.4  # most searches have ended by then, and write nothing
TIMED_OUT_LIFETIME = 3600  # a quieter moment may find a better plan

_problems: Memo[Problem] = Memo(LRUCache(24))
_shifts: Memo[Settled] = Memo(LRUCache(32))
_plans: Memo[Plan] = Memo(TTLCache(256, ttl=600))


def scenario_key(dataset: Dataset, scenario: Scenario, seed: int = 0) -> str:
    """Differs whenever anything does that a result depends on."""
    if type(seed) is not int or not 0 <= seed <= MOST_SEED:
        raise InputError(tr("The seed must be a whole number from 0 to {most}.", most=str(MOST_SEED)))
    parameters = dataset.parameters.updated(scenario.parameters)
    actions = scenario.model_dump(mode="json", exclude={"parameters", "earlier"})
    actions["earlier"] = keys_of(scenario.earlier)[-1:]
    values = parameters.model_dump(mode="json"), "load_error" in parameters.model_fields_set
    return cache_key(dataset.fingerprint, dataset.timetable.date, actions, values, seed)


def settled_shift(dataset: Dataset, shift: Scenario) -> Settled:
    """Steps that only name their advice, or were recorded on other data, are worked out once."""
    unrecorded = any(step.record is None for step in shift.earlier)
    closed = Scenario(parameters=shift.parameters if unrecorded else {}).after(shift.earlier)
    options = Options(time_limit=current_settings().time_limit)
    found = _shifts.get(cache_key(scenario_key(dataset, closed), language()), lambda: settled(dataset, closed, options))
    return found._replace(scenario=shift.after(found.scenario.earlier))


def cached_problem(dataset: Dataset, scenario: Scenario, seed: int = 0) -> Problem:
    """Problems refer to the dataset, so they are kept in this process only."""
    return _problems.get(scenario_key(dataset, scenario, seed), lambda: build_problem(dataset, scenario, seed))


def cached_plan(dataset: Dataset, scenario: Scenario, method: str, seed: int = 0) -> Plan:
    time_limit = current_settings().time_limit
    key = _plan_key(dataset, scenario, method, seed)

    def compute() -> Plan:
        wait_for(method)
        if method not in _WITHOUT_SOLVER:
            cached_plan(dataset, scenario, "greedy", seed)  # the ILPs start from it, and would wait for it for ever
        started, options = time.perf_counter(), Options(seed=seed, time_limit=time_limit, patience=time_limit)
        plan = solve(cached_problem(dataset, scenario, seed), method, options, _watching(key))
        log.info(
            "Solved %s with %s in %.3f s%s",
            _describe(scenario),
            plan.method,
            time.perf_counter() - started,
            ", stopped by the time limit" if plan.timed_out else "",
        )
        return plan

    return _plans.get(key, lambda: shared(key, compute, lambda plan: TIMED_OUT_LIFETIME if plan.timed_out else WEEK))


def plan_so_far(dataset: Dataset, scenario: Scenario, *, stop: bool = False) -> Plan | None:
    """The ILP's best while some worker searches. With `stop`, the search ends with what it has."""
    key = _plan_key(dataset, scenario, "optimal", 0)
    if stop:
        keep(cache_key(key, "stop"), True, _watch_lifetime())
    return recall(cache_key(key, "so far"))


def _watching(key: str) -> Observer:
    due = time.monotonic() + _WATCH_SECONDS

    def observer(plan: Plan) -> bool:
        nonlocal due
        if time.monotonic() < due:
            return False
        keep(cache_key(key, "so far"), plan, _watch_lifetime())
        due = time.monotonic() + _WATCH_SECONDS
        return bool(recall(cache_key(key, "stop")))

    return observer


def _watch_lifetime() -> int:
    return math.ceil(2 * current_settings().time_limit)


def trial_solver(dataset: Dataset, base: Scenario, seconds_each: float = math.inf) -> Solver:
    """Solves `base` and scenarios with more actions or other closures, all within the server's time limit."""
    wait_for("optimal")
    watch, problem = Stopwatch(current_settings().time_limit), cached_problem(dataset, base)

    def solver(scenario: Scenario) -> tuple[Problem, Plan]:
        if scenario in (base, problem.scenario):
            return problem, cached_plan(dataset, base, "optimal")
        if not watch.left:
            raise InputError(
                tr("The server's time limit allowed no comparison. Try again, or raise TURNOUT_TIME_LIMIT.")
            )
        # Spelled as the desk will spell it, so that applying the trial finds its plan in the cache.
        lists = ACTION_LISTS.values()
        added = [action for name in lists for action in getattr(scenario, name)[len(getattr(problem.scenario, name)) :]]
        closures = zip(base.close, problem.scenario.close, scenario.close, strict=False)
        close = tuple(given if tried == resolved else tried for given, resolved, tried in closures)
        trial = build_problem(dataset, spelled := base.model_copy(update={"close": close}).adding(*added))
        key = _plan_key(dataset, spelled, "optimal", 0)
        short_key = cache_key(key, seconds_each)  # apart, as the full limit might find better
        if (plan := recall(key) or recall(short_key)) is None:
            seconds = min(seconds_each, watch.left)
            plan = found = solve(trial, "optimal", Options(time_limit=seconds, patience=watch.left))
            if not found.timed_out:
                plan = shared(key, lambda: found)
            elif seconds == seconds_each:  # so that asking again goes on with the next trial
                plan = shared(short_key, lambda: found, lambda _: TIMED_OUT_LIFETIME)
        return trial, plan

    return solver


def _plan_key(dataset: Dataset, scenario: Scenario, method: str, seed: int) -> str:
    if method != "robust":  # the others take everyone to listen, so moving the compliance solves nothing again
        kept = {name: value for name, value in scenario.parameters.items() if name not in _OF_THE_PLAY_OUT}
        scenario = scenario.model_copy(update={"parameters": kept})
    return cache_key(scenario_key(dataset, scenario, seed), method, current_settings().time_limit)


def _describe(scenario: Scenario) -> str:
    return f"{scenario.after(()).to_dict()!r:.200}"  # as a repr, names cannot start a log line of their own
