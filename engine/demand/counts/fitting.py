"""One train's rides, in whole people, from its loads."""

import numpy as np

from engine.arrays import Floats, Ints, ints

_ROUNDS, _CLOSE_ENOUGH = 200, 0.05  # passengers


def fit_rides(load: Floats, turnover: Floats, prior: Floats, random: np.random.Generator) -> Ints:
    """Passengers by the call of boarding and that of alighting. Each section gets its `load`, rounded.

    Of all tables with these boardings and alightings, it is the nearest to `prior`.
    """
    leaving = np.append(_whole(load, random), 0)
    arriving = np.roll(leaving, 1)
    swapped = np.diff(np.round(np.cumsum(np.append(turnover, 0))), prepend=0)
    on = ints(np.maximum(leaving - arriving, 0) + np.minimum(swapped, np.minimum(leaving, arriving)))
    off = ints(arriving + on - leaving)
    flows = _proportional_fit(np.triu(prior + 1e-9, 1), on, off)

    # Stop by stop, those who get off are chosen among those still aboard, so the sums hold whatever the rounding.
    rides, aboard = np.zeros(flows.shape, np.int32), on.copy()
    still_ahead = np.cumsum(flows[:, ::-1], 1)[:, ::-1]
    for stop in np.flatnonzero(off).tolist():
        due = aboard[:stop] * flows[:stop, stop] / np.maximum(still_ahead[:stop, stop], 1e-12)
        rides[:stop, stop] = _apportion(int(off[stop]), due, aboard[:stop], random)
        aboard -= rides[:, stop]
    return rides


def _whole(load: Floats, random: np.random.Generator) -> Ints:
    """To the nearest; halves go up or down for the whole train, so that averages of two days gain nobody."""
    return ints(np.floor(load + 0.5 + random.choice((-1e-6, 1e-6))))


def _proportional_fit(seed: Floats, on: Ints, off: Ints) -> Floats:
    """Iterative proportional fitting: rows and columns are scaled in turn to their sums."""
    for _ in range(_ROUNDS):
        seed *= (on / np.maximum(seed.sum(1), 1e-200))[:, None]
        sums = seed.sum(0)
        if np.abs(sums - off).max() < _CLOSE_ENOUGH:
            break
        seed *= off / np.maximum(sums, 1e-200)
    return seed


def _apportion(people: int, due: Floats, most: Ints, random: np.random.Generator) -> Ints:
    """So many in all, in proportion to what is `due`, and nowhere above `most`."""
    given = np.zeros(len(most), np.int32)
    while missing := people - int(given.sum()):
        weight = np.cumsum((due + 1e-6) * (given < most))
        steps = np.minimum(np.floor(weight / weight[-1] * missing + random.random()), missing)
        given = ints(np.minimum(given + np.diff(steps, prepend=0), most))
    return given
