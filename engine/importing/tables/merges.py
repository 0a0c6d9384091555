"""Cells that are merged down a column. A workbook keeps their value in the top one only."""

import re
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple
from xml.etree.ElementTree import iterparse

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_XLSX_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")


class Merge(NamedTuple):
    column: int
    top: int
    bottom: int


def fill_down(rows: list[list[str]], merges: Iterable[Merge]) -> None:
    """Not across: what spans columns is a title, a remark or a sum, and holds for none of them alone."""
    for column, top, bottom in merges:
        if top < len(rows) and column < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if any(row):
                    row.extend([""] * (column + 1 - len(row)))
                    row[column] = rows[top][column]


def xlsx_merges(sheet: bytes) -> Iterator[Merge]:
    """openpyxl tells them only if it keeps every cell of the workbook as an object."""
    from openpyxl.utils import column_index_from_string

    for letters, top, bottom in _XLSX_MERGE.findall(sheet):
        yield Merge(column_index_from_string(letters.decode()) - 1, int(top) - 1, int(bottom) - 1)


def ods_merges(content: IO[bytes]) -> tuple[dict[str, list[Merge]], int]:
    """By sheet, as calamine does not tell them; and the most cells that the filled part of a sheet spans."""
    found: dict[str, list[Merge]] = {}
    merges: list[Merge] = []
    row = width = most = 0
    for _, element in iterparse(content):
        if element.tag == f"{_TABLE}table":
            found[element.get(f"{_TABLE}name", "")], merges, row, width = merges, [], 0, 0
        elif element.tag == f"{_TABLE}table-row":
            column, end = 0, row + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            for cell in element:
                if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    merges.append(Merge(column, row, row + span - 1))
                column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if len(cell) or any(name.endswith("}value-type") for name in cell.attrib):
                    width = max(width, column)
                    most = max(most, width * end)
            row = end
            element.clear()
    return found, most
