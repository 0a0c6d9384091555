"""Calendars, times, stations and labels, from GTFS."""

import datetime as dt

import numpy as np
import pytest

from engine.errors import InputError
from engine.importing.gtfs.calendar import default_date
from tests.support.feeds import DAILY, DATE, STOPS, TRIPS, feed, read, said, times

HOUR = 3600


def test_runs_are_in_order_and_cover_three_days(tmp_path):
    timetable = read(tmp_path).dataset.timetable
    assert [timetable.trip_id(run) for run in range(timetable.run_count)] == ["T1", "T2", "T3"] * 3
    assert timetable.run_day.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2]
    assert timetable.complete_until == 72 * HOUR
    assert times(timetable, "T1") == [("08:00", "08:00"), ("09:00", "09:02"), ("10:00", "10:00")]


def test_trips_still_under_way_from_days_before_are_held(tmp_path):
    timetable = read(tmp_path, feed({"N": "A 22:00, B 25:00, C 80:00"})).dataset.timetable
    assert timetable.run_day.tolist() == [-3, -2, -1, 0, 1, 2]
    assert timetable.arrival[timetable.calls(0)[-1]] == 8 * HOUR


@pytest.mark.parametrize(("date", "hours"), [(dt.date(2026, 3, 28), 23), (dt.date(2026, 10, 24), 25)])
def test_the_nights_when_the_clocks_change(tmp_path, date, hours):
    timetable = read(tmp_path, date=date).dataset.timetable
    leaves = timetable.departure[timetable.run_start[timetable.run_of("T1", date + dt.timedelta(1))]]
    assert leaves == (8 + hours) * HOUR
    assert timetable.clock(leaves) == "08:00 (+1)"


def test_calendars_with_exceptions_and_the_dates_that_do_run(tmp_path):
    weekdays = DAILY.replace("1,1,20260101,20261231", "0,0,20260309,20260320")
    dates = "service_id,date,exception_type\nS,20260310,2\nS,20260314.0,1.0\nS,20260312,1\n"
    gtfs = feed(calendar=weekdays, calendar_dates=dates)
    days = read(tmp_path, gtfs, dt.date(2026, 3, 9)).days
    assert days == {dt.date(2026, 3, day): 3 for day in (9, 11, 12, 13, 14, 16, 17, 18, 19, 20)}
    with pytest.raises(InputError, match="on 2026-03-09, from 2026-03-11 to 2026-03-14, from 2026-03-16 to 2026-03-20"):
        read(tmp_path, gtfs, DATE)


def test_the_default_date_is_today_or_else_the_busiest():
    days = {dt.date(2026, 3, 9): 5, DATE: 8}
    assert default_date(days, dt.date(2026, 3, 9)) == dt.date(2026, 3, 9)
    assert default_date(days, dt.date(2030, 1, 1)) == DATE


@pytest.mark.parametrize(
    ("calls", "fault"),
    [
        ("A 08:00", 'trips.txt row 5: trip_id "X" has fewer than two stops'),
        ("A 08:00, Z 09:00", 'stop_times.txt row 11: stop_id "Z" is not in stops.txt'),
        ("A 23:50, B 23:10", 'row 11: arrival_time "23:10" is before the train left'),
        ("A 08:00, B 09:00 08:59, C 10:00", 'row 11: departure_time "08:59" is before the train arrives'),
        ("A 08:00, B noon", 'row 11: arrival_time "noon" is not a time'),
        ("A 08:00, B", 'row 11: stop_id "B" begins or ends the trip, but has no time'),
    ],
)
def test_a_broken_trip_is_left_out_with_its_row(tmp_path, calls, fault):
    reading = read(tmp_path, feed(TRIPS | {"X": calls}))
    assert reading.dataset.timetable.trips.ids == ("T1", "T2", "T3")
    assert reading.trains_left_out == 1
    assert fault in reading.dataset.warnings[0]


def test_loops_bans_and_sections_of_no_time_stay_as_they_are(tmp_path):
    gtfs = feed({"L": "A 08:00, B 08:00 no-boarding no-alighting, A 08:10 no-alighting, C 08:20"})
    timetable = read(tmp_path, gtfs).dataset.timetable
    assert timetable.call_station[:4].tolist() == [0, 1, 0, 2]
    assert timetable.arrival[1] == timetable.departure[0]
    assert timetable.can_board[:4].tolist() == [True, False, True, True]
    assert timetable.can_alight[:4].tolist() == [True, False, False, True]


