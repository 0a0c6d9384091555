"""How many buses pay off at a closed line: the fleet is doubled, or halved, for as long as that is a gain."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from engine.clock import format_time, parse_time
from engine.dispatch import lead_times
from engine.dispatch.impact import Impact
from engine.errors import InputError
from engine.i18n import tr, trn
from engine.scenario.actions import Shuttle
from engine.scenario.closures import Handling
from engine.scenario.problem import Problem

BUS_HOUR_MIN = 600  # passenger-minutes that a bus has to save in each hour for which it is hired: an assumption
SIZES = (60, 1), (30, 1), (15, 1), (15, 2), (15, 4), (15, 8), (15, 16), (15, 32)  # minutes apart, and buses each time
FIRST_SHARE = 0.25  # of the affected passengers have a seat in the first size that is tried
LONGEST_SHUTTLE = 24 * 3600


class Fleet(NamedTuple):
    shuttle: Shuttle
    buses: int
    outcome: Impact
    hire: float  # in passenger-minutes

    @property
    def cost(self) -> float:
        return self.outcome.cost + self.hire


class Sizing(NamedTuple):
    without: Impact
    tried: list[Fleet]  # the smallest first

    @property
    def best(self) -> Fleet | None:
        """None unless it pays by more than the present plan's gap."""
        best = min(self.tried, key=lambda fleet: fleet.cost)
        return best if best.cost < self.without.cost - self.without.uncertainty else None

    @property
    def text(self) -> str:
        if (best := self.best) is None:
            if any(fleet.cost - fleet.outcome.uncertainty < self.without.cost for fleet in self.tried):
                return tr("The plans are not exact enough to tell whether a bus shuttle pays off.")
            fewest = self.tried[0].buses
            return trn("A shuttle of {n} bus does not pay off.", "A shuttle of {n} buses does not pay off.", fewest)
        if best is self.tried[-1]:
            return trn("{n} bus pays off; more were not tried.", "{n} buses pay off; more were not tried.", best.buses)
        larger = next(fleet for fleet in self.tried if fleet.buses > best.buses)
        fields = {"more": larger.buses, "minutes": round(best.outcome.cost - larger.outcome.cost)}
        if fields["minutes"] <= 0:
            return trn(
                "{n} bus pays off; {more} did no better.",
                "{n} buses pay off; {more} did no better.",
                best.buses,
                **fields,
            )
        return trn(
            "{n} bus pays off; {more} would save only {minutes} minutes more.",
            "{n} buses pay off; {more} would save only {minutes} minutes more.",
            best.buses,
            **fields,
        )


def shuttles(problem: Problem) -> list[Shuttle]:
    """Ever larger ones around the closure that turns most trains short, from when buses can be there."""
    turned = [hit.closure for hit in problem.hits if hit.handling is Handling.TURN_SHORT]
    if not turned or not problem.affected.groups:
        return []
    closure = problem.scenario.close[np.bincount(turned).argmax()]
    start = max(parse_time(closure.start), problem.known_at + 60 * lead_times.BUS)
    end = min(parse_time(closure.end), start + LONGEST_SHUTTLE)
    way = {"from_stop": closure.from_stop, "to_stop": closure.to_stop}
    found: dict[int, Shuttle] = {}
    with suppress(InputError):  # the line opens before a bus can come, or the stations have no position
        for every, buses in SIZES:
            shuttle = Shuttle(**way, start=format_time(start), end=format_time(end), every_min=every, buses=buses)
            found.setdefault(shuttle.fleet(problem.scheduled), shuttle)
    return list(found.values())


def size_shuttle(problem: Problem, without: Impact, trial: Callable[[Shuttle], Impact | None]) -> Sizing | None:
    """`trial` solves the day with a shuttle, or gives None once time is up."""
    sizes, tried = shuttles(problem), dict[int, Fleet]()
    # Against a crowd, what a few buses save is lost in the plans' gaps.
    enough = FIRST_SHARE * problem.affected.passengers
    place = sum(2 * len(size.departures()) * size.buses * size.seats < enough for size in sizes[:-1])
    while place in range(len(sizes)) and place not in tried and (outcome := trial(shuttle := sizes[place])):
        buses, departures = shuttle.fleet(problem.scheduled), shuttle.departures()
        hours = (departures[-1] - departures[0] + int(shuttle.ride(problem.scheduled)[-1])) / 3600
        tried[place] = Fleet(shuttle, buses, outcome, buses * hours * BUS_HOUR_MIN)
        best = min(tried, key=lambda n: tried[n].cost)
        grows = best + 1 not in tried and best + 1 < len(sizes) and tried[best].cost < without.cost
        place = best + 1 if grows else best - 1
    return Sizing(without, [tried[n] for n in sorted(tried)]) if tried else None
