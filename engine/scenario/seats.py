"""Seats added and taken away. Only their sum counts, so their order doesn't matter."""

from collections import Counter

import numpy as np

from engine.errors import InputError
from engine.i18n import tr, trn
from engine.network.capacities import UNLIMITED, Capacities
from engine.scenario.additions import FROM_SCENARIO, Day

MOST_ADDED = 1_000_000  # to one section


def reseated(day: Day, added: Counter[int], taken: Counter[int]) -> Capacities:
    """The counters are by section."""
    old, timetable = day.capacities, day.timetable
    if not (sections := sorted({*added, *taken})):
        return old
    seats, source = old.seats.copy(), old.source.copy()
    for section in sorted(sections, key=lambda call: int(old.seats[call]) + added[call] - taken[call]):
        train, there = timetable.label(timetable.call_run[section]), int(old.seats[section]) + added[section]
        if old.seats[section] >= UNLIMITED:
            raise InputError(
                tr(
                    "{train} counts as unlimited, so its seats cannot change. Give it seats in capacities.csv.",
                    train=train,
                )
            )
        if taken[section] > there:
            raise InputError(
                trn(
                    "{train} has only {n} seat, so {taken} cannot be taken away. Take {n} at most.",
                    "{train} has only {n} seats, so {taken} cannot be taken away. Take {n} at most.",
                    there,
                    train=train,
                    taken=taken[section],
                )
            )
        if added[section] > MOST_ADDED:
            raise InputError(
                tr("{train} gets over {limit} more seats in all. Add fewer.", train=train, limit=MOST_ADDED)
            )
        seats[section], source[section] = there - taken[section], len(old.sources)
    return Capacities(seats, source, (*old.sources, FROM_SCENARIO), np.append(old.assumed, False))
