"""The one error that users are meant to see."""

from collections.abc import Sequence

from engine.i18n import joined


class InputError(Exception):
    """Bad input. The message names the cause and the remedy; `problems` lists each faulty row, if there are rows."""

    def __init__(self, summary: str, problems: Sequence[str] = ()) -> None:
        super().__init__(summary, tuple(problems))
        self.summary = summary
        self.problems = tuple(problems)

    def __str__(self) -> str:
        return joined(self.summary, *self.problems, by="\n  ")
