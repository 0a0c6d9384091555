"""The paper's event-activity network as an explicit graph: slow, plain, and what the searches are tested against."""

from collections import defaultdict
from typing import Literal, NamedTuple

import networkx as nx

from engine.clock import parse_time
from engine.errors import InputError
from engine.network.arcs import call_of, halt_arc, section_arc
from engine.network.capacities import UNLIMITED
from engine.network.dataset import Dataset
from engine.network.stations import BARRED
from engine.scenario.actions import Scenario
from engine.scenario.building import build_problem
from engine.scenario.problem import Problem


class Event(NamedTuple):
    kind: Literal["arrival", "departure"]
    call: int


def event_activity_network(
    dataset: Dataset, scenario: Scenario | None = None, *, start: str = "00:00", end: str = "24:00"
) -> nx.MultiDiGraph:
    """The directed acyclic graph of the sections that leave between two times, as a scenario leaves them.

    Nodes have `kind`, `trip_id`, `service_date`, `station` and `time` (seconds). Edges are keyed "drive", "dwell" or
    "transfer" and have `minutes`; the first two also `seats` (None if unlimited) and `load`. Transfers grow with the
    square of a station's traffic, so keep the window short on a large network.
    """
    try:
        window = parse_time(start), parse_time(end)
    except ValueError as fault:
        raise InputError(f'"{start}" to "{end}" is no time window: {fault}.') from None
    return network_of(build_problem(dataset, scenario or Scenario()), *window)


def network_of(problem: Problem, start: int, end: int) -> nx.MultiDiGraph:
    timetable, graph = problem.timetable, nx.MultiDiGraph()
    sections = [c for c in timetable.sections.tolist() if start <= timetable.departure[c] <= end]
    sections = [call for call in sections if not problem.cancelled[call]]

    def event(kind: Literal["arrival", "departure"], call: int) -> Event:
        run, time = int(timetable.call_run[call]), int(getattr(timetable, kind)[call])
        station = timetable.stations.ids[timetable.call_station[call]]
        trip = {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run)}
        graph.add_node(Event(kind, call), kind=kind, station=station, time=time, **trip)
        return Event(kind, call)

    def activity(a: Event, b: Event, kind: str, arc: int | None = None) -> None:
        graph.add_edge(a, b, kind, minutes=(graph.nodes[b]["time"] - graph.nodes[a]["time"]) / 60)
        if arc is not None:
            seats = int(problem.seats[call_of(arc)])
            room = {"seats": None if seats >= UNLIMITED else seats, "load": int(problem.base_load[arc])}
            graph.edges[a, b, kind].update(room, arc=arc)

    leaving = defaultdict(list)
    for call in sections:
        activity(event("departure", call), event("arrival", call + 1), "drive", section_arc(call))
        if timetable.can_board[call]:
            leaving[int(timetable.call_station[call])].append(call)
    for call in (section + 1 for section in sections):
        station, arrival = int(timetable.call_station[call]), Event("arrival", call)
        for onward in problem.graph.seats_onward(call):
            if Event("departure", onward) in graph:
                activity(arrival, Event("departure", onward), "dwell", halt_arc(onward))
        near = {*problem.graph.changes.leaving(station), *(b for a, b in timetable.rules.named_between if a == station)}
        for board in (board for other in sorted(near) for board in leaving[other] if problem.can_alight[call]):
            needed = problem.change_time(station, call, board)
            # Timed changes between sections of zero minutes could go round in a circle; they keep the searches' order.
            in_order = problem.graph.section_of[board] > problem.graph.section_of[call - 1]
            if in_order and needed != BARRED and timetable.arrival[call] + needed <= timetable.departure[board]:
                activity(arrival, Event("departure", board), "transfer")
    return graph
