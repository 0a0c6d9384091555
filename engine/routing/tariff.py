"""What a search pays for an arc. Searches count in seconds a passenger, on top of the time of arrival."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints
from engine.compiling import inlined
from engine.network.arcs import call_of
from engine.network.capacities import UNLIMITED
from engine.network.timetable import Timetable
from engine.parameters import Parameters

# Tie-breakers, far below any real difference: fewer transfers first, then less time on trains.
# The second is what keeps a route from riding away and coming back.
TRANSFER_TIE = 2e-5
RIDE_TIE = 1e-10


class Tariff(NamedTuple):
    seats: Ints  # for each call
    closed: Flags  # for each call: its section is cancelled
    can_alight: Flags
    seconds: Ints  # for each arc
    load: Ints  # for each arc
    toll: Floats  # for each arc, paid on top of crowding
    shares: Floats  # where crowding rises ...
    steps: Floats  # ... and by how much
    hard_limit: float
    transfer: float
    max_transfers: int

    @classmethod
    def of(
        cls, parameters: Parameters, timetable: Timetable, seats: Ints, load: Ints, can_alight: Flags, closed: Flags
    ) -> "Tariff":
        shares, factors = np.array(parameters.crowding, float).reshape(-1, 2).T
        return cls(
            seats=ints(seats),
            closed=closed,
            can_alight=np.require(can_alight, requirements=["C", "W"]),
            seconds=timetable.arc_seconds,
            load=ints(load),
            toll=np.zeros(len(load)),
            shares=shares.copy(),
            steps=np.diff(factors, prepend=0.0),
            hard_limit=float(parameters.hard_limit),
            transfer=60.0 * parameters.transfer_penalty_min + TRANSFER_TIE,
            max_transfers=parameters.max_transfers,
        )

    @property
    def tie_allowance(self) -> float:
        """The most that tie-breakers add to a route's cost."""
        return TRANSFER_TIE * (self.max_transfers + 1)


@inlined
def arc_price(tariff: Tariff, arc: int, seconds: int, size: int, room: int) -> float:
    """The crowding that each of `size` more passengers adds, plus the toll; infinite without `room` free places.

    With a `room` of 0, capacity is ignored altogether.
    """
    seats = tariff.seats[call_of(arc)]
    price = RIDE_TIE * (seconds + 1)
    if room == 0 or seats >= UNLIMITED:
        return price
    load = tariff.load[arc]
    if load + room > tariff.hard_limit * seats + 1e-9:
        return np.inf
    crowding = 0.0
    for step in range(len(tariff.shares)):
        beyond = load + size - int(tariff.shares[step] * seats + 1e-9)
        crowding += tariff.steps[step] * min(max(beyond, 0), size)
    return price + crowding * (seconds / size) + tariff.toll[arc]


@inlined
def leg_price(tariff: Tariff, first_arc: int, end_arc: int, size: int) -> float:
    price = 0.0
    for arc in range(first_arc, end_arc):
        price += arc_price(tariff, arc, tariff.seconds[arc], size, size)
    return price
