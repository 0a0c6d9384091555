"""Who is hit a second time, and which earlier advice no longer holds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.dispatch.announcing.announcement import Announcement
from engine.dispatch.announcing.audience import Audience
from engine.i18n import tr, trn
from engine.methods.common import Options
from engine.methods.solving import stage_for
from engine.scenario.problem import Problem
from engine.scenario.travellers import NONE, Fate


class Earlier(NamedTuple):
    """What some of the affected were last told, and by which closed step. It holds no language."""

    step: int  # from 0
    announcement: int | None  # its place in that step's record
    waiting: bool  # they have had no journey since
    groups: Ints  # rows of the affected
    passengers: int


def hit_again(problem: Problem) -> Flags:
    """For each affected group, whether an earlier step affected it too."""
    if (travellers := problem.day.travellers) is None:
        return np.zeros(problem.affected.groups, bool)
    return travellers.last_step[problem.affected.group] != NONE


def earlier_advice(problem: Problem, among: Flags | None = None) -> list[Earlier]:
    """For all who are hit again, or those of them `among` some. The most passengers first."""
    rows = np.flatnonzero(hit_again(problem) & (True if among is None else among))
    if (travellers := problem.day.travellers) is None or not len(rows):
        return []
    groups = problem.affected.group[rows]
    told = np.column_stack((travellers.last_step[groups], travellers.heard[groups], travellers.fate[groups]))
    kinds, kind = np.unique(told, axis=0, return_inverse=True)
    found = []
    for number, (step, heard, fate) in enumerate(kinds.tolist()):
        own = ints(rows[kind.ravel() == number])
        passengers = int(problem.affected.size[own].sum())
        found.append(Earlier(step, None if heard == NONE else heard, fate == Fate.WAITS, own, passengers))
    return sorted(found, key=lambda earlier: -earlier.passengers)


def hit_again_sentence(problem: Problem) -> str | None:
    """Such as "46 of them were already rerouted in this shift, last at 16:00."."""
    found, sentences = earlier_advice(problem), []
    if rerouted := [earlier for earlier in found if not earlier.waiting]:
        sentences.append(
            trn(
                "{n} passenger is hit again, after being rerouted at {time}.",
                "{n} passengers are hit again, last rerouted at {time}.",
                sum(earlier.passengers for earlier in rerouted),
                time=_clock(problem, max(earlier.step for earlier in rerouted)),
            )
        )
    if waiting := sum(earlier.passengers for earlier in found if earlier.waiting):
        sentences.append(
            trn(
                "{n} passenger is still waiting without a route.",
                "{n} passengers are still waiting without a route.",
                waiting,
            )
        )
    return " ".join(sentences) or None


def replaced_by(problem: Problem, spoken: Sequence[Announcement], seed: int = 0) -> list[list[Earlier]]:
    """For each new announcement, the advice that those whom it addresses had before."""
    if not (spoken and hit_again(problem).any()):
        return [[] for _ in spoken]
    heeded = Audience(stage_for(problem, Options(seed=seed))).heeded(spoken)
    return [replaced(problem, heeded == number) for number in range(len(spoken))]


def replaced(problem: Problem, among: Flags | None = None) -> list[Earlier]:
    """The announcements and personal routes that no longer hold. Those who were told nothing have none."""
    steps = problem.scenario.earlier
    return [
        earlier
        for earlier in earlier_advice(problem, among)
        if earlier.announcement is not None or not (earlier.waiting or steps[earlier.step].advice in _IMPERSONAL)
    ]


_IMPERSONAL = ("none", "announcements")


def replaces_sentence(problem: Problem, earlier: Earlier) -> str:
    time, record = _clock(problem, earlier.step), problem.scenario.earlier[earlier.step].record
    if record and earlier.announcement is not None:
        return tr(
            "This replaces the announcement of {time}: “{text}”",
            time=time,
            text=record.said[earlier.announcement].for_reader.text,
        )
    return trn(
        "This replaces the route given to {n} passenger at {time}.",
        "This replaces the routes given to {n} passengers at {time}.",
        earlier.passengers,
        time=time,
    )


def _clock(problem: Problem, step: int) -> str:
    assert problem.past is not None
    return problem.timetable.clock(problem.past.figures[step].known_at)
