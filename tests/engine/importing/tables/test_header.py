"""A table gives the same values however it was saved, and what cannot be known is refused."""

import datetime as dt
import gzip
import io

import openpyxl
import pytest

from engine.errors import InputError
from engine.importing import limits
from engine.importing.files import File
from engine.importing.tables import Layout, read_table

LAYOUT = Layout(("stop_id", "seats"), ("day",))
CLEAN = "stop_id,seats,day\n007,1234,2019-04-26\nKöln,12,2019-04-27\nNA,5,\n1e5,6,\n"
VALUES = [("007", 1234, dt.date(2019, 4, 26)), ("Köln", 12, dt.date(2019, 4, 27)), ("NA", 5, None), ("1e5", 6, None)]


def table_of(content, layout=LAYOUT):
    return read_table(File.of("t.csv", content if isinstance(content, bytes) else content.encode()), layout)


def values(content):
    table = table_of(content)
    found = list(zip(table["stop_id"], table.numbers("seats", 0, 10**6), table.dates("day"), strict=True))
    table.check()
    return found


def column(cells, read):
    table = table_of("stop_id;seats\n" + "".join(f"x;{cell}\n" for cell in cells))
    found = read(table).to_list()
    table.check()
    return found


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


SAVED = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "utf-8 with a stray byte": "Zürich ".encode() + b"\x96\n" + CLEAN.encode(),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "spelt headers": CLEAN.replace("stop_id,seats,day", " Stop ID , SEATS (total),Day"),
    "wrapped header": CLEAN.replace("stop_id,seats", '"Stop\nID","Seats\n(total)"'),
    "wrapped title": '"Seats,\nsummer 2019"\n' + CLEAN,
    "title with a stray quotation mark": '"Seats\n' + CLEAN.replace("NA", '"NA"'),
    "title": "Seats, summer 2019\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "empty columns": "".join(f",{line},,,\n" for line in CLEAN.splitlines()),
    "short rows": CLEAN.replace(",\n", "\n"),
    "quoted, with spaces": "".join('"' + '", "'.join(line.split(",")) + '"\n' for line in CLEAN.splitlines()),
    "german": CLEAN.replace(",", ";")
    .replace("1234", "1.234")
    .replace("12;", "12,0;")
    .replace("2019-04-26", "26.04.2019"),
    "joined files": CLEAN.replace("NA,", "stop_id,seats,day\nNA,"),
    "gzip": gzip.compress(CLEAN.encode()),
    "xlsx": workbook(Notes=[["Read me"]], Seats=[["Title"], [], ["Stop ID", "Seats", "Day"], *VALUES]),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_values_of_the_clean_file(form):
    assert values(SAVED[form]) == VALUES


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1.234"], [1234]),
        (["1,234", "12.0"], [1234, 12]),
        (["1.000", "450"], [1000, 450]),
        (["12.000", "1234.000"], [12, 1234]),
        (["1 234", "1'234", "1.234,00", "1,234.0", "1e3"], [1234, 1234, 1234, 1234, 1000]),
    ],
)
def test_the_column_tells_what_a_point_means(cells, numbers):
    assert column(cells, lambda table: table.numbers("seats", 0, 10**6)) == numbers


@pytest.mark.parametrize(
    ("cells", "whole", "fault"),
    [
        (["12.000"], True, "may mean 12000 or about 12"),
        (["1.234"], False, "may mean 1234 or about 1"),
        (["12,5"], True, "not a whole number"),
        (["-3"], True, "out of range"),
        (["nan"], False, "not a number"),
        (["1.2.3"], True, "not a number"),
    ],
)
def test_unclear_numbers_are_refused(cells, whole, fault):
    with pytest.raises(InputError, match=fault):
        column(cells, lambda table: table.numbers("seats", 0, 10**6, whole=whole))


def test_a_fraction_in_a_workbook_is_not_taken_for_thousands():
    table = table_of(workbook(Seats=[["stop_id", "seats"], ["a", 1.234], ["b", 5]]))
    assert table.numbers("seats", 0, 10**6, whole=False).to_list() == [1.234, 5]


def test_slashed_dates_are_read_only_where_their_order_is_certain():
    assert column(["04/26/2019", "05/01/2019"], lambda table: table.dates("seats"))[1] == dt.date(2019, 5, 1)
    assert column(["01/02/2024"], lambda table: table.dates("seats", dt.date(2024, 2, 1))) == [dt.date(2024, 2, 1)]
    with pytest.raises(InputError, match="may mean 2024-01-02 or 2024-02-01"):
        column(["01/02/2024"], lambda table: table.dates("seats"))


def test_times_may_pass_midnight_or_have_twelve_hours():
    cells = ["8:05", "25:10:30", "12:30 AM", "8:05 pm"]
    assert column(cells, lambda table: table.times("seats")) == [29100, 90630, 1800, 72300]
    rows = [["stop_id", "seats"], ["a", dt.time(8, 5)], ["b", dt.timedelta(hours=25, minutes=10)]]
    assert table_of(workbook(Times=rows)).times("seats").to_list() == [29100, 90600]


def test_all_problems_come_at_once_with_the_rows_that_a_spreadsheet_shows():
    with pytest.raises(InputError) as refusal:
        values('Title\nstop_id,seats,day\n"two\nlines",many,\n\nb,1,31.02.2019\nc,12,,0\n')
    assert refusal.value.problems == (
        't.csv row 3: seats "many" is not a number. Write it in digits, such as 120.',
        't.csv row 5: day "31.02.2019" is not a date. Write it as YYYY-MM-DD or DD.MM.YYYY.',
        "t.csv row 6: \"0\" stands beyond the last column. Put a value that contains ',' in quotation marks.",
    )


def test_a_stray_quotation_mark_swallows_no_rows():
    assert [row[1] for row in values('stop_id,seats\n5" gauge,1\nb,2\n7" gauge,3\n')] == [1, 2, 3]
    assert table_of('seats,stop_id\n1,"open\n2,b\n3,c\n')["seats"].to_list() == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("", "is empty"),
        ("a,1\nb,2\n", "no header row"),
        ("stop_id,places\na,1\n", "row 1 lacks the column seats"),
        ("stop_id,seats,Seats\na,1,2\n", "the column seats 2 times"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text nor"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "Save it as xlsx or CSV"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged"),
        (workbook(Mon=[["stop_id", "seats"]], Tue=[["stop_id", "seats"]]), "sheet Mon and .* sheet Tue"),
    ],
    ids=range(8),
)
def test_what_is_no_table_is_refused_with_the_cause(content, fault):
    with pytest.raises(InputError, match=fault):
        table_of(content)


def test_limits_on_rows_and_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    with pytest.raises(InputError, match="over the limit of 3 rows"):
        table_of(CLEAN)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit of 1 kB unpacked"):
        table_of(gzip.compress(b"0" * 100_000))
