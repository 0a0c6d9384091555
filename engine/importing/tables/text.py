"""From bytes of delimited text to a grid of trimmed cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import polars as pl

from engine.errors import InputError
from engine.i18n import tr
from engine.importing import limits
from engine.importing.notes import Notes, quoted
from engine.importing.tables import code_pages
from engine.importing.tables.words import Known

SEPARATORS = ",;\t|"
BLANKS = " \t\n\u00a0\u202f\u200b\ufeff\x1a"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_SOUND_LETTER = re.compile("[^\0-\x7f\udc80-\udcff]")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")  # no western European word has four accents in a row
_AS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_SAMPLE = 10**7
_MOST_LINES_IN_A_HEADER = 40


def as_utf8(data: bytes, name: str, notes: Notes, known: Known | None = None) -> bytes:
    """UTF-8 without a byte-order mark, with Unix line ends.

    The code page is looked for only with `known`. The files of a feed refer to each other, so all get the same one.
    """
    start = data[:2000]
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if not encoding and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise _not_text(name) from None
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if b"\0" in (data := data.rstrip(b"\0\x1a")):
        raise _not_text(name)
    if not data.isascii():
        data = _mend(data, name, notes, known)
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _not_text(name: str) -> InputError:
    return InputError(tr("{file} is neither text nor a workbook, or it is damaged. Save it as CSV or xlsx.", file=name))


def _mend(data: bytes, name: str, notes: Notes, known: Known | None) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        first = error.start
    else:
        return data
    text = data.decode(errors="surrogateescape")
    # A UTF-8 file that was added to in an old editor has a few foreign bytes among many sound letters.
    mixed = len(_SOUND_LETTER.findall(text, 0, _SAMPLE)) >= max(len(_NOT_UTF8.findall(text, 0, _SAMPLE)), 1)
    page = code_pages.code_page(data, known) if known and not mixed else code_pages.WESTERN
    foreign = None if mixed or page != code_pages.WESTERN else _OTHER_SCRIPT.search(data)
    first = foreign.start() if foreign else first
    text = text.translate(_AS_1252) if mixed else data.decode(page, "replace")
    row = len(data[: first + 1].splitlines())
    shown = [tr("Row {row} reads {text}.", row=str(row), text=quoted(text.encode().splitlines()[row - 1].decode()))]
    if foreign:
        notes.warn(
            tr("{name} is neither UTF-8 nor Windows-1252, so its names are garbled. Save it as UTF-8.", name=name),
            shown,
        )
    else:
        told = tr(
            "{file} is not UTF-8 and was read as {encoding}. If names look wrong, save it as UTF-8.",
            file=name,
            encoding=code_pages.NAMES[code_pages.WESTERN if mixed else page],
        )
        notes.tell(told, shown)
    return text.encode()


def first_rows(data: bytes, separator: str, count: int) -> list[list[str]]:
    return [[cell.strip(BLANKS) for cell in row] for row, _ in islice(_rows(data, separator), count)]


def _rows(data: bytes, separator: str) -> Iterator[tuple[list[str], int]]:
    """Each row, and where it ends. A quoted cell may hold line breaks, but a stray mark swallows nothing."""
    stream = io.BytesIO(data)
    while (start := stream.tell()) < len(data):
        lines = (line.decode() for line in islice(stream, _MOST_LINES_IN_A_HEADER))
        try:
            row = next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), [])
        except csv.Error:
            stream.seek(start)
            row = _split_line(stream.readline().decode(), separator)
        yield row, stream.tell()


def _split_line(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return line.split(separator)


def split(data: bytes, name: str, separator: str, skip: int, width: int, keep: Sequence[int]) -> pl.DataFrame:
    """The rows after the first `skip`, as `grid` gives them."""
    if data.count(b"\n") > limits.ROWS + skip:
        raise limits.too_large(name, tr("{rows} rows", rows=limits.ROWS))
    body = data[max((end for _, end in islice(_rows(data, separator), skip)), default=0) :]
    cells = _split_fast(body, separator, width, keep)
    if cells is None:
        return grid(_split_patiently(body.decode(), separator), skip, width, keep)
    return _tidy(cells, skip)


def _split_fast(body: bytes, separator: str, width: int, keep: Sequence[int]) -> pl.DataFrame | None:
    """None for the quoting and the ragged rows that polars refuses or would misread."""
    if not body.strip() or f'{separator} "'.encode() in body:
        return None
    schema = {str(column): pl.String for column in range(width + 1)}
    try:
        rows = pl.scan_csv(
            body,
            has_header=False,
            separator=separator,
            schema=schema,
            missing_columns="insert",
            truncate_ragged_lines=False,
        )
        cells = rows.select(*map(str, keep), surplus=pl.col(str(width))).collect()
    except pl.exceptions.PolarsError:
        return None
    return cells if len(cells) == body.count(b"\n") + (not body.endswith(b"\n")) else None


def _split_patiently(text: str, separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # a stray quotation mark must not swallow the rows after it
        return [_split_line(line, separator) for line in text.split("\n")]


def grid(rows: Iterable[Sequence[str]], skip: int, width: int, keep: Sequence[int]) -> pl.DataFrame:
    """A column for each position in `keep`, then `surplus` for a cell beyond the header, and `row`. No empty rows."""
    cells = [
        [*(row[at] if at < len(row) else "" for at in keep), next((cell for cell in row[width:] if cell.strip()), "")]
        for row in rows
    ]
    schema = dict.fromkeys([*map(str, keep), "surplus"], pl.String)
    return _tidy(pl.DataFrame(cells, schema=schema, orient="row"), skip)


def _tidy(cells: pl.DataFrame, skip: int) -> pl.DataFrame:
    cells = cells.select(pl.all().str.strip_chars(BLANKS).replace("", None))
    filled = pl.any_horizontal(pl.exclude("row").is_not_null())
    return cells.with_row_index("row", skip + 1).filter(filled)
