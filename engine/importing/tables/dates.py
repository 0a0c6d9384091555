"""Dates as people write them. Only the column can tell whether 01/02/2024 begins with the day."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cache

from engine.i18n import tr
from engine.importing.tables.spelling import plain
from engine.network.lookup import fold

_SERIAL_ZERO = dt.date(1899, 12, 30)
_SERIALS = range(36_526, 73_051)  # the years 2000 to 2099
_FARTHEST_SERIAL = dt.timedelta(5 * 365)  # beyond, five digits are more likely 5.03.26 without its points
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?(Z|[+-]\d\d:?\d\d)?$| 12:00(:00)? AM$")
_WEEKDAY = re.compile(r"^([^\W\d]+)\.?,? (?=.*\d)|[ ]?\(([^\W\d]+)\.?\)$")
_YEAR_MARK = re.compile(r"(?<=\d)(\.| ?[rг]\.?|[日일])$")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?) ?(\d\d?)\2 ?(\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_MONTH = r"(?P<month>[^\W\d]{3,})\.?"
_DAY = r"(?P<day>\d\d?)(?:\.|st|nd|rd|th|er)?"
_MONTH_NAMED = (
    re.compile(rf"{_DAY}[ /-]?(?:de |of )?{_MONTH},?[ /-]?(?:de )?(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"{_MONTH}[ -]{_DAY},?[ -](?P<year>\d{{4}})"),
    re.compile(rf"(?P<year>\d{{4}})\.?[ -]{_MONTH}[ -]{_DAY}"),
)
_LANGUAGES = ("en", "de", "de_AT", "fr", "it", "es", "pt", "nl", "pl", "cs", "hu", "sv", "da", "nb", "ru", "uk", "ja")


def date_reader(column: Collection[str], near: dt.date | None = None) -> Callable[[str], dt.date]:
    """`near` settles 01/02/2024 where only one reading of the column lies within a few days of it."""
    written = [match for text in column if (match := _YEAR_LAST.fullmatch(_bare(text)))]
    slashed = [match for match in written if match[2] != "."]
    orders = [first for first in (True, False) if all(_year_last(match, first) for match in slashed)]
    if len(orders) == 2 and near:
        close = [o for o in orders if all(abs(((_year_last(m, o) or near) - near).days) <= 3 for m in slashed)]
        orders = close or orders

    def read(text: str) -> dt.date:
        if match := _YEAR_LAST.fullmatch(bare := _bare(text)):
            readings = {_year_last(match, first) for first in ([True] if match[2] == "." else orders or [True, False])}
            days = sorted(day for day in readings if day)
            if len(days) == 2:
                raise ValueError(
                    tr("may mean {one} or {other}. Write the date as YYYY-MM-DD.", one=days[0], other=days[1])
                )
            if days:
                return days[0]
        with suppress(ValueError):
            if (match := _YEAR_FIRST.fullmatch(bare)) and (match[2] or len(bare) == 8):
                return dt.date(int(match[1]), int(match[3]), int(match[4]))
        if day := _serial(bare, near) or _month_named(bare) or _month_named(plain(text)):  # "mar" is a Tuesday too
            return day
        raise ValueError(tr("is not a date. Write it as YYYY-MM-DD or DD.MM.YYYY."))

    return read


def looks_like_date(text: str) -> bool:
    """In digits, with day, month and year set apart."""
    match = _YEAR_FIRST.fullmatch(bare := _MIDNIGHT.sub("", plain(text))) or _YEAR_LAST.fullmatch(bare)
    return bool(match and match[2])


def _bare(text: str) -> str:
    """Without a time of midnight, a weekday, or the marks that some languages put after year, month and day."""
    text = _MIDNIGHT.sub("", plain(text))
    if (match := _WEEKDAY.search(text)) and fold(match[1] or match[2]) in _names("days"):
        text = text[: match.start()] + text[match.end() :]
    return re.sub("[年月년월]", "-", _YEAR_MARK.sub("", text))


def _year_last(match: re.Match[str], day_first: bool) -> dt.date | None:
    day, month = (match[1], match[3]) if day_first else (match[3], match[1])
    return _date(match[4], int(month), day)


def _date(year: str, month: int, day: str) -> dt.date | None:
    try:
        return dt.date(int(year) + (2000 if len(year) == 2 else 0), month, int(day))
    except ValueError:
        return None


def _serial(text: str, near: dt.date | None) -> dt.date | None:
    """What a spreadsheet shows when a date has lost its format."""
    if not (match := re.fullmatch(r"(\d{5})([.,]0+)?", text, re.ASCII)) or int(match[1]) not in _SERIALS:
        return None
    day = _SERIAL_ZERO + dt.timedelta(int(match[1]))
    return day if abs(day - (near or day)) <= _FARTHEST_SERIAL else None


def _month_named(text: str) -> dt.date | None:
    for form in _MONTH_NAMED:
        if (match := form.fullmatch(text)) and len(months := _names("months").get(fold(match["month"]), ())) == 1:
            return _date(match["year"], min(months), match["day"])
    return None


@cache
def _names(kind: str) -> dict[str, set[int]]:
    """The numbers of the "months" or "days" that each name stands for in any of the languages."""
    from babel import Locale

    found = defaultdict(set, {"mrz": {3}, "sept": {9}} if kind == "months" else {})  # as Excel shortens them
    for language in _LANGUAGES:
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in getattr(Locale.parse(language), kind)[context][width].items():
                    found[fold(name)].add(number)
    return dict(found)
