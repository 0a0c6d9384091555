"""Numbers as people say them."""

import re
from datetime import date

from engine import i18n

__all__ = ["dataset_name", "duration", "short_station", "signed", "without_date"]

_SAMPLE = i18n.mark("Germany (sample, not an official timetable)")
STATION_SUFFIX = r"(?<=.)\s*(\(.*\))?\s*Hbf\b.*$"  # the scripts use this pattern too


def signed(number: float, unit: str = "") -> str:
    """ "+38 min", with a true minus sign."""
    whole = round(number)
    return f"{'−' if whole < 0 else '+'}{i18n.number(abs(whole))} {unit}".rstrip()


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    if hours:
        return i18n.tr("{hours} h {minutes} min", hours=hours, minutes=f"{rest:02}")
    return i18n.tr("{minutes} min", minutes=rest)


def dataset_name(name: str) -> str:
    """Only the sample's name is ours to translate."""
    return i18n.tr(_SAMPLE) if name == _SAMPLE else name


def without_date(name: str, day: date) -> str:
    """A dataset's name, for a place where its date stands beside it."""
    d, m, y = f"0?{day.day}", f"0?{day.month}", day.year
    written = rf"{y}[-_]?{day:%m}[-_]?{day:%d}|{d}[./]{m}[./]{y}|(({day:%A}|{day:%a}),? )?{d} ({day:%B}|{day:%b}) {y}"
    return re.sub(rf"[\s,·_–-]*(\(({written})\)|(?<!\d)({written})(?!\d))", "", name).strip(" ,·_–-")


def short_station(name: str, most: int = 16) -> str:
    """For places where only a glance fits; the whole name belongs in a tooltip."""
    name = re.sub(STATION_SUFFIX, "", name)
    return name if len(name) <= most else f"{name[: most - 1].rstrip()}…"
