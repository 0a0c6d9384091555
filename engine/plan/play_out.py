"""What happens when real people meet a piece of advice: means and ranges over many draws."""

import time
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints, renumbered
from engine.i18n import tr
from engine.network.arcs import section_arc
from engine.parameters import Parameters
from engine.plan.draws import LATE, LEFT_BEHIND, MINUTES_LOST, NOT_ARRIVED, load_factors
from engine.plan.stage import Advice, Purpose, Stage, load_errors
from engine.scenario.problem import Problem

RANGE = (0.05, 0.95)
PLAY_OUT_FIGURES = ("minutes_lost", "left_behind", "late", "not_arrived", "cost")


def play_out_labels(parameters: Parameters) -> dict[str, str]:
    late = tr("Over {minutes} min late", minutes=parameters.late_after_min)
    labels = tr("Minutes lost"), tr("Left behind"), late, tr("Not there within 24 hours"), tr("Cost")
    return dict(zip(PLAY_OUT_FIGURES, labels, strict=True))


class SectionLoads(NamedTuple):
    """For some sections, named by the calls that they leave."""

    calls: Ints
    mean: Floats
    low: Floats
    high: Floats
    chance_left_behind: Floats
    left_behind: Floats  # passengers, in the mean


@dataclass(frozen=True, eq=False)
class PlayOut:
    """Means over the draws; docs/advice.md defines them. It holds no dataset, so it can be cached."""

    minutes_lost: float
    left_behind: float
    late: float
    not_arrived: float
    cost: float
    ranges: dict[str, tuple[float, float]]  # of each figure, from 5% to 95% of the draws
    draws: int
    sections: SectionLoads  # those that any affected passenger comes for, in order of calls
    seconds: float

    def loads(self, problem: Problem, calls: Ints) -> SectionLoads:
        """For any sections. Those that no affected passenger comes for vary with their train's load alone."""
        base = problem.base_load[section_arc(calls)].astype(float)
        spread = NormalDist().inv_cdf(RANGE[1]) * load_errors(problem)[problem.timetable.call_run[calls]] * base
        loads = SectionLoads(calls, base, np.maximum(base - spread, 0), base + spread, 0 * base, 0 * base)
        known = np.isin(calls, self.sections.calls)
        for column, played in zip(loads[1:], self.sections[1:], strict=True):
            column[known] = played[np.searchsorted(self.sections.calls, calls[known])]
        return loads


def play_out(stage: Stage, advice: Advice, most_draws: int | None = None) -> PlayOut:
    started, problem = time.perf_counter(), stage.problem
    draws = stage.draws(Purpose.REPORT, min(problem.parameters.draws, most_draws or problem.parameters.draws))
    demand = stage.demand(advice, draws)
    columns = demand.figures[:, [MINUTES_LOST, LEFT_BEHIND, LATE, NOT_ARRIVED]]
    columns = np.column_stack((columns, stage.cost(demand.figures)))
    low, high = np.quantile(columns, RANGE, axis=0).round(3).tolist()

    calls, row = renumbered(ints(problem.graph.arrays.sections["call"][demand.section]))
    runs, run = renumbered(problem.timetable.call_run[calls])
    load = np.floor(
        problem.base_load[section_arc(calls), None] * load_factors(draws, runs, load_errors(problem))[run] + 0.5
    )
    load[row, demand.draw] += demand.rode
    left = demand.came - demand.rode
    chance, mean_left = (np.bincount(row, values, len(calls)) / len(draws) for values in (left > 0, left))
    bounds = np.quantile(load, RANGE, axis=1) if len(calls) else np.zeros((2, 0))
    sections = SectionLoads(calls, load.mean(axis=1), bounds[0], bounds[1], chance, mean_left)
    return PlayOut(
        **dict(zip(PLAY_OUT_FIGURES, columns.mean(axis=0).round(6).tolist(), strict=True)),
        ranges=dict(zip(PLAY_OUT_FIGURES, zip(low, high, strict=True), strict=True)),
        draws=len(draws),
        sections=sections,
        seconds=time.perf_counter() - started,
    )
