"""The worst that each side of a decision does to anyone. Totals hide a last connection that a few would lose."""

import math
import operator
from collections import Counter
from dataclasses import asdict, dataclass
from functools import reduce
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.dispatch.needs import LONG_WAIT, journeys_of, lateness, night_wait
from engine.i18n import listing, tr, trn
from engine.plan.plan import Plan
from engine.scenario.problem import Problem

Side = tuple[Problem, Plan]
_Fates = Counter[tuple[float, int]]  # passengers by minutes late (infinite without a route) and destination


@dataclass(frozen=True)
class Worst:
    passengers: int = 0
    minutes: int | None = 0  # late; None without a route
    destination: str | None = None  # if they share one
    overnight_at: str | None = None  # the stations at which they wait until morning

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"text": self.text}

    @property
    def text(self) -> str:
        if not self.passengers:
            return tr("Nobody is worse off for it.")
        who = trn("{n} passenger", "{n} passengers", self.passengers)
        who = tr("{passengers} for {station}", passengers=who, station=self.destination) if self.destination else who
        if self.minutes is None:
            return trn("{who} has no route.", "{who} have no route.", self.passengers, who=who)
        hours, minutes = divmod(self.minutes, 60)
        late = tr("{h} h {m} min", h=hours, m=f"{minutes:02}") if hours else tr("{m} min", m=minutes)
        if self.overnight_at is None:
            return trn("{who} arrives {late} late.", "{who} arrive {late} late.", self.passengers, who=who, late=late)
        return trn(
            "{who} loses the last connection at {station} and arrives {late} late.",
            "{who} lose the last connection at {station} and arrive {late} late.",
            self.passengers,
            who=who,
            station=self.overnight_at,
            late=late,
        )


def worst_off(*sides: Side) -> list[Worst]:
    """For each side, among those to whom the decision makes a difference."""
    fates = [_fates(side) for side in sides]
    anyway = reduce(operator.and_, fates)
    return [_worst(side, own - anyway) for side, own in zip(sides, fates, strict=True)]


def _minutes(side: Side) -> Floats:
    return np.round(lateness(side[0], journeys_of(*side)) / 60)


def _fates(side: Side) -> _Fates:
    """Not by group, as two plans may differ only in which of two like groups gets the last seats."""
    problem, fates = side[0], _Fates()
    affected, passengers, (others, late, _) = problem.affected, problem.passengers, problem.bystanders
    minutes = np.append(_minutes(side), np.round(late / 60))
    target = np.append(affected.target, problem.timetable.call_station[passengers.alight[passengers.last_leg[others]]])
    size = np.append(affected.size, passengers.size[others])
    for lost, station, people in zip(minutes.tolist(), target.tolist(), size.tolist(), strict=True):
        fates[lost, station] += people * (lost > 0)
    return fates


def _worst(side: Side, fates: _Fates) -> Worst:
    if not fates:
        return Worst()
    problem, (most, _) = side[0], max(fates)
    targets = {station: people for (minutes, station), people in fates.items() if minutes == most}
    names, passengers = problem.timetable.stations.names, sum(targets.values())
    destination = names[next(iter(targets))] if len(targets) == 1 else None
    if math.isinf(most):
        return Worst(passengers, None, destination)
    groups = np.flatnonzero((_minutes(side) == most) & np.isin(problem.affected.target, list(targets)))
    journeys = journeys_of(*side)
    nights = [night_wait(problem, journeys, group) for group in groups.tolist()]
    places = sorted({names[night.station] for night in nights if night})
    is_overnight = bool(places) and all(nights) and 60 * most >= LONG_WAIT  # else they had planned that wait
    return Worst(passengers, int(most), destination, listing(places, either=True) if is_overnight else None)
