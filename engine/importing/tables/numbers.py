"""Numbers as spreadsheets write them. Only the column can tell whether 1.234 has a decimal point."""

import math
import re
from collections.abc import Callable, Collection

from engine.i18n import tr
from engine.importing.tables.spelling import Sentence, plain

GROUPING = re.compile(r"(?<=\d)[ '’_](?=\d{3}(?!\d))")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    ".": re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(,\d{2,3})*,\d{3}|(?=\.\d))(\.\d*)?([eE][+-]?\d{1,2})?", re.ASCII),
    ",": re.compile(r"[+-]?(\d+|[1-9]\d{0,2}(\.\d{3})+|(?=,\d))(,\d*)?([eE][+-]?\d{1,2})?", re.ASCII),
}
_USUAL_MARK = {",": ".", ";": ","}  # spreadsheets separate with semicolons where the comma is the decimal mark


def read_whole(text: str | None) -> int:
    """One whole number, where there is no column to compare it with. Raises ValueError."""
    return int(number_reader([text or ""], whole=True)(text or ""))


def may_be_thousands(text: str) -> bool:
    return bool(_EITHER.fullmatch(plain(text)))


def is_number(text: str) -> bool:
    return any(form.fullmatch(GROUPING.sub("", plain(text))) for form in _NUMBER.values())


def number_reader(column: Collection[str], whole: bool, separator: str = "") -> Callable[[str], float]:
    """`separator` is that of the file's cells, if it has one."""
    texts = [GROUPING.sub("", plain(text)) for text in column]
    is_decimal = {mark: _is_decimal(mark, texts, whole, _USUAL_MARK.get(separator)) for mark in _NUMBER}

    def read(text: str) -> float:
        text = GROUPING.sub("", plain(text))
        fit = [mark for mark, form in _NUMBER.items() if form.fullmatch(text)]
        if not fit:
            raise ValueError(tr("is not a number. Write it in digits, such as 120."))
        if _EITHER.fullmatch(text):
            if is_decimal[text[-4]] is None:
                raise ValueError(
                    tr(
                        "may mean {large} or about {small}. Write it without a thousands separator, "
                        "or with fewer than three decimals.",
                        large=text[:-4] + text[-3:],
                        small=text[:-4],
                    )
                )
            fit = [mark for mark in _NUMBER if (mark in text) == is_decimal[text[-4]]]
        value = float(text.replace("," if fit[0] == "." else ".", "").replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(Sentence(tr("This number is far too large. Correct it.")))
        if whole and value != int(value):
            raise ValueError(tr("is not a whole number. Round it."))
        return value

    return read


def _is_decimal(mark: str, texts: list[str], whole: bool, usual: str | None) -> bool | None:
    """Whether this mark before three digits begins decimals or groups thousands. None if nothing tells."""
    unclear = [text for text in texts if _EITHER.fullmatch(text) and mark in text]
    if not unclear:
        return None
    fitting = {text: [mark for mark, form in _NUMBER.items() if form.fullmatch(text)] for text in texts}
    telling = {text: fit[0] for text, fit in fitting.items() if len(fit) == 1}
    all_round = all(text.endswith("000") for text in unclear)
    if marks := set(telling.values()):
        if marks == {mark} and all_round:  # beside 12.5, a spreadsheet would not write 1 as 1.000
            return any(text[-4:-3] == mark for text in telling) or None
        return mark in marks if len(marks) == 1 else None

    bare = [int(text) for text in texts if text.isdecimal() and len(text) < 20]
    # Spreadsheets give all cells three decimals, or drop the zeros at the end. So 1.200 beside 450 is no fraction.
    padded = any(text.endswith("0") for text in unclear)
    hundreds, ungrouped = any(100 <= n < 1000 for n in bare), any(n >= 1000 for n in bare)
    if whole:
        if all_round:
            return False if any(n < 1000 for n in bare) else None
        return None if mark == usual and bare and not (padded or hundreds or ungrouped) else False
    if padded and bare:
        return False if hundreds and not ungrouped and mark != usual else None
    if mark == usual:
        far_below = bare and 20 * max(int(text[:-4]) for text in unclear) < sorted(bare)[len(bare) // 2]
        return None if all_round or (far_below and not ungrouped) else True
    if ungrouped or not bare:
        return None
    return False if hundreds or (usual and len(unclear) <= len(bare)) else None
