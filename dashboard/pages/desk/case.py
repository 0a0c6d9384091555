"""From what the browser sends to problems and plans."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from dashboard.components.day_view import DayView
from dashboard.components.theme import METHODS
from dashboard.server.datasets import get_dataset
from dashboard.server.live_states import stored_state
from dashboard.server.solving import cached_plan, cached_problem
from engine.errors import InputError
from engine.importing.scenario_file import parse_scenario
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem

# The store `desk-shown`: the `scenario` whose answer is on screen, the `methods` solved so far, the chosen `method`.
Shown = Mapping[str, Any]
LIVE = "live"  # in the address only: the id of a stored live state, in place of its long `observed` list


def read_scenario_text(text: str) -> Scenario:
    """The what-if in an address, without its live state."""
    return split_scenario_text(text)[0]


def split_scenario_text(text: str) -> tuple[Scenario, Any]:
    """The what-if, and the id of the live state beneath it or None."""
    state_id = None
    with suppress(ValueError, RecursionError):  # parse_scenario says what is wrong
        if isinstance(fields := json.loads(text := str(text)), dict) and LIVE in fields:
            state_id = fields.pop(LIVE)
            text = json.dumps(fields)
    return parse_scenario(text, "The scenario in the address"), state_id


@dataclass(frozen=True, eq=False)
class Case:
    """A scenario on a dataset. Everything here comes from caches, so any callback may open one."""

    dataset: Dataset
    scenario: Scenario  # with its live state

    @classmethod
    def open(cls, dataset_id: str | None, text: str) -> Self:
        return cls.on(get_dataset(dataset_id), text)

    @classmethod
    def on(cls, dataset: Dataset, text: str) -> Self:
        what_if, state_id = split_scenario_text(text)
        if state_id is None:
            return cls(dataset, what_if)
        state = stored_state(state_id, keep=bool(what_if.actions()))
        if state.scenario.date != dataset.timetable.date:
            raise InputError(
                f"The live state is of {state.scenario.date}, but the dataset is open on {dataset.timetable.date}. "
                "Take a newer state, or remove it from the scenario."
            )
        return cls(dataset, state.under(what_if))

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
