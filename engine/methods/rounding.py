"""From the LP's solution to whole groups: a dive by the method of multipliers, then an ILP in its neighbourhood."""

import numpy as np

from engine.arrays import ints
from engine.methods.incumbent import Incumbent
from engine.methods.multipliers import Iterate, Step
from engine.methods.pool import Pool
from engine.routing.routes import Routes
from engine.tuning import TUNING


def round_off(pool: Pool, attempt: int, placed: Routes | None = None) -> Iterate:
    """Make the largest groups whole first, while smaller ones still flow into the gaps and the prices follow.

    At last the multipliers stand still and the penalty grows until nothing is overloaded. Until then, the groups
    that are already `placed` stay where they are. Leaves the LP as it was.
    """
    cycle, turn = divmod(attempt, len(TUNING.rounding_stiffness))
    stiffness, sweeps = TUNING.rounding_stiffness[turn], TUNING.sweeps_a_size * min(2**cycle, 4)
    prohibitive = 100 * max(pool.columns.minutes.max(), 1.0) * pool.columns.size.max()
    steps = [Step(stiffness, 0.5, size) for size in TUNING.whole_first for _ in range(sweeps)]
    steps += [Step(value, 0.5, 1) for value in np.geomspace(stiffness, 4 * stiffness, 5 * sweeps)]
    columns = ints([]) if placed is None else pool.include(placed)
    iterate = pool.with_groups_on(columns)
    pool.sweep(np.array(steps), iterate, resting=pool.group[columns])
    pool.sweep(
        np.array([Step(value, 0.0, 1) for value in np.geomspace(8 * stiffness, prohibitive, 3 * sweeps)]), iterate
    )
    return iterate


def search_neighbourhood(pool: Pool, rounded: Iterate, incumbent: Incumbent) -> None:
    """Relaxation-induced neighbourhood search: the ILP places the groups on which the LP and its rounding differ."""
    reduced, size, group = pool.reduced_costs(), pool.columns.size, pool.group
    moved = np.bincount(group, np.abs(rounded.passengers - pool.iterate.passengers))
    most = np.argsort(-moved, kind="stable")[: TUNING.neighbourhood]
    chosen = np.zeros(len(size), bool)
    chosen[most[moved[most] > 0.01]] = True
    if chosen.any() and incumbent.gap > incumbent.precision and incumbent.has_time():
        useful = chosen[group] & (size[group] * reduced <= incumbent.gap)
        incumbent.place_again(chosen, pool.chosen(useful))
