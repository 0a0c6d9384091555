"""Legs find their trains, by id, by name, or by number and time."""

import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from engine.errors import InputError
from tests.support.feeds import TRIPS, feed, plans, read, said

HEADER = "group_id,size,trip_id,from_stop,to_stop,service_date,departure\n"
CHANGING = "4: T1 A 08:00 B, T3 B 11:00 D"
LOOP = {"L": "A 08:00, B 08:10, A 08:20, C 08:30, A 08:40, C 08:50"}


def booked(folder, *rows, trips=None, **options):
    return read(folder, feed(trips), passengers=HEADER + "\n".join(rows), **options)


def test_ids_and_names_give_the_same_groups(tmp_path):
    reading = booked(
        tmp_path, "007,4,T1,A,B", "NA,4,ic 1,AHEIM,Bestadt", "007,4,T3,B,D", "NA,4,3.0,B,Dueren Hbf,10.03.2026"
    )
    assert plans(reading.dataset) == {"007": CHANGING, "NA": CHANGING}
    assert (reading.dataset.demand, reading.notes) == ("booked", ())


def test_a_stop_called_at_twice_gives_the_first_and_shortest_ride_unless_a_departure_says_otherwise(tmp_path):
    dataset = booked(tmp_path, "a,1,L,A,C", "b,1,L,A,C,,08:00", "c,1,L,A,C,,8:40", "d,1,L,A,A", trips=LOOP).dataset
    assert plans(dataset) == {
        "a": "1: L A 08:20 C",
        "b": "1: L A 08:00 C",
        "c": "1: L A 08:40 C",
        "d": "1: L A 08:00 A",
    }
    assert dataset.passengers.alight.tolist() == [3, 3, 5, 2]


def test_runs_that_passengers_use_are_held_with_a_day_to_spare(tmp_path):
    rows = "g,1,T1,A,B,2026-03-09", "g,1,T3,B,D", "late,1,T3,B,D,2026-03-12", "far,1,T1,A,B,2026-07-01"
    reading = booked(tmp_path, *rows)
    timetable = reading.dataset.timetable
    assert (timetable.trip_id(0), timetable.run_day[:2].tolist()) == ("T1", [-1, 0])
    assert timetable.complete_until == (60 + 24) * 3600
    assert timetable.run_of("T3", dt.date(2026, 3, 13)) is not None
    assert "1 group travels on other days" in said(reading)


def test_legs_without_a_train_are_listed_and_the_rest_loads(tmp_path):
    rows = "a,4,T1,A,B", "a,4,T9,B,D", "b,2,T1,C,A", "c,1,T1,A,Cedrof", "d,1,T1,A,B,,08:05"
    reading = booked(tmp_path, *rows)
    assert plans(reading.dataset) == {"a": "4: T1 A 08:00 B"}
    (note,) = reading.notes
    assert "4 of 5 legs match no train" in note.summary
    assert "4 passengers have none" in note.summary
    assert [line.split(": ")[1].split(".")[0] for line in note.details] == [
        'the train "T9" is not in the timetable',
        'the train "T1" does not run from "C" to "A"',
        'the station "Cedrof" is not in the timetable',
        'the train "T1" does not run from "A" to "B" at 08:05',
    ]


def test_two_trains_of_one_name_need_a_departure(tmp_path):
    trips = "route_id,service_id,trip_id,trip_short_name\nR1,S,T1,1\nR1,S,T2,1\nR1,S,T3,3\n"
    reading = read(tmp_path, feed(trips_txt=trips), passengers=HEADER + "a,1,IC 1,A,B\nb,1,IC 1,A,B,,08:30\n")
    assert plans(reading.dataset) == {"b": "1: T2 A 08:30 B"}
    assert "row 2: several trains called" in said(reading)


