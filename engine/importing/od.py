"""Counted passengers between stations: a row for each pair, or a matrix with origins down the side."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from engine.arrays import Ints, ints
from engine.errors import InputError
from engine.importing import limits
from engine.importing.files import File
from engine.importing.names import Index, station_index
from engine.importing.notes import Note, Notes, counted, quoted
from engine.importing.tables import Layout, Table
from engine.importing.tables.header import Sheet, find_table, no_header, open_sheets
from engine.importing.tables.table import look_up
from engine.importing.tables.values import read_time
from engine.network.lookup import fold
from engine.network.stations import Stations

NO_TIME = -1
LAYOUT = Layout(
    ("origin", "destination", "passengers"),
    ("departure", "hour"),
    aliases={
        "origin": ("origin_stop_id", "origin_station", "from", "from_stop", "from_stop_id", "von", "Start"),
        "destination": ("destination_stop_id", "destination_station", "to", "to_stop", "to_stop_id", "nach", "Ziel"),
        "passengers": ("trips", "count", "demand", "riders", "Fahrgäste", "Reisende", "Anzahl"),
        "departure": ("departure_time", "Abfahrt"),
        "hour": ("Stunde",),
    },
)
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "gesamtergebnis", "entries", "exits")
_LAST_HOUR = 47
_ROWS_SAMPLED = 50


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

    def left_out(self, unplaced: Iterable[tuple[int, str, int]], stations: Stations) -> list[str]:
        """A line for each unmatched count, and for each entry with the reason why so many found no place."""
        return [
            *self.unmatched,
            *(
                f"{self.name} row {self.row[entry]} ({counted(passengers, 'passenger')}): "
                f"{stations.names[self.origin[entry]]} → {stations.names[self.destination[entry]]}: {reason}."
                for entry, reason, passengers in unplaced
            ),
        ]


def read_od(path: str | Path | File, stations: Stations) -> DemandTable:
    """Raises InputError, with all of the file's problems, for values that cannot be read."""
    file, notes, index = path if isinstance(path, File) else File.at(path), Notes(), station_index(stations)
    sheets = open_sheets(file, notes)
    table = find_table(sheets, [LAYOUT], notes)
    if table is None:
        table = _matrix(sheets, index, notes)
    if table is None:
        error = no_header(file.name, sheets, [LAYOUT])
        raise InputError(f"{error} A matrix will do too, with stations along its first row and down its first column.")
    table.mention_unread()
    _drop_totals(table, index)
    table.require(*LAYOUT.required)
    hour = table.read("hour", _hour, pl.Int32)
    departure = table.times("departure")
    counts = table.frame.select(
        "row",
        "origin",
        "destination",
        exact=table.numbers("passengers", 0, limits.PASSENGERS, whole=False),
        departure=departure.fill_null(hour).fill_null(NO_TIME),
        latest=departure.fill_null(hour + 3599).fill_null(NO_TIME),
    )
    table.complain(counts["departure"] >= (_LAST_HOUR + 1) * 3600, "departure", "is too late. Give one day's counts.")
    table.check()
    if counts["exact"].sum() > limits.PASSENGERS:
        raise limits.too_large(table.name, f"{limits.PASSENGERS:,} passengers")
    counts = counts.with_columns(passengers=_whole_people(counts["exact"].to_numpy(), table)).filter(
        pl.col("passengers") > 0
    )
    if counts.is_empty():
        raise InputError(f"{table.name} has no passengers. Fill in the counts.")
    return _matched(table, counts, index)


def _hour(text: str) -> int:
    match = re.fullmatch(r"(\d\d?)(?:[.,]0+)?|(\d\d?)(?::00)? ?[-–] ?(\d\d?)(?::00)?", text, re.ASCII)
    try:
        seconds = 3600 * int(match[1] or match[2]) if match else read_time(text)
    except ValueError:
        seconds = -1
    one_hour = not (match and match[3]) or (int(match[3]) - int(match[2])) % 24 == 1
    if seconds % 3600 or not 0 <= seconds <= _LAST_HOUR * 3600 or not one_hour:
        raise ValueError(f"is not one whole hour. Write 0 to {_LAST_HOUR}, or use a departure column for exact times.")
    return seconds


def looks_like_matrix(sheets: list[Sheet]) -> bool:
    """Without knowing the stations: some row's names come again down a column."""
    for sheet in sheets:
        side = {cell for row in sheet.head for cell in row[:1] if cell}
        if any(len(side.intersection(row[1:])) >= 2 for row in sheet.head[:10]):
            return True
    return False


