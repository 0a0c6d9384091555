"""Waiting on a platform during a connection scan: which departure is the next of any use. See `headways`."""

import numpy as np

from engine.compiling import inlined, wide
from engine.routing.costs import Party, is_free
from engine.routing.headways import NONE
from engine.routing.labels import Instance, Scratch


@inlined
def _is_costly(instance: Instance, party: Party, scratch: Scratch, run: int, call: int) -> bool:
    """Whether anything on the rest of this run costs the party something."""
    costs, scan = instance.costs, scratch.verdict[-1]
    if scratch.verdict[run] >> 1 != scan:
        last = instance.graph.run_start[run + 1] - 1
        while call < last and not costs.closed[call] and is_free(costs, call, party):
            call += 1
        scratch.verdict[run] = 2 * scan + (call < last)
    return scratch.verdict[run] & 1 == 1


@inlined
def next_of_use(instance: Instance, party: Party, scratch: Scratch, at: int, since: int, until: float) -> int:
    """The next row of a board after this section's that does not repeat a free departure `since` another row."""
    boards, section, costly = instance.graph.boards, instance.graph.sections[np.uint64(at)], scratch.costly
    row = np.uint64(section.board)
    costly[row] = boards[row].run != NONE and _is_costly(
        instance, party, scratch, wide(boards[row].run), wide(section.call)
    )
    row += np.uint64(1)
    while boards[row].ahead >= since and boards[row].time <= until and not costly[np.uint64(boards[row].ahead)]:
        costly[row] = False
        row += np.uint64(1)
    return wide(row)
