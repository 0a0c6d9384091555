"""What a reader has to say about input that it could use all the same."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from engine.i18n import joined, retold, tr

MOST_LISTED = 1_000


@dataclass(frozen=True)
class Note:
    summary: str
    details: tuple[str, ...] = ()  # a line for each row or trip concerned
    warning: bool = True  # something was left out or may be wrong; otherwise it is only good to know

    def __str__(self) -> str:
        if len(self.details) > 1:
            return joined(self.summary, tr("The first: {detail}", detail=self.details[0]))
        return joined(self.summary, *self.details)

    def retold(self) -> "Note":
        return Note(retold(self.summary), tuple(map(retold, self.details)), self.warning)


@dataclass
class Notes:
    items: list[Note] = field(default_factory=list)

    def warn(self, summary: str, details: Iterable[str] = (), count: int = 0) -> None:
        self.items.append(Note(summary, listed(details, count)))

    def tell(self, summary: str, details: Iterable[str] = (), count: int = 0) -> None:
        self.items.append(Note(summary, listed(details, count), warning=False))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(str(note) for note in self.items if note.warning)


def listed(lines: Iterable[str], count: int = 0) -> tuple[str, ...]:
    """The lines, cut off where nobody would read on. `count` is their number, if they are made lazily."""
    count = count or (len(lines) if isinstance(lines, list | tuple) else 0)
    shown = tuple(islice(lines, MOST_LISTED))
    return (*shown, tr("... and {count} more.", count=count - len(shown))) if count > len(shown) else shown


def at_place(place: str, fault: str) -> str:
    return joined(place, fault, by=": ")


def file_row(file: str, row: int) -> str:
    return tr("{file} row {row}", file=file, row=str(row))


def way_between(start: str | None, end: str | None) -> str:
    if start and end:
        return tr("from {start} to {end}", start=quoted(start), end=quoted(end))
    return tr("from {start}", start=quoted(start)) if start else tr("to {end}", end=quoted(end))


def counted(count: int, singular: str, plural: str = "") -> str:
    """For the command line: "1 trip is" or "3 trips are"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def quoted(value: object) -> str:
    """A value from a file, fit to stand in a one-line message."""
    text = "".join(c if c.isprintable() else " " for c in str(value if value is not None else "")[:81])
    return f'"{text[:80]}…"' if len(text) > 80 else f'"{text}"'
