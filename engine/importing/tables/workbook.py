"""The sheets of an xlsx workbook, as rows of text."""

import datetime as dt
import io
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from engine.errors import InputError
from engine.importing import limits

_EXCEL_EPOCH = dt.datetime(1899, 12, 31)
_MOST_CELLS = 30_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, name: str, most_rows: int | None = None) -> dict[str, list[list[str]]]:
    import openpyxl  # slow to import, and most datasets have no workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise limits.too_large(name, f"{limits.size_text(limits.WORKBOOK_BYTES)} for an unpacked workbook")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which don't matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet, name, most_rows) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"{name} is not an xlsx workbook, or it is damaged or has a password. Save it as xlsx or CSV."
        ) from None


def _rows(sheet: Any, name: str, most_rows: int | None) -> list[list[str]]:
    sheet.reset_dimensions()  # some programs state too small a range, which would drop rows
    rows, cells = [], 0
    for row in sheet.iter_rows(max_row=most_rows):
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise limits.too_large(name, f"{_MOST_CELLS:,} cells in a sheet")
        rows.append([_text(cell) for cell in row])
    return rows


def _text(cell: Any) -> str:
    value = cell.value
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
        return f"{value:%H:%M:%S}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if value == int(value):
        padding = cell.number_format or ""
        return str(int(value)).zfill(len(padding) if re.fullmatch("0+", padding) else 0)  # 7 shown as 007
    text = format(Decimal(f"{value:.15g}"), "f")
    return f"{text}0" if re.search(r"\.\d{3}$", text) else text  # so that it cannot be taken for thousands
