"""When people travel, and with how many others. These are assumptions, not counts."""

import datetime as dt

import numpy as np

from engine.arrays import Floats, Ints, ints, offsets

# How sought-after a seat is in each hour. On long journeys, by the hour in which they start:
_MONDAY_TO_THURSDAY = (
    *(0.25, 0.2, 0.2, 0.2, 0.3, 0.6, 1.05, 1.3, 1.2, 0.95, 0.85, 0.85),
    *(0.9, 1.0, 1.15, 1.35, 1.45, 1.35, 1.05, 0.7, 0.5, 0.4, 0.35, 0.3),
)
_FRIDAY = (
    *(0.25, 0.2, 0.2, 0.2, 0.3, 0.5, 0.85, 1.05, 1.0, 0.85, 0.8, 0.85),
    *(1.0, 1.25, 1.5, 1.6, 1.6, 1.4, 1.05, 0.75, 0.55, 0.45, 0.4, 0.3),
)
_SATURDAY = (
    *(0.3, 0.2, 0.2, 0.2, 0.25, 0.4, 0.7, 1.1, 1.45, 1.55, 1.5, 1.3),
    *(1.15, 1.05, 1.0, 1.0, 1.0, 0.95, 0.85, 0.65, 0.5, 0.45, 0.4, 0.35),
)
_SUNDAY = (
    *(0.3, 0.2, 0.2, 0.2, 0.2, 0.2, 0.3, 0.45, 0.7, 0.95, 1.15, 1.25),
    *(1.35, 1.45, 1.55, 1.6, 1.6, 1.55, 1.3, 0.95, 0.65, 0.5, 0.4, 0.3),
)
_LONG_JOURNEYS = (*[_MONDAY_TO_THURSDAY] * 4, _FRIDAY, _SATURDAY, _SUNDAY)

# On local trains, by the hour in which the train is in the centre: towards it, and away from it.
_TO_WORK = (
    *(0.1, 0.1, 0.1, 0.1, 0.3, 0.7, 1.4, 2.6, 3.0, 1.5, 0.8, 0.6),
    *(0.5, 0.5, 0.5, 0.55, 0.65, 0.7, 0.55, 0.4, 0.3, 0.2, 0.15, 0.1),
)
_FROM_WORK = (
    *(0.25, 0.1, 0.1, 0.1, 0.1, 0.15, 0.3, 0.45, 0.45, 0.35, 0.35, 0.4),
    *(0.5, 0.65, 0.9, 1.5, 2.5, 2.9, 1.7, 1.0, 0.7, 0.6, 0.5, 0.4),
)
_TO_TOWN = (
    *(0.2, 0.1, 0.1, 0.1, 0.15, 0.25, 0.4, 0.6, 0.9, 1.3, 1.6, 1.7),
    *(1.6, 1.4, 1.2, 1.1, 1.1, 1.1, 1.0, 0.8, 0.5, 0.4, 0.3, 0.25),
)
_FROM_TOWN = (
    *(0.6, 0.3, 0.1, 0.1, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
    *(0.85, 1.0, 1.2, 1.5, 1.7, 1.7, 1.5, 1.2, 1.0, 0.95, 0.95, 0.8),
)

# Smallest size, largest size, share of groups. The last are school classes and clubs.
_KINDS = ((1, 1, 0.40), (2, 2, 0.27), (3, 3, 0.12), (4, 4, 0.10), (5, 6, 0.073), (7, 12, 0.031), (13, 40, 0.006))
MEAN_GROUP_SIZE = sum((low + high) / 2 * share for low, high, share in _KINDS)


def long_journeys(date: dt.date, seconds: Ints) -> Floats:
    return _at(seconds, _LONG_JOURNEYS[date.weekday()])


def local_journeys(date: dt.date, seconds: Ints, inbound: Floats | float) -> Floats:
    """`inbound` runs from 0, away from the centre, to 1, towards it."""
    towards, away = (_TO_WORK, _FROM_WORK) if date.weekday() < 5 else (_TO_TOWN, _FROM_TOWN)
    return inbound * _at(seconds, towards) + (1 - inbound) * _at(seconds, away)


def _at(seconds: Ints, by_hour: tuple[float, ...]) -> Floats:
    return np.interp(seconds / 3600, np.arange(24) + 0.5, by_hour, period=24)


def group_sizes(count: int, random: np.random.Generator) -> Ints:
    low, high, share = np.array(_KINDS).T
    kind = random.choice(len(_KINDS), count, p=share)
    return ints(random.integers(ints(low)[kind], ints(high)[kind], endpoint=True))


def form_groups(passengers: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Each group's row and size: all passengers line up, and the line is cut after each drawn group and each row."""
    row_start = offsets(passengers)
    drawn = np.cumsum(group_sizes(int(row_start[-1]), random))
    cuts = np.union1d(row_start, drawn[drawn < row_start[-1]])
    return ints(np.searchsorted(row_start, cuts[:-1], "right") - 1), ints(np.diff(cuts))
