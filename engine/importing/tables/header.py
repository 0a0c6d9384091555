"""Finding a table in a file: its sheet, separator, header row and layout."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl

from engine.errors import InputError
from engine.importing import limits
from engine.importing.files import File
from engine.importing.notes import Notes, quoted
from engine.importing.tables import text, workbook
from engine.importing.tables.layout import Layout
from engine.importing.tables.table import Table

_ROWS_SEARCHED = 40


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: a sheet of a workbook, or text cut at one separator."""

    name: str
    head: list[list[str]]
    cells: Callable[[int, int, Sequence[int]], pl.DataFrame]  # rows to skip, width, positions to keep
    separator: str = ""


def open_sheets(file: File, notes: Notes, peek: bool = False) -> list[Sheet]:
    """With `peek`, only the heads are of use."""
    data = file.read()
    if workbook.is_workbook(data):
        book = workbook.sheets(data, file.name, _ROWS_SEARCHED if peek else None)
        return [
            Sheet(f"{file.name}, sheet {title}" if len(book) > 1 else file.name, rows[:_ROWS_SEARCHED], _cutter(rows))
            for title, rows in book.items()
        ]
    data = text.as_utf8(data, file.name, notes)
    return [
        Sheet(file.name, text.first_rows(data, mark, _ROWS_SEARCHED), partial(text.split, data, file.name, mark), mark)
        for mark in text.SEPARATORS
    ]


def _cutter(rows: list[list[str]]) -> Callable[[int, int, Sequence[int]], pl.DataFrame]:
    return lambda skip, width, keep: text.grid(rows[skip:], skip, width, keep)


def read_table(source: File | str | Path, *layouts: Layout, notes: Notes | None = None) -> Table:
    """The table in a CSV or xlsx file, by the first of the layouts that fits. Raises InputError if none does."""
    file = source if isinstance(source, File) else File.at(source)
    notes = Notes() if notes is None else notes
    sheets = open_sheets(file, notes)
    table = find_table(sheets, layouts, notes)
    if table is None:
        raise no_header(file.name, sheets, layouts)
    return table


def headers(sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> Iterator[tuple[Sheet, int, Layout]]:
    """For each sheet that has one, the first row that is the header of a layout."""
    for sheet in sheets:
        fits = ((at, layout) for at, row in enumerate(sheet.head) for layout in layouts if not layout.missing(row))
        if fit := next(fits, None):
            yield sheet, *fit


def find_table(sheets: Sequence[Sheet], layouts: Sequence[Layout], notes: Notes) -> Table | None:
    found = list(headers(sheets, layouts))
    if not found:
        return None
    if len(found) > 1 and not found[0][0].separator:
        names = " and ".join(sheet.name for sheet, _, _ in found)
        raise InputError(f"{names} each hold such a table. Put all rows on one sheet, or remove the other sheets.")
    sheet, at, layout = max(found, key=lambda fit: len(fit[2].positions(fit[0].head[fit[1]])))
    header = sheet.head[at]
    if len(header) > limits.COLUMNS:
        raise limits.too_large(sheet.name, f"{limits.COLUMNS:,} columns")
    positions = layout.positions(header)
    for column, places in positions.items():
        if len(places) > 1:
            raise InputError(f"{sheet.name} row {at + 1} has the column {column} {len(places)} times. Keep one.")
    width = max(place for place, cell in enumerate(header) if cell) + 1
    place_of = {column: places[0] for column, places in positions.items()}
    frame = sheet.cells(at + 1, width, sorted(set(place_of.values()))).select(
        "row",
        "surplus",
        *(
            (pl.col(str(place_of[column])) if column in place_of else pl.lit(None, pl.String)).alias(column)
            for column in layout.columns
        ),
    )
    frame = frame.with_columns(_without_text_mark(frame[column]) for column in place_of)
    # Files that were joined end to end repeat their header.
    frame = frame.filter(~pl.all_horizontal(pl.col(c).eq_missing(header[place]) for c, place in place_of.items()))
    unread = tuple(cell for place, cell in enumerate(header) if cell and place not in place_of.values())
    table = Table(sheet.name, layout, frame, {c: header[place] for c, place in place_of.items()}, unread, notes)
    if sheet.separator:
        remedy = f"stands beyond the last column. Put a value that contains {sheet.separator!r} in quotation marks."
        table.complain(frame["surplus"].is_not_null(), "surplus", remedy)
    return table


def _without_text_mark(cells: pl.Series) -> pl.Series:
    """An apostrophe keeps a spreadsheet from running "=..." as a formula, and is not part of the value."""
    return cells.str.replace(r"^'([=@+-])", "${1}") if cells.str.starts_with("'").any() else cells


def no_header(name: str, sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> InputError:
    rows = [(at, row) for sheet in sheets for at, row in enumerate(sheet.head) if any(row)]
    wanted = ", ".join(layouts[0].missing([]))
    if not rows:
        return InputError(f"{name} is empty. It needs a header row with the columns {wanted}.")
    at, row, layout = max(
        ((at, row, layout) for layout in layouts for at, row in rows), key=lambda fit: len(fit[2].positions(fit[1]))
    )
    if not layout.positions(row):
        return InputError(
            f"{name} has no header row that is known here; it begins with {quoted(','.join(rows[0][1]))}. "
            f"Add a row with the columns {wanted}."
        )
    return InputError(
        f"{name} row {at + 1} lacks the column {' and the column '.join(layout.missing(row))}; "
        f"it has {quoted(', '.join(filter(None, row)))}. Add or rename the column."
    )
