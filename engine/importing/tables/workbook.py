"""The sheets of a workbook (xlsx, xls or ods), as rows of text."""

import datetime as dt
import io
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from engine.errors import InputError
from engine.i18n import tr
from engine.importing import limits
from engine.importing.tables.merges import Merge, fill_down, ods_merges, xlsx_merges

_EXCEL_EPOCH = dt.datetime(1899, 12, 31)
_MOST_CELLS = 30_000_000
_ODS_CONTENT = "content.xml"

Rows = list[list[str]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, name: str, most_rows: int | None = None) -> dict[str, Rows]:
    try:
        if not data.startswith(b"PK"):
            return _by_calamine(data, most_rows, {})
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise limits.too_large(
                    name, tr("{size} for an unpacked workbook", size=limits.size_text(limits.WORKBOOK_BYTES))
                )
            if _ODS_CONTENT not in archive.namelist():
                return _xlsx(data, archive, name, most_rows)
            with archive.open(_ODS_CONTENT) as content:
                merges, cells = ods_merges(content)
        if cells > _MOST_CELLS:
            raise _too_many_cells(name)
        return _by_calamine(data, most_rows, merges)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the libraries pass on whatever their parsers raise, and a panic in Rust is no Exception
        raise InputError(
            tr("{file} is not a workbook, or it is damaged or has a password. Save it as xlsx or CSV.", file=name)
        ) from None


def _too_many_cells(name: str) -> InputError:
    return limits.too_large(name, tr("{most} cells in a sheet", most=_MOST_CELLS))


def _by_calamine(data: bytes, most_rows: int | None, merges: dict[str, list[Merge]]) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook

    book, found = CalamineWorkbook.from_filelike(io.BytesIO(data)), {}
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        cells = sheet.to_python(skip_empty_area=False, nrows=most_rows)
        found[title] = [[_text(value) for value in row] for row in cells]
        own = [Merge(column, top, bottom) for (top, column), (bottom, _) in sheet.merged_cell_ranges or ()]
        fill_down(found[title], merges.get(title, own))
    return found


def _xlsx(data: bytes, archive: zipfile.ZipFile, name: str, most_rows: int | None) -> dict[str, Rows]:
    """Not by calamine, which drops the formats that show 7 as 007, and fills memory up to the farthest cell."""
    import openpyxl  # slow to import, and most datasets have no workbook

    found = {}
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which don't matter here
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            found[sheet.title] = _rows(sheet, name, most_rows)
            fill_down(found[sheet.title], xlsx_merges(archive.read(sheet._worksheet_path)))
    return found


def _rows(sheet: Any, name: str, most_rows: int | None) -> Rows:
    sheet.reset_dimensions()  # some programs state too small a range, which would drop rows
    rows, cells = [], 0
    for row in sheet.iter_rows(max_row=most_rows):
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise _too_many_cells(name)
        rows.append([_text(cell.value, cell.number_format or "") for cell in row])
    return rows


def _text(value: Any, shown_as: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, dt.datetime) and value.year == 1900:  # a time past 24:00
        value -= _EXCEL_EPOCH
    if isinstance(value, dt.timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, dt.datetime):
        return f"{value + dt.timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, dt.time):
        return _text(dt.datetime.combine(_EXCEL_EPOCH, value) - _EXCEL_EPOCH)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if value == int(value) and not re.fullmatch(r"00\.00", shown_as):
        return str(int(value)).zfill(len(shown_as) if re.fullmatch("0+", shown_as) else 0)  # 7 shown as 007
    if re.fullmatch(r"0?0\.00", shown_as) and value == round(value, 2):
        return f"{value:0{len(shown_as)}.2f}"  # 8.3 shown as the time 08.30
    text = format(Decimal(f"{value:.15g}"), "f")
    return f"{text}0" if re.search(r"\.\d{3}$", text) else text  # so that it cannot be taken for thousands