def test_blank_times_are_estimated_from_the_distance(tmp_path):
    timetable = read(tmp_path, feed({"T": "A 08:00, B, D 11:00"})).dataset.timetable
    assert times(timetable, "T")[1] == ("09:00", "09:00")


def test_calls_may_come_in_any_order(tmp_path):
    header, *rows = feed()["stop_times.txt"].replace(",1,B", ",9,B").replace(",2,C", ",10,C").splitlines()
    timetable = read(tmp_path, feed(stop_times="\n".join([header, *reversed(rows)]))).dataset.timetable
    assert [departure for _, departure in times(timetable, "T1")] == ["08:00", "09:02", "10:00"]


def test_frequencies_become_single_trips(tmp_path):
    rows = "trip_id,start_time,end_time,headway_secs\nT3,06:00:00,07:00:00,1.800\nT3,09:00:00,10:00:00,0\n"
    reading = read(tmp_path, feed(frequencies=rows))
    assert reading.dataset.timetable.trips.ids == ("T1", "T2", "T3@06:00", "T3@06:30")
    assert times(reading.dataset.timetable, "T3@06:30") == [("06:30", "06:30"), ("07:30", "07:30")]
    assert "frequencies.txt row 3" in reading.dataset.warnings[0]


def test_duplicate_trips_that_are_not_joined_are_kept_with_a_warning(tmp_path):
    (tmp_path / "dataset.toml").write_text("[parameters]\njoin_trips = false")
    trips = "route_id,service_id,trip_id,trip_short_name\nR1,S,T1,1\nR1,S,T2,1\nR1,S,T3,3\n"
    reading = read(tmp_path, feed(dict.fromkeys(TRIPS, TRIPS["T1"]), trips_txt=trips))
    assert len(reading.dataset.timetable.trips) == 3
    assert "1 trip repeats another" in said(reading)
    assert 'Trip "T2" (IC 1) repeats "T1"' in said(reading)


def test_ids_stay_text_behind_a_byte_order_mark(tmp_path):
    stops = "\ufeffstop_id,stop_name,stop_lat,stop_lon\n007,a,50,9\n7,b,51,9\nNA,c,52,9\n1e5,d,53,9\n"
    timetable = read(tmp_path, feed({"null": "007 08:00, 7 09:00, NA 10:00, 1e5 11:00"}, stops=stops)).dataset.timetable
    assert (timetable.stations.ids, timetable.trips.ids) == (("007", "7", "NA", "1e5"), ("null",))


def test_platforms_and_close_namesakes_are_one_station_and_unserved_stops_are_none(tmp_path):
    stops = """stop_id,stop_name,stop_lat,stop_lon,parent_station
        edge,Edge,50.0,9.0,A1
        A1,Track 1,50.0,9.0,A
        A,Aheim,50.0,9.0,
        B,Bestadt,51.0,9.0,
        B2,Bestadt,51.0015,9.0,
        far,Bestadt,51.0025,9.0,
        idle,Idle,52.0,9.0,"""
    stations = read(tmp_path, feed({"T": "edge 08:00, B2 09:00, far 09:01"}, stops=stops)).dataset.timetable.stations
    assert stations.ids == ("A", "B", "far")
    assert stations.index == {"edge": 0, "A1": 0, "A": 0, "B": 1, "B2": 1, "far": 2}


def test_a_malformed_coordinate_warns_and_keeps_the_trains(tmp_path):
    dataset = read(tmp_path, feed(stops=STOPS.replace("51.0", "51°N"))).dataset
    assert np.isnan(dataset.timetable.stations.lat).tolist() == [False, True, False, False]
    assert len(dataset.timetable.trips) == 3
    assert 'stops.txt row 3: "Bestadt" is at "51°N"' in dataset.warnings[0]


def test_a_legacy_encoding(tmp_path):
    assert read(tmp_path, feed(stops=STOPS.encode("cp1252"))).dataset.timetable.stations.names[3] == "Düren Hbf"


