"""What a kind of table looks like."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from engine.network.lookup import fold


@dataclass(frozen=True, eq=False)
class Layout:
    """The columns of one kind of table. Headers match whatever their case, spaces and punctuation."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    any_of: tuple[str, ...] = ()  # at least one of these is needed
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)  # other headers for a column

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.required, *self.any_of, *self.optional)

    def positions(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where each column is. Its own name beats an alias."""
        folded = [fold(cell.rpartition("(")[0] or cell) for cell in header]  # "Seats (total)"
        found = {}
        for column in self.columns:
            for name in map(fold, (column, *self.aliases.get(column, ()))):
                if name in folded:
                    found[column] = [at for at, cell in enumerate(folded) if cell == name]
                    break
        return found

    def missing(self, header: Sequence[str]) -> list[str]:
        found = self.positions(header)
        lacking = [column for column in self.required if column not in found]
        if self.any_of and not found.keys() & set(self.any_of):
            lacking.append(" or ".join(self.any_of))
        return lacking
