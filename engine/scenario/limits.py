"""How many may ride on each arc."""

from weakref import WeakKeyDictionary

import numpy as np

from engine.arrays import Ints, ints
from engine.network.arcs import on_both_arcs
from engine.network.capacities import Capacities, places
from engine.network.dataset import Dataset

_usual: WeakKeyDictionary[Dataset, Ints] = WeakKeyDictionary()


def hard_limits(
    dataset: Dataset, before: Capacities, after: Capacities, planned: Ints, share: float, coaches: Ints | None = None
) -> Ints:
    """A share of the seats. Where more are planned to ride, that number, unless seats were taken away.

    `coaches` are the calls of added buses, in which nobody stands.
    """
    is_usual = after is dataset.capacities and planned is dataset.load and share == dataset.parameters.hard_limit
    if is_usual and dataset in _usual:
        return _usual[dataset]
    kept = planned * on_both_arcs(after.seats >= before.seats)
    room = places(after.seats, share)
    if coaches is not None:
        room[coaches] = np.minimum(room[coaches], after.seats[coaches])
    limits = ints(np.maximum(on_both_arcs(room), kept))
    if is_usual:
        _usual[dataset] = limits
    return limits
