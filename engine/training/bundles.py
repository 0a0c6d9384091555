"""The main bundles of a problem, and a few realistic ways on for each."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.i18n import tr
from engine.network.arcs import call_of
from engine.plan.objective import load_with
from engine.plan.plan import Plan
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem

LARGEST_BUNDLE = 150  # more than this rarely fit into one train, so they come as several bundles
MOST_ALTERNATIVES = 4
NO_ROUTE = Routes.join([])


@dataclass(frozen=True, eq=False)
class Bundle:
    """Groups that are at one place at one time and share a destination, so that one route suits them all."""

    groups: Ints
    size: int
    alternatives: tuple[Routes, ...]  # one route each, the earliest arrival first; or NO_ROUTE, last

    def routes(self, choice: int) -> Routes:
        chosen = self.alternatives[choice]
        return chosen.take(np.zeros(len(self.groups), int))._replace(group=self.groups) if chosen.total else chosen


@dataclass(frozen=True, eq=False)
class Exercise:
    """The remainder is placed beforehand and stays put: the loads a trainee sees are the loads that are scored."""

    problem: Problem
    bundles: tuple[Bundle, ...]
    remainder: Routes

    def checked(self, choices: object, *, complete: bool = True) -> list[int]:
        """Choices as a browser sent them; -1 for a bundle that is still open."""
        return checked_choices(choices, [len(bundle.alternatives) for bundle in self.bundles], complete=complete)

    def routes(self, choices: list[int]) -> Routes:
        chosen = [bundle.routes(choice) for bundle, choice in zip(self.bundles, choices, strict=True) if choice >= 0]
        return Routes.join([self.remainder, *chosen])


def checked_choices(choices: object, offered: list[int], *, complete: bool = True) -> list[int]:
    lowest = 0 if complete else -1
    if isinstance(choices, list) and len(choices) == len(offered):
        pairs = zip(choices, offered, strict=True)
        if all(type(choice) is int and lowest <= choice < count for choice, count in pairs):
            return choices
    raise InputError(tr("These answers do not fit the drill; its data may have changed. Start the drill again."))


def build_exercise(problem: Problem, optimal: Plan, most: int) -> Exercise:
    """At least one combination of the alternatives overloads no train. Raises InputError if there is no choice."""
    candidates = _largest_bundles(problem)[: 3 * most]
    sizes = problem.affected.size.copy()
    for groups in candidates:
        sizes[groups[0]] = problem.affected.size[groups].sum()  # the first group stands for its bundle
    plain = problem.router()
    router = Router(plain.graph, plain.starts, plain.requests._replace(size=sizes), plain.costs)

    by_timetable = [(groups, list(_next_trains(problem, router, groups[0]))) for groups in candidates]
    main = [(groups, routes) for groups, routes in by_timetable if len(routes) > 1][:most]
    if not main:
        raise InputError(
            tr(
                "Nobody in this scenario has two ways on to choose from, so it makes no drill. "
                "Cancel a train that has passengers and other trains behind it."
            )
        )
    remainder = optimal.routes.take(~np.isin(optimal.routes.group, np.concatenate([groups for groups, _ in main])))
    with_room = router.in_turn(ints([groups[0] for groups, _ in main]), load_with(problem, remainder))
    bundles = []
    for groups, next_trains in main:
        safe = with_room.take(with_room.group == groups[0])
        planned = [optimal.routes.take(ints([optimal.route_of[g]])) for g in groups.tolist() if g in optimal.route_of]
        offered = _different(problem, [safe, next_trains[0], *planned, *next_trains[1:]])
        bundles.append(Bundle(groups, int(sizes[groups[0]]), offered))
    return Exercise(problem, tuple(bundles), remainder)


def _largest_bundles(problem: Problem) -> list[Ints]:
    affected, alike = problem.affected, defaultdict(list)
    columns = affected.station, affected.t0, affected.came_by, affected.aboard, affected.may_alight, affected.target
    for group, situation in enumerate(np.column_stack((*columns, problem.deadline)).tolist()):
        alike[tuple(situation)].append(group)
    bundles = []
    for groups in map(ints, alike.values()):
        so_far = np.cumsum(affected.size[groups])
        part = (so_far - 1) * -(-so_far[-1] // LARGEST_BUNDLE) // so_far[-1]
        bundles += [groups[part == n] for n in np.unique(part)]
    return sorted(bundles, key=lambda groups: -affected.size[groups].sum())


def _next_trains(problem: Problem, router: Router, group: int) -> Iterator[Routes]:
    """The earliest arrival, then the earliest without that route's main train, and so on. Loads play no part."""
    timetable, closed = problem.timetable, problem.cancelled.copy()
    for _ in range(MOST_ALTERNATIVES):
        costs = router.costs._replace(closed=closed)
        found = router.cheapest(costs, np.zeros_like(router.everyone), among=ints([group])).routes
        if not found.total:
            return
        yield found
        if not (boarded := [leg for leg in found.legs(0) if not leg.seated]):
            return
        main = max(boarded, key=lambda leg: timetable.arrival[leg.alight] - timetable.departure[leg.board])
        closed[timetable.calls(timetable.call_run[main.board])] = True


def _different(problem: Problem, routes: list[Routes]) -> tuple[Routes, ...]:
    """The first few that differ in their trains, in an order that gives nothing away."""
    by_trains: dict[tuple[int, ...] | None, Routes] = {}
    for route in routes:
        trains = tuple(problem.timetable.call_run[call_of(route.first_arc)].tolist()) if route.total else None
        by_trains.setdefault(trains, route)
    kept = list(by_trains.values())[:MOST_ALTERNATIVES]
    return tuple(sorted(kept, key=lambda r: (not r.total, *r.arrival, *r.transfers, *r.first_arc)))
