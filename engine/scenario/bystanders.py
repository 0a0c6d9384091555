"""Those who keep their routes."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Ints, ints, spans
from engine.network.arcs import call_of, halt_arc
from engine.network.crowding import crowding_minutes
from engine.network.timetable import Timetable
from engine.scenario.additions import Day
from engine.scenario.operations import Operations


class Bystanders(NamedTuple):
    """What the scenario does to those who keep their routes. The same under every plan."""

    groups: Ints  # those who arrive at another time than they expected before this step ...
    late: Ints  # ... and by how many seconds
    crowding_change: float  # all crowding at the base load, minus all crowding as planned


def bystanders_of(
    day: Day, operations: Operations, timetable: Timetable, failed: Ints, base_load: Ints, freed_arcs: Ints
) -> Bystanders:
    passengers, was, parameters = day.passengers, operations.was, operations.parameters
    legs = passengers.legs_on(timetable, retimed := operations.changed_runs())
    groups = passengers.leg_group[legs]
    late = timetable.arrival[passengers.alight[legs]] - was.arrival[passengers.alight[legs]]
    keep = (legs == passengers.last_leg[groups]) & (late != 0) & ~np.isin(groups, failed)
    keep &= day.travellers.unridden[groups] == 0 if day.travellers else True

    runs = ints(sorted(operations.reseated.union(retimed.tolist())))
    arcs = np.union1d(freed_arcs, spans(halt_arc(timetable.run_start[runs]), halt_arc(timetable.run_start[runs + 1])))
    after = crowding_minutes(
        parameters, operations.capacities.seats[call_of(arcs)], timetable.arc_seconds[arcs], base_load[arcs]
    )
    before = crowding_minutes(parameters, day.capacities.seats[call_of(arcs)], was.arc_seconds[arcs], day.load[arcs])
    return Bystanders(groups[keep], late[keep], float((after - before).sum()))
