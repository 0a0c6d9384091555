"""Trips that are copies of one train become one run, so that nothing later needs to know of them.

The copy that runs longest is kept whole. Of the others only what goes beyond it is kept, as a run that is linked to
it by through-running. So every run is still a part of a published trip, under that trip's id.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from engine.arrays import Flags, Ints, ints, offsets
from engine.network.sharing import alike, shared_sections
from engine.network.stations import TransferRules
from engine.network.timetable import Copies, Timetable


def join_copies(published: Timetable, on_rails: Flags) -> Timetable:
    families = _families(published, on_rails)
    if not families:
        return published
    folding = _Folding(published)
    for family in families:
        folding.fold(family)
    source = ints(np.flatnonzero(folding.kept))
    number = np.cumsum(folding.kept) - 1
    arrives, leaves = ints(number[folding.arrives]), ints(number[folding.leaves])
    runs, lengths = np.unique(published.call_run[source], return_counts=True)
    run_start = offsets(lengths)
    run = ints(np.searchsorted(run_start, leaves[published.run_start[:-1]], "right") - 1)
    run[runs] = np.arange(len(runs))

    sections = published.sections
    can_board, can_alight = published.can_board[source], published.can_alight[source]
    can_board[leaves[sections[published.can_board[sections]]]] = True
    can_alight[arrives[sections[published.can_alight[sections + 1]] + 1]] = True
    cuts = np.flatnonzero(arrives != leaves)
    left = arrives[np.concatenate((cuts, published.links[:, 0]))]
    joined = leaves[np.concatenate((cuts, published.links[:, 1]))]
    left, joined = left[left != joined], joined[left != joined]
    arrival = published.arrival[source]
    return replace(
        published,
        rules=_with_hosts(published, published.run_trip[published.call_run[source[leaves]]]),
        run_trip=published.run_trip[runs],
        run_day=published.run_day[runs],
        run_start=run_start,
        call_station=published.call_station[source],
        arrival=arrivals_through(arrival, run_start, left, joined),
        departure=published.departure[source],
        can_board=can_board,
        can_alight=can_alight,
        through=frozenset(zip(left.tolist(), joined.tolist(), strict=True)),
        stop_sequence=None if published.stop_sequence is None else published.stop_sequence[source],
        copies=Copies(published, run, arrives, leaves, source),
    )


def arrivals_through(arrival: Ints, run_start: Ints, left: Ints, joined: Ints) -> Ints:
    """A run that another runs into is at its first stop when that one arrives."""
    begins, arrival = np.isin(joined, run_start), arrival.copy()
    before = arrival[left[begins]]
    arrival[joined[begins]] = np.iinfo(np.int32).min
    np.maximum.at(arrival, joined[begins], before)
    return arrival


def _families(timetable: Timetable, on_rails: Flags) -> list[list[int]]:
    """Runs that share a section under one number, or are alike in every call and don't differ in number."""
    calls, kind = shared_sections(timetable, on_rails)
    if not len(calls):
        return []
    run = timetable.call_run[calls]
    names = np.array([timetable.trips.numbers.get(trip, "") for trip in range(len(timetable.trips))])[
        timetable.run_trip
    ]
    numbered = names[run] != ""
    same = alike(kind[numbered], names[run[numbered]])
    pairs = [(run[numbered], run[numbered][np.unique(same, return_index=True)[1]][same])]

    whole = np.flatnonzero(np.bincount(run, minlength=timetable.run_count) == np.diff(timetable.run_start) - 1)
    first_of: dict[bytes, int] = {}
    for other in sorted(whole.tolist(), key=lambda other: names[other] == ""):
        begin, end = np.searchsorted(run, (other, other + 1))
        if (first := first_of.setdefault(kind[begin:end].tobytes(), other)) != other and not names[other]:
            pairs.append((ints([other]), ints([first])))
    a, b = (np.concatenate(column) for column in zip(*pairs, strict=True))
    family = connected_components(coo_array((np.ones(len(a)), (a, b)), (timetable.run_count,) * 2), directed=False)[1]

    duration = timetable.arrival[timetable.run_start[1:] - 1] - timetable.departure[timetable.run_start[:-1]]
    order = np.lexsort((timetable.run_trip, names == "", -np.diff(timetable.run_start), -duration))
    found = defaultdict(list)
    for member in order[np.bincount(family)[family[order]] > 1].tolist():
        found[family[member]].append(member)
    return list(found.values())


class _Folding:
    """For each published call, whether it is kept, and the kept calls at which its train arrives and leaves."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.kept = np.ones(len(timetable.call_station), bool)
        self.arrives, self.leaves = np.arange(len(self.kept)), np.arange(len(self.kept))

    def fold(self, family: list[int]) -> None:
        timetable = self.timetable
        halts: dict[int, list[tuple[int, int, int, int]]] = defaultdict(list)  # by station: run, call and times
        for run in family:
            calls = timetable.calls(run)
            part = slice(calls.start, calls.stop)
            columns = timetable.call_station[part], timetable.arrival[part], timetable.departure[part]
            stops = list(zip(*(column.tolist() for column in columns), strict=True))
            # Copies round the ends of a halt differently, so halts that overlap are the same.
            there = [[(r, c) for r, c, a, d in halts[at] if a <= leaves and comes <= d] for at, comes, leaves in stops]
            rides = [
                next(((a, b) for host, a in there[n] for other, b in there[n + 1] if host == other and a < b), None)
                for n in range(len(calls) - 1)
            ]
            beyond = [n for n, ride in enumerate(rides) if ride is None]
            own = range(beyond[0], beyond[-1] + 2) if beyond else range(0)
            self.kept[part] = [n in own for n in range(len(calls))]
            for n, ride in enumerate(rides):
                if ride and n not in own[:-1]:
                    self.leaves[calls[n]], self.arrives[calls[n + 1]] = ride
            self.arrives[calls[0]], self.leaves[calls[-1]] = self.leaves[calls[0]], self.arrives[calls[-1]]
            for n in own:
                halts[stops[n][0]].append((run, calls[n], stops[n][1], stops[n][2]))


def _with_hosts(published: Timetable, host_trip: Ints) -> TransferRules:
    """A rule for a copy holds for the run that carries it at the rule's station."""
    own_trip = published.run_trip[published.call_run]
    moved = own_trip != host_trip
    hosts = defaultdict(set)
    if published.rules.named:
        for station, own, host in np.column_stack((published.call_station, own_trip, host_trip))[moved].tolist():
            hosts[station].add((own, host))

    @cache
    def widened(trips: frozenset[int] | None, station: int) -> frozenset[int] | None:
        return trips and trips.union(host for own, host in hosts[station] if own in trips)

    named = tuple(
        replace(
            rule,
            from_trips=widened(rule.from_trips, rule.from_station),
            to_trips=widened(rule.to_trips, rule.to_station),
        )
        for rule in published.rules.named
    )
    return replace(published.rules, named=named)
