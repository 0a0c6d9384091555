"""The seats on each section, from the capacities table's rules and the built-in defaults."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import polars as pl

from engine.arrays import ints, offsets, spans
from engine.i18n import tr
from engine.importing.capacities import SeatRule, SeatRules, stretches
from engine.importing.default_seats import default_seats
from engine.importing.gtfs.runs import Cut
from engine.importing.gtfs.schedule import Schedule
from engine.importing.notes import Notes
from engine.network.capacities import UNLIMITED, Capacities

_SAME_RUN = 12 * 3600  # a stated departure picks the run that leaves nearest to it


def seats_of(stated: SeatRules, schedule: Schedule, cut: Cut, notes: Notes) -> Capacities:
    """The seats of copies count once: the largest figure, and a stated one before any that is assumed."""
    capacities, copies = assign_seats(stated, schedule, cut.runs, notes), cut.timetable.copies
    if not copies:
        return capacities
    sections = copies.apart.sections
    first, end = copies.leaves[sections], copies.arrives[sections + 1]
    calls, offers = spans(first, end), np.repeat(sections, end - first)
    rank = capacities.seats[offers] + 2 * UNLIMITED * ~capacities.assumed[capacities.source[offers]]
    order = np.lexsort((-rank, calls))
    best = order[np.unique(calls[order], return_index=True)[1]]
    chosen = copies.source.copy()
    chosen[calls[best]] = offers[best]
    last = cut.timetable.run_start[1:] - 1
    chosen[last] = chosen[last - 1]
    return replace(capacities, seats=capacities.seats[chosen], source=capacities.source[chosen])


def assign_seats(stated: SeatRules, schedule: Schedule, runs: pl.DataFrame, notes: Notes) -> Capacities:
    """For the calls of these runs, which have `trip`, `day` and `shift`. Rules for one date skip runs without a day."""
    trips = runs["trip"].to_numpy()
    lengths = np.diff(schedule.call_start)[trips]
    kinds = schedule.trips.select("category", "mode", "route_type")[trips]
    categories = set(schedule.trips["category"].unique())
    defaults = {kind: at for at, kind in enumerate(kinds.unique(maintain_order=True).iter_rows())}
    rules = sorted(stated.rules, key=lambda rule: (rule.rank, rule.row), reverse=True)
    seats = ints(
        [default_seats(category, mode, kind, categories) for category, mode, kind in defaults]
        + [rule.seats for rule in rules]
    )
    source = ints(np.repeat([defaults[kind] for kind in kinds.iter_rows()], lengths))
    runs_of = defaultdict(list)
    for trip, *run in runs.select("trip", "day", "shift", first=offsets(lengths)[:-1]).iter_rows():
        runs_of[trip].append(run)

    departure = schedule.calls["departure"].to_numpy()
    clashes: set[tuple[int, int]] = set()
    for number, rule in enumerate(rules, len(defaults)):  # the winners write last
        for trip in filter(runs_of.__contains__, rule.trips):
            for begin, end in stretches(schedule, trip, rule):
                for day, shift, first in runs_of[trip]:
                    if not _holds(rule, day, shift + int(departure[schedule.call_start[trip] + begin])):
                        continue
                    stretch = source[first + begin : first + end]
                    if rule.part or rule.rank[0] == 0:
                        rivals = (rules[at - len(defaults)] for at in set(stretch.tolist()) if at >= len(defaults))
                        clashes |= {(rule.row, r.row) for r in rivals if r.rank == rule.rank and r.seats != rule.seats}
                    stretch[:] = number
    if clashes:
        notes.warn(
            tr("{file} gives different seats for the same sections; the earlier row counts.", file=stated.file),
            [
                tr("{file} rows {a} and {b} overlap. Shorten or remove one.", file=stated.file, a=a, b=b)
                for a, b in sorted(clashes)
            ],
        )
    sources = [tr("assumed for {category}", category=category) for category, *_ in defaults]
    sources += [f"{'assumed in ' * rule.assumed}{stated.file} row {rule.row}" for rule in rules]
    assumed = np.array([True] * len(defaults) + [rule.assumed for rule in rules], bool)
    return Capacities(seats[source], source, tuple(sources), assumed)


def _holds(rule: SeatRule, day: int | None, leaves: int) -> bool:
    if rule.day is None and rule.leaves is None:
        return True
    return (
        day is not None and rule.day in (None, day) and (rule.leaves is None or abs(rule.leaves - leaves) < _SAME_RUN)
    )
