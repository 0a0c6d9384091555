"""Array types, and the few index tricks that all flat tables here share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def ints(values: ArrayLike) -> Ints:
    """The one integer layout that kernels are compiled for."""
    array = np.asarray(values, np.int32, order="C")
    return array if array.flags.writeable else array.copy()


def offsets(counts: ArrayLike) -> Ints:
    """Where each row starts in a flat table, given the rows' lengths; the last entry is the total."""
    counts = np.asarray(counts)
    starts = np.zeros(len(counts) + 1, np.int32)
    starts[1:] = counts.cumsum()
    return starts


def owners(starts: Ints) -> Ints:
    """For each entry of a flat table, the row it belongs to."""
    return np.arange(len(starts) - 1, dtype=np.int32).repeat(starts[1:] - starts[:-1])


def renumbered(values: Ints) -> tuple[Ints, Ints]:
    """The distinct values, ascending, and each value's place among them. For many repeats, faster than sorting."""
    if not len(values) or (span := int(np.ptp(values)) + 1) > 20 * len(values):
        distinct, place = np.unique(values, return_inverse=True)
        return distinct, ints(place)
    seen, shifted = np.zeros(span, bool), values - values.min()
    seen[shifted] = True
    return ints(np.flatnonzero(seen) + values.min()), (np.cumsum(seen, dtype=np.int32) - 1)[shifted]


def distinct_rows(*columns: np.ndarray) -> tuple[Ints, Ints]:
    """The first row of each kind, sorted by the first column, then the second; and each row's kind."""
    order, differs = np.lexsort(columns[::-1]), np.zeros(len(columns[0]), bool)
    differs[:1] = True
    for column in columns:
        in_order = column[order]
        differs[1:] |= in_order[1:] != in_order[:-1]
    kind = np.empty(len(order), np.int32)
    kind[order] = differs.cumsum() - 1
    return ints(order[differs]), kind


def spans(first: Ints, end: Ints) -> Ints:
    """The ranges first[i] to end[i] (exclusive), one after the other."""
    lengths = end - first
    starts = offsets(lengths)
    return ints((first - starts[:-1]).repeat(lengths) + np.arange(starts[-1], dtype=np.int32))
