"""The announcements on screen: Turnout's choice, or the dispatcher's own list from the address."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from dashboard.pages.desk.case import Case
from dashboard.server.advising import audience_of, chosen_announcements, expected_care, judged_announcements
from engine.arrays import Ints
from engine.dispatch.announcing.announcements import Announcements
from engine.dispatch.announcing.audience import NOT_ADDRESSED
from engine.dispatch.announcing.stored import StoredAnnouncement
from engine.dispatch.orders import CareOrders
from engine.dispatch.shift.again import hit_again, replaced, replaces_sentence
from engine.errors import InputError
from engine.i18n import tr, trn

MOST_ANNOUNCEMENTS = 200


@dataclass(frozen=True, eq=False)
class Spoken:
    case: Case
    announcements: Announcements
    stored: list[Any]  # each of them as the address holds it
    misfits: list[tuple[Any, str]]  # those of the address that cannot be said in this scenario, and why
    chosen: Announcements  # Turnout's

    @classmethod
    def of(cls, case: Case, say: str | None) -> Self:
        """`say` is the address's JSON list of StoredAnnouncement; without one, Turnout chooses."""
        problem, given = case.problem, None if say is None else _read(say)
        chosen = chosen_announcements(case.dataset, case.scenario)
        if given is None:
            return cls(
                case, chosen, [StoredAnnouncement.of(problem, said).to_dict() for said in chosen.spoken], [], chosen
            )
        spoken, stored, misfits = [], [], []
        for fields in given:
            try:
                spoken.append(StoredAnnouncement.parse(fields, tr("This announcement")).resolve(problem))
                stored.append(fields)
            except InputError as error:
                misfits.append((fields, str(error)))
        return cls(case, judged_announcements(case.dataset, case.scenario, spoken), stored, misfits, chosen)

    @property
    def is_edited(self) -> bool:
        return self.announcements is not self.chosen

    @property
    def replaces(self) -> list[list[str]]:
        """For each announcement, the advice of earlier steps that it takes the place of."""
        problem = self.case.problem
        return [
            [replaces_sentence(problem, old) for old in replaced(problem, self._heeded == number)]
            for number in range(len(self.announcements.spoken))
        ]

    @property
    def outdated(self) -> list[str]:
        """Earlier announcements that lead some astray now, and that none of these replaces."""
        problem = self.case.problem
        addressed = {(old.step, old.announcement) for old in replaced(problem, self._heeded != NOT_ADDRESSED)}
        return [
            trn(
                "The announcement of {time} no longer holds for {n} passenger: “{text}”",
                "The announcement of {time} no longer holds for {n} passengers: “{text}”",
                old.passengers,
                time=problem.timetable.clock(problem.past.figures[old.step].known_at),
                text=record.said[old.announcement].for_reader.text,
            )
            for old in replaced(problem)
            if problem.past and old.announcement is not None and (old.step, old.announcement) not in addressed
            if (record := problem.past.steps[old.step].record) and not old.waiting
        ]

    @cached_property
    def _heeded(self) -> Ints:
        if not hit_again(self.case.problem).any():
            return np.full(self.case.problem.affected.groups, NOT_ADDRESSED, np.int32)
        with audience_of(self.case.dataset, self.case.scenario) as audience:
            return audience.heeded(self.announcements.spoken)

    @property
    def care(self) -> CareOrders:
        return expected_care(self.case.dataset, self.case.scenario, self.announcements.spoken)


def _read(say: str) -> list[Any]:
    try:
        given = json.loads(say)
    except (TypeError, ValueError, RecursionError):
        given = None
    if not isinstance(given, list):
        raise InputError(tr("The announcements in this link cannot be read; it may have been cut short."))
    if len(given) > MOST_ANNOUNCEMENTS:
        raise InputError(tr("A list may have {n} announcements at most.", n=MOST_ANNOUNCEMENTS))
    return given
