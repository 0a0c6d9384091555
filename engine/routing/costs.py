"""What a search pays for an arc. Searches count in seconds a passenger, on top of the time of arrival."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints
from engine.compiling import inlined
from engine.network.arcs import call_of, halt_arc, section_arc
from engine.network.capacities import UNLIMITED
from engine.network.timetable import Timetable
from engine.parameters import Parameters

# Tie-breakers, far below any real difference: fewer transfers first, then less time on trains.
# The second is what keeps a route from riding away and coming back.
TRANSFER_TIE = 2e-5
RIDE_TIE = 1e-10


@lru_cache(maxsize=2)
def _no_limits(arcs: int) -> Ints:
    return np.full(arcs, UNLIMITED, np.int32)


@lru_cache(maxsize=2)
def _no_duals(arcs: int) -> Floats:
    return np.zeros(arcs)


class ArcCosts(NamedTuple):
    seats: Ints  # for each call
    closed: Flags  # for each call: its section is cancelled
    can_alight: Flags
    seconds: Ints  # for each arc
    load: Ints  # for each arc
    limit: Ints  # for each arc, the most that may ride
    dual: Floats  # for each arc, its dual price, paid on top of crowding
    shares: Floats  # where crowding rises ...
    steps: Floats  # ... and by how much
    transfer: float
    max_transfers: int

    @classmethod
    def of(cls, parameters: Parameters, timetable: Timetable, seats: Ints) -> "ArcCosts":
        """For empty trains that all run and turn nobody away. `_replace` says what differs."""
        shares, factors = np.array(parameters.crowding, float).reshape(-1, 2).T
        return cls(
            seats=ints(seats),
            closed=np.zeros(len(seats), bool),
            can_alight=np.require(timetable.can_alight, requirements=["C", "W"]),
            seconds=timetable.arc_seconds,
            load=np.zeros(timetable.arc_count, np.int32),
            limit=_no_limits(timetable.arc_count),
            dual=_no_duals(timetable.arc_count),
            shares=shares.copy(),
            steps=factors - np.concatenate(([0.0], factors))[:-1],
            transfer=60.0 * parameters.transfer_penalty_min + TRANSFER_TIE,
            max_transfers=parameters.max_transfers,
        )

    @property
    def tie_allowance(self) -> float:
        """The most that tie-breakers add to a route's cost."""
        return TRANSFER_TIE * (self.max_transfers + 1)


class Party(NamedTuple):
    """Whom a search is for."""

    size: int  # the passengers whose crowding is counted
    room: int  # the free places that they need; 0 ignores capacity altogether


@inlined
def arc_cost(costs: ArcCosts, arc: int, seconds: int, party: Party) -> float:
    """The crowding that each of the party adds, plus the dual price; infinite without room."""
    seats = costs.seats[call_of(arc)]
    tie = RIDE_TIE * (seconds + 1)
    if party.room == 0 or seats >= UNLIMITED:
        return tie
    load = costs.load[arc]
    if load + party.room > costs.limit[arc]:
        return np.inf
    crowding = 0.0
    for step in range(len(costs.shares)):
        beyond = load + party.size - int(costs.shares[step] * seats + 1e-9)
        crowding += costs.steps[step] * min(max(beyond, 0), party.size)
    return tie + crowding * (seconds / party.size) + costs.dual[arc]


@inlined
def is_free(costs: ArcCosts, call: int, party: Party) -> bool:
    """Whether the halt at this call and the section after it cost nothing but their tie-breakers."""
    return arc_cost(costs, halt_arc(call), 1, party) + arc_cost(costs, section_arc(call), 1, party) < 5 * RIDE_TIE


@inlined
def leg_cost(costs: ArcCosts, first_arc: int, end_arc: int, size: int) -> float:
    cost = 0.0
    for arc in range(first_arc, end_arc):
        cost += arc_cost(costs, arc, costs.seconds[arc], Party(size, size))
    return cost
