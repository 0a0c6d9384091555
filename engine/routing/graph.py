"""The time-expanded network that the searches scan: sections in order of departure, each with its onward edges."""

from collections import defaultdict
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.arrays import Flags, Ints, ints, offsets, owners
from engine.network.arcs import halt_arc
from engine.network.stations import change_times
from engine.network.timetable import Timetable
from engine.parameters import HORIZON, Parameters
from engine.routing.boarding import NO_TRIP, SEATED, Departures, edge_section, edge_to
from engine.routing.headways import departure_boards
from engine.routing.landmarks import Landmarks, landmarks

NO_CALL = -1

SECTION = np.dtype(
    [
        ("call", np.int32),
        ("departure", np.int32),
        ("arrival", np.int32),
        ("halt", np.int32),  # seconds that the train stands before it leaves
        ("station", np.int32),
        ("to_station", np.int32),
        ("following", np.int32),  # the next departure from the same station
        ("board", np.int32),  # its row in the departure boards
        ("first_edge", np.int32),
        ("end_edge", np.int32),
    ]
)


class GraphArrays(NamedTuple):
    sections: np.ndarray  # of SECTION. Every edge leads to a later one.
    departure: Ints  # the same times, contiguous for bisection
    edges: Ints
    boards: np.ndarray  # of DEPARTURE
    run_start: Ints
    # For each destination, the stations where a route may leave its last train, and the walk from there.
    approach_start: Ints
    approach_station: Ints
    approach_seconds: Ints
    landmarks: Landmarks


class Starts(NamedTuple):
    """Situations from which routes begin."""

    station: Ints
    t0: Ints
    may_alight: Flags
    first_change: Ints  # 1 if boarding a train counts as a transfer, 0 at the start of a journey
    edge_start: Ints
    edges: Ints


