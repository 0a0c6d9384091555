"""Whole scenarios side by side."""

from dataclasses import dataclass

import numpy as np

from engine.plan.figures import scenario_cost
from engine.plan.plan import Plan
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem


@dataclass(frozen=True)
class Impact:
    """What a scenario costs everyone, rerouted or not."""

    scenario: Scenario
    cost: float  # added minutes, plus the penalty for passengers with no route
    added_minutes: float
    uncertainty: float  # the plan is at most this far from the best for its scenario
    passengers_rerouted: int
    passengers_no_route: int
    passengers_late: int
    passengers_delayed: int  # keep their route and arrive later
    delayed_minutes: float  # their part of `added_minutes`

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> "Impact":
        figures, (groups, late, _) = plan.figures, problem.bystanders
        size = problem.passengers.size[groups]
        return cls(
            scenario=problem.scenario,
            cost=scenario_cost(problem.parameters, figures.added_minutes, figures.passengers_no_route),
            added_minutes=figures.added_minutes,
            uncertainty=plan.gap_minutes or 0.0,
            passengers_rerouted=figures.passengers_routed,
            passengers_no_route=figures.passengers_no_route,
            passengers_late=figures.passengers_late,
            passengers_delayed=int(size[late > 0].sum()),
            delayed_minutes=float(size @ (np.asarray(late) / 60)),
        )

    def figures(self) -> dict[str, float]:
        return {name: round(value, 3) for name, value in vars(self).items() if name != "scenario"}


def gains(better: Impact, worse: Impact, late_after_min: float) -> str:
    """ "46 fewer over two hours late, 9,300 minutes saved", with whatever gets worse named too."""
    limit = "two hours" if late_after_min == 120 else f"{late_after_min:g} minutes"
    differences = (
        (worse.passengers_no_route - better.passengers_no_route, "without a route"),
        (worse.passengers_late - better.passengers_late, f"over {limit} late"),
    )
    parts = [f"{abs(n):,} {'fewer' if n > 0 else 'more'} {what}" for n, what in differences if n]
    if saved := round(worse.added_minutes - better.added_minutes):
        parts.append(f"{abs(saved):,} minute{'s' * (abs(saved) != 1)} {'saved' if saved > 0 else 'added'}")
    return ", ".join(parts) or "no difference"
