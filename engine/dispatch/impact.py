"""Whole scenarios side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.i18n import joined, number, tr, trn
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


def side_by_side(sides: Sequence[Impact], late_after_min: float, knock_on: Sequence[int] = ()) -> dict[str, list[str]]:
    """The rows of a table with a column for each side. The last is the total."""
    hours = late_after_min / 60
    late = tr("Over {n} h late", n=hours) if hours % 1 == 0 else tr("Over {n} min late", n=late_after_min)
    rows = {
        tr("Rerouted, within capacity"): [side.passengers_rerouted for side in sides],
        tr("Late on their own route"): [side.passengers_delayed for side in sides],
        tr("Miss a change through the hold"): knock_on,
        late: [side.passengers_late for side in sides],
        tr("Without a route"): [side.passengers_no_route for side in sides],
    }
    minutes = [round(side.added_minutes) for side in sides]
    total = {tr("Minutes added in all"): [("+" if n > 0 else "−" if n else "") + number(abs(n)) for n in minutes]}
    return {name: [number(n) for n in row] for name, row in rows.items() if row} | total


def close_call(one: Impact, other: Impact) -> str:
    """A sentence, if the plans are not known well enough to tell the two apart."""
    if 0 < abs(one.cost - other.cost) <= max(one.uncertainty, other.uncertainty):
        return tr("The difference is within the plans' proven gap, so either will do.")
    return ""


def gains(better: Impact, worse: Impact, late_after_min: float) -> str:
    """ "46 fewer over two hours late, 9,300 minutes saved", with whatever gets worse named too."""
    limit = tr("two hours") if late_after_min == 120 else tr("{n} minutes", n=late_after_min)
    parts = []
    if (n := worse.passengers_no_route - better.passengers_no_route) > 0:
        parts.append(tr("{n} fewer without a route", n=n))
    elif n:
        parts.append(tr("{n} more without a route", n=-n))
    if (n := worse.passengers_late - better.passengers_late) > 0:
        parts.append(tr("{n} fewer over {limit} late", n=n, limit=limit))
    elif n:
        parts.append(tr("{n} more over {limit} late", n=-n, limit=limit))
    if (n := round(worse.added_minutes - better.added_minutes)) > 0:
        parts.append(trn("{n} minute saved", "{n} minutes saved", n))
    elif n:
        parts.append(trn("{n} minute added", "{n} minutes added", -n))
    return joined(*parts, by=", ") or tr("no difference")
