"""Finding a table in a file: its sheet, separator, header row and layout."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl

from engine.errors import InputError
from engine.i18n import listing, mark, tr, trn
from engine.importing import limits
from engine.importing.files import File
from engine.importing.notes import Notes, quoted
from engine.importing.tables.classes import explain_split, two_row_header
from engine.importing.tables.dates import looks_like_date
from engine.importing.tables.layout import Layout
from engine.importing.tables.margins import drop_margins
from engine.importing.tables.sheets import Sheet, open_sheets
from engine.importing.tables.table import Table
from engine.importing.tables.words import KINDS_OF_DAY, Known
from engine.network.lookup import fold


def read_table(source: File | str | Path, *layouts: Layout, notes: Notes | None = None, known: Known = tuple) -> Table:
    """The table in a CSV file or a workbook, by the first of the layouts that fits. Raises InputError if none does.

    `known` gives the ids and names that its cells may hold, which tell the code page, and data from footnotes.
    """
    file = source if isinstance(source, File) else File.at(source)
    notes = Notes() if notes is None else notes
    sheets = open_sheets(file, notes, known=known)
    table = find_table(sheets, layouts, notes, known)
    if table is None:
        raise no_header(file.name, sheets, layouts)
    return table


class Header(NamedTuple):
    sheet: Sheet
    at: int  # its last row
    cells: list[str]
    layout: Layout


def headers(sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> Iterator[Header]:
    """For each sheet that has one, the first row that is the header of a layout."""
    for sheet in sheets:
        fits = (
            Header(sheet, at, cells, layout)
            for first in range(len(sheet.head))
            for layout in layouts
            for at, cells in _readings(sheet.head, first, layout)
            if not layout.missing(cells)
        )
        if fit := next(fits, None):
            yield fit


def _readings(rows: list[list[str]], at: int, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """A row as a header; but first together with the next, if that names the classes below a cell such as "Seats"."""
    if layout.amount and at + 1 < len(rows) and (joined := two_row_header(rows[at], rows[at + 1])):
        yield at + 1, joined
    yield at, rows[at]


def find_table(
    sheets: Sequence[Sheet], layouts: Sequence[Layout], notes: Notes, known: Known | None = None
) -> Table | None:
    """Only with `known` are sums and footnotes skipped. A feed has none."""
    found = list(headers(sheets, layouts))
    if not found:
        return None
    if len(found) > 1 and not found[0].sheet.separator:
        names = listing(header.sheet.name for header in found)
        raise InputError(
            tr("{names} each hold such a table. Put all rows on one sheet, or remove the other sheets.", names=names)
        )
    best = max(found, key=lambda header: len(header.layout.positions(header.cells)))
    table = _table(best, notes)
    if known:
        drop_margins(table, known)
        _mention_dates(table, best)
    if table.separator:
        remedy = tr(
            "stands beyond the last column. Put a value that contains {separator} in quotation marks.",
            separator=repr(table.separator),
        )
        table.complain(table["surplus"].is_not_null(), "surplus", remedy)
    return table


def _table(found: Header, notes: Notes) -> Table:
    sheet, at, header, layout = found
    if len(header) > limits.COLUMNS:
        raise limits.too_large(sheet.name, tr("{columns} columns", columns=limits.COLUMNS))
    positions, split = layout.positions(header), layout.split(header)
    for column, places in positions.items():
        if len(places) > 1 and not (column == layout.amount and split.is_summed):
            raise InputError(
                tr(
                    "{file} row {row} has the column {column} {count} times. Keep one.",
                    file=sheet.name,
                    row=str(at + 1),
                    column=column,
                    count=len(places),
                )
            )
    explain_split(split, header, sheet.name, notes)
    parts = {f"class {name}": place for place, name in split.classes.items() if split.is_summed}
    place_of = {column: places[0] for column, places in positions.items()} | parts
    place_of = dict(sorted(place_of.items(), key=lambda item: item[1]))
    width = max(place for place, cell in enumerate(header) if cell) + 1
    frame = sheet.cells(at + 1, width, sorted(set(place_of.values()))).select(
        "row",
        "surplus",
        *(
            (pl.col(str(place_of[column])) if column in place_of else pl.lit(None, pl.String)).alias(column)
            for column in (*layout.columns, *parts)
        ),
    )
    frame = frame.with_columns(_without_text_mark(frame[column]) for column in place_of)
    # Files that were joined end to end repeat their header.
    frame = frame.filter(~pl.all_horizontal(pl.col(c).eq_missing(header[place]) for c, place in place_of.items()))
    if layout.amount and parts:
        frame = frame.with_columns(pl.coalesce(list(parts)).alias(layout.amount))
    used = {*place_of.values(), *split.classes}
    unread = tuple(cell for place, cell in enumerate(header) if cell and place not in used)
    spelled = {column: header[place] for column, place in place_of.items()}
    return Table(sheet.name, layout, frame, spelled, unread, notes, sheet.separator, tuple(parts))


def _without_text_mark(cells: pl.Series) -> pl.Series:
    """An apostrophe keeps a spreadsheet from running "=..." as a formula, and is not part of the value."""
    return cells.str.replace(r"^'('*[=@+-])", "${1}") if cells.str.starts_with("'").any() else cells


def _mention_dates(table: Table, header: Header) -> None:
    """Rows for different days would otherwise all count for one, without a word."""
    if "service_date" not in table.layout.columns or "service_date" in table.headers:
        return
    rows = header.sheet.head[header.at + 1 :]
    for place, name in enumerate(header.cells):
        if name not in table.unread:
            continue
        if any(looks_like_date(row[place]) for row in rows if place < len(row)):
            warning = mark(
                "{file}: the column {column} holds dates, but is not read. "
                "If its rows hold on those days only, call it service_date."
            )
        elif fold(name) in map(fold, KINDS_OF_DAY):
            warning = mark(
                "{file}: the column {column} is not read, so all rows count whatever their day. "
                "Keep the rows of one day, or give dates in a column called service_date."
            )
        else:
            continue
        table.notes.warn(tr(warning, file=table.name, column=quoted(name)))


def no_header(name: str, sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> InputError:
    rows = [(at, row) for sheet in sheets for at, row in enumerate(sheet.head) if any(row)]
    wanted = ", ".join(layouts[0].missing([]))
    if not rows:
        return InputError(
            tr("{name} is empty. It needs a header row with the columns {wanted}.", name=name, wanted=wanted)
        )
    at, row, layout = max(
        ((at, row, layout) for layout in layouts for at, row in rows), key=lambda fit: len(fit[2].positions(fit[1]))
    )
    if not layout.positions(row):
        return InputError(
            tr(
                "{name} has no header row that is known here; it begins with {names}. Add a row with the "
                "columns {wanted}.",
                name=name,
                names=quoted(",".join(rows[0][1])),
                wanted=wanted,
            )
        )
    missing = layout.missing(row)
    return InputError(
        trn(
            "{name} row {row} lacks the column {columns}; it has {found}. Add or rename the column.",
            "{name} row {row} lacks the columns {columns}; it has {found}. Add or rename the column.",
            len(missing),
            name=name,
            row=str(at + 1),
            columns=listing(missing),
            found=quoted(", ".join(filter(None, row))),
        )
    )
