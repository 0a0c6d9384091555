"""Tables of journey queries."""

import pytest

from engine.errors import InputError
from engine.importing.queries import read_queries
from tests.support.feeds import read


def queries(folder, text):
    timetable = read(folder / "data").dataset.timetable
    (folder / "q.csv").write_text(text, "utf-8")
    return read_queries(folder / "q.csv", timetable)


def test_times_count_from_the_datasets_date(tmp_path):
    rows = "A;B;08.05;\nA;B;11.03.2026 00:10;\nAheim;B;0:20;11.03.2026\n\nStand: März\n"
    assert queries(tmp_path, "Von;Nach;Abfahrt;Datum\n" + rows).at.tolist() == [29100, 87000, 87600]


def test_an_earlier_day_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"row 2.*before 2026-03-10"):
        queries(tmp_path, "from_stop,to_stop,at\nA,B,2026-03-09 08:00\n")
