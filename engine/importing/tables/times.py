"""Times of day, with or without a date. Only the column can tell whether 0.25 is 00:25 or a quarter of a day."""

import datetime as dt
import re
from collections.abc import Callable, Collection

from engine.clock import DAY, format_time, parse_time
from engine.i18n import tr
from engine.importing.tables.dates import date_reader, looks_like_date
from engine.importing.tables.numbers import GROUPING
from engine.importing.tables.spelling import Sentence, plain

_TWELVE_HOURS = re.compile(r"(\d\d?)((?:[:.]\d\d){0,2}) ?([ap])\.?m\.?", re.IGNORECASE)
_NO_DAY = re.compile(r"^(1899-12-3[01]|1900-01-00|3[01]\.12\.1899|00\.01\.1900|12/3[01]/1899|1/0/1900)[ T]")
_UNIT = re.compile(r"(?<=:\d\d:\d\d)[.,]0+$| ?(Uhr|uur|hrs|h|分)$|^kl\.? ?")
_POINTED = re.compile(r"\d\d?\.[0-5]\d(\.[0-5]\d)?|0\d,[0-5]\d", re.ASCII)
_FRACTION = re.compile(r"[01]([.,]\d+)?|\d[.,]\d+[eE]-0?\d", re.ASCII)
_MOMENT = re.compile(
    r"(.{6,}?),?[ T](\d\d?[:.h]\d\d(?:[:.]\d\d)?)(?:\.\d+)?( ?[AaPp][Mm])?(?: Uhr)? ?(Z|[+-]\d\d:?\d\d)?"
)
_SERIAL = re.compile(r"(\d{5})[.,](\d+)", re.ASCII)
_COMPACT = re.compile(r"(20\d{6})[ T]?(\d\d)(\d\d)(\d\d)?", re.ASCII)


def read_time(text: str) -> int:
    """Seconds for a GTFS time, which may pass 24:00, or for 8:05 PM or 8h05."""
    text = re.sub(r"(?<=\d) ?[hu時] ?(?=\d\d$)", ":", _bare(text))
    if (match := _TWELVE_HOURS.fullmatch(text)) and 1 <= int(match[1]) <= 12:
        text = f"{int(match[1]) % 12 + 12 * (match[3].lower() == 'p')}{match[2].replace('.', ':') or ':00'}"
    try:
        return parse_time(text)
    except ValueError:
        raise ValueError(tr("is not a time. Write it as HH:MM, such as 08:30, or 25:10 for after midnight.")) from None


def _bare(text: str) -> str:
    return _UNIT.sub("", _NO_DAY.sub("", plain(text)))


def time_reader(column: Collection[str]) -> Callable[[str], int]:
    """As `read_time`, and also for 08.05, 0805 and the fraction of a day that a cell without its format shows."""
    texts = [_bare(text) for text in column]
    pointed = any(_POINTED.fullmatch(text) and not _FRACTION.fullmatch(text) for text in texts)
    fractions = any(len(text) > 1 and _FRACTION.fullmatch(text) and not _POINTED.fullmatch(text) for text in texts)
    compact = any(re.fullmatch(r"0\d[0-5]\d", text) for text in texts)  # otherwise 1020 may count minutes

    def read(written: str) -> int:
        text = _bare(written)
        as_pointed = parse_time(re.sub("[.,]", ":", text)) if _POINTED.fullmatch(text) else None
        as_fraction = _of_a_day(text) if _FRACTION.fullmatch(text) else None
        if as_pointed is not None and as_fraction is not None and as_pointed != as_fraction and pointed == fractions:
            doubt = tr(
                "This may mean {one} or {other}. Write the time as HH:MM.",
                one=format_time(as_pointed),
                other=format_time(as_fraction),
            )
            raise ValueError(Sentence(doubt))
        if as_fraction is not None and fractions and (not pointed or len(text) > 4) and as_fraction < 2 * DAY:
            return as_fraction
        if as_pointed is not None:
            return as_pointed
        if pointed and not fractions and re.fullmatch(r"[12]?\d", text):  # 9.00, in a column of numbers
            return read_time(f"{text}:00")
        return read_time(f"{text[:2]}:{text[2:]}" if compact and len(text) == 4 and text.isdigit() else written)

    return read


def _of_a_day(text: str) -> int:
    """Seconds. 0.3333 is a whole minute that has lost its last digits."""
    seconds = float(text.replace(",", ".")) * DAY
    minute, last_digit = round(seconds / 60) * 60, DAY / 10 ** max(len(text) - 2, 0)
    return minute if abs(seconds - minute) <= last_digit else round(seconds)


def _date_and_time(text: str) -> tuple[str, int, str | None] | None:
    """The date as it is written, the seconds, and the offset from UTC if there is one."""
    if _NO_DAY.match(text := plain(text)):
        return None
    if match := _SERIAL.fullmatch(text):
        return match[1], _of_a_day(f"0.{match[2]}"), None
    if match := _COMPACT.fullmatch(text):
        text = f"{match[1]} {match[2]}:{match[3]}:{match[4] or '00'}"
    if match := _MOMENT.fullmatch(text):
        try:
            return match[1], read_time(match[2].replace(".", ":") + (match[3] or "")), match[4]
        except ValueError:
            return None
    return None


def _unix_seconds(text: str) -> int | None:
    match = re.fullmatch(r"(\d{9,10})([.,]0+)?|(1\d{9})\d{3}", GROUPING.sub("", plain(text)), re.ASCII)
    return int(match[1] or match[3]) if match else None


def has_date(text: str) -> bool:
    """Whether a cell is for `moment_reader` rather than for `time_reader`."""
    return bool(_unix_seconds(text) or _date_and_time(text) or looks_like_date(text))


def moment_reader(column: Collection[str], zone: dt.tzinfo, near: dt.date | None) -> Callable[[str], int]:
    """POSIX seconds, for Unix seconds or a date with a time. Without an offset, the time is local."""
    parts = {text: _date_and_time(text) for text in column}
    read_date = date_reader({found[0] for found in parts.values() if found}, near)
    serials = any(_SERIAL.fullmatch(text) for text in column)  # among which midnight has no fraction

    def read(text: str) -> int:
        if (seconds := _unix_seconds(text)) is not None:
            return seconds
        midnight = (text, 0, None) if serials and len(text) == 5 else None
        if not (found := parts.get(text) or _date_and_time(text) or midnight):
            if looks_like_date(text):
                raise ValueError(tr("has no time. Write date and time, such as 2026-03-10 08:30:00."))
            raise ValueError(tr("is not a date with a time. Write it as 2026-03-10 08:30:00, or in Unix seconds."))
        day = read_date(found[0])
        if not 1971 <= day.year <= 2200:
            raise ValueError(tr("is too far from today. Correct the year."))
        offset = dt.datetime.strptime(found[2], "%z").tzinfo if found[2] else zone
        return int((dt.datetime.combine(day, dt.time(), offset) + dt.timedelta(seconds=found[1])).timestamp())

    return read
