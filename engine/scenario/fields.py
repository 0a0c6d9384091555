"""The types of a scenario's fields, with their limits."""

import datetime as dt
import re
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from engine.clock import format_time, parse_time
from engine.i18n import tr

MOST_SEATS = 100_000
COACH_SEATS = 50
LONGEST_DELAY_MIN = 48 * 60
_MAY_BE_THOUSANDS = re.compile(r"\s*[+-]?[1-9]\d{0,2}[.,]\d{3}\s*")


class Spellings(NamedTuple):
    """How dates and times are read. Files pass more lenient readers as the context of validation."""

    date: Callable[[str], dt.date]
    time: Callable[[str], int]


class ThreeZeros(float):
    """A number that a file writes like 1.000. That is one minute, but not safely one seat."""


def _whole_number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _unmistakable(value: Any) -> Any:
    if isinstance(value, str) and _MAY_BE_THOUSANDS.fullmatch(value):
        text = value.strip()
        raise ValueError(
            tr(
                "{text} may mean {thousands} or about {units}. Write it without quotes or a thousands separator",
                text=text,
                thousands=text[:-4] + text[-3:],
                units=text[:-4],
            )
        )
    return value


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(tr("give a number"))
    return _unmistakable(value)


def _whole_number(value: Any) -> Any:
    _unmistakable(f"{value:.3f}" if isinstance(value, ThreeZeros) else None)
    return _number(value)


def _date(value: Any, info: ValidationInfo) -> Any:
    try:
        return value if isinstance(value, dt.date) else dt.date.fromisoformat(value)
    except (TypeError, ValueError):
        if isinstance(info.context, Spellings) and isinstance(value, str):
            return info.context.date(value.strip())
        raise ValueError(tr("write the date as YYYY-MM-DD, such as 2026-03-10")) from None


def _time(text: str, info: ValidationInfo) -> str:
    return format_time((info.context.time if isinstance(info.context, Spellings) else parse_time)(text.strip()))


Date = Annotated[dt.date, BeforeValidator(_date)]
Name = Annotated[str, Field(min_length=1, max_length=300), BeforeValidator(_whole_number_as_text)]
Time = Annotated[str, AfterValidator(_time)]
Minutes = Annotated[float, Field(ge=0, le=LONGEST_DELAY_MIN), BeforeValidator(_number)]
Seats = Annotated[int, Field(ge=-MOST_SEATS, le=MOST_SEATS), BeforeValidator(_whole_number)]
Setting = Annotated[Any, BeforeValidator(_unmistakable)]
