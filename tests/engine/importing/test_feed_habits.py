"""What exporters write in place of what the reference asks for, and what people type."""

import pytest

from engine.errors import InputError
from engine.network.lookup import find_station
from tests.support.command import turnout
from tests.support.feeds import DATE, STOPS, feed, plans, read, said, seats, times, under, write
from tests.support.trains import PASSENGERS

IN = "A 08:00, B 09:00"


def test_stations_are_found_without_their_special_letters(tmp_path):
    stops = STOPS.replace("Aheim", "Łódź").replace("Bestadt", "Tønder")
    stations = read(tmp_path, feed(stops=stops)).dataset.timetable.stations
    typed = "Dueren Hbf", "Duren Hbf", "Lodz", "Toender", "Tonder"
    assert [stations.ids[find_station(stations, text)] for text in typed] == list("DDABB")
    with pytest.raises(InputError):
        find_station(stations, "Doeren Hbf")


def test_times_that_start_again_at_midnight_count_on(tmp_path):
    trips = {
        "way": "A 23:50, B 00:20 00:22, C 06:00",
        "halt": "A 23:00, B 23:58 00:02, C 01:00",
        "bad": "A 09:00, B 08:00",
    }
    reading = read(tmp_path, feed(trips))
    timetable = reading.dataset.timetable
    assert times(timetable, "way")[1:] == [("24:20", "24:22"), ("30:00", "30:00")]
    assert times(timetable, "halt")[1:] == [("23:58", "24:02"), ("25:00", "25:00")]
    assert (timetable.run_of("bad"), "In 2 trips the times start again" in said(reading)) == (None, True)


def test_an_export_needs_no_category_and_one_ride_in_two_legs_is_one(tmp_path):
    header, eight = "id,leg_idx,from,to,enter,exit,train_nr,passengers\n", 1773126000
    rows = f"1,0,A,B,{eight},{eight + 3600},1,5\n1,1,B,C,{eight + 3720},{eight + 7200},1,5"
    assert plans(read(tmp_path, passengers=header + rows).dataset) == {"1": "5: T1 A 08:00 C"}


@pytest.mark.parametrize(
    ("table", "expected"), [("train_nr,category,seats\n0,IC,450\n1,IC,0", 450), ("train,seats\nIC 1,0", 0)]
)
def test_no_seats_mean_unknown_only_in_the_exports_layout(tmp_path, table, expected):
    assert seats(read(tmp_path, capacities=table).dataset, "T1") == [expected] * 2


def test_a_long_refusal_fits_on_the_screen(tmp_path, capsys):
    write(tmp_path, under("gtfs", feed()) | {"passengers.csv": PASSENGERS + "g,several,T1,A,B\n" * 100})
    ran = turnout(capsys, "check", tmp_path, "--date", DATE)
    assert (ran.status, len(ran.err.splitlines()) < 30, "and more" in ran.err) == (2, True, True)


def test_a_route_says_what_the_clocks_show_in_another_zone(tmp_path, capsys):
    stops = "stop_id,stop_name,stop_lat,stop_lon,stop_timezone\nA,Aheim,50,9,\nB,Bestadt,51,9,Europe/London\n"
    write(tmp_path, feed({"t": IN}, stops=stops))
    ran = turnout(capsys, "route", tmp_path, "--date", DATE, "--from", "A", "--to", "B", "--at", "07:00")
    assert "Times are those of Europe/Berlin. At 09:00 the clocks at Bestadt show 08:00." in ran.out


def test_calls_on_request_are_left_out_and_break_no_trip(tmp_path):
    stop_times = """\
trip_id,stop_sequence,stop_id,arrival_time,departure_time,location_group_id,start_pickup_drop_off_window
T1,1,,,,zone,08:00
T1,2,,,,zone,08:00
T2,1,A,08:00,08:00,,
T2,2,B,,,,08:10
T2,3,C,09:00,09:00,,
T2,4,,,,zone,09:00
"""
    reading = read(tmp_path, feed({"T1": IN, "T2": IN}, stop_times=stop_times))
    assert times(reading.dataset.timetable, "T2") == [("08:00", "08:00"), ("09:00", "09:00")]
    assert (reading.dataset.warnings, "4 rows of stop_times.txt are for service on request" in said(reading)) == (
        (),
        True,
    )
