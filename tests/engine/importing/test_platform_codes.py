from tests.support.feeds import feed, read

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