def _matrix(sheets: list[Sheet], index: Index, notes: Notes) -> Table | None:
    found = []
    for sheet in sheets:
        for at, row in enumerate(sheet.head):
            known = sum(bool(cell and index.find(cell)) for cell in row)
            if known >= 2 and 2 * known >= sum(map(bool, row)) - 1:
                found.append((sheet, at))
                break
    if not found:
        return None
    if len(found) > 1 and not found[0][0].separator:
        names = " and ".join(sheet.name for sheet, _ in found)
        raise InputError(f"{names} each hold a matrix. Keep the sheet of the day that you want.")
    sheet, at = found[0]
    header = sheet.head[at]
    width = max(place for place, cell in enumerate(header) if cell) + 1
    if width > limits.COLUMNS:
        raise limits.too_large(sheet.name, f"{limits.COLUMNS:,} columns")
    cells = sheet.cells(at + 1, width, range(width))
    sample = cells.head(_ROWS_SAMPLED)
    side = max(range(width), key=lambda place: _names_stations(sample[str(place)], header[place], index))
    if not _names_stations(sample[str(side)], header[side], index)[0]:
        return None
    counting = [str(n) for n in range(width) if n != side and _holds_counts(cells[str(n)], header[n], n > side, index)]
    unread = tuple(header[n] for n in range(width) if n != side and header[n] and str(n) not in counting)
    counts = (
        cells.unpivot([*counting, "surplus"], index=["row", str(side)])
        .filter(pl.col("value").is_not_null(), ~pl.col("value").is_in(["-", "–", "—", "x", "X"]))
        .sort("row", maintain_order=True)
    )
    frame = counts.select(
        "row",
        origin=str(side),
        destination=look_up(counts["variable"], {str(n): cell for n, cell in enumerate(header) if cell}, pl.String),
        passengers="value",
        departure=pl.lit(None, pl.String),
        hour=pl.lit(None, pl.String),
    )
    notes.tell(f"{sheet.name} is read as a matrix, with origins down the side and destinations along the top.")
    return Table(sheet.name, LAYOUT, frame, {"passengers": "the count"}, unread, notes)


def _names_stations(cells: pl.Series, header: str, index: Index) -> tuple[bool, int]:
    """How well a column fits as the origins. Counts can look like ids, but they have a station as their header."""
    stations = sum(bool(index.find(cell)) for cell in cells.drop_nulls())
    return bool(stations) and not (header and index.find(header)), stations


def _holds_counts(cells: pl.Series, header: str, after_origins: bool, index: Index) -> bool:
    """Numbers under an unknown name are counts, to be reported; remarks and row numbers are not."""
    return bool(header and index.find(header)) or (after_origins and bool(cells.str.contains(r"^[\d.,' ]+$").any()))


def _drop_totals(table: Table, index: Index) -> None:
    names = {*table.distinct("origin"), *table.distinct("destination")}
    if totals := sorted(name for name in names if fold(name) in _TOTALS and not index.find(name)):
        is_total = pl.any_horizontal(pl.col("origin", "destination").is_in(totals).fill_null(False))
        table.frame = table.frame.filter(~is_total)
        table.notes.tell(f"{table.name}: {', '.join(map(quoted, totals))} is taken for a sum, and not counted again.")


def _whole_people(exact: np.ndarray, table: Table) -> np.ndarray:
    """Averages have fractions. Rounding the running sum keeps the total, where rounding each would lose small ones."""
    people = np.diff(np.round(np.cumsum(exact)), prepend=0).astype(np.int64)
    if fractions := np.count_nonzero(exact % 1):
        table.notes.tell(
            f"{table.name}: {counted(int(fractions), 'count is', 'counts are')} rounded to whole people, "
            f"keeping the total of {people.sum():,}."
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
        unknown = f"is not in the timetable.{index.hint(name) or ' Give a stop_id or a stop_name.'}"
        fault = f"is the name of {len(found[name])} stations. Give the stop_id." if found[name] else unknown
        unmatched.append(f"{table.name} row {row} ({counted(passengers, 'passenger')}): {quoted(name)} {fault}")
    if len(lost) == len(counts):
        raise InputError(f"No row of {table.name} names two stations of this timetable:", unmatched[:20])
    kept = counts.filter(known).select("row", "first", "last", "passengers", "departure", "latest")
    row, origin, destination, passengers, departure, latest = (ints(column.to_numpy()) for column in kept)
    return DemandTable(
        *(table.name, row, origin, destination, passengers, departure, latest),
        *(tuple(unmatched), int(lost["passengers"].sum()), tuple(table.notes.items)),
    )
