"""Sentences in the reader's language. docs/deployment.md says how to add a language."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache
from gettext import GNUTranslations, NullTranslations, c2py
from io import BytesIO
from pathlib import Path
from typing import Any, Self, TypeVar

T = TypeVar("T")
SOURCE_LANGUAGE = "en"
CATALOGUES = Path(__file__).parent / "locale"  # LANGUAGE.po, for Python and the scripts alike
_LOCALES = {"en": "en_GB"}

_language: ContextVar[str | None] = ContextVar("language", default=None)  # None: nobody is at a browser


class Text(str):
    """Text that remembers how it was made, so that what is kept for later readers can be `retold` to them."""

    recipe: tuple[Any, ...]

    def __new__(cls, make: Callable[..., str], *parts: Any) -> Self:
        text = super().__new__(cls, make(*parts))
        text.recipe = (make, *parts)
        return text

    def __reduce__(self) -> tuple[Any, ...]:
        """Whoever takes it out of a cache gets it in their own language."""
        return Text, self.recipe

    def __deepcopy__(self, _memo: Any) -> Self:
        return self

    def __str__(self) -> str:
        return self


def retold(text: str) -> str:
    """In the present reader's language. Plain text stays as it is, unless it is a `mark`ed constant."""
    return Text(*text.recipe) if isinstance(text, Text) else text and _translations().gettext(text)


def languages() -> list[str]:
    return [SOURCE_LANGUAGE, *_translated_into(CATALOGUES)]


def language() -> str:
    return _language.get() or SOURCE_LANGUAGE


def in_browser() -> bool:
    return _language.get() is not None


@contextmanager
def speaking(chosen: str | None) -> Iterator[None]:
    """Within this block, sentences come in that language, or in English if there is no catalogue for it.

    None is the English of the command line, the API and files.
    """
    token = _language.set(chosen if chosen is None or chosen in languages() else SOURCE_LANGUAGE)
    try:
        yield
    finally:
        _language.reset(token)


def in_every_language(say: Callable[[], T]) -> dict[str, T]:
    """For what is stored as plain text, and read by people of any language."""
    said = {}
    for code in languages():
        with speaking(code):
            said[code] = say()
    return said


def tr(message: str, /, **fields: Any) -> str:
    """A whole sentence with named placeholders: `tr("{train} ends at {station}.", train=…, station=…)`.

    Numbers get the language's separators.
    """
    return Text(_sentence, message, _kept(fields))


def trn(singular: str, plural: str, n: int, /, **fields: Any) -> str:
    """The same for a sentence whose form depends on the number `{n}`."""
    return Text(_counted, singular, plural, _kept(fields) | {"n": int(n)})


def mark(message: str) -> str:
    """Puts a constant's text into the catalogue. Pass it through `tr` where it is shown."""
    return message


def by_medium(*, browser: str, terminal: str) -> str:
    """For advice that differs: a flag is of no use in a browser. The terminal's text needs no translation."""
    return Text(_for_medium, browser, terminal)


def joined(*texts: str, by: str = " ") -> str:
    """Whole sentences, or names, one after another. Empty ones are left out."""
    return Text(_joined, texts, by)


def listing(items: Iterable[str], *, either: bool = False) -> str:
    """ "A, B and C", or "A, B or C"."""
    return Text(_listed, tuple(items), either)


def number(value: float) -> str:
    if language() == SOURCE_LANGUAGE and isinstance(value, int):
        return f"{value:,}"  # spares the command line Babel's import
    from babel.numbers import format_decimal

    return format_decimal(value, locale=locale())


def locale() -> str:
    return _LOCALES.get(language(), language())


def _kept(fields: dict[str, Any]) -> dict[str, Any]:
    plain = {name: value.item() if hasattr(value, "item") else value for name, value in fields.items()}
    return {name: value if isinstance(value, int | float | date) else str(value) for name, value in plain.items()}


def _sentence(message: str, fields: dict[str, Any]) -> str:
    return _filled(_translations().gettext(message), fields)


def _counted(singular: str, plural: str, fields: dict[str, Any]) -> str:
    return _filled(_translations().ngettext(singular, plural, fields["n"]), fields)


def _filled(text: str, fields: dict[str, Any]) -> str:
    return text.format_map({name: _shown(value) for name, value in fields.items()})


def _shown(value: Any) -> str:
    if isinstance(value, Text):
        return retold(value)
    if type(value) is date and language() != SOURCE_LANGUAGE:
        from babel.dates import format_date

        return format_date(value, locale=locale())
    return number(value) if isinstance(value, int | float) else str(value)


def _for_medium(browser: str, terminal: str) -> str:
    return _shown(browser if in_browser() else terminal)


def _joined(texts: tuple[str, ...], by: str) -> str:
    return by.join(filter(None, map(_shown, texts)))


def _listed(items: tuple[str, ...], either: bool) -> str:
    from babel.lists import format_list

    return format_list([_shown(item) for item in items], "or" if either else "standard", locale())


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
def _translated_into(folder: Path) -> list[str]:
    return sorted(file.stem for file in folder.glob("*.po"))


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
