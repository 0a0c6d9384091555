"""A table of text cells that turns columns into values and collects what is wrong with them."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import polars as pl

from engine.errors import InputError
from engine.i18n import joined, tr, trn
from engine.importing.notes import MOST_LISTED, Notes, at_place, file_row, listed, quoted
from engine.importing.tables import values
from engine.importing.tables.layout import Layout
from engine.importing.tables.spelling import Sentence
from engine.network.lookup import fold


def convert(texts: pl.Series, read: Callable[[str], Any], dtype: Any) -> tuple[pl.Series, dict[str, str]]:
    """Each text as a value, or null with the reason. Distinct texts are few, so each is read once."""
    found, faults = {}, {}
    for text in texts.drop_nulls().unique():
        try:
            found[text] = read(text)
        except ValueError as error:
            faults[text] = error.args[0] if error.args and isinstance(error.args[0], Sentence) else str(error)
    return look_up(texts, found, dtype), faults


def sequence_numbers(texts: pl.Series) -> pl.Series:
    """Numbers that only give an order; null for other texts. After 999, 1.000 is a thousand."""
    plain = texts.cast(pl.Float64, strict=False)
    if texts.cast(pl.Int64, strict=False).null_count() == texts.null_count():
        return plain
    read = values.number_reader(texts.drop_nulls().unique().to_list(), whole=False)
    return convert(texts, read, pl.Float64)[0].fill_null(plain)


def look_up(texts: pl.Series, found: dict[str, Any], dtype: Any) -> pl.Series:
    """The value of each text; null for texts that have none."""
    if not found:
        return pl.Series(texts.name, dtype=dtype).extend_constant(None, len(texts))
    new = pl.Series(list(found.values()), dtype=dtype)
    return texts.replace_strict(pl.Series(list(found), dtype=pl.String), new, default=None, return_dtype=dtype)


@dataclass
class Table:
    """`frame` has `row`, as a spreadsheet counts, and each column of the layout as text; null where empty or absent.

    The methods that read a column give null for a faulty cell and remember the fault; `check` raises them all.
    """

    name: str
    layout: Layout
    frame: pl.DataFrame
    headers: dict[str, str]  # the columns that the file has, with its own spelling
    unread: tuple[str, ...]  # its other headers
    notes: Notes
    separator: str = ""  # of its cells; none in a workbook
    parts: tuple[str, ...] = ()  # further columns of the frame, one for each class, that add up to the layout's amount
    _problems: list[tuple[int, str]] = field(default_factory=list)
    _problem_count: int = 0

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, column: str) -> pl.Series:
        return self.frame[column]

    def describe(self, row: int, column: str, value: object, fault: str) -> str:
        subject = joined(self.headers.get(column, ""), quoted(value) if value is not None else "")
        if isinstance(fault, Sentence):
            place = {"file": self.name, "row": str(row), "cell": subject or column}
            return tr("{file} row {row}, {cell}: {fault}", **place, fault=fault)
        return at_place(file_row(self.name, row), joined(subject or column, fault))

    def complain(self, faulty: pl.Series, column: str, fault: str | dict[str, str]) -> None:
        """Remember a problem for each flagged row. `fault` continues a sentence about the value, with the remedy."""
        rows = self.frame.select("row", column).filter(faulty)
        self._problem_count += len(rows)
        for row, value in rows.head(MOST_LISTED).iter_rows():
            self._problems.append(
                (row, self.describe(row, column, value, fault if isinstance(fault, str) else fault[value]))
            )

    def problem(self, row: int, column: str, value: object, fault: str) -> None:
        self._problem_count += 1
        self._problems.append((row, self.describe(row, column, value, fault)))

    @property
    def problems(self) -> tuple[str, ...]:
        return listed((text for _, text in sorted(self._problems, key=lambda item: item[0])), self._problem_count)

    def check(self) -> None:
        if self._problems:
            raise InputError(
                trn("{file} has {n} problem:", "{file} has {n} problems:", self._problem_count, file=self.name),
                self.problems,
            )

    def require(self, *columns: str) -> None:
        for column in columns:
            self.complain(self[column].is_null(), column, tr("is empty. Fill it in, or remove the row."))

    def mention_unread(self) -> None:
        """Say which columns were passed over, so that a misspelt optional one doesn't go unnoticed."""
        absent = {fold(column): column for column in self.layout.columns if column not in self.headers}
        for header in self.unread:
            if near := get_close_matches(fold(header), absent, n=1, cutoff=0.75):
                self.notes.warn(
                    tr(
                        "{file}: the column {header} is not read. Is it {absent}?",
                        file=self.name,
                        header=quoted(header),
                        absent=absent[near[0]],
                    )
                )
        if self.unread:
            self.notes.tell(
                tr(
                    "{file}: not used are the columns {names}.",
                    file=self.name,
                    names=", ".join(map(quoted, self.unread[:20])),
                )
            )

    def read(self, column: str, read: Callable[[str], Any], dtype: Any) -> pl.Series:
        """A column by any reader, whose ValueError gives the fault."""
        found, faults = convert(self[column], read, dtype)
        if faults:
            self.complain(self[column].is_in(list(faults)), column, faults)
        return found

    def distinct(self, column: str) -> list[str]:
        return self[column].drop_nulls().unique(maintain_order=True).to_list()

    def numbers(
        self, column: str, least: float, most: float, *, whole: bool = True, words: dict[str, int] | None = None
    ) -> pl.Series:
        """`words` are further values, by their folded spelling."""
        if column == self.layout.amount and self.parts:
            return self._sum_of_classes(column, least, most, whole, words or {})
        texts = self.distinct(column)
        read_number = values.number_reader(texts, whole, self.separator)

        def read(text: str) -> float:
            if words and (word := fold(text) or text) in words:
                return words[word]
            if not least <= (value := read_number(text)) <= most:
                raise ValueError(tr("is out of range. Give a number from {least} to {most}.", least=least, most=most))
            return value

        found = self.read(column, read, pl.Float64)
        if unclear := next(filter(values.may_be_thousands, texts), None):
            value = found.filter(self[column] == unclear)[0]
            if value is not None:
                note = self.notes.tell if whole or value < 1000 else self.notes.warn  # an average, after all?
                note(
                    tr(
                        "{file}: {column} {text} was read as {value}.",
                        file=self.name,
                        column=self.headers[column],
                        text=quoted(unclear),
                        value=f"{value:g}",
                    )
                )
        return found.cast(pl.Int64) if whole else found

    def _sum_of_classes(self, column: str, least: float, most: float, whole: bool, words: dict[str, int]) -> pl.Series:
        dashes = dict.fromkeys("-–—", 0)
        parts = pl.DataFrame([self.numbers(p, least, most, whole=whole, words=words | dashes) for p in self.parts])
        largest, total = parts.max_horizontal(), parts.sum_horizontal()
        is_word = (largest > most).fill_null(True)
        self.complain(~is_word & (total > most), column, Sentence(tr("The classes add up to more than {n}.", n=most)))
        return largest.zip_with(is_word, total).alias(column)

    def dates(self, column: str, near: dt.date | None = None) -> pl.Series:
        return self.read(column, values.date_reader(self.distinct(column), near), pl.Date)

    def times(self, column: str) -> pl.Series:
        """GTFS times, in seconds."""
        return self.read(column, values.time_reader(self.distinct(column)), pl.Int32)

    def moments(self, column: str, zone: dt.tzinfo, near: dt.date | None = None) -> pl.Series:
        """POSIX seconds."""
        return self.read(column, values.moment_reader(self.distinct(column), zone, near), pl.Int64)

    def departures(self, column: str, zone: dt.tzinfo, near: dt.date | None = None) -> tuple[pl.Series, pl.Series]:
        """For cells with a time and perhaps a date: the local date or null, and the time on the clock in seconds."""
        texts = self.distinct(column)
        dated = {text for text in texts if values.has_date(text)}
        read_moment = values.moment_reader(dated, zone, near)
        read_time = values.time_reader([text for text in texts if text not in dated])
        days = {}

        def read(text: str) -> int:
            if text not in dated:
                return read_time(text)
            moment = dt.datetime.fromtimestamp(read_moment(text), zone)
            days[text] = moment.date()
            return moment.hour * 3600 + moment.minute * 60 + moment.second

        seconds = self.read(column, read, pl.Int32)
        return look_up(self[column], days, pl.Date), seconds
