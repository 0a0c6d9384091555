"""Rows of transfers.txt hold at the level at which they are written. Each case ends in a search."""

import numpy as np
import pytest

from engine.arrays import ints
from engine.clock import format_time, parse_time
from engine.network.stations import change_times
from engine.routing.queries import earliest_routes
from tests.support.feeds import feed, read, said

HEADER = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
STOPS = """stop_id,stop_name,stop_lat,stop_lon,parent_station
A,Aheim,50.0,9.0,
B,Bestadt,51.0,9.0,
B1,Bestadt,51.0,9.0,B
B2,Bestadt,51.0,9.0,B
B3,Bestadt,51.0,9.0,B
N,Bestadt Nord,51.008,9.0,
D,Deburg,53.0,9.0,
"""
NO_PARENT = STOPS.replace(",B\n", ",\n").replace("B,Bestadt,51.0,9.0,\n", "")
TRIPS = {
    "in": "A 08:00, B1 09:00",
    "at once": "B2 09:00, D 10:00",
    "soon": "B2 09:03, D 10:03",
    "far side": "B3 09:06, D 10:06",
    "north": "N 09:18, D 09:58",
    "later": "B2 09:30, D 10:30",
}


def arrival(reading, origin="A", goal="D", at="07:00"):
    index = reading.dataset.timetable.stations.index
    routes = earliest_routes(reading.dataset, ints([index[origin]]), ints([index[goal]]), ints([parse_time(at)]))
    return format_time(int(routes.arrival[0])) if routes.total else None


@pytest.mark.parametrize(
    ("rows", "stops", "arrives"),
    [
        ([], STOPS, "10:06"),
        (["B1,B2,2,120"], STOPS, "10:03"),
        (["B2,B1,2,120"], STOPS, "10:06"),
        (["B1,B3,2,600"], STOPS, "10:30"),
        (["B1,B3,3,"], STOPS, "10:30"),
        (["B1,B3,3,"], NO_PARENT, "10:30"),
        (["B1,B1,2,120"], NO_PARENT, "10:03"),
        (["B1,B1,2,120"], STOPS, "10:06"),
        (["B,B,3,", "B1,B2,2,180"], STOPS, "10:03"),
        (["B,B,2,60", "B1,B2,3,"], STOPS, "10:06"),
        (["B,B2,2,60", "B1,B2,2,240"], STOPS, "10:06"),
        (["B1,B,3,"], STOPS, None),
        (["B,B,1,"], STOPS, "10:00"),
        (["B1,B2,1,"], STOPS, "10:00"),
        (["B2,B2,1,"], NO_PARENT, "10:06"),
        (["B,N,0,"], STOPS, "09:58"),
        (["N,B,0,"], STOPS, "10:06"),
        (["B,N,0,", "B,N,2,1200"], STOPS, "10:06"),
        (["B1,N,1,"], STOPS, "09:58"),
    ],
)
def test_the_earliest_arrival_obeys_the_rows(tmp_path, rows, stops, arrives):
    assert arrival(read(tmp_path, feed(TRIPS, stops=stops, transfers=HEADER + "\n".join(rows)))) == arrives


def test_a_timed_change_follows_a_ride_of_no_time(tmp_path):
    trips = {"out": "N 08:00, B2 09:00, D 10:00", "in": "A 09:00, B1 09:00"}
    assert arrival(read(tmp_path, feed(trips, stops=STOPS, transfers=HEADER + "B,B,1,"))) == "10:00"


def test_a_timed_change_between_two_stations_is_no_walk_of_no_time(tmp_path):
    reading = read(tmp_path, feed(TRIPS, stops=STOPS, transfers=HEADER + "B,N,1,\nB,N,0,"))
    assert arrival(reading, "B", "N", "12:00") == "12:18"


def stops_at(positions):
    return "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(f"{s},Halt {s},{at}\n" for s, at in positions.items())


@pytest.mark.parametrize(
    ("trips", "unplaced"),
    [
        ({"T": "A 08:00, B 08:30, C 09:00"}, "AB"),
        ({"T": "A 08:00, C 08:02", "U": "B 09:00, C 09:03"}, "AB"),
        ({"T": "A 08:00, C 09:00", "U": "B 09:00, C 10:00"}, ""),
    ],
    ids=["a long ride between them", "too far from their neighbours", "really at one place"],
)
def test_a_shared_position_is_a_placeholder_if_the_trains_show_it(tmp_path, trips, unplaced):
    reading = read(tmp_path, feed(trips, stops=stops_at({"A": "50,9", "B": "50,9", "C": "51,9"})))
    stations = reading.dataset.timetable.stations
    assert "".join(np.array(stations.ids)[np.isnan(stations.lat)]) == unplaced
    assert ("missing from the map" in said(reading)) == bool(unplaced)


def test_a_crowd_of_stations_at_one_place_makes_no_walks(tmp_path):
    stops = stops_at({"C": "51,9"} | {f"S{n}": f"50.0000{n % 10},9" for n in range(300)})
    timetable = read(
        tmp_path, feed({f"T{n}": f"S{n} 08:00, C 09:00" for n in range(300)}, stops=stops)
    ).dataset.timetable
    assert len(change_times(timetable.stations, timetable.rules, 5).station) == 301
