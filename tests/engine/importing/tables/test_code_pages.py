"""Tables that were not saved as UTF-8."""

import pytest

from engine.importing.files import File
from engine.importing.notes import Notes
from engine.importing.tables import Layout, read_table
from engine.importing.tables.text import as_utf8


def read(names, page, known):
    content = "stop;n\n" + "".join(f"{name};1\n" for name in names)
    return read_table(File.of("t.csv", content.encode(page)), Layout(("stop", "n")), known=lambda: known)


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Nîmes"),
        ("cp1250", "Plzeň"),
        ("cp1250", "Győr"),
        ("iso8859_2", "Świnoujście"),
        ("cp1251", "Уфа"),
        ("koi8_r", "Тверь"),
        ("cp1254", "Eskişehir"),
        ("cp1257", "Šiauliai–Klaipėda"),
        ("cp850", "Köln"),
        ("mac_roman", "Zürich"),
        ("cp932", "ポートタウン"),
        ("euc_jp", "東京"),
        ("cp949", "서울"),
        ("gb18030", "郑州"),
    ],
)
def test_one_name_of_the_timetable_tells_the_code_page(page, name):
    table = read([name], page, [name, "Aheim"])
    assert table["stop"].to_list() == [name]
    assert "is not UTF-8 and was read as" in table.notes.items[0].summary


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "Besançon Orléans København"),
        ("cp1250", "Łódź Świnoujście Poznań"),
        ("cp1251", "Москва Тверь"),
        ("cp932", "東京 新大阪 名古屋"),
    ],
)
def test_without_such_a_name_the_letters_tell_it(page, names):
    assert read(names.split(), page, [])["stop"].to_list() == names.split()


def test_a_feed_in_another_code_page_is_not_misread_in_silence():
    as_utf8("stop_id,stop_name\n1,Москва\n".encode("cp1251"), "stops.txt", notes := Notes())
    assert "names are garbled. Save it as UTF-8. Row 2" in notes.warnings[0]