@pytest.mark.parametrize(("header", "plan"), [("trip_id", "1: 2 A 08:00 B"), ("Train", "1: 1 A 09:00 B")])
def test_the_header_says_whether_a_number_is_an_id_or_a_train(tmp_path, header, plan):
    gtfs = feed({"2": "A 08:00, B 09:00", "1": "A 09:00, B 10:00"})
    dataset = read(tmp_path, gtfs, passengers=f"group_id,size,{header},from_stop,to_stop\ng,1,2,A,B\n").dataset
    assert plans(dataset) == {"g": plan}


def test_a_train_that_the_feed_cuts_in_pieces_is_ridden_by_its_name(tmp_path):
    pieces = {"p1": "A 08:00, B 09:00", "p2": "B 09:02, C 10:00", "p3": "C 10:02, D 11:00"}
    trips = "route_id,service_id,trip_id,trip_short_name\n" + "".join(f"R1,S,{piece},106\n" for piece in pieces)
    dataset = read(tmp_path, feed(pieces, trips_txt=trips), passengers=HEADER + "a,2,IC 106,A,D\n").dataset
    assert plans(dataset) == {"a": "2: p1 A 08:00 B, p2 B 09:02 C, p3 C 10:02 D"}


def test_sorted_rows_are_put_right_but_nobody_is_in_two_places(tmp_path):
    trips = TRIPS | {"early": "B 06:00, D 07:00"}
    rows = "a,4,T3,B,D", "a,4,T1,A,B", "twice,1,T1,A,B", "twice,1,T1,A,B", "night,1,T1,A,B", "night,1,early,B,D"
    reading = booked(tmp_path, *rows, trips=trips)
    assert plans(reading.dataset) == {"a": CHANGING}
    assert 'row 5: group "twice"' in said(reading)
    assert 'row 7: group "night"' in said(reading)


def test_faulty_values_are_refused_together(tmp_path):
    with pytest.raises(InputError) as refusal:
        booked(tmp_path, "a,4,T1,A,B", "a,5,T3,B,D", "b,two,T1,A,B", "c,1,,A,B", "d,1,T1,A,B,soon,8 o'clock")
    assert [problem.split()[2:4] for problem in refusal.value.problems] == [
        *(["3:", "size"], ["4:", "size"], ["5:", "trip_id"], ["6:", "service_date"], ["6:", "departure"])
    ]


def test_bookings_for_another_date_or_another_timetable_are_refused(tmp_path):
    with pytest.raises(InputError, match="most of its legs are on 2026-05-01"):
        booked(tmp_path, "a,1,T1,A,B,2026-05-01")
    with pytest.raises(InputError, match=r"(?s)No journey .* fits.*row 2: the train \"X\""):
        booked(tmp_path, "a,1,X,A,B")


def test_a_table_without_rows_leaves_the_trains_empty(tmp_path):
    dataset = booked(tmp_path).dataset
    assert (dataset.passengers.total, dataset.load.sum()) == (0, 0)
    assert "has no passengers" in dataset.warnings[0]


def export(layout, legs, day="2026-03-10"):
    """Legs are group, position, number (None for a walk), from, departure, to, arrival."""
    header, form = {
        "unix": ("id,secondary_id,leg_idx,leg_type,from,to,enter,exit,category,train_nr,passengers", None),
        "hafas": (
            "Id;ReiseTyp;AnzP;AnzTeilwege;Position;Zuggattung;ZugNr;"
            "EinZeitpunkt;EinHafasBhfNr;AusZeitpunkt;AusHafasBhfNr",
            "%d.%m.%Y %H:%M:%S",
        ),
        "eva": (
            "REISEKETTE_ID;REISE_TYP;ANZAHL_PERSONEN;ANZAHL_TEILWEGE;POSITION;ZUGGATTUNG;ZUGNUMMER;"
            "EINSTIEG_SOLL_ZEIT;EINSTIEG_BHF_EVA_NUMMER;AUSSTIEG_SOLL_ZEIT;AUSSTIEG_BHF_EVA_NUMMER",
            "%Y-%m-%d %H:%M:%S",
        ),
    }[layout]
    lines = [header]
    for group, position, number, origin, leaves, goal, arrives in legs:
        moments = [
            dt.datetime.fromisoformat(f"{day} {at}").replace(tzinfo=ZoneInfo("Europe/Berlin"))
            for at in (leaves, arrives)
        ]
        enter, leave = (moment.strftime(form) if form else int(moment.timestamp()) for moment in moments)
        if form:
            train = f"IC;{number}" if number else "Fussweg;0"
            lines.append(f"{group};1;4;2;{position};{train};{enter};{origin};{leave};{goal}")
        else:
            kind = (
                f"TRIP,{origin},{goal},{enter},{leave},IC,{number}"
                if number
                else f"FOOT,{origin},{goal},{enter},{leave},,"
            )
            lines.append(f"{group},0,{position},{kind},4")
    return "\n".join(lines)


