"""Physical trains: runs that are pieces of one train, and portions that run coupled."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.arrays import Ints, ints
from engine.network.timetable import Timetable

_SHARE_OF_ONE_TRAIN = 0.25  # of a portion's time


class Stretch(NamedTuple):
    """Part of a run, from one call to a later one."""

    run: int
    first: int
    last: int


def as_stretches(timetable: Timetable, sections: Iterable[int]) -> list[Stretch]:
    """In order of departure."""
    found: list[Stretch] = []
    for call in sorted(set(sections)):
        if found and found[-1].last == call:
            found[-1] = found[-1]._replace(last=call + 1)
        else:
            found.append(Stretch(int(timetable.call_run[call]), call, call + 1))
    return sorted(found, key=lambda stretch: timetable.departure[stretch.first])


def coupled_with(timetable: Timetable, stretches: Iterable[Stretch]) -> list[Stretch]:
    """The other portions, as far as they ride along on these stretches."""
    own = {call for _, first, last in stretches for call in range(first, last)}
    return as_stretches(timetable, {other for call in own for other in timetable.portions.get(call, ())} - own)


def whole(timetable: Timetable, run: int) -> Stretch:
    calls = timetable.calls(run)
    return Stretch(int(run), calls[0], calls[-1])


def pieces(timetable: Timetable, run: int) -> list[int]:
    """The runs that go on into each other under this run's train number, in order of departure."""
    return _pieces_of(timetable).get(run, [run])


_pieces: WeakKeyDictionary[Timetable, dict[int, list[int]]] = WeakKeyDictionary()


def _pieces_of(timetable: Timetable) -> dict[int, list[int]]:
    if timetable in _pieces:
        return _pieces[timetable]
    found: dict[int, list[int]] = {}
    numbers, station = timetable.trips.numbers, timetable.call_station
    runs = timetable.call_run[timetable.links]
    turns = station[timetable.links[:, 0] - 1] == station[timetable.links[:, 1] + 1]
    for (a, b), (left, joined) in zip(runs[~turns].tolist(), timetable.run_trip[runs[~turns]].tolist(), strict=True):
        if left in numbers and numbers[left] == numbers.get(joined):
            train = {*found.get(a, [a]), *found.get(b, [b])}
            ordered = sorted(train, key=lambda run: (timetable.departure[timetable.run_start[run]], run))
            found.update(dict.fromkeys(train, ordered))
    _pieces[timetable] = found
    return found


def reached(timetable: Timetable, runs: list[int], sections: Iterable[int], step: int) -> set[int]:
    """These sections and all of the runs' that a seated passenger rides after them (`step` 1) or before them (-1)."""
    own = {call for run in runs for call in timetable.calls(run)[:-1]}
    linked = defaultdict(list)
    for left, joined in timetable.links[[left - 1 in own for left in timetable.links[:, 0].tolist()]].tolist():
        before, after = (left - 1, joined)[::step]
        linked[before].append(after)
    found, ahead = set(), list(sections)
    while ahead:
        if (call := ahead.pop()) in own and call not in found:
            found.add(call)
            ahead += [call + step, *linked[call]]
    return found


def way_of(timetable: Timetable, run: int) -> Ints:
    """The sections of a run, and those of the pieces that its train comes from and goes on as."""
    way, train = list(timetable.calls(run)[:-1]), pieces(timetable, run)
    links = timetable.links[np.isin(timetable.call_run[timetable.links], train).all(axis=1)].tolist()
    for _ in train[1:]:
        before = next((left for left, joined in links if joined == way[0]), None)
        after = next((joined for left, joined in links if left == way[-1] + 1), None)
        way[:0] = [] if before is None else range(timetable.run_start[timetable.call_run[before]], before)
        way += [] if after is None else range(after, timetable.calls(timetable.call_run[after])[-1])
    return ints(way)


def portions_of(timetable: Timetable, run: int) -> list[int]:
    """The runs that are coupled to this run's train somewhere on its way."""
    own = pieces(timetable, run)
    others = coupled_with(timetable, (whole(timetable, piece) for piece in own)) if timetable.coupled else []
    return list(dict.fromkeys(other.run for other in others if other.run not in own))


def train_name(timetable: Timetable, run: int) -> str:
    """Such as "ICE 545 + ICE 555", for a train that runs coupled on some of its way."""
    return " + ".join(dict.fromkeys(timetable.label(portion) for portion in (run, *portions_of(timetable, run))))


def leaders(timetable: Timetable) -> Ints:
    """For each run, the run that stands for its train: the first piece of the portion that runs longest.

    A train that is coupled to a longer one for only a small part of its way stands for itself.
    """
    leader = np.full(timetable.run_count, -1, np.int32)
    begins, ends = timetable.departure[timetable.run_start[:-1]], timetable.arrival[timetable.run_start[1:] - 1]
    coupled = set(timetable.call_run[list(timetable.portions)].tolist())
    trains = {tuple(pieces(timetable, run)) for run in coupled.union(_pieces_of(timetable))}
    duration = {train: int(ends[list(train)].max() - begins[train[0]]) for train in trains}
    for train in sorted(trains, key=lambda train: (-duration[train], train)):
        if leader[train[0]] >= 0:
            continue
        leader[list(train)] = train[0]
        together: dict[tuple[int, ...], int] = defaultdict(int)
        for run, first, last in coupled_with(timetable, (whole(timetable, piece) for piece in train)):
            together[tuple(pieces(timetable, run))] += int(timetable.arrival[last] - timetable.departure[first])
        for portion, seconds in together.items():
            if leader[portion[0]] < 0 and seconds >= _SHARE_OF_ONE_TRAIN * duration[portion]:
                leader[list(portion)] = train[0]
    return ints(np.where(leader < 0, np.arange(len(leader)), leader))


def leading_runs(timetable: Timetable) -> Ints:
    """A run for each physical train."""
    return ints(np.unique(leaders(timetable)))
