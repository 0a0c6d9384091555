"""Train numbers wherever feeds put them, what follows from them, and the seats that suit a train."""

import pytest

from engine.network.lookup import find_run
from tests.support.feeds import feed, named_feed, read, said, seats

RIDE = {"t": "A 08:00, B 09:00"}


def one_trip(folder, route="IC,,2", own="", headsign="", **tables):
    routes = f"route_id,route_short_name,route_long_name,route_type\nR,{route}\n"
    trips = f"route_id,service_id,trip_id,trip_short_name,trip_headsign\nR,S,t,{own},{headsign}\n"
    return read(folder, feed(RIDE, routes=routes, trips_txt=trips), **tables).dataset


@pytest.mark.parametrize(
    ("own", "headsign", "label", "typed"),
    [
        ("EC 142 Odra", "", "EC 142", ["EC 142", "142", "ec142", "EC 142 Odra"]),
        ("5310/1 Kossak", "", "IC 5310", ["5310"]),
        ("Frecciarossa 9512", "", "IC 9512", ["9512"]),
        ("", "6611", "IC 6611", ["6611", "06611"]),
        ("", "TGV 6611", "TGV 6611", ["6611"]),
        ("", "Terminal 12", "IC 08:00 Aheim → Bestadt", []),
        ("08:00 to Bestadt", "", "IC 08:00 Aheim → Bestadt", []),
    ],
)
def test_a_number_is_found_among_words_and_finds_its_train(tmp_path, own, headsign, label, typed):
    timetable = one_trip(tmp_path, own=own, headsign=headsign).timetable
    assert timetable.trips.labels == (label,)
    assert [find_run(timetable, text) for text in typed] == [timetable.run_of("t")] * len(typed)


@pytest.mark.parametrize(
    ("route", "own", "expected"),
    [
        ("RE 5,,714", "RE 28901", 60),
        ("SEV RE5,,2", "RE 28901", 60),
        ("RE 5,,2", "Bus 28901", 60),
        ("RE 5,,2", "RE 28901", 555),
        (",Busan - Seoul,2", "101", 400),
        ("AVE INT,,2", "9730", 370),
        ("MD,,2", "13331", 190),
        ("Pendel,,106", "7", 300),
    ],
)
def test_seats_suit_the_vehicle_whatever_it_is_called(tmp_path, route, own, expected):
    assert seats(one_trip(tmp_path, route, own, capacities="category,seats\nRE,555"), "t") == [expected]


IN = "A 08:00, B 09:00"


@pytest.mark.parametrize(
    ("trips", "transfers", "runs_through"),
    [
        ({"x=EC 173": IN, "y=IC 173": "B 10:00, C 11:00"}, None, True),
        ({"x=EC 173": "A 23:00, B 23:58", "y=EC 173": "B 00:02, C 01:00"}, None, True),
        ({"x=EC 173": IN, "y=EC 173": "B 10:01, C 11:00"}, None, False),
        ({"x=EC 173": IN, "y=EC 175": "B 09:01, C 11:00"}, None, False),
        ({"x=EC 173": IN, "y=EC 173": "B 09:01, A 10:00"}, None, False),
        ({"x=EC 173": IN, "y=EC 173": "C 09:01, D 10:00"}, None, False),
        ({"x=S 1": IN, "y=S 1": "B 09:01, C 10:00"}, None, False),
        ({"x=EC 173": IN, "y=Bus 173": "B 09:01, C 10:00"}, None, False),
        ({"x=EC 173": IN, "y=EC 173": "B 09:01, C 10:00"}, "transfer_type,from_trip_id,to_trip_id\n5,x,y", False),
        ({"y=Z 7": "B 09:01, C 10:00"} | {f"x{h}=Z 7": f"A 0{h}:00, B 0{h + 1}:00" for h in (6, 7, 8)}, None, False),
    ],
)
def test_a_trip_that_goes_on_under_its_train_number_runs_through(tmp_path, trips, transfers, runs_through):
    reading = read(tmp_path, named_feed(trips, transfers=transfers))
    assert bool(reading.dataset.timetable.through) == runs_through
    assert ("goes on at Bestadt" in said(reading)) == runs_through
