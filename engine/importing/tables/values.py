"""Numbers, dates and times in the spellings that spreadsheets produce.

Each reader is made for one column, as only the column can tell what some spellings mean. Readers raise ValueError
with the remedy.
"""

from engine.importing.tables.dates import date_reader
from engine.importing.tables.numbers import may_be_thousands, number_reader, read_whole
from engine.importing.tables.times import has_date, moment_reader, read_time, time_reader

__all__ = [
    "POINT_ZERO",
    "date_reader",
    "has_date",
    "may_be_thousands",
    "moment_reader",
    "number_reader",
    "read_time",
    "read_whole",
    "time_reader",
]

POINT_ZERO = r"^(\d+)[.,]0{1,2}$"  # a code or a train's number that has passed through a column of floats
