"""More or fewer passengers, by whole groups."""

from functools import lru_cache

import numpy as np

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.i18n import tr
from engine.network.dataset import Dataset
from engine.network.passengers import MOST_PASSENGERS, Passengers


def scale(passengers: Passengers, factor: float, seed: int) -> Passengers:
    """Copy or remove seeded random groups until the total is nearest to `factor` times what it was."""
    count, (rounds, rest) = len(passengers), divmod(factor, 1)
    order = np.random.default_rng(seed).permutation(count)
    running = np.concatenate(([0], np.cumsum(passengers.size[order])))
    extra = np.sort(order[: np.abs(running - rest * passengers.total).argmin()])
    chosen = np.concatenate((np.tile(np.arange(count), int(rounds)), extra))
    scaled = passengers.take(ints(chosen))
    if rounds:
        copy = (np.arange(count, len(chosen)) // count).astype(scaled.ids.dtype)
        scaled.ids[count:] = np.strings.add(np.strings.add(scaled.ids[count:], " copy "), copy)
    return scaled


def demand_under(dataset: Dataset, factor: float, seed: int, through_running: bool) -> tuple[Passengers, Ints]:
    """The passengers that a scenario works with, and their load on each arc as planned."""
    if factor == 1 and through_running == dataset.parameters.through_running:
        return dataset.passengers, dataset.load
    if factor > 1 and (total := dataset.passengers.total) * factor > MOST_PASSENGERS:
        raise InputError(
            tr(
                "A demand factor of {factor} makes {passengers} passengers, over the limit of {limit}. Lower it.",
                factor=factor,
                passengers=round(total * factor),
                limit=MOST_PASSENGERS,
            )
        )
    return _changed_demand(dataset, factor, seed, through_running)


@lru_cache(maxsize=2)
def _changed_demand(dataset: Dataset, factor: float, seed: int, through_running: bool) -> tuple[Passengers, Ints]:
    passengers = dataset.passengers if factor == 1 else scale(dataset.passengers, factor, seed)
    return passengers, passengers.load(dataset.timetable, through_running)
