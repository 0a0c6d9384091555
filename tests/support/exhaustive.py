"""Every route of every group, by walking the networkx event-activity network; and the best choice among them."""

import math
from collections import Counter
from typing import NamedTuple

import networkx as nx

from engine.network.stations import BARRED
from engine.scenario.event_activity import Event, network_of

DAY = 86_400


class Path(NamedTuple):
    arrival: int
    transfers: int
    arcs: tuple[int, ...]


def hard_limit(problem, arc):
    seats, usual = problem.seats[arc // 2], problem.dataset.capacities.seats
    shortened = arc // 2 < len(usual) and seats < usual[arc // 2]
    return max(math.floor(problem.parameters.hard_limit * seats + 1e-9), 0 if shortened else problem.planned_load[arc])


class Reference:
    def __init__(self, problem):
        self.problem, self.parameters, self.affected = problem, problem.parameters, problem.affected
        self.network = network_of(problem, problem.known_at, 10 * DAY)
        self.arcs = {data["arc"]: data for *_, data in self.network.edges(data=True) if "arc" in data}
        self.paths = [self._paths(group) for group in range(self.affected.groups)]

    def _paths(self, group):
        problem, affected, timetable, network = self.problem, self.affected, self.problem.timetable, self.network.copy()
        station, target, t0, came_by = (
            int(c[group]) for c in (affected.station, affected.target, affected.t0, affected.came_by)
        )
        aboard = affected.aboard[group] >= 0
        arrived = t0 if aboard or came_by < 0 else timetable.arrival[came_by]
        onward = problem.graph.seats_onward(came_by) if aboard else []

        def walk(place):
            return 0 if place == target else problem.graph.changes.leaving(place).get(target)

        network.add_nodes_from(("source", "target"))
        if affected.may_alight[group] and walk(station) is not None:
            network.add_edge("source", "target", "end", arrival=t0 + walk(station))
        for (kind, call), time in self.network.nodes(data="time"):
            if kind == "arrival":
                if problem.can_alight[call] and (seconds := walk(int(timetable.call_station[call]))) is not None:
                    network.add_edge(Event(kind, call), "target", "end", arrival=time + seconds)
            elif call in onward and time >= t0:
                network.add_edge("source", Event(kind, call), "dwell", arc=2 * call)
                seats = int(problem.seats[call])
                halt = {"minutes": timetable.arc_seconds[2 * call] / 60, "load": int(problem.base_load[2 * call])}
                self.arcs[2 * call] = halt | {"seats": seats if seats < 10**6 else None}
            elif affected.may_alight[group] and timetable.can_board[call] and time >= t0:
                needed = problem.change_time(station, came_by, call)
                if needed != BARRED and arrived + needed <= time:
                    network.add_edge("source", Event(kind, call), "transfer" if came_by >= 0 else "board")
        useful = network.subgraph(nx.ancestors(network, "target") | {"source", "target"}).copy()
        paths = []
        for edges in nx.all_simple_edge_paths(useful, "source", "target"):
            data = [network.edges[edge] for edge in edges]
            transfers = sum(key == "transfer" for *_, key in edges)
            if transfers <= self.parameters.max_transfers and data[-1]["arrival"] <= t0 + DAY:
                paths.append(Path(data[-1]["arrival"], transfers, tuple(d["arc"] for d in data if "arc" in d)))
        return paths

    def crowding(self, arc, before, more):
        """Extra minutes of `more` passengers on top of the base load and `before`; infinite if they don't fit."""
        seats, load = self.arcs[arc]["seats"], self.arcs[arc]["load"] + before
        if seats is None:
            return 0
        if load + more > hard_limit(self.problem, arc):
            return math.inf
        factors = (
            max((f for share, f in self.parameters.crowding if n > math.floor(share * seats + 1e-9)), default=0)
            for n in range(load + 1, load + more + 1)
        )
        return sum(factors) * self.arcs[arc]["minutes"]

    def added_crowding(self, group, path, taken=Counter()):  # noqa: B006
        return sum(self.crowding(arc, taken[arc], int(self.affected.size[group])) for arc in path.arcs)

    def cost(self, group, path, taken=Counter()):  # noqa: B006
        """What the group adds to the objective on this path; infinite if that is not acceptable or does not fit."""
        limit = self.parameters.max_delay_min
        if limit is not None and path.arrival > self.affected.planned_arrival[group] + 60 * limit:
            return math.inf
        minutes = (path.arrival - self.affected.t0[group]) / 60 + self.parameters.transfer_penalty_min * path.transfers
        return self.affected.size[group] * minutes + self.added_crowding(group, path, taken)

    def acceptable(self, group):
        return sorted(
            (p for p in self.paths[group] if self.cost(group, p) < math.inf), key=lambda p: self.cost(group, p)
        )

    def optimum(self, options=None):
        """The least objective, by trying every combination that can still win."""
        size, penalty, best = self.affected.size.tolist(), self.parameters.no_route_penalty_min, math.inf
        options = options or [self.acceptable(group) for group in range(len(size))]

        def assign(groups, total, taken):
            nonlocal best
            if not groups:
                best = min(best, total)
                return
            costs = {g: [(self.cost(g, path, taken), path.arcs) for path in options[g]] for g in groups}
            choices = [sorted([*costs[g], (size[g] * penalty, ())]) for g in groups]
            rest = sum(choice[0][0] for choice in choices[1:])  # more load never makes anything cheaper
            tried = []
            for cost, arcs in choices[0]:
                limited = {arc for arc in arcs if self.arcs[arc]["seats"] is not None}
                if total + cost + rest < best - 1e-9 and not any(cheaper <= limited for cheaper in tried):
                    tried.append(limited)
                    assign(groups[1:], total + cost, taken + Counter(dict.fromkeys(arcs, size[groups[0]])))

        assign(sorted(range(len(size)), key=lambda group: -size[group]), 0.0, Counter())
        return best


def paths_of(routes):
    """The engine's routes in the reference's terms: (group, path)."""
    route, arcs = routes.arcs()
    columns = zip(routes.group.tolist(), routes.arrival.tolist(), routes.transfers.tolist(), strict=True)
    return [
        (group, Path(at, transfers, tuple(arcs[route == n].tolist())))
        for n, (group, at, transfers) in enumerate(columns)
    ]
