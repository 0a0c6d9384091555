"""The engine's front door: a dataset and a scenario in, a plan for each method out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from engine.methods.common import Options
from engine.methods.solving import solve_all
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.presenting.results import result_as_dict
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem

DEFAULT_METHODS = ("nocap", "greedy", "optimal")


@dataclass(frozen=True, eq=False)
class Result:
    problem: Problem
    plans: dict[str, Plan]
    options: Options

    def to_dict(self) -> dict[str, Any]:
        """What `turnout reroute --json` prints."""
        return result_as_dict(self.problem, self.plans, self.options)


def reroute(
    dataset: Dataset,
    scenario: Scenario,
    methods: Iterable[str] = DEFAULT_METHODS,
    *,
    seed: int = 0,
    gap: float = 0.001,
    time_limit: float = 10,
) -> Result:
    """Find new routes for everyone whom the scenario affects. Raises InputError if it does not fit the dataset."""
    options = Options.parse({"seed": seed, "gap": gap, "time_limit": time_limit}, "The options")
    return Result(*solve_all(dataset, scenario, [methods] if isinstance(methods, str) else methods, options), options)
