"""Tables of seats by class, by date and by time of day."""

import datetime as dt

import pytest

from engine.errors import InputError
from tests.support.feeds import DATE, feed, read, said, seats

TOMORROW = DATE + dt.timedelta(1)


@pytest.mark.parametrize(
    "table",
    [
        "Train,Seats (1st class),Total\nIC 1,20,100",
        "Train,Seats (1st class),Seats (2nd class)\nIC 1,20,80",
        "Train,First class seats,Standard class seats,Total seats\nIC 1,20,75,100",
        "Train,Seats (business),Seats (1st),Seats (2nd)\nIC 1,-,20,80",
        "Train,Seats,Standing,Total\nIC 1,100,50,150",
        "Train,1st class,2nd class,Standing,Total\nIC 1,20,80,50,150",
        "Train,Seats (seated),Seats (standing)\nIC 1,100,50",
        "Zug;Sitzplätze 1. Kl.;Sitzplätze 2. Kl.\nIC 1;;100",
        "Zug;1. Klasse;2. Klasse;Gesamt\nIC 1;20;80;100\nSumme;20;80;100",
        "Train;1re classe;2de classe\nIC 1;20;80",
        "Train,Seats,,\n,1st,2nd,Total\nIC 1,20,80,100",
        "Train,Capacity,Seats (total)\nIC 1,150,100",
        "Train,Capacity,Seats (2026),Premium\nIC 1,150,100,yes",
        "Train,Capacity,Seats (1st)\nIC 1,100,20",
        "Train,Seats\n,[persons]\nIC 1,100",
        "Train,Class,Seats\nIC 1,1,20\nIC 1,2,80",
        "Train,Class,Seats\nIC 1,first,20\nIC 1,total,100",
        "Train,Class,Seats\nIC 1,800,100",
    ],
)
def test_the_capacity_is_that_of_all_classes(tmp_path, table):
    reading = read(tmp_path, capacities=table)
    assert (seats(reading.dataset, "T1"), reading.dataset.warnings) == ([100, 100], ())


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ("Train,Seats (1st class)\nIC 1,20", "one class only"),
        ("Train,Class,Seats\nIC 1,1st,20", "one class only"),
        ("Train,Seats (standing)\nIC 1,20", "lacks the column seats"),
        ("Train,Seats (2025),Seats (2026)\nIC 1,20,30", "2 times"),
        ("Train,Seats (1st),Seats (2nd)\nIC 1,20,many", r'row 2: Seats \(2nd\) "many" is not a number'),
        ("Train,Seats,Valid from,Valid to\nIC 1,20,11.03.2026,10.03.2026", "ends before it begins"),
    ],
)
def test_seats_that_cannot_be_known_are_refused(tmp_path, table, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, capacities=table)


@pytest.mark.parametrize(
    "table",
    [
        "Zuggattung;Zugnummer;Sitzplätze;Datum\nIC;;10;\nIC;2;99;11.03.2026",
        "train,seats,Operating day\nIC 2,10,46091\nIC 2,99,46092",
        "train,seats,valid from,valid until\nIC 2,10,,2026-03-10\nIC 2,99,2026-03-11,",
        "train,seats,date,valid from\nIC 2,10,,2025-12-14\nIC 2,99,2026-03-11,",
        "train,seats,departure\nIC 2,10,\nIC 2,99,11.03.2026 08:30",
    ],
)
def test_a_row_holds_on_its_days_only(tmp_path, table):
    dataset = read(tmp_path, capacities=table).dataset
    assert [seats(dataset, "T2"), seats(dataset, "T2", TOMORROW)] == [[10, 10], [99, 99]]


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("train,seats,Einsatz am\nIC 2,99,11.03.2026", '"Einsatz am" holds dates, but is not read'),
        ("train,seats,Wochentag\nIC 2,99,Sa", "all rows count whatever their day"),
        ("train,seats,date\nIC 2,99,01.01.2026", "No row of capacities.csv is for 2026-03-10"),
        ("train,seats,valid to\nIC 2,99,01.01.2026", "No row of capacities.csv is for 2026-03-10"),
        ("train,Seats (2nd class)\nIC 2,99", "one class only"),
    ],
)
def test_doubts_are_warnings(tmp_path, table, warning):
    assert warning in read(tmp_path, capacities=table).dataset.warnings[0]


def test_a_departure_tells_apart_trains_of_one_name(tmp_path):
    trips = {"T1": "A 08:00, B 09:00", "T2": "A 09:00, B 10:00", "T3": "A 24:10, B 25:00"}
    gtfs = feed(trips, routes="route_id,route_short_name,route_type\nR1,S1,2\nR2,S1,2\nR3,S1,2\n")
    table = "route,departure,seats\nS1,,5\nS1,09.00,20\nS1,00:10,30\nS1,15:00,40\n"
    reading = read(tmp_path, gtfs, capacities=table)
    assert [seats(reading.dataset, trip) for trip in trips] == [[5], [20], [30]]
    assert 'row 5, route "S1": No such train leaves at 15:00' in said(reading)
