"""Sections that several runs share: the same stations at the same times."""

import numpy as np

from engine.arrays import Flags, Ints, distinct_rows, ints
from engine.network.timetable import Timetable


def alike(*columns: np.ndarray) -> Ints:
    """A number for each row, the same for rows that agree in every column."""
    return distinct_rows(*columns[::-1])[1]


def repeated(kind: Ints) -> Flags:
    return np.bincount(kind)[kind] > 1


def shared_sections(timetable: Timetable, on_rails: Flags) -> tuple[Ints, Ints]:
    """Among the trips that are `on_rails`, the sections that have their like, and a number for each kind."""
    calls = timetable.sections[on_rails[timetable.run_trip[timetable.call_run[timetable.sections]]]]
    leaves, arrives = (
        (timetable.call_station[at].astype(np.int64) << 32) + times[at]
        for at, times in ((calls, timetable.departure), (calls + 1, timetable.arrival))
    )
    mixed = leaves * 1_000_003 + arrives  # sorting one number is far quicker, and leaves few to compare exactly
    ordered = np.sort(mixed)
    maybe = np.isin(mixed, ordered[1:][ordered[1:] == ordered[:-1]])
    calls, kind = calls[maybe], alike(leaves[maybe], arrives[maybe])
    shared = repeated(kind)
    return calls[shared], kind[shared]


def coupled_sections(timetable: Timetable, on_rails: Flags) -> tuple[tuple[int, ...], ...]:
    """Runs that share two sections in a row are coupled there. One shared section may be chance."""
    calls, kind = shared_sections(timetable, on_rails)
    first = np.flatnonzero(np.diff(calls) == 1)
    first = first[repeated(alike(kind[first], kind[first + 1]))]
    chosen = np.union1d(first, first + 1)
    groups: dict[int, dict[int, int]] = {}
    for which, call in zip(kind[chosen].tolist(), ints(calls[chosen]).tolist(), strict=True):
        groups.setdefault(which, {}).setdefault(int(timetable.call_run[call]), call)
    return tuple(tuple(group.values()) for group in groups.values() if len(group) > 1)
