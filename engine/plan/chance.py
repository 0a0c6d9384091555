"""Random numbers that depend on what they are for, and not on what was drawn before.

So two pieces of advice meet the same passengers and the same trains in a draw, and their difference has little noise.
"""

import math

import numpy as np

from engine.compiling import inlined

LISTENS, LOAD, LOAD_PHASE, QUEUE = range(4)  # what a number is for


@inlined
def bits(draw: int, purpose: int, subject: int) -> int:
    """31 random bits. The mixing is that of SplitMix64."""
    value = np.uint64(draw) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(4 * subject + purpose) * np.uint64(
        0xD1342543DE82EF95
    )
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((value ^ (value >> np.uint64(31))) >> np.uint64(33)))


@inlined
def uniform(draw: int, purpose: int, subject: int) -> float:
    return (bits(draw, purpose, subject) + 0.5) / 2**31


@inlined
def load_factor(draw: int, run: int, deviation: float) -> float:
    """Normal about 1, and at least 0."""
    normal = math.sqrt(-2 * math.log(uniform(draw, LOAD, run))) * math.cos(2 * math.pi * uniform(draw, LOAD_PHASE, run))
    return max(0.0, 1 + deviation * normal)
