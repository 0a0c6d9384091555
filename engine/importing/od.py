"""Counted passengers between stations: a row for each pair, or a matrix with origins down the side."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

from engine.arrays import Ints, ints
from engine.clock import DAY
from engine.errors import InputError
from engine.i18n import joined, tr, trn
from engine.importing import limits
from engine.importing.files import File
from engine.importing.names import Index, station_index, station_names
from engine.importing.notes import Note, Notes, at_place, quoted
from engine.importing.od_matrix import read_matrix
from engine.importing.tables import Layout, Table, words
from engine.importing.tables.header import find_table, no_header
from engine.importing.tables.sheets import open_sheets
from engine.importing.tables.table import look_up
from engine.importing.tables.values import time_reader
from engine.network.lookup import fold
from engine.network.stations import Stations

NO_TIME = -1
LAYOUT = Layout(
    ("origin", "destination", "passengers"),
    ("departure", "hour", "service_date"),
    aliases={
        "origin": ("origin_stop_id", "origin_station", "from_stop", *words.FROM, "Start"),
        "destination": ("destination_stop_id", "destination_station", "to_stop", *words.TO, "Ziel"),
        "passengers": ("trips", "count", "demand", "riders", *words.PASSENGERS),
        "departure": words.DEPARTURE,
        "hour": ("Stunde",),
        "service_date": words.DATE,
    },
    amount="passengers",
)
_TOTALS = ("entries", "exits")  # besides the usual words for a sum
_LAST_HOUR = 47
_NIGHT_ENDS = 4 * 3600


@dataclass(frozen=True, eq=False)
class DemandTable:
    """An entry for each count above 0 whose stations are known."""

    name: str
    row: Ints  # in the file
    origin: Ints
    destination: Ints
    passengers: Ints
    departure: Ints  # the earliest, in seconds, or NO_TIME
    latest: Ints  # the same, but for an `hour` its last second
    unmatched: tuple[str, ...]  # a line for each count that names no one station
    unmatched_passengers: int
    notes: tuple[Note, ...]

    def _unplaced(self, entry: int, reason: str, passengers: int, stations: Stations) -> str:
        way = f"{stations.names[self.origin[entry]]} → {stations.names[self.destination[entry]]}"
        place = _count_row(self.name, self.row[entry], passengers)
        return tr("{place}: {way}: {reason}.", place=place, way=way, reason=tr(str(reason)))

    def left_out(self, unplaced: Iterable[tuple[int, str, int]], stations: Stations) -> list[str]:
        """A line for each unmatched count, and for each entry with the reason why so many found no place."""
        return [
            *self.unmatched,
            *(self._unplaced(entry, reason, passengers, stations) for entry, reason, passengers in unplaced),
        ]


def _count_row(file: str, row: int, passengers: int) -> str:
    return trn(
        "{file} row {row} ({n} passenger)", "{file} row {row} ({n} passengers)", passengers, file=file, row=str(row)
    )


def read_od(
    path: str | Path | File, stations: Stations, date: dt.date | None = None, zone: dt.tzinfo = dt.UTC
) -> DemandTable:
    """Of a table for several days, only `date` is read, or without one the first day.

    Raises InputError, with all of the file's problems, for values that cannot be read.
    """
    file, notes, index = path if isinstance(path, File) else File.at(path), Notes(), station_index(stations)
    known = partial(station_names, stations)
    sheets = open_sheets(file, notes, known=known)
    table = find_table(sheets, [LAYOUT], notes, known)
    if table is None:
        table = read_matrix(sheets, LAYOUT, index, notes)
    if table is None:
        error = no_header(file.name, sheets, [LAYOUT])
        also = tr("A matrix will do too, with stations along its first row and down its first column.")
        raise InputError(joined(str(error), also))
    table.mention_unread()
    _drop_totals(table, index)
    table.require(*LAYOUT.required)
    departure = _keep_one_day(table, date, zone)
    hour = table.read("hour", partial(_hour, time_reader(table.distinct("hour"))), pl.Int32)
    counts = table.frame.select(
        "row",
        "origin",
        "destination",
        exact=table.numbers("passengers", 0, limits.PASSENGERS, whole=False),
        departure=departure.fill_null(hour).fill_null(NO_TIME),
        latest=departure.fill_null(hour + 3599).fill_null(NO_TIME),
    )
    table.complain(
        counts["departure"] >= (_LAST_HOUR + 1) * 3600, "departure", tr("is too late. Give one day's counts.")
    )
    table.check()
    if counts["exact"].sum() > limits.PASSENGERS:
        raise limits.too_large(table.name, tr("{passengers} passengers", passengers=limits.PASSENGERS))
    counts = counts.with_columns(passengers=_whole_people(counts["exact"].to_numpy(), table)).filter(
        pl.col("passengers") > 0
    )
    if counts.is_empty():
        raise InputError(tr("{file} has no passengers. Fill in the counts.", file=table.name))
    return _matched(table, counts, index)


def _keep_one_day(table: Table, date: dt.date | None, zone: dt.tzinfo) -> pl.Series:
    """Drops the rows of other days, which would add up to a crowd, and gives the departures of the rest."""
    dates, clock = table.departures("departure", zone, date)
    stated = table.dates("service_date", date)
    evening_before = pl.when(clock < _NIGHT_ENDS).then(dates - dt.timedelta(1)).otherwise(dates)
    by_night = pl.select(evening_before).to_series()
    days = stated.fill_null(by_night if by_night.drop_nulls().n_unique() < dates.drop_nulls().n_unique() else dates)
    clock = clock + DAY * (dates - days).dt.total_days().fill_null(0).clip(0, 2)
    if len(found := days.drop_nulls().unique().sort()) < 2:
        return clock
    if (date := date or found[0]) not in found.to_list():
        fault = tr(
            "{file} has counts for several days, but none for {date}. Choose one of its days, or keep one day's rows.",
            file=table.name,
            date=date,
        )
        raise InputError(fault)
    table.notes.tell(tr("{file} has counts for several days. Those of {date} are used.", file=table.name, date=date))
    kept = (days == date).fill_null(True)
    table.frame = table.frame.filter(kept)
    return clock.filter(kept)


def _hour(read_time: Callable[[str], int], text: str) -> int:
    match = re.fullmatch(r"(\d\d?)(?:[.,]0+)?|(\d\d?)(?:[:.]00)? ?[-–] ?(\d\d?)(?:[:.]00)?", text, re.ASCII)
    try:
        seconds = 3600 * int(match[1] or match[2]) if match else read_time(text)
    except ValueError:
        seconds = -1
    one_hour = not (match and match[3]) or (int(match[3]) - int(match[2])) % 24 == 1
    if seconds % 3600 or not 0 <= seconds <= _LAST_HOUR * 3600 or not one_hour:
        raise ValueError(
            tr(
                "is not one whole hour. Write 0 to {last_hour}, or use a departure column for exact times.",
                last_hour=_LAST_HOUR,
            )
        )
    return seconds


def _drop_totals(table: Table, index: Index) -> None:
    names = {*table.distinct("origin"), *table.distinct("destination")}
    if totals := sorted(
        name for name in names if (fold(name) in _TOTALS or words.is_sum(name)) and not index.find(name)
    ):
        is_total = pl.any_horizontal(pl.col("origin", "destination").is_in(totals).fill_null(False))
        table.frame = table.frame.filter(~is_total)
        table.notes.tell(
            tr(
                "{file}: {names} is taken for a sum, and not counted again.",
                file=table.name,
                names=", ".join(map(quoted, totals)),
            )
        )


def _whole_people(exact: np.ndarray, table: Table) -> np.ndarray:
    """Averages have fractions. Rounding the running sum keeps the total, where rounding each would lose small ones."""
    people = np.diff(np.round(np.cumsum(exact)), prepend=0).astype(np.int64)
    if fractions := np.count_nonzero(exact % 1):
        table.notes.tell(
            trn(
                "{file}: {n} count is rounded to whole people, keeping the total of {total}.",
                "{file}: {n} counts are rounded to whole people, keeping the total of {total}.",
                int(fractions),
                file=table.name,
                total=people.sum(),
            )
        )
    return people


def _matched(table: Table, counts: pl.DataFrame, index: Index) -> DemandTable:
    found = {name: index.find(name) for name in {*counts["origin"], *counts["destination"]}}
    single = {name: stations[0] for name, stations in found.items() if len(stations) == 1}
    counts = counts.with_columns(
        first=look_up(counts["origin"], single, pl.Int32), last=look_up(counts["destination"], single, pl.Int32)
    )
    known = pl.col("first").is_not_null() & pl.col("last").is_not_null()
    lost, unmatched = counts.filter(~known), []
    for row, origin, destination, passengers in lost.select("row", "origin", "destination", "passengers").iter_rows():
        name = destination if origin in single else origin
        unknown = joined(tr("is not in the timetable."), index.hint(name) or tr("Give a stop_id or a stop_name."))
        fault = (
            tr("is the name of {count} stations. Give the stop_id.", count=len(found[name])) if found[name] else unknown
        )
        unmatched.append(at_place(_count_row(table.name, row, passengers), joined(quoted(name), fault)))
    if len(lost) == len(counts):
        raise InputError(tr("No row of {file} names two stations of this timetable:", file=table.name), unmatched[:20])
    kept = counts.filter(known).select("row", "first", "last", "passengers", "departure", "latest")
    row, origin, destination, passengers, departure, latest = (ints(column.to_numpy()) for column in kept)
    return DemandTable(
        *(table.name, row, origin, destination, passengers, departure, latest),
        *(tuple(unmatched), int(lost["passengers"].sum()), tuple(table.notes.items)),
    )
