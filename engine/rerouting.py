"""The engine's front door: a dataset and a scenario in, a plan for each method out."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from engine.dispatch.announcing import announcements as announcing
from engine.dispatch.announcing.announcements import Announcements
from engine.dispatch.shift.again import replaced_by, replaces_sentence
from engine.dispatch.shift.closing import ANNOUNCEMENTS, close_step, settled
from engine.errors import InputError
from engine.i18n import tr
from engine.methods.common import Options
from engine.methods.solving import played_out, solve_all
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.presenting.advice_results import announcements_as_dict, play_out_as_dict
from engine.presenting.results import result_as_dict
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem

DEFAULT_METHODS = ("nocap", "greedy", "optimal")
MOST_ANNOUNCEMENTS = 1000


@dataclass(frozen=True, eq=False)
class Result:
    problem: Problem
    plans: dict[str, Plan]
    options: Options
    announcements: Announcements | None = None

    def close(self, advice: str) -> Scenario:
        """The shift after this step, given "none", "announcements" or a method's routes. Add the next step to it."""
        given = self.announcements if advice == ANNOUNCEMENTS else self.plans.get(advice)
        return close_step(self.problem, given or advice, self.options)

    def to_dict(self) -> dict[str, Any]:
        """What `turnout reroute --json` prints."""
        fields = result_as_dict(self.problem, self.plans, self.options)
        for method, plan in self.plans.items():
            if plan.play_out:
                fields["methods"][method]["play_out"] = play_out_as_dict(self.problem, plan.play_out)
        if self.announcements:
            fields["announcements"] = announcements_as_dict(self.problem, self.announcements)
            for entry, sentences in zip(fields["announcements"]["list"], self.replaced_advice(), strict=True):
                entry |= {"replaces": sentences} if self.problem.past else {}
        return fields

    def replaced_advice(self) -> list[list[str]]:
        """For each announcement, a sentence on each piece of a shift's earlier advice that it replaces."""
        found = replaced_by(self.problem, self.announcements.spoken if self.announcements else (), self.options.seed)
        return [[replaces_sentence(self.problem, earlier) for earlier in advice] for advice in found]

    def service_alerts(self) -> bytes:
        """The announcements as a GTFS-Realtime feed."""
        from engine.presenting.alerts import service_alerts

        if self.announcements is None:
            raise InputError(tr("This result has no announcements. Ask for them with announce=8."))
        return service_alerts(self.problem, self.announcements)


def reroute(
    dataset: Dataset,
    scenario: Scenario,
    methods: Iterable[str] = DEFAULT_METHODS,
    *,
    seed: int = 0,
    gap: float = 0.001,
    time_limit: float = 10,
    play_out: bool = False,
    announce: int | bool | None = None,
) -> Result:
    """Find new routes for everyone whom the scenario affects. Raises InputError if it does not fit the dataset."""
    options = Options.parse({"seed": seed, "gap": gap, "time_limit": time_limit}, "The options")
    if announce is not None and not (isinstance(announce, int) and 0 <= announce <= MOST_ANNOUNCEMENTS):
        raise InputError(tr("The number of announcements must be from 0 to {most}.", most=MOST_ANNOUNCEMENTS))
    scenario, notes = settled(dataset, scenario, options)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    problem, plans = solve_all(dataset, scenario, [methods] if isinstance(methods, str) else methods, options)
    # On paper `robust` may overload trains: only its play-out does it justice.
    if judged := {name: plan for name, plan in plans.items() if play_out or name == "robust"}:
        plans |= played_out(problem, judged, options)
    if announce is None or announce is False:
        return Result(problem, plans, options)
    return Result(
        problem, plans, options, announcing.announce(problem, None if announce is True else announce, options)
    )
