"""From an address to a drill on its dataset. Everything comes from caches, so any callback may open one."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeVar
from urllib.parse import parse_qsl

from cachetools import LRUCache

from dashboard.pages.desk.address import desk_link
from dashboard.pages.desk.case import Case
from dashboard.server.cache import cache_key, shared
from dashboard.server.datasets import dataset_at, dataset_source, get_dataset
from dashboard.server.memo import Memo
from dashboard.server.preparation import wait_for
from dashboard.server.settings import current_settings
from dashboard.server.solving import cached_problem, scenario_key
from engine.errors import InputError
from engine.i18n import language, tr
from engine.importing.drill_file import LARGEST_BYTES, SAMPLE_EDITION, parse_drill, shipped_drills
from engine.methods.common import Options, Stopwatch
from engine.methods.solving import Solver, solve
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem
from engine.training.drill import Drill
from engine.training.generator import MAKERS, from_scenario, generate

T = TypeVar("T")

LINK_VERSION = "1"
_SOLVES = 4  # that must fit into one time limit: a drill has at most so many options
_sample: Memo[Dataset] = Memo(LRUCache(1))
_worked_out: Memo[Any] = Memo(LRUCache(256))


def address_fields(fragment: Any) -> dict[str, str]:
    if not isinstance(fragment, str) or len(fragment) > 3 * LARGEST_BYTES:
        raise InputError(tr("This link is too long for a drill. Make its scenario smaller."))
    fields = dict(parse_qsl(fragment))
    if (version := fields.pop("v", LINK_VERSION)) != LINK_VERSION:
        raise InputError(
            tr(
                "This link has version {version}, and this Turnout reads {own}. Upgrade to open it.",
                version=version[:20],
                own=LINK_VERSION,
            )
        )
    return fields


@dataclass(frozen=True, eq=False)
class Sitting:
    drill: Drill
    dataset: Dataset
    dataset_id: str | None
    course_id: str | None = None  # for a shipped drill
    on_desk: bool = True  # the desk has the same dataset
    class_code: str | None = None

    @classmethod
    def open(cls, dataset_id: str | None, fields: dict[str, str]) -> Self:
        if name := fields.get("drill"):
            if name not in shipped_drills():
                raise InputError(tr('There is no drill "{name}". Choose one from the list.', name=name[:60]))
            same = dataset_source(dataset_id) == (None, None)
            sample = get_dataset(None) if same else dataset_at(None, None, memo=_sample)
            return cls(shipped_drills()[name].reworded(tr), sample, dataset_id, name, same)
        dataset = get_dataset(dataset_id)
        if "file" in fields:
            return cls(parse_drill(fields["file"]), dataset, dataset_id)
        if "scenario" in fields:
            return cls(from_scenario(Case.on(dataset, fields["scenario"]).problem), dataset, dataset_id)
        return cls(_generated(dataset, fields.get("kind", ""), fields.get("seed", "")), dataset, dataset_id)

    @property
    def case(self) -> Case:
        return Case(self.dataset, self.drill.scenario)

    @property
    def key(self) -> str:
        """Names the drill in a trainee's progress."""
        return self.course_id or hashlib.sha256(self.drill.to_json().encode()).hexdigest()[:16]

    @property
    def edition(self) -> int | None:
        """Of the sample, if the drill runs on it."""
        return SAMPLE_EDITION if self.course_id or dataset_source(self.dataset_id)[0] is None else None

    @cached_property
    def substance(self) -> str:
        """The same for all drills that have the same answer."""
        facts = self.dataset.fingerprint, str(self.dataset.timetable.date), self.drill.substance()
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def once(self, what: Any, compute: Callable[[], T]) -> T:
        """Shared between trainees and workers, so that a choice means the same and scores the same on each."""
        key = cache_key("drill", self.substance, what)
        return _worked_out.get(key, lambda: shared(key, compute))

    def desk_link(self, scenario: Scenario) -> str | None:
        return desk_link(self.dataset_id, scenario) if self.on_desk and not scenario.observed else None


def _generated(dataset: Dataset, kind: str, seed: str) -> Drill:
    known = next((name for name in MAKERS if name == kind), None)
    if known is None or not re.fullmatch("[0-9]{1,6}", seed):
        raise InputError(
            tr("A new drill needs a kind ({kinds}) and a whole number from 0 to 999999.", kinds=", ".join(MAKERS))
        )
    key = cache_key("generated drill", scenario_key(dataset, Scenario()), kind, int(seed), language())
    return shared(key, lambda: generate(dataset, known, int(seed), bounded_solver(dataset)))


def bounded_solver(dataset: Dataset) -> Solver:
    """Solves any scenarios, all together within the server's time limit."""
    wait_for("optimal")
    watch = Stopwatch(current_settings().time_limit)

    def solver(scenario: Scenario) -> tuple[Problem, Plan]:
        if not watch.left:
            raise InputError(tr("The server's time limit ran out. Try again, or raise TURNOUT_TIME_LIMIT."))
        problem = cached_problem(dataset, scenario)
        options = Options(time_limit=min(watch.limit / (_SOLVES + 1), watch.left), patience=watch.left)
        return problem, solve(problem, "optimal", options)

    return solver
