"""Sentences in the reader's language. docs/architecture.md says how to write them and how to add a language."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations, c2py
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
    return _filled(_translations().gettext(message), fields)


def trn(singular: str, plural: str, n: int, /, **fields: Any) -> str:
    """The same for a sentence whose form depends on the number `{n}`."""
    return _filled(_translations().ngettext(singular, plural, int(n)), fields | {"n": int(n)})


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


def script_catalogue() -> tuple[dict[str, list[str]], str]:
    """For the scripts: each translated message's forms, and the expression in `n` that picks one of them."""
    if language() == SOURCE_LANGUAGE:
        return {}, "n != 1"
    catalogue = _catalogue(CATALOGUES / f"{language()}.po")
    forms = {}
    for message in catalogue:
        key, texts = (message.id[0], message.string) if message.pluralizable else (message.id, [message.string])
        if key and all(texts) and not message.fuzzy:
            forms[key] = list(texts)
    c2py(catalogue.plural_expr)  # refuses all but arithmetic, as the browser will run it
    return forms, catalogue.plural_expr


def _translations() -> NullTranslations:
    return NullTranslations() if language() == SOURCE_LANGUAGE else _compiled(CATALOGUES / f"{language()}.po")


@cache
def _catalogue(file: Path) -> Any:
    from babel.messages import pofile

    with file.open("rb") as source:
        return pofile.read_po(source)


@cache
def _compiled(file: Path) -> NullTranslations:
    """In memory, so that there is no build step and no binary file to go stale."""
    from babel.messages import mofile

    mofile.write_mo(compiled := BytesIO(), _catalogue(file))
    return GNUTranslations(BytesIO(compiled.getvalue()))
