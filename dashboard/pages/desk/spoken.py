"""The announcements on screen: Turnout's choice, or the dispatcher's own list from the address."""

import json
from dataclasses import dataclass
from typing import Any, Self

from dashboard.pages.desk.case import Case
from dashboard.server.advising import audience_of, chosen_announcements, expected_care, judged_announcements
from engine.dispatch.announcing.announcements import Announcements
from engine.dispatch.announcing.stored import StoredAnnouncement
from engine.dispatch.orders import CareOrders
from engine.dispatch.shift.again import hit_again, replaced, replaces_sentence
from engine.errors import InputError
from engine.i18n import tr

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
        problem, spoken = self.case.problem, self.announcements.spoken
        if not hit_again(problem).any():
            return [[] for _ in spoken]
        with audience_of(self.case.dataset, self.case.scenario) as audience:
            heeded = audience.heeded(spoken)
        return [[replaces_sentence(problem, old) for old in replaced(problem, heeded == n)] for n in range(len(spoken))]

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
