"""Groups whose plan still works, but who are given a new route if there is a better one."""

import numpy as np

from engine.arrays import Ints, ints
from engine.scenario.advancing import Opened
from engine.scenario.past import Past
from engine.scenario.travellers import NONE


def second_looks(opened: Opened, past: Past | None) -> tuple[Ints, Ints]:
    """The groups in ascending order, and for each the latest arrival that would count as better.

    Any earlier one does for those whom this step makes `replan_after_min` late. Where it brings something new, so does
    one `readvise_min` sooner for those who were rerouted before.
    """
    operations, (groups, late, _) = opened.operations, opened.bystanders
    day, parameters, now = operations.day, operations.parameters, operations.timetable()
    after = parameters.replan_after_min
    very_late = ints([]) if after is None else groups[(late > 0) & (late >= after * 60)]
    hopeful, travellers = np.sort(very_late), day.travellers
    if past and travellers and (operations.restored or operations.reseated or day.timetable is not past.day.timetable):
        rerouted = np.flatnonzero((travellers.last_step != NONE) & (travellers.unridden == 0))
        failed = np.concatenate((opened.affected.group, day.passengers.leg_group[opened.gone.leg]))
        hopeful = np.union1d(hopeful, np.setdiff1d(rerouted, failed))
    exits = day.passengers.alight[day.passengers.last_leg[hopeful]]
    arrival = now.arrival[exits]
    under_way = arrival > operations.known_at
    if travellers:  # a new route may end with a walk
        arrival = arrival - operations.was.arrival[exits] + travellers.first_arrival[hopeful] + travellers.late[hopeful]
    by = arrival - np.where(np.isin(hopeful, very_late), 1, max(1, round(60 * parameters.readvise_min)))
    return ints(hopeful[under_way]), ints(by[under_way])
