"""A diving heuristic on the master: fix the largest split groups first, and let small ones fill the gaps."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, ints
from engine.methods.common import Stopwatch
from engine.methods.master import MasterSolution, RestrictedMaster
from engine.tuning import TUNING

Resolve = Callable[[Stopwatch, Flags], MasterSolution | None]


def dive(master: RestrictedMaster, solution: MasterSolution, resolve: Resolve, watch: Stopwatch) -> MasterSolution:
    """`resolve` solves the LP again, and may add routes for the groups that are still open. Leaves the LP as it was."""
    problem, size = master.problem, master.problem.affected.size
    unfixed, taken = np.ones(len(size), bool), Counter[int]()
    while len(split := np.flatnonzero(solution.split & unfixed)) > TUNING.few_split_groups:
        routes, passengers = solution.candidates.routes, solution.passengers
        used = np.flatnonzero(passengers > 0)
        for group in split[np.argsort(-size[split], kind="stable")][: int(TUNING.fixed_a_dive_step * len(split)) + 1]:
            own = used[routes.group[used] == group]
            left_behind, choice = size[group] - passengers[own].sum(), None
            for route in own[np.argsort(-passengers[own], kind="stable")]:
                arcs = solution.candidates.arcs_of(route)
                room = problem.free(arcs) - ints([taken[arc] for arc in arcs.tolist()])
                if passengers[route] >= left_behind and (room >= size[group]).all():
                    taken.update(dict.fromkeys(arcs.tolist(), size[group]))
                    choice = route
                    break
            if choice is None:
                master.forbid(own)
            else:
                master.fix(choice)
                unfixed[group] = False
        if (better := resolve(watch, unfixed)) is None:
            break
        solution = better
    master.release()
    return solution
