"""What did not fit between a count table and the timetable, gathered by kind."""

from dataclasses import dataclass, field

from engine.i18n import tr, trn
from engine.importing.notes import Notes, quoted


@dataclass
class Findings:
    """Each list has a line for each train."""

    file: str
    unmatched: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    misordered: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)
    unbalanced: list[str] = field(default_factory=list)
    renamed: set[tuple[str, str]] = field(default_factory=set)  # a station's name in the file and in the timetable

    def report(self, notes: Notes) -> None:
        file = self.file
        renamed = [
            tr("{name} is read as {station}.", name=quoted(name), station=quoted(station))
            for name, station in sorted(self.renamed)
        ]
        if lines := self.unmatched:
            summary = trn(
                "{file}: {n} counted train matches none of the timetable, and is left out.",
                "{file}: {n} counted trains match none of the timetable, and are left out.",
                len(lines),
                file=file,
            )
            notes.warn(summary, lines)
        if lines := renamed:
            summary = trn(
                "{file}: {n} station has another name in the timetable. Check that it is the right one.",
                "{file}: {n} stations have other names in the timetable. Check that they are the right ones.",
                len(lines),
                file=file,
            )
            notes.warn(summary, lines)
        if lines := self.strays:
            summary = trn(
                "{file}: {n} train is counted at a station where it does not stop. Its other counts are kept.",
                "{file}: {n} trains are counted at stations where they do not stop. Their other counts are kept.",
                len(lines),
                file=file,
            )
            notes.warn(summary, lines)
        if lines := self.repeated:
            summary = trn(
                "{file}: {n} train has several rows for one stop. Their mean is used.",
                "{file}: {n} trains have several rows for one stop. Their mean is used.",
                len(lines),
                file=file,
            )
            notes.warn(summary, lines)
        if lines := self.unbalanced:
            summary = trn(
                "{file}: the counts of {n} train do not add up. A stated load is kept; else they are balanced.",
                "{file}: the counts of {n} trains do not add up. Stated loads are kept; else they are balanced.",
                len(lines),
                file=file,
            )
            notes.warn(summary, lines)
        if lines := self.misordered:
            summary = trn(
                "{file}: {n} train has its stops in another order. The timetable's order is used.",
                "{file}: {n} trains have their stops in another order. The timetable's order is used.",
                len(lines),
                file=file,
            )
            notes.tell(summary, lines)
