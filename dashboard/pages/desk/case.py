"""From what the browser sends to problems and plans."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from dashboard.components.day_view import DayView
from dashboard.components.theme import METHODS
from dashboard.server.datasets import as_it_was, get_dataset
from dashboard.server.live_states import store_state, stored_state
from dashboard.server.settings import current_settings
from dashboard.server.shifts import Stored, store_steps, stored_shift
from dashboard.server.solving import cached_plan, cached_problem, settled_shift
from engine.clock import parse_time
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.realtime.history import last_reports
from engine.importing.realtime.snapshot import LiveState
from engine.importing.scenario_file import parse_scenario
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem

# The store `desk-shown`: the `scenario` whose answer is on screen, the `methods` solved so far, the chosen `method`.
Shown = Mapping[str, Any]
# In the address only: the ids of a stored live state and shift, in place of the long lists `observed` and `earlier`.
LIVE, SHIFT = "live", "shift"


class Addressed(NamedTuple):
    what_if: Scenario
    state_id: Any = None
    shift_id: Any = None


def read_scenario_text(text: str) -> Scenario:
    """The what-if in an address, without what is stored."""
    return split_scenario_text(text).what_if


def split_scenario_text(text: str) -> Addressed:
    ids = []
    with suppress(ValueError, RecursionError):  # parse_scenario says what is wrong
        if isinstance(fields := json.loads(text := str(text)), dict) and fields.keys() & {LIVE, SHIFT}:
            ids = [fields.pop(name, None) for name in (LIVE, SHIFT)]
            text = json.dumps(fields)
    return Addressed(parse_scenario(text, tr("The scenario in the address")), *ids)


@dataclass(frozen=True, eq=False)
class Case:
    """A scenario on a dataset. Everything here comes from caches, so any callback may open one."""

    dataset: Dataset
    scenario: Scenario  # with its live state and its closed steps
    stored: Stored = field(default_factory=Stored)  # those of the steps that the server holds

    @classmethod
    def open(cls, dataset_id: str | None, text: str) -> Self:
        dataset, addressed = get_dataset(dataset_id), split_scenario_text(text)
        return cls.of(as_it_was(dataset, dataset_id, addressed.what_if.date), addressed)

    @classmethod
    def on(cls, dataset: Dataset, text: str) -> Self:
        return cls.of(dataset, split_scenario_text(text))

    @classmethod
    def of(cls, dataset: Dataset, addressed: Addressed) -> Self:
        what_if, state_id, shift_id = addressed
        stored = stored_shift(shift_id)
        if steps := stored.steps + what_if.earlier:
            what_if = settled_shift(dataset, what_if.after(steps)).scenario
        if state_id is None:
            return cls(dataset, what_if, stored)
        state = stored_state(state_id, keep=bool(what_if.actions()))
        if state.scenario.date != dataset.timetable.date:
            raise InputError(
                tr(
                    "The live state is of {day}, but the dataset is open on {date}. "
                    "Take a newer state, or remove it from the scenario.",
                    day=state.scenario.date,
                    date=dataset.timetable.date,
                )
            )
        return cls(dataset, _news_only(state.under(what_if)), stored)

    @property
    def problem(self) -> Problem:
        return cached_problem(self.dataset, self.scenario)

    @property
    def day(self) -> DayView:
        return DayView.under(self.problem)

    def plan(self, method: str) -> Plan:
        return cached_plan(self.dataset, self.scenario, method)

    def plans(self, methods: Sequence[str]) -> dict[str, Plan]:
        return {method: self.plan(method) for method in METHODS if method in methods}

    def all_stored(self) -> Stored:
        return store_steps(self.stored, self.scenario.earlier[len(self.stored.steps) :])

    def for_address(self) -> dict[str, Any]:
        """The scenario with its long lists stored. A demo stores no observations that visitors send."""
        scenario, shift_id = self.scenario.after(()), self.all_stored().id
        ids: dict[str, Any] = {"format": 2, SHIFT: shift_id} if shift_id else {}
        if scenario.observed and not current_settings().demo:
            timetable, trains = self.dataset.timetable, len(scenario.observed)
            known_at = scenario.known_at or self.problem.scenario.known_at
            observed = Scenario(date=timetable.date, known_at=known_at, observed=scenario.observed)
            state = LiveState(observed, timetable.origin + parse_time(str(known_at)), trains, trains, {})
            scenario, ids[LIVE] = scenario.model_copy(update={"observed": ()}), store_state(state, keep=True)
        return scenario.to_dict() | ids


def _news_only(shift: Scenario) -> Scenario:
    """A live state holds the day so far, of which the closed steps know some. It cannot be known before them."""
    if not shift.earlier:
        return shift
    known = last_reports(shift.earlier)
    news = tuple(seen for seen in shift.observed if known.get((seen.trip_id, seen.service_date)) != seen)
    known_at = max(shift.known_at or "0:00", shift.earlier[-1].known_at or "0:00", key=parse_time)
    return shift.model_copy(update={"observed": news, "known_at": known_at})