class Graph:
    """Cancellations and loads are not part of it, so all scenarios on one timetable share one graph."""

    def __init__(self, timetable: Timetable, change_time_min: float, through_running: bool) -> None:
        self.changes = change_times(timetable.stations, timetable.rules, change_time_min)
        calls = _in_order(timetable)
        self.section_of = np.full(len(timetable.call_station), NO_CALL, np.int32)
        self.section_of[calls] = np.arange(len(calls))
        self.departures = Departures(timetable, calls, self.changes)
        self._call_trip = timetable.run_trip[timetable.call_run]
        self.runs_into: dict[int, list[int]] = defaultdict(list)
        for left, joined in sorted(timetable.through) if through_running else ():
            if self.section_of[joined] > self.section_of[left - 1]:
                self.runs_into[left].append(joined)
        self._is_linked = np.zeros(len(self.section_of) + 1, bool)  # the last is for NO_CALL
        self._is_linked[list(self.runs_into)] = True

        sections = np.zeros(len(calls), SECTION)
        sections["call"], sections["halt"] = calls, timetable.arc_seconds[halt_arc(calls)]
        sections["departure"] = departure = ints(timetable.departure[calls])
        sections["arrival"] = arrival = timetable.arrival[calls + 1]
        sections["to_station"] = station = timetable.call_station[calls + 1]
        sections["station"] = timetable.call_station[calls]
        sections["following"] = self.departures.following(len(calls))
        nobody, own = np.zeros(len(calls), bool), ints(np.arange(len(calls)))
        changing = self.departures.edges(station, arrival, self._call_trip[calls], arrival, nobody, ridden=own)
        edge_start, edges = _by_owner(len(calls), self._staying(calls + 1), changing)
        sections["first_edge"], sections["end_edge"] = edge_start[:-1], edge_start[1:]
        boards, sections["board"] = departure_boards(timetable, self.departures, sections, edges, self.section_of)
        marks, runs = landmarks(timetable, self.changes, ints([])), ints(timetable.run_start)
        self.arrays = GraphArrays(sections, departure, edges, boards, runs, *self._approaches(), marks)
        self.is_aimed = False
        later = np.searchsorted(departure, departure + HORIZON, "right")
        self.most_in_horizon = int((later - np.arange(len(calls))).max(initial=0))

    def aim_at(self, timetable: Timetable, destinations: Ints) -> None:
        """Speed up searches for the most frequent of these. It pays only for a graph that many scenarios share."""
        stations, times = np.unique(destinations, return_counts=True)
        marks = landmarks(timetable, self.changes, stations[np.argsort(-times, kind="stable")])
        self.arrays, self.is_aimed = self.arrays._replace(landmarks=marks), True

    def seats_onward(self, call: int) -> list[int]:
        """The calls from which someone who arrives at this one can ride on without leaving the seat."""
        return [call] * bool(self.section_of[call] != NO_CALL) + self.runs_into.get(call, [])

    def _staying(self, calls: Ints) -> tuple[Ints, Ints]:
        who = np.flatnonzero((calls != NO_CALL) & (self.section_of[calls] != NO_CALL))
        linked = np.flatnonzero(self._is_linked[calls]).tolist()
        more = ints([(n, joined) for n in linked for joined in self.runs_into[calls[n]]]).reshape(-1, 2)
        onward = np.concatenate((calls[who], more[:, 1]))
        return ints(np.concatenate((who, more[:, 0]))), edge_to(self.section_of[onward], SEATED)

    def _approaches(self) -> tuple[Ints, Ints, Ints]:
        changes, stations = self.changes, np.arange(len(self.changes.start) - 1)
        source = owners(changes.start)
        walks = source != changes.station
        target = np.concatenate((stations, changes.station[walks]))
        order = np.argsort(target, kind="stable")
        station = np.concatenate((stations, source[walks]))[order]
        seconds = np.concatenate((np.zeros_like(stations), changes.seconds[walks]))[order]
        return offsets(np.bincount(target, minlength=len(stations))), ints(station), ints(seconds)

    def fresh_starts(self, station: Ints, t0: Ints) -> Starts:
        """Journeys that begin at these stations and times."""
        nowhere = np.full(len(station), NO_CALL, np.int32)
        return self.starts(ints(station), ints(t0), nowhere, ints(t0), nowhere, np.ones(len(station), bool))

    def starts(
        self,
        station: Ints,
        t0: Ints,
        came_by: Ints,
        arrived: Ints,
        aboard: Ints,
        may_alight: Flags,
        boarding_from: int = 0,
    ) -> Starts:
        """People who reached `station` at the call `came_by` at time `arrived`, and may still be `aboard` there."""
        fresh = came_by == NO_CALL
        trip = np.where(fresh, NO_TRIP, self._call_trip[came_by])
        who, edges = self.departures.edges(station, arrived, trip, np.maximum(t0, boarding_from), fresh)
        pairs, seated_at = [], aboard.tolist()
        for person, edge in zip(who[may_alight[who]].tolist(), edges[may_alight[who]].tolist(), strict=True):
            # Getting off only to board the same train again would be staying seated.
            onward = self.seats_onward(seated_at[person]) if seated_at[person] != NO_CALL else []
            own = [int(self.section_of[call]) for call in onward]
            pairs += [(person, e) for e in (self.departures.without(edge, station[person], own) if own else [edge])]
        changing = ints(pairs).reshape(-1, 2)
        who, edges = self._staying(aboard)
        in_time = self.arrays.departure[edge_section(edges)] >= t0[who]
        edge_start, edges = _by_owner(len(station), (who[in_time], edges[in_time]), (changing[:, 0], changing[:, 1]))
        return Starts(ints(station), ints(t0), np.array(may_alight), ints(~fresh), edge_start, edges)


def _in_order(timetable: Timetable) -> Ints:
    """Sections of zero minutes leave together with their successors, so they come first, in the order of travel."""
    calls = timetable.sections
    begins = timetable.departure[timetable.run_start[timetable.call_run[calls]]].astype(np.int64)
    leaves = timetable.departure[calls].astype(np.int64)
    return ints(
        calls[np.argsort(((2 * leaves + (timetable.arrival[calls + 1] > leaves)) << 32) + begins, kind="stable")]
    )


def _by_owner(count: int, *parts: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    who, edges = (np.concatenate(column) for column in zip(*parts, strict=True))
    return offsets(np.bincount(who, minlength=count)), ints(edges[np.argsort(who, kind="stable")])


_graphs: WeakKeyDictionary[Timetable, dict[tuple[float, bool], Graph]] = WeakKeyDictionary()
_GRAPHS_KEPT = 3


def graph_of(timetable: Timetable, parameters: Parameters) -> Graph:
    """The timetable's graph, built once and kept as long as the timetable is."""
    key = (parameters.change_time_min, parameters.through_running)
    known = _graphs.get(timetable, {})
    graph = known.get(key) or Graph(timetable, *key)
    if key not in known:
        # The first is the dataset's own setting and stays; replacing the dict keeps other threads safe.
        kept = list(known.items())
        _graphs[timetable] = dict([*kept[:1], *kept[1:][2 - _GRAPHS_KEPT :], (key, graph)])
    return graph
