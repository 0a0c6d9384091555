"""The three kinds of workbook give the same table, merged cells included."""

import datetime as dt
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from engine.errors import InputError
from engine.importing.files import File
from engine.importing.loose_files import gather
from engine.importing.seat_rows import LAYOUT
from engine.importing.tables import read_table
from tests.support.feeds import DATE, feed, read, seats, under, write

XLS = (Path(__file__).parent / "seats.xls").read_bytes()  # the same cells as the others, in Excel 97's format


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def xlsx():
    book = openpyxl.Workbook()
    for row in (["Fleet plan"], [], ["train", "seats", "date", "departure"], ["Łódź 1", 1234, DATE, dt.time(8, 5)]):
        book.active.append([None, *row])
    book.active.append([None, 7, None, DATE, 23.59])
    book.active.merge_cells("B1:E1")
    book.active.merge_cells("C4:C5")
    return saved(book)


def ods(*rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = "".join(
        row if row.startswith("<table:table-row") else f"<table:table-row>{row}</table:table-row>" for row in rows
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Seats">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def cell(value, kind="string", more=""):
    attribute = {"string": "string-value", "float": "value"}.get(kind, f"{kind}-value")
    return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}" {more}/>'


def empty_rows(count):
    return f'<table:table-row table:number-rows-repeated="{count}"><table:table-cell/></table:table-row>'


ODS = ods(
    empty_rows(2),
    "".join(map(cell, ["train", "seats", "date", "departure"])),
    cell("Łódź 1")
    + cell(1234, "float", 'table:number-rows-spanned="2"')
    + cell(DATE, "date")
    + cell("PT08H05M00S", "time"),
    cell(7, "float") + "<table:covered-table-cell/>" + cell(DATE, "date") + cell("PT23H59M00S", "time"),
    empty_rows(1_000_000),
)


@pytest.mark.parametrize("content", [xlsx(), XLS, ODS], ids=["xlsx", "xls", "ods"])
def test_values_rows_and_merged_cells(content):
    table = read_table(File.of("seats", content), LAYOUT)
    columns = table["row"], table["train"], table.numbers("seats", 0, 9999), table.dates("service_date")
    found = list(zip(*columns, table.times("departure"), strict=True))
    assert found == [(4, "Łódź 1", 1234, DATE, 29100), (5, "7", 1234, DATE, 86340)]


def test_a_time_with_a_point_keeps_the_zeros_that_the_cell_shows():
    book = openpyxl.Workbook()
    book.active.append(["train", "seats", "departure"])
    for row, (value, shown_as) in enumerate([(8.3, "0.00"), (9, "0.00"), (7, "00.00")], 2):
        book.active.append([1, 1, value])
        book.active.cell(row, 3).number_format = shown_as
    assert read_table(File.of("t.xlsx", saved(book)), LAYOUT).times("departure").to_list() == [30600, 32400, 25200]


def test_in_a_dataset_and_in_an_upload(tmp_path):
    table = ods(cell("trip_id") + cell("seats"), cell("T1") + cell(33, "float"))
    assert seats(read(write(tmp_path, {"capacities.ods": table})).dataset, "T1") == [33, 33]
    timetable = [File.of(name, text.encode()) for name, text in under("gtfs", feed()).items()]
    for file in File.of("Flotte.xls", XLS), File.of("Flotte.ods", ODS):
        assert gather([*timetable, file]).contents.capacities is file


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (XLS[:1500], "damaged"),
        (ODS[:-30], "damaged"),
        (ods(empty_rows(1_000_000), cell("x", more='table:number-columns-repeated="1000"')), "over the limit"),
    ],
    ids=range(3),
)
def test_damaged_and_huge_workbooks_are_refused(content, fault):
    with pytest.raises(InputError, match=fault):
        read_table(File.of("seats", content), LAYOUT)
