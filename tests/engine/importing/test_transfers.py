"""transfers.txt and through-running."""

import pytest

from engine.network.changing import change_time
from engine.network.stations import BARRED, change_times
from tests.support.feeds import feed, read, said, times

HEADER = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id,from_route_id,to_route_id\n"
PLATFORMS = """stop_id,stop_name,stop_lat,stop_lon,parent_station
A,Aheim,50.0,9.0,
B,Bestadt,51.0,9.0,
B1,Track 1,51.0,9.0,B
B2,Track 2,51.0,9.0,B
C,Cedorf,51.002,9.0,
D,Deburg,53.0,9.0,
"""
MEETING = {"in": "A 08:00, B1 09:00", "out": "B2 09:10, C 09:20, D 10:00", "later": "B2 09:40, D 10:30"}


def with_rules(folder, *rows, trips=MEETING, blocks=None):
    return read(folder, feed(trips, blocks=blocks, stops=PLATFORMS, transfers=HEADER + "\n".join(rows)))


def through(reading):
    """Today's links, as "trip>trip at station"."""
    timetable = reading.dataset.timetable
    runs = [(timetable.call_run[a], timetable.call_run[b], a) for a, b in timetable.through]
    return {
        f"{timetable.trip_id(a)}>{timetable.trip_id(b)}{'+1' * timetable.run_day[b]} at {timetable.station_name(call)}"
        for a, b, call in runs
        if timetable.run_day[a] == 0
    }


@pytest.mark.parametrize(
    ("rows", "stated"),
    [
        (["B1,B2,2,420", "B2,B1,2,120"], {(1, 1): 420}),
        (["B,B,2.0,1.200"], {(1, 1): 1200}),
        (["B,B,2,0"], {(1, 1): 60}),
        (["B1,C,2,600"], {(1, 2): 600}),
        (["B,C,3,", "B,C,2,600"], {(1, 2): BARRED}),
        (["B1,C,3,", "B,C,2,600"], {(1, 2): 600}),
        (["B,B,3,"], {(1, 1): BARRED}),
        (["B2,B1,3,"], {}),
        (["B,B,1,", "B,C,0,"], {(1, 1): 0}),
    ],
)
def test_rules_hold_at_station_level(tmp_path, rows, stated):
    assert with_rules(tmp_path, *rows).dataset.timetable.rules.stated == stated


@pytest.mark.parametrize(
    ("rows", "to_out", "to_later"),
    [
        (["B,B,2,900,in,out"], 900, 300),
        (["B,B,3,,,,R1,R3"], 300, BARRED),
        (["B,B,1,,in,out"], 0, 300),
        (["B,B,3,,,,R1,", "B,B,2,120,,,R1,R2"], 120, BARRED),
        (["B,B,2,600,,,R1,R2", "B,B,2,180,in,,,"], 180, 180),
        (["B,B,2,600,in,,,", "B,B,2,180,in,,,R2", "B,B,0,,in,later"], 180, 300),
    ],
)
def test_the_most_specific_rule_for_named_trains_wins(tmp_path, rows, to_out, to_later):
    timetable = with_rules(tmp_path, *rows).dataset.timetable
    usual = change_times(timetable.stations, timetable.rules, 5)
    came_by = timetable.calls(timetable.run_of("in"))[-1]
    boardings = (timetable.calls(timetable.run_of(trip))[0] for trip in ("out", "later"))
    assert [change_time(timetable, usual, 1, came_by, board) for board in boardings] == [to_out, to_later]


def test_each_rule_that_is_not_applied_is_named(tmp_path):
    rows = "A,D,0,", "B,Z,2,60", "B,B,2,", "B,B,7,", "B,B,2,60,ghost,", ",,4,,in,", ",,4,,later,in"
    text = said(with_rules(tmp_path, *rows))
    assert [f"transfers.txt row {row}:" in text for row in range(2, 9)] == [True] * 7


def test_a_block_runs_through_and_its_halt_begins_on_arrival(tmp_path):
    reading = with_rules(tmp_path, blocks={"in": "1", "out": "1", "later": "2"})
    assert through(reading) == {"in>out at Bestadt"}
    assert times(reading.dataset.timetable, "out")[0] == ("09:00", "09:10")


@pytest.mark.parametrize(
    ("trips", "links"),
    [
        ({"in": "A 23:00, B 23:58", "out": "B 00:02, D 01:00"}, {"in>out+1 at Bestadt"}),
        ({"in": "A 08:00, B 09:00", "out": "D 09:30, A 10:00"}, set()),
        ({"in": "A 08:00, B 09:00", "out": "B 15:00, D 16:00"}, set()),
    ],
    ids=["past midnight", "moved empty", "parked"],
)
def test_a_block_needs_one_place_and_a_short_halt(tmp_path, trips, links):
    assert through(with_rules(tmp_path, trips=trips, blocks=dict.fromkeys(trips, "1"))) == links


def test_type_5_forbids_what_the_block_allows(tmp_path):
    assert through(with_rules(tmp_path, ",,5,,in,out", blocks={"in": "1", "out": "1"})) == set()


def test_type_4_splits_and_joins_trains(tmp_path):
    split = with_rules(tmp_path, ",,4,,in,out", "B1,B2,4,,in,later")
    assert through(split) == {"in>out at Bestadt", "in>later at Bestadt"}
    trips = {"main": "A 08:00, B 09:00 09:10, D 10:00", "wing": "C 08:50, B 09:02", "off": "B 09:05, C 09:15"}
    on_the_way = with_rules(tmp_path, ",,4,,wing,main", ",,4,,main,off", trips=trips)
    assert through(on_the_way) == {"wing>main at Bestadt", "main>off at Bestadt"}
    assert times(on_the_way.dataset.timetable, "main")[1] == ("09:00", "09:10")


def test_type_4_into_the_next_service_date(tmp_path):
    trips = {"in": "A 23:00, B 24:05", "out": "B 00:10, D 01:00"}
    assert through(with_rules(tmp_path, ",,4,,in,out", trips=trips)) == {"in>out+1 at Bestadt"}
