"""Which seats each section gets."""

import datetime as dt

import pytest

from engine.errors import InputError
from engine.network.capacities import UNLIMITED
from tests.support.feeds import DATE, feed, read, said, seats

HEADER = "trip_id,train,route_id,category,from_stop,to_stop,seats\n"
TOMORROW = DATE + dt.timedelta(1)


@pytest.mark.parametrize("kept", range(4))
def test_the_most_specific_row_wins_in_any_order(tmp_path, kept):
    rows = ["T1,,,,,,10", ",ic1,,,,,20", ",,R1,,,,30", ",,,ic,,,40"][kept:]
    for ordered in (rows, rows[::-1]):
        assert seats(read(tmp_path, capacities=HEADER + "\n".join(ordered)).dataset, "T1") == [10 * kept + 10] * 2


def test_part_of_a_run_by_station_name_and_no_limit(tmp_path):
    rows = "T1,,,,Bestadt,,200\nT1,,,,,,100\nT2,,,,A,B,50\n,,,IC,,,Unlimited\n"
    dataset = read(tmp_path, capacities=HEADER + rows).dataset
    assert [seats(dataset, trip) for trip in ("T1", "T2", "T3")] == [[100, 200], [50, UNLIMITED], [UNLIMITED]]


def test_trains_without_a_row_are_marked_as_assumed(tmp_path):
    dataset = read(tmp_path, capacities="trip_id,seats\nT1,10\n").dataset
    capacities, first_calls = dataset.capacities, dataset.timetable.run_start[:2]
    sources = capacities.source[first_calls]
    assert [capacities.sources[source] for source in sources] == ["capacities.csv row 2", "assumed for IC"]
    assert capacities.assumed[sources].tolist() == [False, True]
    assert seats(dataset, "T2") == [500, 500]


@pytest.mark.parametrize(("other", "regional"), [("ICE", UNLIMITED), ("S", 500)])
def test_regional_trains_are_unlimited_only_beside_ice_trains(tmp_path, other, regional):
    routes = f"route_id,route_short_name,route_type\nR1,{other},2\nR2,{other},2\nR3,RE,2\n"
    assert seats(read(tmp_path, feed(routes=routes)).dataset, "T3") == [regional]


def test_rows_that_match_nothing_are_listed(tmp_path):
    reading = read(tmp_path, capacities=HEADER + ",IC 11,,,,,5\nT1,,,,Bestat,,5\nT1,,,,C,A,5\nT2,,,,,,7\n")
    assert seats(reading.dataset, "T2") == [7, 7]
    assert 'row 2: train "IC 11" is not in the timetable. Did you mean "IC 1"' in said(reading)
    assert 'row 3: trip_id "T1" names the unknown station "Bestat". Did you mean "Bestadt"?' in said(reading)
    assert 'row 4: trip_id "T1" does not run from "C" to "A"' in said(reading)


def test_faulty_and_contradicting_rows_are_refused_together(tmp_path):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, capacities="trip_id,seats\nT1,10\nT1,20\nT2,\nT3,-1\n,5\n")
    assert [problem.split(":")[0][-1] for problem in refusal.value.problems] == ["3", "4", "5", "6"]
    assert "other seats in row 2" in refusal.value.problems[0]


def test_overlapping_parts_warn(tmp_path):
    reading = read(tmp_path, capacities=HEADER + "T1,,,,A,C,10\nT1,,,,B,C,20\n")
    assert seats(reading.dataset, "T1") == [10, 10]
    assert "rows 2 and 3 overlap" in said(reading)


def test_a_misspelt_optional_column_warns(tmp_path):
    reading = read(tmp_path, capacities="trip_id,seats,form_stop\nT1,10,B\n")
    assert reading.dataset.warnings == ('capacities.csv: the column "form_stop" is not read. Is it from_stop?',)


def test_ids_that_a_spreadsheet_has_stripped_of_zeros(tmp_path):
    gtfs = feed({"007": "A 08:00, B 09:00", "08": "A 09:00, B 10:00", "008": "A 10:00, B 11:00"})
    reading = read(tmp_path, gtfs, capacities="trip_id,seats\n7,10\n8,20\n")
    assert [seats(reading.dataset, trip) for trip in ("007", "08", "008")] == [[10], [500], [500]]
    assert 'trip_id "8" is not in the timetable' in said(reading)


def test_the_export_layout_with_numbers_dates_and_category_defaults(tmp_path):
    leaves = int(dt.datetime(2026, 3, 11, 8, 2, tzinfo=dt.UTC).timestamp())  # 09:02 in Berlin
    rows = f"""train_nr,category,from,from_name,to,to_name,departure,arrival,seats
        ,IC,,,,,,,300
        1,IC,B,Bestadt,C,Cedorf,{leaves},{leaves + 3480},111
        2.0,IC,0,,0,,0,0,222"""
    reading = read(tmp_path, capacities=rows)
    dataset = reading.dataset
    assert [seats(dataset, "T1"), seats(dataset, "T1", TOMORROW), seats(dataset, "T2")] == [
        [300, 300],
        [300, 111],
        [222, 222],
    ]
    assert not reading.notes
