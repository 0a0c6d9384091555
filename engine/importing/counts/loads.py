"""One train's counted figures as loads on its course. Counts seldom add up, and need not cover every stop."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.importing.counts.stops import Pairing, Stop

_SLACK, _SLACK_SHARE = 5, 0.1  # passengers and share, within which counts are taken to add up


class Loads(NamedTuple):
    """For each call of a course; NaN where the counts don't tell."""

    leaving: Floats
    turnover: Floats  # places that are given up and taken again there
    adds_up: bool


class Through(NamedTuple):
    """Where a train runs through from one trip into the next, people are aboard who pass no door on this one."""

    comes_with: float | None  # None if no trip leads into this one; 0 if that one was not counted
    goes_on: bool


def course_loads(stops: Sequence[Stop], pairing: Pairing, through: Through) -> Loads:
    calls = len(pairing.course.calls)
    on, off, stated, arriving = (_by_call(stops, pairing, name) for name in Stop._fields[-4:])
    turnover = np.minimum(on, off)
    if np.isnan(on).all() or np.isnan(off).all():
        stated[:-1] = np.where(np.isnan(stated[:-1]), arriving[1:], stated[:-1])
        return Loads(stated, turnover, True)

    counted = np.zeros(calls, bool)
    counted[pairing.paired] = True
    turnover, blank = np.nan_to_num(turnover), np.isnan([on, off])
    on, off = _with_strays(stops, pairing, np.nan_to_num(on), np.nan_to_num(off))
    first = int(counted.argmax())
    if np.isnan(stated).all() and not np.isnan(arriving[first]):
        stated = _from_arrivals(arriving, on - off)
    # A publisher adds its loads up in the order of its rows, so they are wrong where that order is.
    misordered = pairing.steps_back and all(stop.sequence is not None for stop in stops)
    if np.isnan(stated[counted][:-1]).any() or np.isnan(stated).all() or misordered:
        filled = not through.goes_on and through.comes_with is None and _fill_blank(on, off, blank)
        loads = _balanced(on, off, turnover, through)
        return loads._replace(adds_up=loads.adds_up and not filled)

    leaving = stated[np.maximum.accumulate(np.where(counted, np.arange(calls), 0))]
    before = stated[first] - on[first] + off[first]
    if before <= _SLACK:
        leaving[:first] = 0
    elif first:
        leaving[first - 1] = before
    last = int(np.flatnonzero(counted)[-1])
    if stated[last] > _SLACK:
        leaving[last + 1 :] = np.nan
    expected = np.cumsum(on - off) + before * (before > _SLACK)
    gap = np.nanmax(np.abs(expected - stated)[:-1], initial=0)
    return Loads(leaving, turnover, gap <= _SLACK + _SLACK_SHARE * np.nanmax(stated))


def _by_call(stops: Sequence[Stop], pairing: Pairing, figure: str) -> Floats:
    """The mean, where a stop is counted more than once."""
    sums, times = np.zeros((2, len(pairing.course.calls)))
    for stop, place in zip(stops, pairing.places, strict=True):
        if place is not None and not np.isnan(value := getattr(stop, figure)):
            sums[place] += value
            times[place] += 1
    return sums / np.where(times, times, np.nan)


def _from_arrivals(arriving: Floats, gain: Floats) -> Floats:
    """Loads on leaving. A table that doesn't say when its loads were taken may mean those: the gains tell."""
    leaving = np.maximum(arriving + gain, 0)
    as_arrivals = np.nansum(np.abs(np.diff(arriving) - gain[:-1]))
    return leaving if as_arrivals <= np.nansum(np.abs(np.diff(arriving) - gain[1:])) else arriving


def _with_strays(stops: Sequence[Stop], pairing: Pairing, on: Floats, off: Floats) -> tuple[Floats, Floats]:
    """Those counted at a station that the train lacks get on or off at its next stop, if the file tells which."""
    place = len(on) - 1
    if not pairing.steps_back or all(stop.sequence is not None for stop in stops):
        for stop, own in zip(reversed(stops), reversed(pairing.places), strict=True):
            if own is None:
                on[place] += np.nan_to_num(stop.boardings)
                off[place] += np.nan_to_num(stop.alightings)
            else:
                place = own
    return on, off


def _fill_blank(on: Floats, off: Floats, blank: Flags) -> bool:
    """No figure means nobody; but where only one is lacking and many people are missing, it means them."""
    missing = off.sum() - on.sum()
    short, empty = (on, np.flatnonzero(blank[0, :-1])) if missing > 0 else (off, 1 + np.flatnonzero(blank[1, 1:]))
    if len(empty) != 1 or abs(missing) <= _SLACK + _SLACK_SHARE * short.sum():
        return False
    short[empty] += abs(missing)
    return True


def _balanced(on: Floats, off: Floats, turnover: Floats, through: Through) -> Loads:
    """Boardings and alightings are both scaled to the mean of their sums, so that the train ends empty."""
    if through.comes_with is not None:
        on[0] += max(through.comes_with, -np.cumsum(on - off).min())
    # A small surplus is more likely the sensors', and would grow from trip to trip.
    staying = on.sum() - off.sum() if through.goes_on else 0
    staying *= staying > _SLACK_SHARE * on.sum()
    off[-1] += staying
    total, gap = (on.sum() + off.sum()) / 2, abs(on.sum() - off.sum())
    if on.sum() and off.sum():
        on, off = on * total / on.sum(), off * total / off.sum()
    running = np.cumsum(on - off)
    lowest = np.minimum.accumulate(np.minimum(running, 0))  # more cannot get off than are aboard
    leaving = np.append((running - lowest)[:-1], staying)
    return Loads(leaving, turnover, max(gap, -lowest[-1]) <= _SLACK + _SLACK_SHARE * total)
