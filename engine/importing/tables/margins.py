"""Rows that are not part of a table's data: sums, comments and footnotes."""

import math
import re
from collections.abc import Callable
from functools import cache
from typing import Any

import polars as pl

from engine.i18n import tr, trn
from engine.importing.notes import quoted
from engine.importing.tables.dates import looks_like_date
from engine.importing.tables.numbers import is_number, number_reader
from engine.importing.tables.table import Table
from engine.importing.tables.words import NAMES_A_SUM, Known, folded
from engine.network.lookup import fold

_LONGEST_FOOT = 40  # rows
_NOTE_BEGINS = re.compile(r"[*†©#※(¹²³]|\d\)|[^\W\d][^:]*(: |:$|：)")

Row = dict[str, Any]


def drop_margins(table: Table, known: Known) -> None:
    """A row that names something of the timetable always stays, so that what it lacks is reported."""
    names = cache(lambda: folded(known))

    def is_foreign(row: Row) -> bool:
        return not any(fold(cell) in names() for cell in _labels(table, row) if not is_number(cell))

    dropped = [row for row in _sums_and_comments(table) if is_foreign(row)]
    dropped += [row for row in table.frame.head(1).rows(named=True) if _gives_units(table, row) and is_foreign(row)]
    _remove(table, dropped)
    _remove(table, foot := _foot(table, is_foreign))
    if rows := sorted([*dropped, *foot], key=lambda row: row["row"]):
        summary = trn(
            "{file}: {n} row is taken for a sum or a remark, and skipped.",
            "{file}: {n} rows are taken for sums or remarks, and skipped.",
            len(rows),
            file=table.name,
        )
        lines = (tr("Row {row} reads {text}.", row=str(row["row"]), text=quoted(_text(table, row))) for row in rows)
        table.notes.tell(summary, lines, len(rows))


def _remove(table: Table, rows: list[Row]) -> None:
    if rows:
        table.frame = table.frame.filter(~pl.col("row").is_in([row["row"] for row in rows]))


def _label_columns(table: Table) -> list[str]:
    amounts = (table.layout.amount, *table.parts)
    return [column for column in table.headers if column not in amounts]


def _labels(table: Table, row: Row) -> list[str]:
    return [row[column] for column in _label_columns(table) if row[column]]


def _text(table: Table, row: Row) -> str:
    cells = (row[column] for column in table.headers if column not in table.parts[1:])
    return ", ".join(filter(None, (*cells, row["surplus"])))


def _sums_and_comments(table: Table) -> list[Row]:
    """Wherever they stand. A full row is data, even that of a group called "Total"."""
    labels = pl.col(_label_columns(table))
    incomplete = pl.any_horizontal(pl.col(table.layout.required).is_null())
    thin = table.frame.filter(incomplete | (pl.sum_horizontal(labels.is_not_null()) == 1))
    comment = incomplete & pl.coalesce(list(table.headers)).str.contains(r"^#\s")
    first_words = pl.coalesce(pl.when(labels.str.contains(r"[^\d.,]")).then(labels))
    return thin.filter(first_words.str.contains(NAMES_A_SUM) | comment).rows(named=True)


def _gives_units(table: Table, row: Row) -> bool:
    """Such as "[hh:mm]", "(persons)" or a dash, right below the header."""
    cells = [row[column] for column in table.headers if row[column]]
    return bool(cells) and all(re.fullmatch(r"\[\D*\]|\(\D*\)|[-–]+", cell) for cell in cells)


def _foot(table: Table, is_foreign: Callable[[Row], bool]) -> list[Row]:
    """Only at the end: a line of text between rows may be a heading that changes what they mean."""
    rows = table.frame.tail(_LONGEST_FOOT).rows(named=True)
    end = len(rows)
    while end > 1 and _may_be_remark(table, rows[end - 1]) and is_foreign(rows[end - 1]):
        end -= 1
    # Short words right below the table are more likely rows that someone has not finished.
    while end < len(rows) and rows[end]["row"] == rows[end - 1]["row"] + 1 and not _is_prose(table, rows[end]):
        end += 1
    if end > 2 and _adds_up(table, rows[end - 1]) and is_foreign(rows[end - 1]):
        end -= 1
    return rows[end:]


def _may_be_remark(table: Table, row: Row) -> bool:
    """One cell of text, or a sentence that its commas have cut into several."""
    cells = [row[column] for column in table.headers if row[column]]
    if not cells or is_number(cells[0]):
        return not cells
    amount = row[table.layout.amount] if table.layout.amount else "0"
    if all(row[column] for column in table.layout.required) and is_number(amount):
        return bool(row["surplus"] or len(cells) == 2) and bool(_NOTE_BEGINS.match(cells[0])) and " " in cells[0]
    is_stamp = len(cells) == 2 and looks_like_date(cells[1])  # "As of", "10.03.2026"
    is_sentence = is_stamp or _NOTE_BEGINS.match(cells[0]) or len(cells[0].split()) > 3
    return len(cells) == 1 or (bool(is_sentence) and not (table.layout.amount and is_number(amount or "")))


def _is_prose(table: Table, row: Row) -> bool:
    text = next((row[column] for column in table.headers if row[column]), row["surplus"])
    return bool(_NOTE_BEGINS.match(text)) or len(text.split()) >= 3


def _adds_up(table: Table, row: Row) -> bool:
    """A sum without a label, or with one in a language that is not known here."""
    amount, labels = table.layout.amount, _labels(table, row)
    if not amount or not row[amount] or len(labels) > 1 or any(map(str.isdigit, "".join(labels))):
        return False
    cells = table.frame.filter(pl.col("row") < row["row"])[amount].drop_nulls().value_counts()
    texts = [*cells[amount], row[amount]]
    for whole in (True, False):
        read = number_reader(texts, whole, table.separator)
        try:
            return math.isclose(sum(read(text) * n for text, n in cells.iter_rows()), read(row[amount]), rel_tol=1e-3)
        except ValueError:
            continue
    return False
