"""The ways to see a file as rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import polars as pl

from engine.importing.files import File
from engine.importing.notes import Notes
from engine.importing.tables import text, workbook
from engine.importing.tables.words import Known

_ROWS_SEARCHED = 40


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: a sheet of a workbook, or text cut at one separator."""

    name: str
    head: list[list[str]]
    cells: Callable[[int, int, Sequence[int]], pl.DataFrame]  # rows to skip, width, positions to keep
    separator: str = ""


def open_sheets(file: File, notes: Notes, peek: bool = False, known: Known | None = None) -> list[Sheet]:
    """With `peek`, only the heads are of use."""
    data = file.read()
    if workbook.is_workbook(data):
        book = workbook.sheets(data, file.name, _ROWS_SEARCHED if peek else None)
        return [
            Sheet(f"{file.name}, sheet {title}" if len(book) > 1 else file.name, rows[:_ROWS_SEARCHED], _cutter(rows))
            for title, rows in book.items()
        ]
    data = text.as_utf8(data, file.name, notes, known)
    return [
        Sheet(file.name, text.first_rows(data, mark, _ROWS_SEARCHED), partial(text.split, data, file.name, mark), mark)
        for mark in text.SEPARATORS
    ]


def _cutter(rows: list[list[str]]) -> Callable[[int, int, Sequence[int]], pl.DataFrame]:
    return lambda skip, width, keep: text.grid(rows[skip:], skip, width, keep)
