"""The numbering of arcs. No other module does arithmetic between calls and arcs.

Call c has two arcs: 2c is the *halt* at c, and 2c + 1 is the *section* from c to c + 1. So a ride is a range of arcs,
and its loads are a slice. Each function takes a number or an array, and works inside kernels too.
"""

from typing import Any

import numpy as np

Numbers = Any  # an integer, or an array of them


def halt_arc(call: Numbers) -> Numbers:
    """Also the end, exclusive, of a ride to this call."""
    return 2 * call


def section_arc(call: Numbers) -> Numbers:
    return 2 * call + 1


def boarding_arc(call: Numbers, seated: Numbers) -> Numbers:
    """Where a ride from this call begins: at the halt for those already seated, else at the section."""
    return 2 * call + 1 - seated


def call_of(arc: Numbers) -> Numbers:
    """The call at which an arc begins."""
    return arc >> 1


def call_after(arc: Numbers) -> Numbers:
    """The call at which it ends."""
    return (arc + 1) >> 1


def is_section(arc: Numbers) -> Numbers:
    return (arc & 1) == 1


def is_halt(arc: Numbers) -> Numbers:
    return (arc & 1) == 0


def arcs_for(calls: int) -> int:
    """How many arcs so many calls have."""
    return 2 * calls


def on_sections(by_arc: np.ndarray) -> np.ndarray:
    """From a value for each arc, that of the section leaving each call."""
    return by_arc[1::2]


def on_both_arcs(by_call: np.ndarray) -> np.ndarray:
    """From a value for each call, the same for its halt and its section."""
    return np.repeat(by_call, 2)
