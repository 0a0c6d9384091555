"""Sentences in the reader's language. docs/architecture.md says how to write them and how to add a language."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import NullTranslations
from io import BytesIO
from pathlib import Path
from typing import Any

SOURCE_LANGUAGE = "en"
CATALOGUES = Path(__file__).parent / "locale"  # LANGUAGE.po, for Python and the scripts alike
_LOCALES = {"en": "en_GB"}

_language = ContextVar("language", default=SOURCE_LANGUAGE)


def languages() -> list[str]:
    return [SOURCE_LANGUAGE, *sorted(file.stem for file in CATALOGUES.glob("*.po"))]


def language() -> str:
    return _language.get()


@contextmanager
def speaking(chosen: str) -> Iterator[None]:
    """Within this block, sentences come in that language, or in English if there is no catalogue for it."""
    token = _language.set(chosen if chosen in languages() else SOURCE_LANGUAGE)
    try:
        yield
    finally:
        _language.reset(token)


def tr(message: str, /, **fields: Any) -> str:
    """A whole sentence with named placeholders: `tr("{train} ends at {station}.", train=…, station=…)`.

    Numbers get the language's separators.
    """
    return _filled(_translations(language()).gettext(message), fields)


def trn(singular: str, plural: str, n: int, /, **fields: Any) -> str:
    """The same for a sentence whose form depends on the number `{n}`."""
    return _filled(_translations(language()).ngettext(singular, plural, int(n)), fields | {"n": int(n)})


def mark(message: str) -> str:
    """Puts a constant's text into the catalogue. Pass it through `tr` where it is shown."""
    return message


def number(value: float) -> str:
    from babel.numbers import format_decimal

    return format_decimal(value, locale=locale())


def listing(items: Iterable[str], *, either: bool = False) -> str:
    """ "A, B and C", or "A, B or C"."""
    from babel.lists import format_list

    return format_list(list(items), "or" if either else "standard", locale())


def locale() -> str:
    return _LOCALES.get(language(), language())


def _filled(text: str, fields: dict[str, Any]) -> str:
    plain = {name: value.item() if hasattr(value, "item") else value for name, value in fields.items()}
    return text.format_map({name: number(v) if isinstance(v, int | float) else v for name, v in plain.items()})


@cache
def _translations(chosen: str) -> NullTranslations:
    """Compiled in memory, so that there is no build step and no binary file to go stale."""
    if chosen == SOURCE_LANGUAGE:
        return NullTranslations()
    from babel.messages import mofile, pofile
    from babel.support import Translations

    with (CATALOGUES / f"{chosen}.po").open("rb") as source:
        mofile.write_mo(compiled := BytesIO(), pofile.read_po(source))
    return Translations(BytesIO(compiled.getvalue()))
