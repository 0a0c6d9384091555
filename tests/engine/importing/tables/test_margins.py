"""Sums and footnotes are skipped and named; rows of data never are."""

import pytest

from engine.importing import seat_rows
from engine.importing.files import File
from engine.importing.passengers.layouts import PLAIN
from engine.importing.tables import read_table

SEATS = "train,seats\nIC 1,10\nIC 2,20\n"
LEGS = "group_id,size,trip_id,from_stop,to_stop\na,4,T1,A,C\nb,3,T1,A,B\n"


def read(text):
    known = ["IC 1", "IC 2", "IC 3", "SUM", "T1", "A", "B", "C"]
    return read_table(File.of("t.csv", text.encode()), seat_rows.LAYOUT, PLAIN, known=lambda: known)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{SEATS}{label},31\n" for label in ("Total", "Summe:", "IC gesamt", "Razem", "Итого", "合計")),
        *(f"{LEGS}{row}\n" for row in ("Totaal,7,,,", ",7,,,", "Jumlah,7,,,", ",7,,,Total", "Total,7,2 trains,,")),
        SEATS + "\nSource: fleet plan 2026\n* without the restaurant car\n",
        SEATS + "Source: fleet plan, 2026\n",
        SEATS + "All figures are provisional, and may change, says the depot\n",
        SEATS + ",30\n\nDraft\n",
        LEGS + "Total,7\n\nStand: 10.03.2026,Vertrieb\n",
        LEGS + "\nExported on,10.03.2026\n",
    ],
)
def test_what_stands_below_the_table_is_skipped_and_named(text):
    table = read(text)
    assert (table["row"].to_list(), table.problems) == ([2, 3], ())
    assert "skipped" in table.notes.items[0].summary


def test_subtotals_and_comments_between_the_rows():
    assert read(LEGS + "Zwischensumme,7,,,\n# the evening\nc,1,T1,A,B\n")["group_id"].to_list() == ["a", "b", "c"]


@pytest.mark.parametrize(
    "text",
    [
        SEATS + "SUM,30\n",
        SEATS + "\nIC 3,\n",
        SEATS + "IC 9,30\n",
        SEATS + "IC 9,\n",
        SEATS + ",29\n",
        SEATS + "On Sundays and holidays\nIC 3,5\n",
        LEGS + "Total,7,T1,A,C\n",
        LEGS + "Total,7,1,2,3\n",
        LEGS + "Total Energies,7,T1,A,\n",
        LEGS + "\nthe school choir,8,,,\n",
    ],
)
def test_rows_that_may_be_data_stay(text):
    assert len(read(text)) == len(list(filter(None, text.splitlines()))) - 1
