"""The types of a scenario's fields, with their limits."""

import datetime as dt
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from engine.clock import format_time, parse_time

MOST_SEATS = 100_000
LONGEST_DELAY_MIN = 48 * 60


def _whole_number_as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number")
    return value


def _iso_date(value: Any) -> Any:
    try:
        return value if isinstance(value, dt.date) else dt.date.fromisoformat(value)
    except (TypeError, ValueError):
        raise ValueError("write the date as YYYY-MM-DD, such as 2026-03-10") from None


Date = Annotated[dt.date, BeforeValidator(_iso_date)]
Name = Annotated[str, BeforeValidator(_whole_number_as_text), Field(min_length=1, max_length=300)]
Time = Annotated[str, AfterValidator(lambda text: format_time(parse_time(text)))]
Minutes = Annotated[float, BeforeValidator(_no_truth_value), Field(ge=0, le=LONGEST_DELAY_MIN)]
Seats = Annotated[int, BeforeValidator(_no_truth_value), Field(ge=-MOST_SEATS, le=MOST_SEATS)]