@pytest.mark.parametrize(
    "numbers",
    [
        ("2", "999", "1.200"),
        ("2", "999", "1,200"),
        ("2", "999", "1 200"),
        ("1", "1.5", "2"),
        ("1.000", "2.000", "10.000"),
    ],
)
def test_sequence_numbers_keep_their_order_as_a_spreadsheet_writes_them(tmp_path, numbers):
    rows = list(zip(numbers, "ABC", (8, 9, 10), strict=True))[::-1]
    calls = "trip_id;stop_sequence;stop_id;arrival_time;departure_time\n"
    calls += "".join(f"T1;{number};{stop};{hour}:00;{hour}:00\n" for number, stop, hour in rows)
    shapes = "shape_id;shape_pt_lat;shape_pt_lon;shape_pt_sequence\n"
    shapes += "".join(f"s;50;{east};{number}\n" for number, _, east in rows)
    files = feed(stop_times=calls, shapes=shapes, trips_txt="route_id,service_id,trip_id,shape_id\nR1,S,T1,s\n")
    timetable = read(tmp_path, files).dataset.timetable
    assert [timetable.departure[call] // 3600 for call in timetable.calls(timetable.run_of("T1"))] == [8, 9, 10]
    assert timetable.trips.shapes[0][:, 1].tolist() == [8, 9, 10]


def test_shapes_are_in_order_and_shared(tmp_path):
    shapes = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,52,9,10\ns,50,9,1\ns,51,9.5,2\ns,x,9,3\n"
    trips = "route_id,service_id,trip_id,shape_id\nR1,S,T1,s\nR2,S,T2,s\nR3,S,T3,\n"
    found = read(tmp_path, feed(shapes=shapes, trips_txt=trips)).dataset.timetable.trips.shapes
    assert found[0].tolist() == [[50, 9], [51, 9.5], [52, 9]]
    assert found[1] is found[0]
    assert 2 not in found


@pytest.mark.parametrize(
    ("route", "own_name", "label", "category"),
    [
        ("ICE,,2", "571", "ICE 571", "ICE"),
        (",,2", "ICE571", "ICE 571", "ICE"),
        (",ICE 571,2", "", "ICE 571", "ICE"),
        ("ICE,Intercity-Express,101", "", "ICE 11:00 Bestadt → Düren", "ICE"),
        ("S44,Waremme -- Flemalle,100", "3419", "S44 3419", "S"),
        ("L5,LTD 5,2", "501", "LTD 501", "LTD"),
        (",Acela,2", "2150", "Acela 2150", "Acela"),
        (",Here - There,106", "IR", "IR 347", "IR"),
        ("12116,SIDDHESHWAR EXP,2", "", "12116 SIDDHESHWAR EXP", "Express"),
        ("301,Here - There,700", "", "Bus 301 11:00 Bestadt → Düren", "Bus"),
        (",Bus 42,2", "", "Bus 42", "Bus"),
    ],
)
def test_labels_are_what_a_dispatcher_says(tmp_path, route, own_name, label, category):
    routes = f"route_id,route_short_name,route_long_name,route_type\nR,{route}\n"
    trips = f"route_id,service_id,trip_id,trip_short_name\nR,S,347,{own_name}\n"
    found = read(tmp_path, feed({"347": TRIPS["T3"]}, routes=routes, trips_txt=trips)).dataset.timetable.trips
    assert (found.labels[0], found.categories[0]) == (label, category)


def test_a_line_is_not_a_train_number_and_buses_stay_off_the_list(tmp_path):
    routes = "route_id,route_short_name,route_type\nR,RE 1,2\nbus,X9,3\n"
    trips = "route_id,service_id,trip_id\nR,S,T1\nR,S,T2\nbus,S,T3\n"
    found = read(tmp_path, feed(routes=routes, trips_txt=trips)).dataset.timetable.trips
    assert found.labels == ("RE 1 08:00 Aheim → Cedorf", "RE 1 08:30 Aheim → Cedorf", "X9 11:00 Bestadt → Düren")
    assert found.listed.tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"stops": None}, "lacks stops.txt"),
        ({"calendar": None}, "lacks calendar.txt or calendar_dates.txt"),
        ({"stop_times": "trip_id,stop_id,stop_sequence,arrival_time\n"}, "no rows in stop_times.txt"),
        ({"trips_txt": "route_id,trip_id\nR1,T1\n"}, "trips.txt row 1 lacks the column service_id"),
        ({"agency": "agency_timezone\nBerlin\n"}, 'row 2: agency_timezone "Berlin" is not a time zone'),
        ({"calendar": DAILY.replace("20260101", "soon")}, 'calendar.txt row 2: start_date "soon"'),
        ({"calendar": DAILY.replace("1,", "0,", 7)}, "runs on any date"),
        ({"stops": "stop_id\nZ\n"}, "None of the timetable's trips can be used"),
    ],
)
def test_an_unusable_feed_is_refused_with_the_cause(tmp_path, tables, fault):
    with pytest.raises(InputError, match=fault):
        read(tmp_path, feed(**tables))
