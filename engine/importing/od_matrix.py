"""Counts as a matrix, with origins down the side and destinations along the top."""

import polars as pl

from engine.errors import InputError
from engine.i18n import tr
from engine.importing import limits
from engine.importing.names import Index
from engine.importing.notes import Notes
from engine.importing.tables import Layout, Table
from engine.importing.tables.sheets import Sheet
from engine.importing.tables.table import look_up

_ROWS_SAMPLED = 50
_DIGITS = r"^[\d.,' ]+$"


def looks_like_matrix(sheets: list[Sheet]) -> bool:
    """Without knowing the stations: some row's names come again down a column."""
    for sheet in sheets:
        side = {cell for row in sheet.head for cell in row[:1] if cell}
        if any(len(side.intersection(row[1:])) >= 2 for row in sheet.head[:10]):
            return True
    return False


def read_matrix(sheets: list[Sheet], layout: Layout, index: Index, notes: Notes) -> Table | None:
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
        raise InputError(tr("{names} each hold a matrix. Keep the sheet of the day that you want.", names=names))
    sheet, at = found[0]
    header = sheet.head[at]
    width = max(place for place, cell in enumerate(header) if cell) + 1
    if width > limits.COLUMNS:
        raise limits.too_large(sheet.name, tr("{columns} columns", columns=limits.COLUMNS))
    cells = sheet.cells(at + 1, width, range(width))
    sample = cells.head(_ROWS_SAMPLED)
    side = max(range(width), key=lambda place: _names_stations(sample[str(place)], header[place], index))
    if not _names_stations(sample[str(side)], header[side], index)[0]:
        return None
    cells = _without_footnotes(cells, side, index)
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
        **dict.fromkeys(layout.optional, pl.lit(None, pl.String)),
    )
    notes.tell(
        tr("{file} is read as a matrix, with origins down the side and destinations along the top.", file=sheet.name)
    )
    return Table(sheet.name, layout, frame, {"passengers": tr("the count")}, unread, notes, sheet.separator)


def _without_footnotes(cells: pl.DataFrame, side: int, index: Index) -> pl.DataFrame:
    """Rows below the last station that hold no number."""
    last = max(row for row, name in cells.select("row", str(side)).iter_rows() if name and index.find(name))
    has_number = pl.any_horizontal(pl.exclude("row").str.contains(_DIGITS)).fill_null(False)
    return cells.filter((pl.col("row") <= last) | has_number)


def _names_stations(cells: pl.Series, header: str, index: Index) -> tuple[bool, int]:
    """How well a column fits as the origins. Counts can look like ids, but they have a station as their header."""
    stations = sum(bool(index.find(cell)) for cell in cells.drop_nulls())
    return bool(stations) and not (header and index.find(header)), stations


def _holds_counts(cells: pl.Series, header: str, after_origins: bool, index: Index) -> bool:
    """Numbers under an unknown name are counts, to be reported; remarks and row numbers are not."""
    return bool(header and index.find(header)) or (after_origins and bool(cells.str.contains(_DIGITS).any()))
