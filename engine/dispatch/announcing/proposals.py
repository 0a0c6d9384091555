"""Announcements worth playing out: every ride that leaves where people are is estimated, and the best are refined."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, ints, owners
from engine.dispatch.announcing.announcement import AT_STATION, MOST_IN_ONE_PLACE, Announcement, Ride
from engine.dispatch.announcing.audience import Audience
from engine.dispatch.announcing.estimates import Present, Trial, best_stations, linear_savings
from engine.methods.tact import notice_ends
from engine.plan.congestion import congestion
from engine.plan.stage import Demand
from engine.routing.boarding import SEATED, edge_kind, edge_section
from engine.routing.paths import NO_PATH
from engine.tuning import TUNING

Spoken = tuple[Announcement, ...]


class Proposal(NamedTuple):
    saving: float  # an estimate
    moved: float  # listeners
    said: Announcement
    comes_first: bool

    def added_to(self, spoken: Spoken) -> Spoken:
        return (self.said, *spoken) if self.comes_first else (*spoken, self.said)


def departures_to_consider(audience: Audience) -> Ints:
    """Rows of a place, a call at which to board, and the last stop of that train. The busiest places come first."""
    people, problem = audience.people, audience.stage.problem
    timetable, leaving, times = problem.timetable, problem.graph.departures, problem.graph.arrays.departure
    calls, ends = (
        problem.graph.arrays.sections["call"],
        np.flatnonzero(~problem.goes_on),
    )
    size, nodes = problem.affected.size[people.group], audience.stage.planner.nodes
    ready, changing = np.full(len(size), times.max(initial=0)), edge_kind(people.edges) != SEATED
    np.minimum.at(ready, owners(people.edge_start)[changing], times[edge_section(people.edges[changing])])
    at_station = np.repeat(people.aboard, np.diff(people.place_start)) == AT_STATION
    own = np.where(at_station, times[nodes["section"][people.path - people.steps]], ready)
    parts, pairs = [np.empty((0, 3), np.int32)], 0
    for place in np.argsort(-np.bincount(owners(people.place_start), size), kind="stable").tolist():
        rows, station = slice(*people.place_start[place : place + 2]), people.station[place]
        here = leaving.section[leaving.station_start[station] : leaving.station_start[station + 1]]
        first, usual = max(ready[rows].min(), notice_ends(problem)), np.sort(own[rows].repeat(size[rows]))
        last = usual[int(0.9 * len(usual))] + TUNING.departures_after_own
        board = calls[here[(times[here] >= first) & (times[here] <= last)]]
        board = board[~problem.cancelled[board] & (timetable.call_run[board] != people.aboard[place])]
        # Where people come all day, a late train must not be announced to those who could have left hours before.
        earlier = np.searchsorted(usual, timetable.departure[board] - np.array([[TUNING.longest_wait], [0]]))
        board = board[3 * earlier[0] <= earlier[1]]
        board = board[np.argsort(np.abs(timetable.departure[board] - usual[len(usual) // 2]), kind="stable")]
        board = np.sort(board[: TUNING.most_departures])
        end = ends[np.searchsorted(ends, board)]
        if (pairs := pairs + int((end - board).sum()) * len(size[rows])) > TUNING.most_pairs and len(parts) > 1:
            break
        parts.append(ints(np.column_stack((np.full(len(board), place), board, end))))
    return np.concatenate(parts)


class Proposer:
    """For one list, as it played out."""

    def __init__(self, audience: Audience, departures: Ints, spoken: Spoken, demand: Demand, doubt: float) -> None:
        self.doubt = doubt
        self.audience, self.departures, self.spoken, stage = audience, departures, spoken, audience.stage
        self.model, self._listeners = (
            congestion(stage, demand),
            stage.crowd["size"] * stage.problem.parameters.compliance,
        )
        self._present = self._now()

    def best(self, rides: int) -> list[Proposal]:
        """Ways to add one announcement, the most promising first."""
        found = [proposal for ride in self._promising(rides) for proposal in self._refined(ride)]
        return sorted(found, key=lambda proposal: -proposal.saving)

    def add_several(self, most: int) -> list[Proposal]:
        """Add so many to `spoken`, each estimated with those before it in place."""
        added: list[Proposal] = []
        for proposal in self.best(TUNING.rides_refined + 4 * most):
            if len(added) < most and _place(self.audience, proposal.said.ride) not in self._full_places():
                again = self._estimate(proposal.said.ride, proposal.comes_first)
                if again.saving > proposal.saving / 2:
                    added.append(self._estimate(again.said.ride, again.comes_first, keep=True))
                    self.spoken = added[-1].added_to(self.spoken)
                    self._present = self._now()
        return added

    def _now(self) -> Present:
        advice = self.audience.advice(self.spoken)
        path = np.where(advice == NO_PATH, self.audience.stage.crowd["own"], advice)
        return Present(ints(path), advice != NO_PATH, self._listeners)

    def _full_places(self) -> set[tuple[int, int]]:
        counts = Counter(_place(self.audience, said.ride) for said in self.spoken)
        return {place for place, count in counts.items() if count >= MOST_IN_ONE_PLACE}

    def _promising(self, count: int) -> Iterator[Ride]:
        """At most two from one departure, which would otherwise fill the list with its stops."""
        audience, departures, full = self.audience, self.departures, self._full_places()
        arguments = self.model, audience.people, audience.onward, self._present, departures
        savings = audience.stage.planner.run(linear_savings, *arguments)
        stops = np.argsort(-savings, axis=1, kind="stable")[:, :2]
        savings = np.take_along_axis(savings, stops, axis=1)
        for entry in np.argsort(-savings, axis=None, kind="stable"):
            row, rank = divmod(int(entry), stops.shape[1])
            place, board, _ = departures[row].tolist()
            if not count or savings[row, rank] <= 0:
                return
            ride = Ride(board, board + 1 + int(stops[row, rank]), int(audience.people.aboard[place]))
            if _place(audience, ride) not in full:
                count -= 1
                yield ride

    def _refined(self, ride: Ride) -> list[Proposal]:
        competes = self._present.is_advised[self.audience.followers(ride)[0]].any()
        found = {p.said: p for p in (self._estimate(ride, first) for first in (True, False)[not competes :])}
        return [proposal for proposal in found.values() if proposal.said.stations]

    def _estimate(self, ride: Ride, comes_first: bool, keep: bool = False) -> Proposal:
        audience = self.audience
        trial = Trial(audience.place_of(ride) or 0, audience.followers(ride), comes_first, self.doubt)
        arguments = self.model, audience.people, self._present, trial, keep
        saving, moved, stations = audience.stage.planner.run(best_stations, *arguments)
        return Proposal(saving, moved, Announcement(tuple(sorted(stations)), ride), comes_first)


def _place(audience: Audience, ride: Ride) -> tuple[int, int]:
    """Where it is spoken: a train is one place, whatever its stops."""
    station = int(audience.stage.problem.timetable.call_station[ride.board])
    return ride.aboard, station if ride.aboard == AT_STATION else 0
