"""Which code page a table that is not UTF-8 was saved in."""

import re
from itertools import islice

from engine.importing.tables.words import HEADERS, Known
from engine.network.lookup import fold

WESTERN = "cp1252"
NAMES = {
    **{f"cp{page}": f"Windows-{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874)},
    **{"cp932": "Shift JIS", "gb18030": "GB 18030", "cp949": "EUC-KR", "cp950": "Big5"},
}
_GUESSED = tuple(NAMES)
# A few names are too little to tell these from the Windows pages, unless the timetable has them.
NAMES |= {"cp850": "DOS 850", "cp852": "DOS 852", "cp866": "DOS 866", "mac_roman": "Mac Roman", "euc_jp": "EUC-JP"}
NAMES |= {"iso8859_2": "ISO 8859-2", "iso8859_15": "ISO 8859-15", "koi8_r": "KOI8-R"}
_CELL = re.compile(rb'(?:[\x80-\xff]\||[^,;|\t"\r\n])+')  # in Shift JIS, a bar may be half a letter
_MOST_LINES, _MOST_CELLS = 20_000, 500


def code_page(data: bytes, known: Known) -> str:
    """The one in which most cells spell a name of the timetable or a header. Among equals, the likeliest."""
    lines = islice((line for line in data[: 10**7].splitlines() if not line.isascii()), _MOST_LINES)
    cells = dict.fromkeys(cell.strip() for line in lines for cell in _CELL.findall(line) if not cell.isascii())
    sample = b"\n".join(islice(cells, _MOST_CELLS))
    names = {name.casefold() for name in {*known(), *HEADERS} if name}
    loosely = set(map(fold, names))

    def matches(page: str) -> int:
        try:
            texts = sample.decode(page).casefold().split("\n")
        except UnicodeDecodeError:
            return -1
        return sum((text in names) + (_only_accents(text) and fold(text) in loosely) for text in texts)

    scores = {page: matches(page) for page in NAMES}
    best = [page for page, score in scores.items() if score == max(scores.values())]
    if len(best) == 1 or (best[0] == WESTERN and scores[WESTERN] > 0):
        return best[0]
    return _likeliest(sample, [page for page in best if page in _GUESSED]) or best[0]


def _only_accents(text: str) -> bool:
    """Folding drops symbols, and what is left of a garbled name may happen to be another."""
    return all(letter.isascii() or letter.isalpha() for letter in text)


def _likeliest(sample: bytes, pages: list[str]) -> str | None:
    import chardet  # slow to import, and most tables are UTF-8

    if not pages:
        return None
    guess = chardet.detect(sample, include_encodings=pages, no_match_encoding=pages[0], empty_input_encoding=pages[0])
    text = sample.decode(guess["encoding"] or pages[0], "replace")
    return next((page for page in pages if sample.decode(page, "replace") == text), None)