@pytest.mark.parametrize("layout", ["unix", "hafas", "eva"])
def test_booking_exports_name_trains_by_number_and_time(tmp_path, layout):
    legs = [
        (7, 3, 3, "B", "11:00", "D", "12:00"),
        (7, 1, 1, "A", "08:00", "B", "09:00"),
        (7, 2, None, "B", "09:00", "B", "09:05"),
        (8, 1, 4, "B", "00:30", "C", "01:00"),  # yesterday's run
        (9, 1, 2, "A", "08:27", "C", "10:30"),  # three minutes off
        (10, 1, 99, "A", "14:00", "C", "15:00"),
    ]
    reading = read(tmp_path, feed(TRIPS | {"N": "A 23:00, B 24:30, C 25:00"}), passengers=export(layout, legs))
    assert list(plans(reading.dataset).values()) == [CHANGING, "4: N B 00:30 C", "4: T2 A 08:30 C"]
    differing, lost = reading.dataset.warnings
    assert 'row 6: "IC 2"' in differing
    assert 'row 7: no train "IC 99" runs from "A" to "C" at 2026-03-10 14:00' in lost


def test_exports_fit_a_feed_without_numbers_and_tell_coupled_trains_apart(tmp_path):
    rows = export("eva", [(1, 1, 2, "A", "08:00", "B", "09:00")])
    unnumbered = feed(trips_txt="route_id,service_id,trip_id\nR1,S,T1\nR1,S,T2\nR1,S,T3\n")
    assert plans(read(tmp_path, unnumbered, passengers=rows).dataset) == {"1": "4: T1 A 08:00 B"}
    coupled = feed({"T1": TRIPS["T1"], "T2": TRIPS["T1"]})
    assert plans(read(tmp_path, coupled, passengers=rows).dataset) == {"1": "4: T2 A 08:00 B"}


def test_a_wall_clock_time_in_the_hour_that_comes_twice(tmp_path):
    rows = export("eva", [(1, 1, 1, "A", "02:30", "B", "04:00")], "2026-10-25")
    dataset = read(tmp_path, feed({"T": "A 02:30, B 04:00"}), dt.date(2026, 10, 25), passengers=rows).dataset
    assert plans(dataset) == {"1": "4: T A 02:30 B"}


@pytest.mark.parametrize("service_date", ["", "10.03.2026", "46092"])
def test_a_departure_with_its_date_finds_the_train_of_the_evening_before(tmp_path, service_date):
    gtfs = feed({"N": "A 23:00, B 24:10, C 25:00"})
    table = f"Gruppe;Personen;Zug;von;nach;Datum;Abfahrt\nowls;2;IC 1;B;C;{service_date};11.03.2026 00:10\n"
    assert plans(read(tmp_path, gtfs, passengers=table).dataset) == {"owls": "2: N B 24:10 C"}


def test_names_in_the_local_code_page_and_a_sum_below(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Plzeň,50,9\nB,Děčín,51,9\n"
    table = "group;size;train;from;to\nx;2;IC 1;Plzeň;Děčín\nCelkem;2;;;\n".encode("cp1250")
    dataset = read(tmp_path, feed({"T1": "A 08:00, B 09:00"}, stops=stops), passengers=table).dataset
    assert (plans(dataset), dataset.warnings) == ({"x": "2: T1 A 08:00 B"}, ())
