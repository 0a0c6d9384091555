"""The capacities table: which trains each row is for."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from engine.clock import DAY, format_time
from engine.i18n import joined, tr, trn
from engine.importing.files import File
from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import Index, known_names, station_index, trip_index
from engine.importing.notes import Notes, quoted, way_between
from engine.importing.seat_rows import KEYS, LAYOUT, seat_rows
from engine.importing.tables import read_table
from engine.importing.tables.spelling import Sentence
from engine.network.capacities import UNLIMITED

_NEAR = 30 * 60  # between a stated departure and the timetable's, where no train leaves in that minute
_LOOKED_UP_BY = {  # columns of the schedule's trips: ids, then names
    "trip_id": (("trip_id", "feed_trip_id"), ("label", "train")),
    "train": ((), ("label", "train", "number")),
    "route_id": (("route_id",), ("route_short_name", "route_long_name")),
    "category": ((), ("category",)),
}


@dataclass(frozen=True)
class SeatRule:
    row: int
    key: str
    trips: list[int]
    seats: int
    assumed: bool
    part: tuple[list[int], list[int]] | None  # the stations where it may begin and end; none for the run's own ends
    day: int | None
    leaves: int | None
    in_span: bool = False  # `day` is one of many
    timed: bool = False  # its trips were picked by their time of day

    @property
    def rank(self) -> tuple[int, bool, bool, bool, bool]:
        """The lowest wins: by key, then one day before a span before any day, then parts before whole runs."""
        undated = self.day is None and self.leaves is None
        return KEYS.index(self.key), undated, self.in_span, self.part is None, not self.timed


@dataclass(frozen=True)
class SeatRules:
    file: str
    rules: list[SeatRule]


def read_seat_rules(file: File | None, schedule: Schedule, date: dt.date, notes: Notes) -> SeatRules:
    if file is None:
        return SeatRules("", [])
    table = read_table(file, LAYOUT, notes=notes, known=lambda: known_names(schedule))
    resolver = _Resolver(schedule)
    rules, unmatched = [], []
    stated: dict[tuple, SeatRule] = {}
    rows, faulty = seat_rows(table, schedule.zones[0], date), set()
    for row in rows.iter_rows(named=True):
        if row["row"] in faulty:  # on another day of its span
            continue
        column = row["key"] if row["key"] in table.headers else "train_nr"
        rule = resolver.rule(row)
        if isinstance(rule, str):
            faulty.add(row["row"])
            unmatched.append(table.describe(row["row"], column, row["name"], rule))
        elif rule:
            earlier = stated.setdefault((rule.rank, tuple(rule.trips), repr(rule.part), rule.day, rule.leaves), rule)
            if earlier is rule:
                rules.append(rule)
            elif earlier.seats != rule.seats:
                faulty.add(rule.row)
                seats = tr("unlimited") if rule.seats >= UNLIMITED else rule.seats
                fault = tr(
                    "has {seats} seats here, but other seats in row {row}. Keep one of the rows.",
                    seats=seats,
                    row=str(earlier.row),
                )
                table.problem(rule.row, column, row["name"], fault)
    table.check()
    if unmatched:
        notes.warn(
            trn(
                "{n} row of {file} matches no train.",
                "{n} rows of {file} match no train.",
                len(unmatched),
                file=table.name,
            ),
            unmatched,
        )
    if not len(table):
        notes.warn(tr("{file} has no rows, so all seats are assumed.", file=table.name))
    elif not unmatched and all(_is_for_another_day(rule) for rule in rules) and (rules or rows.is_empty()):
        notes.warn(tr("No row of {file} is for {date}, so that day's seats are assumed.", file=table.name, date=date))
    return SeatRules(table.name, rules)


def _is_for_another_day(rule: SeatRule) -> bool:
    return rule.day not in (None, 0) or (rule.day is None and rule.leaves is not None and rule.leaves // DAY != 0)


class _Resolver:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.stations = station_index(schedule.stations, schedule.stop_codes)
        self.index = cache(self._index)

    def _index(self, key: str) -> Index:
        return trip_index(self.schedule.trips, *_LOOKED_UP_BY[key])

    def rule(self, row: dict[str, Any]) -> SeatRule | str | None:
        """The rule; or what is wrong with the row; or None for a row about trips that the feed has, but never runs."""
        key, name, stops = row["key"], row["name"], (row["from_stop"], row["to_stop"])
        if (key, name) in self.schedule.idle_ids:
            return None
        if not (trips := self.index(key).find(name)):
            return joined(
                tr("is not in the timetable."), self.index(key).hint(name) or tr("Correct or remove the row.")
            )
        for stop in stops:
            if stop and not self.stations.find(stop):
                fault = tr("names the unknown station {stop}.", stop=quoted(stop))
                return joined(fault, self.stations.hint(stop) or tr("Correct it."))
        begins, ends = (self.stations.find(stop) if stop else [] for stop in stops)
        part = (begins, ends) if any(stops) else None
        rule = SeatRule(
            row["row"], key, trips, row["seats"], row["assumed"], part, row["day"], row["leaves"], row["in_span"]
        )
        if part and not any(stretches(self.schedule, trip, rule) for trip in trips):
            return tr("does not run {way}. Correct the stops.", way=way_between(*stops))
        return rule if row["clock"] is None else self._leaving_at(rule, row["clock"])

    def _leaving_at(self, rule: SeatRule, clock: int) -> SeatRule | str:
        """The rule for those of its trips that set out then; or else that call somewhere then; or else nearly."""
        start, departure = self.schedule.call_start, self.departures

        def off(calls: list[int]) -> int:
            return min((abs((departure[call] - clock + DAY // 2) % DAY - DAY // 2) for call in calls), default=DAY)

        if len(rule.trips) == 1:
            return replace(rule, timed=True)
        begins = {t: off([start[t] + at for at, _ in stretches(self.schedule, t, rule)]) for t in rule.trips}
        nearest = min(begins.values())
        trips = [trip for trip in rule.trips if begins[trip] < 60]
        if not trips and rule.part is None:
            trips = [trip for trip in rule.trips if off(list(range(start[trip], start[trip + 1] - 1))) < 60]
        if not trips and rule.key in ("trip_id", "train") and nearest <= _NEAR:
            trips = [trip for trip in rule.trips if begins[trip] == nearest]
        numbers = set(self.schedule.trips["number"][rule.trips])
        is_one_train = len(numbers) == 1 and None not in numbers
        if rule.leaves is not None and (is_one_train or not trips):  # the date picks the run, whichever trip it is
            return rule
        if not trips:
            return Sentence(tr("No such train leaves at {time}. Correct the departure.", time=format_time(clock)))
        return replace(rule, trips=trips, timed=True)

    @cached_property
    def departures(self) -> list[int]:
        return self.schedule.calls["departure"].to_list()


def stretches(schedule: Schedule, trip: int, rule: SeatRule) -> list[tuple[int, int]]:
    """The ranges of a trip's calls that a rule is for, by position in the trip."""
    first, end = schedule.call_start[trip : trip + 2].tolist()
    if rule.part is None:
        return [(0, end - first)]
    stations, (begins, ends) = schedule.call_station[first:end].tolist(), rule.part
    starts = [at for at, station in enumerate(stations[:-1]) if station in begins] if begins else [0]
    if not ends:
        return [(at, len(stations)) for at in starts[:1]]
    found = {}  # by their end: where a train passes the start twice, the shorter stretch is meant
    for at in starts:
        if (stop := next((n for n in range(at + 1, len(stations)) if stations[n] in ends), None)) is not None:
            found[stop] = at
    return [(at, stop + (stop == len(stations) - 1)) for stop, at in found.items()]
