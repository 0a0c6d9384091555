"""What a kind of table looks like."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from engine.importing.tables.classes import Split, split_of
from engine.network.lookup import fold


@dataclass(frozen=True, eq=False)
class Layout:
    """The columns of one kind of table. Headers match whatever their case, spaces and punctuation."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    any_of: tuple[str, ...] = ()  # at least one of these is needed
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)  # other headers for a column
    amount: str | None = None  # the column of seats or people, which may be given by class and summed below

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.required, *self.any_of, *self.optional)

    @cached_property
    def names(self) -> dict[str, list[str]]:
        return {column: [fold(name) for name in (column, *self.aliases.get(column, ()))] for column in self.columns}

    def positions(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where each column is. Its own name beats an alias."""
        folded = [fold(cell.rpartition("(")[0] or cell) for cell in header]  # "Departure (local time)"
        found = {}
        for column, names in self.names.items():
            if name := next((name for name in names if name in folded), None):
                found[column] = [at for at, cell in enumerate(folded) if cell == name]
        if self.amount and found:
            found[self.amount] = self.split(header).places
        return {column: places for column, places in found.items() if places}

    def split(self, header: Sequence[str]) -> Split:
        """Where the amount is. A column under its plain name is the total, and an earlier name beats a later one."""
        names, folded = self.names[self.amount] if self.amount else [], [fold(cell) for cell in header]
        for name in names:
            if name in folded:
                return Split([at for at, cell in enumerate(folded) if cell == name], {}, [])
            if any(name in cell for cell in folded):
                split = split_of(header, [name])
                if any(name in folded[at] for at in split.places) and (
                    split.is_summed or not split.classes or split.total
                ):
                    return split
        return split_of(header, names) if names else Split([], {}, [])

    def missing(self, header: Sequence[str]) -> list[str]:
        found = self.positions(header)
        lacking = [column for column in self.required if column not in found]
        if self.any_of and not found.keys() & set(self.any_of):
            lacking.append(" or ".join(self.any_of))
        return lacking
