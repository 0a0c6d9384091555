"""Loads for all sections of the date's trains, from those that were counted."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints, spans
from engine.demand.counts.likeness import Likeness
from engine.demand.counts.peaks import estimate_peaks
from engine.demand.counts.prior import Prior
from engine.demand.counts.sections import SectionCounts
from engine.demand.geography import Geography
from engine.network.timetable import Timetable

_TURNOVER = (0.15, 0.05)  # of the places, at a stop of an express and of a local train, where only loads are known
_MOST_ALIKE = 30  # counted trains from which another takes its shape
_PRIOR_WEIGHT = 0.003  # beside a counted train with the same stops at the same hour


class Accuracy(NamedTuple):
    """Of peak loads that are estimated, against the counted ones."""

    correlation: float
    off_by: float  # the sum of the differences over the sum of the counts

    @classmethod
    def of(cls, estimated: Floats, counted: Floats) -> "Accuracy":
        varied = estimated.std() and counted.std()
        correlation = float(np.corrcoef(estimated, counted)[0, 1]) if varied else 0.0
        return cls(correlation, float(np.abs(estimated - counted).sum() / max(counted.sum(), 1)))


class Estimate(NamedTuple):
    sections: SectionCounts  # complete for `runs`
    runs: Ints  # those of the date
    counted: Flags  # for each of them
    error: Floats  # for each of them: the deviation of an estimate, as a share of it
    accuracy: Accuracy  # of estimating each counted train from the others


def estimate_loads(timetable: Timetable, places: Geography, prior: Prior, counts: SectionCounts) -> Estimate:
    runs = ints(np.flatnonzero(timetable.run_day == 0))
    likeness = Likeness(timetable, places, runs)
    shapes = _Shapes(timetable, likeness, prior, _with_turnover(timetable, places, counts))
    found = SectionCounts(shapes.counts.load.copy(), shapes.counts.turnover.copy())
    counted = ~np.isnan(counts.peaks(timetable)[runs])
    for train, run in enumerate(runs.tolist()):
        sections = np.array(timetable.calls(run)[:-1])
        load, turnover = found.load[sections], found.turnover[sections]
        if not (unknown := np.isnan(load)).any():
            continue
        shape = shapes.of(train)
        scale = np.ones(len(sections))
        if counted[train]:  # at some of its stops: the shape is stretched to meet them
            at = np.flatnonzero(~unknown)
            scale = np.interp(np.arange(len(sections)), at, load[at] / np.maximum(shape.load[at], 0.1))
        found.load[sections] = np.where(unknown, shape.load * scale, load)
        found.turnover[sections] = np.where(np.isnan(turnover), shape.turnover * scale, turnover)

    peaks = np.where(counted, found.peaks(timetable)[runs], np.nan)
    estimated = estimate_peaks(likeness, peaks, places.offered[timetable.run_start[runs]])
    factor = np.ones(timetable.run_count)
    factor[runs[~counted]] = estimated.load[~counted]
    found = SectionCounts(*(values * factor[timetable.call_run] for values in found))
    return Estimate(found, runs, counted, estimated.error, Accuracy.of(estimated.load[counted], peaks[counted]))


def _with_turnover(timetable: Timetable, places: Geography, counts: SectionCounts) -> SectionCounts:
    arriving = np.roll(counts.load, 1)
    arriving[timetable.run_start[:-1]] = 0
    share = np.interp(places.local, (0, 1), _TURNOVER)[timetable.call_run] * timetable.can_board * timetable.can_alight
    assumed = share * np.minimum(arriving, counts.load)
    return SectionCounts(counts.load, np.where(np.isnan(counts.turnover), assumed, counts.turnover))


class _Shapes:
    """How a train fills and empties: at each stop as like trains do there, and as the prior says where none calls."""

    def __init__(self, timetable: Timetable, likeness: Likeness, prior: Prior, counts: SectionCounts) -> None:
        self._timetable, self._likeness, self._prior, self.counts = timetable, likeness, prior, counts
        peaks = counts.peaks(timetable)
        self._known = ints(np.flatnonzero(peaks[likeness.runs] > 0))
        self._trust = np.sqrt(peaks[likeness.runs[self._known]])
        self._trust /= self._trust.mean() if len(self._trust) else 1
        arriving = np.roll(counts.load, 1)
        arriving[timetable.run_start[:-1]] = 0
        on = np.maximum(counts.load - arriving, 0) + counts.turnover
        self._boarding = on / np.maximum(peaks, 1e-9)[timetable.call_run]
        self._leaving = np.clip((arriving + on - counts.load) / np.where(arriving > 0, arriving, np.nan), 0, 1)

    def of(self, train: int) -> SectionCounts:
        """For each of its sections, with a peak of 1."""
        timetable, likeness, own = self._timetable, self._likeness, ints([train])
        rides = self._prior.rides(run := likeness.runs[train])
        on, off = rides.sum(1), rides.sum(0)
        riding = np.cumsum(on - off)
        boarding, leaving = on / max(riding.max(), 1e-9), off / np.maximum(riding - on + off, 1e-9)
        calls = timetable.calls(run)
        if len(self._known):
            weight = likeness.rides(own, self._known)[0] ** 2 * (likeness.hours(own, self._known, 2)[0] + 0.05)
            best = np.argsort(-weight, kind="stable")[:_MOST_ALIKE]
            alike = likeness.runs[self._known[best]]
            theirs = spans(timetable.run_start[alike], timetable.run_start[alike + 1])
            weights = np.repeat((weight * self._trust)[best], np.diff(timetable.run_start)[alike])
            weights = weights * (timetable.call_station[calls, None] == timetable.call_station[theirs])
            boarding = _mean(weights, self._boarding[theirs], boarding) * timetable.can_board[calls]
            leaving = _mean(weights, self._leaving[theirs], leaving) * timetable.can_alight[calls]
        exits = np.flatnonzero(timetable.can_alight[calls])
        load, turnover, aboard = np.zeros(len(calls) - 1), np.zeros(len(calls) - 1), 0.0
        for at in range(exits[-1] if len(exits) else 0):
            turnover[at] = min(boarding[at], aboard * leaving[at])
            load[at] = aboard = aboard * (1 - leaving[at]) + boarding[at]
        peak = load.max() or 1
        return SectionCounts(load / peak, turnover / peak)


def _mean(weights: Floats, values: Floats, prior: Floats) -> Floats:
    weights = weights * ~np.isnan(values)
    return (weights @ np.nan_to_num(values) + _PRIOR_WEIGHT * prior) / (weights.sum(1) + _PRIOR_WEIGHT)
