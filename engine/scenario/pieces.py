"""Names that stand for parts of several runs: a train that is cut into trips, or a copy that lies on another run."""

import datetime as dt
from itertools import pairwise
from typing import Any

from engine.arrays import ints
from engine.errors import InputError
from engine.network.lookup import find_call, find_run, runs_called, stations_called
from engine.network.timetable import Timetable
from engine.network.trains import Stretch, as_stretches, pieces, reached, whole
from engine.scenario.resolving import find_stretch, naming


def stretches_called(
    timetable: Timetable,
    train: str,
    service_date: dt.date | None,
    from_stop: str | None = None,
    departure: str | None = None,
    to_stop: str | None = None,
) -> list[Stretch]:
    """In order of departure. None if the name is simply that of one run, or of no single train."""
    if not (timetable.through or timetable.copies):
        return []
    try:
        named = runs_called(timetable.apart, train, service_date)
    except InputError:  # an extra train is not in the timetable yet; any other name is reported later
        return []
    if len(named) == 1:
        if not timetable.copies or _is_kept_whole(timetable, named[0]):
            return []
        return on_runs(timetable, find_stretch(timetable.apart, named[0], from_stop, departure, to_stop))
    runs = sorted({piece.run for run in named for piece in on_runs(timetable, whole(timetable.apart, run))})
    in_a_row = all((timetable.calls(a)[-1], timetable.calls(b)[0]) in timetable.through for a, b in pairwise(runs))
    if len(runs) == 1 or not (in_a_row or set(runs) <= set(pieces(timetable, runs[0]))):
        return []
    return _between(timetable, runs, from_stop, departure, to_stop)


def on_runs(timetable: Timetable, published: Stretch) -> list[Stretch]:
    """Where a stretch of a trip as published lies."""
    if not timetable.copies:
        return [published]
    _, first, last = timetable.copies.cuts(ints([published.first]), ints([published.last]))
    return [Stretch(int(timetable.call_run[a]), a, b) for a, b in zip(first.tolist(), last.tolist(), strict=True)]


def fields_of(timetable: Timetable, stretch: Stretch) -> dict[str, Any]:
    """How an action names the stretch. Its stops are left out where they are the ends of the trip as published."""
    run, first, last = stretch
    published = find_run(timetable.apart, timetable.trip_id(run), timetable.service_date(run))
    trip = on_runs(timetable, whole(timetable.apart, published))
    fields = {"departure": None} | naming(timetable, first, last)
    ends = {"from_stop": first == trip[0].first, "to_stop": last == trip[-1].last}
    return fields | {name: None for name, is_end in ends.items() if is_end}


def _is_kept_whole(timetable: Timetable, published: int) -> bool:
    first, *more = on_runs(timetable, whole(timetable.apart, published))
    return not more and timetable.trip_id(first.run) == timetable.apart.trip_id(published)


def _between(
    timetable: Timetable, runs: list[int], from_stop: str | None, departure: str | None, to_stop: str | None
) -> list[Stretch]:
    """The part of a train that one rides from one stop to another. Where it divides, that may be on each branch."""
    sections = {call for run in runs for call in timetable.calls(run)[:-1]}
    if from_stop or departure:
        starts, faults = [], []
        for run in runs:
            try:
                starts.append(find_stretch(timetable, run, from_stop, departure, None).first)
            except InputError as fault:
                faults.append(fault)
        if not starts:
            raise faults[0]
        sections = reached(timetable, runs, starts, 1)
    if to_stop:
        stations = stations_called(timetable.stations, to_stop)
        there = (call for call in sorted(sections, reverse=True) if timetable.call_station[call + 1] in stations)
        if not (ends := {timetable.call_run[call]: call for call in there}):
            last = as_stretches(timetable, sections)[-1]
            find_call(timetable, last.run, to_stop, range(last.first + 1, last.last + 1))  # which says what is wrong
        sections &= reached(timetable, runs, ends.values(), -1)
    return as_stretches(timetable, sections)
