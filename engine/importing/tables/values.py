"""Numbers, dates and times in the spellings that spreadsheets produce.

Each reader is made for one column, as only the column can tell whether 1.234 has a decimal point or 01/02/2024
begins with the day. Readers raise ValueError with the remedy.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Collection
from contextlib import suppress

from engine.clock import parse_time

POINT_ZERO = r"^(\d+)[.,]0{1,2}$"  # a code or a train's number that has passed through a column of floats
_GROUPING = re.compile(r"(?<=\d)[ '’_](?=\d{3}(?!\d))")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    ".": re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3}|(?=\.\d))(\.\d*)?([eE][+-]?\d{1,2})?", re.ASCII),
    ",": re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(\.\d{3})+|(?=,\d))(,\d*)?([eE][+-]?\d{1,2})?", re.ASCII),
}
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?(Z|[+-]\d\d:?\d\d)?$| 12:00(:00)? AM$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d?)\2(\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_MONTH_NAMED = ("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y")
_TWELVE_HOURS = re.compile(r"(\d\d?)((?::\d\d){0,2}) ?([ap])\.?m\.?", re.IGNORECASE)
_MOMENT = re.compile(r"(.+?),?[ T](\d\d?:\d\d(?::\d\d)?(?:\.\d+)?(?: ?[AaPp][Mm])?) ?(Z|[+-]\d\d:?\d\d)?")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).removeprefix("'").replace("−", "-")


def read_whole(text: str | None) -> int:
    """One whole number, where there is no column to compare it with. Raises ValueError."""
    return int(number_reader([text or ""], whole=True)(text or ""))


def may_be_thousands(text: str) -> bool:
    return bool(_EITHER.fullmatch(_plain(text)))


def number_reader(column: Collection[str], whole: bool) -> Callable[[str], float]:
    texts = [_GROUPING.sub("", _plain(text)) for text in column]
    unclear = [text for text in texts if _EITHER.fullmatch(text)]
    fitting = [{mark for mark, form in _NUMBER.items() if form.fullmatch(text)} for text in texts]
    marks = {mark for fit in fitting if len(fit) == 1 for mark in fit}
    # In a column of whole numbers that are written without decimals, a point before three digits groups thousands.
    grouped = any(text.isdigit() and len(text) < 4 for text in texts) and not marks
    if whole:
        grouped = grouped or not all(text.endswith("000") for text in unclear)
    else:
        grouped = grouped and not any(text.isdigit() and len(text) > 3 for text in texts)

    def read(text: str) -> float:
        text = _GROUPING.sub("", _plain(text))
        fit = [mark for mark, form in _NUMBER.items() if form.fullmatch(text)]
        if not fit:
            raise ValueError("is not a number. Write it in digits, such as 120.")
        if _EITHER.fullmatch(text):
            if len(marks) != 1 and not grouped:
                raise ValueError(
                    f"may mean {text[:-4]}{text[-3:]} or about {text[:-4]}. Write it without a thousands separator, "
                    "or with fewer than three decimals."
                )
            fit = list(marks) if len(marks) == 1 else [mark for mark in _NUMBER if mark not in text]
        value = float(text.replace("," if fit[0] == "." else ".", "").replace(",", "."))
        if whole and value != int(value):
            raise ValueError("is not a whole number. Round it.")
        return value

    return read


def date_reader(column: Collection[str], near: dt.date | None = None) -> Callable[[str], dt.date]:
    """`near` settles 01/02/2024 where only one reading of the column lies within a few days of it."""
    written = [match for text in column if (match := _YEAR_LAST.fullmatch(_MIDNIGHT.sub("", _plain(text))))]
    slashed = [match for match in written if match[2] != "."]
    orders = [first for first in (True, False) if all(_year_last(match, first) for match in slashed)]
    if len(orders) == 2 and near:
        close = [o for o in orders if all(abs(((_year_last(m, o) or near) - near).days) <= 3 for m in slashed)]
        orders = close or orders

    def read(text: str) -> dt.date:
        text = _MIDNIGHT.sub("", _plain(text))
        if match := _YEAR_LAST.fullmatch(text):
            readings = {_year_last(match, first) for first in ([True] if match[2] == "." else orders or [True, False])}
            days = sorted(day for day in readings if day)
            if len(days) == 2:
                raise ValueError(f"may mean {days[0]} or {days[1]}. Write the date as YYYY-MM-DD.")
            if days:
                return days[0]
        with suppress(ValueError):
            if (match := _YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
                return dt.date(int(match[1]), int(match[3]), int(match[4]))
        for form in _MONTH_NAMED:
            with suppress(ValueError):
                return dt.datetime.strptime(text, form).date()
        raise ValueError("is not a date. Write it as YYYY-MM-DD or DD.MM.YYYY.")

    return read


def _year_last(match: re.Match[str], day_first: bool) -> dt.date | None:
    day, month = (match[1], match[3]) if day_first else (match[3], match[1])
    try:
        return dt.date(int(match[4]) + (2000 if len(match[4]) == 2 else 0), int(month), int(day))
    except ValueError:
        return None


def read_time(text: str) -> int:
    """Seconds for a GTFS time, which may pass 24:00, or for 8:05 PM."""
    text = re.sub(r"(?<=:\d\d:\d\d)[.,]0+$| ?(Uhr|h)$", "", _plain(text))
    if (match := _TWELVE_HOURS.fullmatch(text)) and 1 <= int(match[1]) <= 12:
        text = f"{int(match[1]) % 12 + 12 * (match[3].lower() == 'p')}{match[2] or ':00'}"
    try:
        return parse_time(text)
    except ValueError:
        raise ValueError("is not a time. Write it as HH:MM, such as 08:30, or 25:10 for after midnight.") from None


def moment_reader(column: Collection[str], zone: dt.tzinfo, near: dt.date | None) -> Callable[[str], int]:
    """POSIX seconds, for Unix seconds or a date with a time. Without an offset, the time is local."""
    read_date = date_reader([match[1] for text in column if (match := _MOMENT.fullmatch(_plain(text)))], near)

    def read(text: str) -> int:
        text = _plain(text)
        if match := re.fullmatch(r"(\d{9,10})([.,]0+)?", _GROUPING.sub("", text), re.ASCII):
            return int(match[1])
        if not (match := _MOMENT.fullmatch(text)):
            if _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text):
                raise ValueError("has no time. Write date and time, such as 2026-03-10 08:30:00.")
            raise ValueError("is not a date with a time. Write it as 2026-03-10 08:30:00, or in Unix seconds.")
        day = read_date(match[1])
        if not 1971 <= day.year <= 2200:
            raise ValueError("is too far from today. Correct the year.")
        offset = dt.datetime.strptime(match[3], "%z").tzinfo if match[3] else zone
        wall_clock = dt.datetime.combine(day, dt.time(), offset) + dt.timedelta(seconds=read_time(match[2]))
        return int(wall_clock.timestamp())

    return read
