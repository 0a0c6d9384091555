"""What the readers of numbers, dates and times share."""

import unicodedata


class Sentence(str):
    """A fault that is a whole sentence. Other faults continue a sentence that begins with the value."""


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).removeprefix("'").replace("−", "-")
