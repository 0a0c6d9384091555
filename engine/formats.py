"""Shares, decimals and dates as the reader writes them. Each can be a field of a sentence."""

from datetime import date

from engine.i18n import Text, locale, mark, retold

# Patterns of Unicode's LDML, which the catalogue translates.
DAY = mark("EEE d MMM y")  # Tue 10 Mar 2026
LONG_DAY = mark("EEEE d MMMM y")  # Tuesday 10 March 2026
DATE = mark("d MMM y")  # 10 Mar 2026
LONG_DATE = mark("d MMMM y")  # 10 March 2026
WEEKDAY = "EEEE"


def day_text(day: date, pattern: str = DAY) -> str:
    return Text(_day, day, pattern)


def percent(share: float, places: int = 0) -> str:
    """0.85 is "85%", or "85 %"."""
    return Text(_percent, float(share), places)


def decimal(value: float, places: int = 1) -> str:
    """With exactly that many places."""
    return Text(_decimal, float(value), places)


def capital(sentence: str) -> str:
    """Unlike `str.capitalize`, it leaves names and German nouns alone."""
    return sentence[:1].upper() + sentence[1:]


def separators() -> str:
    """The decimal sign, then that of thousands."""
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return get_decimal_symbol(locale()) + get_group_symbol(locale())


def _day(day: date, pattern: str) -> str:
    from babel.dates import format_date

    return format_date(day, retold(pattern), locale())


def _decimal(value: float, places: int) -> str:
    return f"{value:,.{places}f}".translate(str.maketrans(".,", separators()))


def _percent(share: float, places: int) -> str:
    from babel.numbers import format_percent

    return format_percent(0, locale=locale()).replace("0", _decimal(100 * share, places))
