"""Numbers, dates and times in the spellings of spreadsheets, and those that could mean two things."""

import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from engine.clock import format_time
from engine.importing.tables.values import date_reader, moment_reader, number_reader, time_reader

DAY = dt.date(2026, 3, 10)
BERLIN = ZoneInfo("Europe/Berlin")


def numbers(cells, whole, separator):
    return list(map(number_reader(cells.split(), whole, separator), cells.split()))


@pytest.mark.parametrize(
    ("cells", "whole", "separator", "expected"),
    [
        ("2.125 3 1.875", False, ",", [2.125, 3, 1.875]),
        ("2,125 3 1,875", False, ";", [2.125, 3, 1.875]),
        ("212.125 300", False, ",", [212.125, 300]),
        ("2.125 3.000", False, ",", [2.125, 3]),
        ("2.125 0.5", False, "\t", [2.125, 0.5]),
        ("2.125 850", False, ";", [2125, 850]),
        ("2,125 850", False, ",", [2125, 850]),
        ("1.000 450", True, ",", [1000, 450]),
        ("1.000 1.200", True, ",", [1000, 1200]),
        ("1.000 0.000", True, ",", [1, 0]),
    ],
)
def test_the_column_and_the_separator_tell_decimals_from_thousands(cells, whole, separator, expected):
    assert numbers(cells, whole, separator) == expected


@pytest.mark.parametrize(
    ("cells", "whole", "separator"),
    [
        ("2.125 3 1.875", False, ";"),
        ("2.125 3 4", False, "\t"),
        ("1.234 850 920", False, ","),
        ("1.200 450", False, ","),
        ("2.125 3", True, ","),
        ("1.000 450.0", True, ","),
        ("1.000 1200", True, ";"),
    ],
)
def test_a_number_that_may_be_either_is_refused(cells, whole, separator):
    with pytest.raises(ValueError, match="may mean"):
        numbers(cells, whole, separator)


@pytest.mark.parametrize("whole", [True, False])
def test_hundreds_of_digits_are_a_fault_like_any_other(whole):
    with pytest.raises(ValueError, match="too large"):
        numbers("1.234 " + "9" * 5000, whole, ",") if whole else numbers("9" * 400, whole, ",")


@pytest.mark.parametrize(
    "text",
    [
        "46091",
        "46091,0",
        "Di, 10.03.2026",
        "Tuesday, March 10, 2026",
        "10. März 2026",
        "10-Mrz-26",
        "mar. 10 mars 2026",
        "Mar 10, 2026",
        "10 marca 2026 r.",
        "10 марта 2026 г.",
        "10 de marzo de 2026",
        "10th March 2026",
        "10MAR2026",
        "2026年3月10日(火)",
        "2026. 03. 10.",
        "10.03.2026 (Di)",
    ],
)
def test_spellings_of_a_date(text):
    assert date_reader([text], DAY)(text) == DAY


@pytest.mark.parametrize("text", ["50326", "123", "10 Nonsense 2026", "30 Feb 2026", "until 10.03.2026", "46091,5"])
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match="not a date"):
        date_reader([text], DAY)(text)


def times(cells):
    return " ".join(format_time(seconds) for seconds in map(time_reader(cells.split("|")), cells.split("|")))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("08.05|8.30|0.25|25.10|8.05 Uhr|8.05.30", "08:05 08:30 00:25 25:10 08:05 08:05:30"),
        ("0,333333333|0.3333|0.25|0.5|1.048611111|0|6.94444E-03", "08:00 08:00 06:00 12:00 25:10 00:00 00:10"),
        ("8h05|8.05 pm|8時05分|30.12.1899 08:05:00", "08:05 20:05 08:05 08:05"),
        ("0805|1020", "08:05 10:20"),
    ],
)
def test_spellings_of_a_time(cells, expected):
    assert times(cells) == expected


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ("0.25", "may mean 00:25 or 06:00"),
        ("8.75", "not a"),
        ("8.5", "not a"),
        ("1020", "not a"),
        ("8.05|1.5", "not a"),
    ],
)
def test_a_time_that_may_be_something_else_is_refused(cells, fault):
    with pytest.raises(ValueError, match=fault):
        times(cells)


@pytest.mark.parametrize(
    "text", ["46091,354166667", "10.03.2026 08.30", "10 Mar 2026, 8:30 AM", "202603100830", "2026-03-10T07:30:00.000Z"]
)
def test_spellings_of_a_moment(text):
    assert moment_reader([text], BERLIN, DAY)(text) == dt.datetime(2026, 3, 10, 8, 30, tzinfo=BERLIN).timestamp()
