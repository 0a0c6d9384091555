"""What the readers of numbers, dates and times share."""

import unicodedata
from typing import Self

from engine.i18n import Text, retold


class Sentence(Text):
    """A fault that is a whole sentence. Other faults continue a sentence that begins with the value."""

    def __new__(cls, text: str) -> Self:
        return super().__new__(cls, retold, text)


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).removeprefix("'").replace("−", "-")
