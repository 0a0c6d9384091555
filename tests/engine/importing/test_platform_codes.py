import pytest

from engine.dispatch.announcing.facts import platform_of
from tests.support.feeds import feed, read
from tests.support.trains import PASSENGERS
from tests.support.updates import problem, stop, update

STOPS = """stop_id,stop_name,stop_lat,stop_lon,parent_station,platform_code
A,Aheim,50.0,9.0,,
B,Bestadt,51.0,9.0,,
B1,Bestadt,51.0,9.0,B,01
B2,Bestadt,51.0,9.0,B,2a
C,Cedorf,52.0,9.0,,
"""


def test_a_call_has_its_platform_as_text_unless_a_loop_leaves_it_open(tmp_path):
    trips = {"one": "A 08:00, B1 09:00", "two": "B2 09:10, C 10:00", "loop": "B1 11:00, C 12:00, B2 13:00"}
    timetable = read(tmp_path, feed(trips, stops=STOPS)).dataset.timetable
    found = {trip: [timetable.platform(call) for call in timetable.calls(timetable.run_of(trip))] for trip in trips}
    assert found == {"one": ["", "01"], "two": ["2a", ""], "loop": ["", "", ""]}


@pytest.mark.parametrize(
    ("reported", "expected"),
    [
        (stop("B2", 0), "2a"),
        (stop("B1", 0), "01"),
        (stop("B", 0), "2a"),
        (stop("B2", 0, stop_time_properties={"assigned_stop_id": "B1"}), "01"),
        (stop("B2", 0, stop_time_properties={"assigned_stop_id": "new"}), ""),
    ],
)
def test_a_feeds_platform_change_is_announced_in_place_of_the_plan(tmp_path, reported, expected):
    files = feed({"T1": "A 08:00, B2 09:00, C 10:00"}, stops=STOPS)
    live = problem(read(tmp_path, files, passengers=PASSENGERS + "g,1,T1,A,C").dataset, update(reported), now="7:50")
    assert platform_of(live, live.timetable.calls(live.timetable.run_of("T1"))[1]) == expected
