"""Seats or passengers that a table gives by class of travel."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from engine.errors import InputError
from engine.i18n import listing, tr
from engine.importing.notes import Notes, quoted
from engine.importing.tables.words import is_sum
from engine.network.lookup import fold

_CLASS = "class|classe|clase|klasse|klass|klasa|klasy|kl|cl|trida|класса?|кл|等"
_ORDINAL = "st|nd|rd|e|re|ere|eme|de|nde|a|o|и|го"
_SPELLED = {
    "1": "i|first|erste|premiere|prima|primera|eerste",
    "2": "ii|second|zweite|seconde|seconda|segunda|tweede|standard|std|economy|turista|普通車",
    "3": "iii|third",
}
_OTHER_CLASSES = "business|premium|executive|club|preferente|sleeper|couchette|liegewagen|schlafwagen|クリーン車"
_NO_SEATS = re.compile(
    "standing|steh|debout|inpiedi|depie|staan|stojac|стояч|立席|bike|bicycle|fahrrad|velo|wheelchair"
)
_FILLERS = re.compile(r"\b(in|of|der|en|de|w)\b")


def travel_class(text: str) -> str | None:
    """ "1" for "1st class", "Klasse 1" or "first"; None for what is no class of travel."""
    rest = re.sub(rf"^({_CLASS})(?=[123]|i+$)|({_CLASS})$", "", fold(text))
    for number, words in _SPELLED.items():
        if re.fullmatch(rf"{number}({_ORDINAL})?|{words}", rest):
            return number
    return rest if re.fullmatch(_OTHER_CLASSES, rest) else None


@dataclass(frozen=True)
class Split:
    """The columns that bear on one amount, by their place in the header."""

    total: list[int]
    classes: dict[int, str]
    others: list[int]  # such as "Seats (2026)"

    @property
    def places(self) -> list[int]:
        return self.total or list(self.classes) or self.others

    @property
    def is_summed(self) -> bool:
        return not self.total and len(set(self.classes.values())) == len(self.classes) > 1


def split_of(header: Sequence[str], names: Sequence[str]) -> Split:
    """`names` are the amount's own. A bare "Total" or "1st class" counts only where the other columns explain it."""
    total, bare_total, others, standing = list[int](), list[int](), [], False
    classes: dict[int, str] = {}
    stems = sorted(map(fold, names), key=len, reverse=True)
    for place, cell in enumerate(header):
        whole = fold(_FILLERS.sub("", cell.casefold()))
        stem = next((stem for stem in stems if whole.startswith(stem) or whole.endswith(stem)), "")
        rest = whole.replace(stem, "", 1)
        if _NO_SEATS.search(rest):
            standing = True
        elif is_sum(rest) or is_sum(cell):
            (total if stem else bare_total).append(place)
        elif (found := travel_class(rest)) and (stem or len(rest) > 3 or rest[1:].startswith(("st", "nd", "kl"))):
            classes[place] = found
        elif fold(cell.rpartition("(")[0]) in stems:
            others.append(place)
    if others and len(classes) == 1 and not any(stem in fold(header[min(classes)]) for stem in stems):
        classes = {}  # "Passengers (weekday)", and beside it those of them on "Business"
    includes_standing = standing and (others or "2" in classes.values())
    if not total and (classes or others) and not includes_standing:
        total = bare_total
    return Split(total, classes, others)


def two_row_header(upper: list[str], lower: list[str]) -> list[str] | None:
    """ "Seats" above "1st", "2nd" and "Total" as one row. None if the lower row is anything else."""
    joined, above, named = [], "", 0
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        above = top or above
        if not bottom or bottom == top:
            joined.append(top)
        elif any(map(str.isalpha, bottom)) and (
            travel_class(bottom) or is_sum(bottom) or _NO_SEATS.search(fold(bottom))
        ):
            joined.append(f"{above} ({bottom})")
            named += 1
        else:
            return None
    return joined if named > 1 else None


def explain_split(split: Split, header: Sequence[str], file: str, notes: Notes) -> None:
    """Say which columns count. Raises InputError for a small class that would be taken for the whole train."""
    if not split.classes and not (split.total and split.others):
        return
    columns = listing(quoted(header[place]) for place in split.places)
    if split.total:
        notes.tell(tr("{file}: the column {column} is read as the total of all classes.", file=file, column=columns))
    elif len(split.classes) > 1:
        notes.tell(tr("{file}: the columns {columns} are added up.", file=file, columns=columns))
    else:
        doubt = tr(
            "{file}: the column {column} is for one class only. Add the other classes, or a column with the total.",
            file=file,
            column=columns,
        )
        if "2" not in split.classes.values():
            raise InputError(doubt)
        notes.warn(doubt)
