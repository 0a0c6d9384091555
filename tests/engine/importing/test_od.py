"""Origin-destination tables."""

import datetime as dt

import pytest

from engine.errors import InputError
from engine.importing.files import File
from engine.importing.od import read_od
from engine.network.example import worked_example

STATIONS = worked_example().timetable.stations
COUNTS = [(0, 1, 1234), (0, 2, 5), (1, 0, 7)]


def od(text):
    return read_od(File.of("od.csv", text.encode()), STATIONS)


def counts(table):
    return list(zip(table.origin.tolist(), table.destination.tolist(), table.passengers.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "origin,destination,passengers\nA,B,1234\nA,C,5\nB,A,7\nB,C,0\n",
        "origin_stop_id;destination_stop_id;Passengers\nAheim;Bestadt;1.234\nA;C;5\nB;A;7\nTotal;;1.246\n",
        ",A,B,C\nA,,1234,5\nB,7,0,\n",
        "no,from,A,B,C,remark\n1,A,,1234,5,busy\n2,B,7,0,,\n",
        "Weekday\n\nfrom \\ to;Aheim;Bestadt;Cedorf;Total\nAheim;-;1234;5;1239\nBestadt;7;-;0;7\nTotal;7;1234;5;1246\n",
    ],
)
def test_lists_and_matrices_give_the_same_counts(text):
    table = od(text)
    assert counts(table) == COUNTS
    assert (table.departure.tolist(), table.unmatched) == ([-1] * 3, ())


def test_a_departure_is_a_moment_and_an_hour_a_span():
    table = od("origin,destination,passengers,departure,hour\nA,B,1,08:15,\nA,B,1,,9\nA,B,1,,23-24\nA,B,1,,\n")
    assert table.departure.tolist() == [29700, 32400, 82800, -1]
    assert table.latest.tolist() == [29700, 35999, 86399, -1]


def test_unknown_stations_are_reported_with_their_passengers():
    table = od("origin,destination,passengers\nA,B,3\nA,Bestat,40\n")
    assert (counts(table), table.unmatched_passengers) == ([(0, 1, 3)], 40)
    assert table.unmatched == (
        'od.csv row 3 (40 passengers): "Bestat" is not in the timetable. Did you mean "Bestadt"?',
    )


def test_rounding_keeps_the_total():
    assert od("origin,destination,passengers\n" + "A,B,0.4\n" * 10).passengers.sum() == 4


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("origin,destination,passengers,hour\nA,B,-1,\nA,B,1,7-9\n", r"(?s)row 2.*out of range.*row 3.*one whole hour"),
        (",A,B\nA,0,lots\nB,1,0\n", 'row 2: the count "lots" is not a number'),
        ("A,B,3\nB,A,4\n", "no header row"),
        ("origin,destination,passengers\nX,Y,3\n", "names two stations"),
        ("origin,destination,passengers\n", "has no passengers"),
    ],
)
def test_unusable_tables_are_refused(text, fault):
    with pytest.raises(InputError, match=fault):
        od(text)


def test_averages_are_not_thousands():
    assert od("origin,destination,passengers\nA,C,2.125\nA,B,3\nB,C,1.875\n").passengers.sum() == 7


@pytest.mark.parametrize(
    "text",
    [
        "von;nach;1. Klasse;2. Klasse\nA;B;34;1200\nA;C;;5\nB;A;7;0\nSumme;;41;1205\n\nQuelle: Zählung\n",
        ",A,B,C,Razem\nA,,1234,5,1239\nB,7,0,,7\nИтого,7,1234,5,1246\nCounted in March, on weekdays\n",
    ],
)
def test_classes_sums_and_footnotes(text):
    table = od(text)
    assert (counts(table), table.unmatched) == (COUNTS, ())


def test_counts_for_several_days_do_not_add_up():
    file = File.of("od.csv", b"origin,destination,passengers,date\nA,B,5,09.03.2026\nA,B,7,10.03.2026\n")
    assert counts(read_od(file, STATIONS, dt.date(2026, 3, 10))) == [(0, 1, 7)]
    with pytest.raises(InputError, match="several days, but none for 2026-03-11"):
        read_od(file, STATIONS, dt.date(2026, 3, 11))


def test_departures_with_a_date_run_on_past_midnight():
    table = od("origin,destination,passengers,departure\nA,B,1,10.03.2026 08:15\nA,B,1,11.03.2026 00:30\n")
    assert table.departure.tolist() == [29700, 88200]
