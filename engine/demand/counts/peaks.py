"""The highest load of trains that were not counted: a Gaussian process on the logarithm of the counted peaks."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from engine.arrays import Floats, Ints, ints
from engine.demand.counts.likeness import Likeness

_SHIFT = 0.15  # of the mean peak, added before the logarithm so that nearly empty trains don't decide the fit
_USUAL_LOG_WEIGHT, _WEIGHT_SPREAD = -3.0, 2.0  # what is believed of a kernel's weight before any count is seen
_MOST_FITTED, _MOST_CONSULTED, _BLOCK = 500, 1200, 600  # trains; the work grows with the cube
_BELIEF = 5  # trains' worth of trust in the process's own deviations, against the misses that are seen
_LARGEST_ERROR = 1.0


class Peaks(NamedTuple):
    """For each train. A counted one has what the others say of it, by which the estimates can be judged."""

    load: Floats
    error: Floats  # the deviation, as a share of the load


def estimate_peaks(likeness: Likeness, counted: Floats, seats: Floats) -> Peaks:
    """`counted` is NaN for the trains to estimate. Where no like train is counted, the load follows the seats."""
    known = ints(np.flatnonzero(counted > 0))  # nobody all the way is more often a fault than a count
    if not len(known):
        return Peaks(np.zeros(len(counted)), np.full(len(counted), _LARGEST_ERROR))
    usual = (seats + 1) * counted[known].sum() / (seats[known] + 1).sum()
    shift = _SHIFT * usual
    excess = np.log((counted + shift) / (usual + shift))
    level = excess[known].mean()
    excess -= level
    by_line = ints(np.lexsort((likeness.hour, np.random.default_rng(0).permutation(len(counted))[likeness.line])))
    weights = _fitted_weights(likeness, by_line[np.isin(by_line, known)][:_MOST_FITTED], excess)

    mean, variance = np.empty((2, len(counted)))
    for block in np.array_split(by_line, -(-len(counted) // _BLOCK)):
        mean[block], variance[block] = _predict(likeness, weights, _consulted(likeness, block, known), block, excess)
    misses = (excess - mean)[known] ** 2 / variance[known]
    deviation = np.sqrt(variance * (misses.sum() + _BELIEF) / (len(known) + _BELIEF))
    shifted = (usual + shift) * np.exp(level + mean)
    load = np.maximum(shifted - shift, shift / 10)
    return Peaks(load, np.minimum(deviation * shifted / load, _LARGEST_ERROR))


def _fitted_weights(likeness: Likeness, trains: Ints, excess: Floats) -> Floats:
    """The likeliest weight of each kernel, and last that of the noise."""
    unit, seen = np.eye(len(trains)), excess[trains]
    kernels = np.array([*likeness.kernels(trains, trains), unit])

    def surprise(logs: Floats) -> tuple[float, Floats]:
        factor = cho_factor(np.tensordot(np.exp(logs), kernels, 1))
        inverse = cho_solve(factor, unit)
        pull, unusual = inverse @ seen, (logs - _USUAL_LOG_WEIGHT) / _WEIGHT_SPREAD
        slope = np.exp(logs) * np.tensordot(kernels, inverse - np.outer(pull, pull), 2) / 2
        return (seen @ pull + unusual @ unusual) / 2 + np.log(
            np.diag(factor[0])
        ).sum(), slope + unusual / _WEIGHT_SPREAD

    start = np.full(len(kernels), _USUAL_LOG_WEIGHT)
    return np.exp(minimize(surprise, start, jac=True, method="L-BFGS-B", bounds=[(-9, 3)] * len(start), tol=1e-5).x)


def _consulted(likeness: Likeness, block: Ints, known: Ints) -> Ints:
    """The block's own counted trains, and those others that share most stops with it."""
    nearness = likeness.stops(known, block).mean(1) + np.isin(known, block)
    return known[np.argsort(-nearness, kind="stable")[:_MOST_CONSULTED]]


def _predict(likeness: Likeness, weights: Floats, known: Ints, block: Ints, excess: Floats) -> tuple[Floats, Floats]:
    """Mean and variance for each train of the block, from the known trains other than itself."""

    def covariance(a: Ints, b: Ints) -> Floats:
        return np.asarray(sum(w * kernel for w, kernel in zip(weights[:-1], likeness.kernels(a, b), strict=True)))

    unit = np.eye(len(known))
    inverse = cho_solve(cho_factor(covariance(known, known) + weights[-1] * unit), unit)
    pull, across = inverse @ excess[known], covariance(block, known)
    mean = across @ pull
    variance = np.diag(covariance(block, block)) + weights[-1] - ((across @ inverse) * across).sum(1)
    # Leaving one out needs no new solve (Rasmussen and Williams, Gaussian Processes for Machine Learning, 5.4.2).
    own, at = np.nonzero(block[:, None] == known)
    variance[own] = 1 / np.diag(inverse)[at]
    mean[own] = excess[known[at]] - pull[at] * variance[own]
    return mean, variance
