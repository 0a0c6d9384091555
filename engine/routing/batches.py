"""Compiled loops over many requests, so that Python is crossed once and not once a group."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, kernel, subroutine, wide
from engine.routing.connection_scan import connection_scan
from engine.routing.costs import TRANSFER_TIE, ArcCosts, Party, leg_cost
from engine.routing.enumeration import Tree, list_routes
from engine.routing.labels import Ceilings, Found, Instance, Scratch, as_arrays, nothing_found
from engine.routing.pareto_scan import Wanted, pareto_scan
from engine.routing.routes import Routes, Written


class Holdings(NamedTuple):
    """The routes that requests hold when their turn comes.

    No route costs less than the floor, so the held one is taken without a search if it costs just that.
    """

    routes: Routes
    row: Ints  # for each request, its route; or -1
    floor: Floats
    counted: bool  # whether the held routes are part of the load, and so must be given up first
    taking: bool  # if not, the requests only look, and the load stays as it is
    lag: Floats  # for each start, how far above its floor the last route from there was; the next will be similar


@kernel
def scan_together(
    instance: Instance, order: Ints, room: Ints, ceilings: Ceilings, scratch: Scratch
) -> tuple[Written, list[int]]:
    """One scan for each stretch of `order` with the same start, needing the least `room` in that stretch."""
    found, too_many, begin, requests = nothing_found(), [0][:0], 0, instance.requests
    while begin < len(order):
        end, least = begin, room[order[begin]]
        while end < len(order) and requests.start[order[end]] == requests.start[order[begin]]:
            end, least = end + 1, min(least, room[order[end]])
        party = Party(wide(1), wide(least))
        too_many.extend(connection_scan(instance, order[begin:end], ceilings, party, scratch, found))
        begin = end
    return as_arrays(found), too_many


@inlined
def _cost_of(costs: ArcCosts, routes: Routes, route: int, size: int) -> float:
    cost = 0.0
    for leg in range(routes.leg_start[route], routes.leg_start[route + 1]):
        cost += leg_cost(costs, routes.first_arc[leg], routes.end_arc[leg], size)
    return cost


@kernel
def pareto_scan_each(
    instance: Instance, chosen: Ints, parties: tuple[Ints, Ints], window: int, known: Routes, scratch: Scratch
) -> Written:
    """`parties` are each request's size and room. `known` has a route for each chosen request, or is empty."""
    found = nothing_found()
    for row in range(len(chosen)):
        request, route = wide(chosen[row]), (np.inf, 0, np.inf)
        party = Party(wide(parties[0][request]), wide(parties[1][request]))
        if len(known.group):
            crowding = _cost_of(instance.costs, known, row, party.size)
            route = (float(known.arrival[row]), wide(known.transfers[row]), crowding)
        pareto_scan(instance, request, party, Wanted(window, route), scratch, found)
    return as_arrays(found)


@kernel
def enumerate_each(instance: Instance, chosen: Ints, ceiling: Floats, most: int, tree: Tree) -> tuple[Written, Floats]:
    found, reached = nothing_found(), np.empty(len(chosen))
    for row in range(len(chosen)):
        request = wide(chosen[row])
        reached[row] = list_routes(instance, request, ceiling[request], most, tree, found)
    return as_arrays(found), reached


@inlined
def _carry(load: Ints, first_arc: int, end_arc: int, passengers: int) -> None:
    for arc in range(first_arc, end_arc):
        load[arc] += passengers


@subroutine
def _keep(held: Routes, route: int, cost: float, found: Found) -> None:
    first, end = wide(held.leg_start[route]), wide(held.leg_start[route + 1])
    found.heads.append((wide(held.group[route]), wide(held.arrival[route]), wide(held.transfers[route]), end - first))
    found.costs.append(cost)
    for leg in range(first, end):
        found.legs.append((wide(held.first_arc[leg]), wide(held.end_arc[leg])))


@kernel
def scan_in_turn(
    instance: Instance, order: Ints, ceilings: Ceilings, holdings: Holdings, scratch: Scratch
) -> tuple[Written, int]:
    """One request after the other takes its cheapest route at the present load, and adds to that.

    Also returns how many requests are done: it stops at one whose route must be searched in layers.
    """
    costs, requests, (held, holds, floor, counted, taking, lag) = instance.costs, instance.requests, holdings
    found, limit = nothing_found(), ceilings.cost.copy()
    for turn in range(len(order)):
        request, batch, taken = order[turn], order[turn : turn + 1], len(found.legs)
        size, route, cost = wide(requests.size[request]), wide(holds[request]), np.inf
        if route >= 0:
            for leg in range(held.leg_start[route], held.leg_start[route + 1]):
                _carry(costs.load, held.first_arc[leg], held.end_arc[leg], -size * counted)
            cost = held.arrival[route] + costs.transfer * held.transfers[route] + _cost_of(costs, held, route, size)
        if cost > floor[request] + TRANSFER_TIE / 2:
            limit[request] = min(limit[request], cost + TRANSFER_TIE)
            start, guess = requests.start[request], ceilings.guess
            guess[request] = limit[request] if counted else floor[request] + lag[start]
            if connection_scan(instance, batch, Ceilings(limit, guess), Party(size, size), scratch, found):
                return as_arrays(found), turn
            lag[start] = max(guess[request] - floor[request], 0.0) if len(found.legs) > taken else lag[start]
        elif route >= 0:
            _keep(held, route, cost, found)
        for leg in range(taken, len(found.legs) if taking else taken):
            _carry(costs.load, found.legs[leg][0], found.legs[leg][1], size)
    return as_arrays(found), len(order)
