"""A study's cases played out: what silence, announcements and personal advice come to when not everyone listens."""

from collections.abc import Mapping
from typing import Any

from engine.dispatch.announcing.announcements import announce
from engine.methods.common import Options
from engine.methods.solving import played_out, solve
from engine.plan.plan import Plan
from engine.plan.play_out import PLAY_OUT_FIGURES, PlayOut
from engine.scenario.problem import Problem

OWN, ANNOUNCED, ROBUST = "play_out", "announcements", "robust"
COLUMNS = (*(f"{advice}_{name}" for advice in (OWN, ANNOUNCED, ROBUST) for name in PLAY_OUT_FIGURES), ANNOUNCED)


def play_out_columns(problem: Problem, plans: Mapping[str, Plan], options: Options) -> dict[str, dict[str, Any]]:
    """By method: its own routes as advice, and the figures of the case that are the same in every row."""
    played = played_out(problem, {**plans, ROBUST: solve(problem, ROBUST, options)}, options)
    said = announce(problem, options=options)
    shared = (
        _figures(ANNOUNCED, said.play_out) | _figures(ROBUST, played[ROBUST].play_out) | {ANNOUNCED: len(said.list)}
    )
    return {method: _figures(OWN, played[method].play_out) | shared for method in plans}


def _figures(advice: str, outcome: PlayOut | None) -> dict[str, Any]:
    return {f"{advice}_{name}": round(getattr(outcome, name), 3) for name in PLAY_OUT_FIGURES}
