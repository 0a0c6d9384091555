"""Count tables as railways keep them, against four stations and a few trains on Tuesday 10 March 2026."""

import datetime as dt
import io

import numpy as np
import pytest

from engine.errors import InputError
from engine.importing.counts.periods import best_date
from engine.importing.counts.reading import read_counts
from engine.importing.counts.stops import likeness
from engine.importing.files import File
from engine.importing.gtfs.schedule import read_schedule
from engine.importing.notes import Notes
from engine.progress import silent
from tests.support.feeds import DAILY, DATE, feed, read, write_zip

TRIPS = {
    "T1": "A 08:00, B 09:00, C 10:00, D 11:00",
    "T2": "A 08:30, C 10:20, D 11:20",
    "T3": "D 12:00, C 13:00, B 14:00, A 15:00",
}
MOVES, LOADS = "train,station,boardings,alightings\n", "train,station,load\n"


@pytest.fixture
def counts(tmp_path):
    """Gives the loads of each counted trip, with None where unknown, and all that was said."""

    def run(table, gtfs=None, name="counts.csv"):
        reading, notes = read(tmp_path, gtfs or feed(TRIPS)), Notes()
        timetable, schedule = reading.dataset.timetable, read_schedule(reading.contents.feeds, Notes(), silent)
        file = File.of(name, table.encode() if isinstance(table, str) else table)
        load = read_counts(file, schedule, timetable, notes).load
        runs = np.flatnonzero(timetable.run_day == 0)
        found = {timetable.trip_id(run): load[timetable.calls(run)[:-1]].round(2).tolist() for run in runs}
        found = {trip: [None if np.isnan(n) else n for n in loads] for trip, loads in found.items()}
        said = "\n".join(line for note in notes.items for line in (note.summary, *note.details))
        return {trip: loads for trip, loads in found.items() if set(loads) != {None}}, said

    return run


@pytest.mark.parametrize("train", ["T1", "IC 1", "ic1", "1", "001", "1.0"])
def test_a_train_goes_by_id_name_or_number_and_rows_may_be_unsorted(counts, train):
    rows = [f"{train},Cedorf,5,20", f"{train},A,30,0", f"{train},Düren Hbf,0,25", f"{train},bestadt,12,2"]
    assert counts(MOVES + "\n".join(rows)) == ({"T1": [30, 40, 25]}, "")


def test_a_number_is_not_taken_for_another_trains_id(counts):
    gtfs = feed({"2": TRIPS["T1"], "1": "A 16:00, B 17:00, C 18:00, D 19:00"})
    assert counts(LOADS + "1,A,7", gtfs)[0] == {"2": [7, None, None]}
    assert counts("trip_id,station,load\n1,A,7", gtfs)[0] == {"1": [7, None, None]}


def test_loads_alone_may_be_fractions_and_cover_some_stops(counts):
    table = "Zug;Bahnhof;Besetzung\n1;Aheim;10,5\n1;Cedorf;3,25\n3;Cedorf;n/a\n3;Bestadt;8"
    assert counts(table)[0] == {"T1": [10.5, None, 3.25], "T3": [None, None, 8]}


def test_a_stop_without_a_row_has_nobody_getting_on_or_off(counts):
    assert counts(MOVES + "1,B,9,\n1,D,,9")[0] == {"T1": [0, 9, 9]}


def test_sums_that_differ_are_balanced_and_reported(counts):
    loads, said = counts(MOVES + "1,A,60,0\n1,B,60,40\n1,C,0,0\n1,D,0,40")
    assert loads == {"T1": [50, 50, 50]}
    assert "the counts of 1 train do not add up" in said


def test_one_missing_figure_follows_from_the_others_and_is_reported(counts):
    loads, said = counts(MOVES + "2,A,n/a,\n2,C,20,300\n2,D,,920")
    assert (loads, "do not add up" in said) == ({"T2": [1200, 920]}, True)


def test_a_stated_load_is_kept_against_the_doors(counts):
    loads, said = counts("train,station,ons,offs,load\n2,A,100,0,100\n2,C,0,10,50\n2,D,0,90,0")
    assert (loads, "do not add up" in said) == ({"T2": [100, 50]}, True)


def test_loads_that_were_added_up_in_a_wrong_order_are_not_used(counts):
    rows = "1,B,1,10,0,10\n1,A,2,30,0,40\n1,C,3,0,15,25\n1,D,4,0,25,0"
    loads, said = counts("train,station,sequence,ons,offs,load\n" + rows)
    assert (loads, "another order" in said) == ({"T1": [30, 40, 25]}, True)


@pytest.mark.parametrize("load", ["", ",load"])
def test_a_station_that_the_train_lacks_leaves_the_other_loads_as_counted(counts, load):
    rows = ["2,A,1,30,0,30", "2,B,2,20,5,45", "2,C,3,0,10,35", "2,D,4,0,35,0"]
    rows = rows if load else [row.rpartition(",")[0] for row in rows]
    loads, said = counts("\n".join([f"train,station,seq,ons,offs{load}", *rows]))
    assert loads == {"T2": [30, 35]}
    assert 'IC 2 does not call at "B"' in said
    assert "add up" not in said


def test_other_station_names_are_found_by_likeness_or_place_and_reported(counts):
    loads, said = counts("train,station,seq,load\n1,Aheim,1,4\n1,Old Market,2,5\n1,Cedorf,3,6\n3,Düren,1,7\n3,C,2,8")
    assert loads == {"T1": [4, 5, 6], "T3": [7, 8, None]}
    assert '"Old Market" is read as "Bestadt"' in said
    assert '"Düren" is read as "Düren Hbf"' in said


def test_an_unknown_station_is_not_guessed_without_evidence(counts):
    loads, said = counts(LOADS + "1,Aheim,4\n1,Old Market,5\n1,Cedorf,6")
    assert (loads, 'does not call at "Old Market"' in said) == ({"T1": [4, None, 6]}, True)


@pytest.mark.parametrize(
    ("a", "b", "alike"),
    [
        ("St Pancras Intl", "St Pancras International", True),
        ("Hauptstraße", "Hauptstr.", True),
        ("Terminal 1", "Terminal 2", False),
        ("North Station", "South Station", False),
        ("Newton East", "Newton West", False),
    ],
)
def test_names_are_alike_if_shortened_but_not_if_they_differ_in_a_word(a, b, alike):
    assert (likeness(a, b) >= 0.8) == alike


def test_trains_that_match_nothing_are_listed_with_the_reason(counts):
    table = "train,station,seq,load\n1,A,1,4\n99,A,1,4\n3,A,1,5\n3,B,2,5\n3,C,3,5"
    loads, said = counts(table)
    assert loads == {"T1": [4, None, None]}
    assert 'Row 3: train "99" is not in the timetable' in said
    assert 'train "3" has other stops or runs the other way' in said


def numbered(trips, *numbers):
    rows = "".join(f"R{n},S,{trip},{number}\n" for n, (trip, number) in enumerate(zip(trips, numbers, strict=True), 1))
    return feed(trips, trips_txt="route_id,service_id,trip_id,trip_short_name\n" + rows)


def test_one_number_on_two_trains_needs_the_route(counts):
    gtfs = numbered({"T1": "A 08:00, B 09:00", "T2": "A 18:00, B 19:00"}, 7, 7)
    with pytest.raises(InputError, match="is the name of several trains"):
        counts(LOADS + "7,A,5\n7,B,0", gtfs)
    assert counts("route_id,train,station,load\nR2,7,A,5", gtfs)[0] == {"T2": [5]}


def test_a_train_of_two_trips_is_counted_through(counts):
    gtfs = numbered({"T1": "A 08:00, B 09:00", "T2": "B 09:05, C 10:00, D 11:00"}, 7, 7)
    assert counts(MOVES + "7,A,30,0\n7,B,5,10\n7,C,0,5\n7,D,0,20", gtfs)[0] == {"T1": [30], "T2": [25, 20]}


def test_those_who_stay_aboard_into_the_next_trip_pass_no_door(counts):
    trips = {"T1": "A 08:00, B 09:00", "T2": "B 09:05, C 10:00", "T3": "C 10:05, D 11:00"}
    gtfs, last = feed(trips, blocks=dict.fromkeys(trips, "X")), "3,C,0,0\n3,D,0,25"
    found = counts(f"{MOVES}1,A,30,0\n1,B,0,10\n2,B,5,0\n2,C,0,0\n{last}", gtfs)
    assert found == ({"T1": [30], "T2": [25], "T3": [25]}, "")
    assert counts(MOVES + last, gtfs) == ({"T3": [25]}, "")


def test_copies_of_a_train_are_counted_once(counts):
    gtfs = numbered({"T1": "A 08:00, B 09:00, C 10:00", "T2": "B 09:00, C 10:00"}, 7, 7)
    assert counts("trip_id,stop_id,load\nT1,A,30\nT1,B,20\nT2,B,24", gtfs)[0] == {"T1": [30, 22]}


def test_a_ring_has_two_counts_at_one_station(counts):
    gtfs = feed({"T1": "A 08:00, B 09:00, C 10:00, A 11:00"})
    assert counts(MOVES + "1,A,9,0\n1,B,1,2\n1,C,0,3\n1,A,0,5", gtfs) == ({"T1": [9, 8, 5]}, "")


def test_cars_are_added_up_and_repeated_rows_averaged(counts):
    assert counts("train,car,station,load\n2,1,A,10\n2,2,A,30") == ({"T2": [40, None]}, "")
    loads, said = counts(LOADS + "2,A,10\n2,A,30")
    assert (loads, "several rows for one stop" in said) == ({"T2": [20, None]}, True)


RIDE = "trip_id,stop_id,stop_sequence,record_use,schedule_relationship,boardings,alightings,load_count,load_type\n"


@pytest.mark.parametrize(
    "rows",
    [
        "T2,A,0,0,0,30,0,,\nT2,C,1,0,0,5,15,,\nT2,D,2,0,0,0,20,,",
        "T2,A,0,0,0,,,0,\nT2,C,1,0,0,,,30,\nT2,D,2,0,0,,,20,0",
        "T2,A,0,0,0,30,0,30,1\nT2,C,1,0,0,5,15,20,1\nT2,D,2,0,0,0,20,0,1",
        "T2,A,0,0,0,30,0,0,\nT2,C,1,0,0,5,15,30,\nT2,D,2,0,0,0,20,20,",
        "T2,A,0,0,0,30,0,30,\nT2,C,1,0,0,5,15,20,\nT2,D,2,0,0,0,20,0,",
    ],
    ids=["doors", "loads on arrival", "on leaving", "both", "on leaving without saying so"],
)
def test_gtfs_ride_in_its_zip(counts, rows):
    archive = write_zip(io.BytesIO(), {"board_alight.txt": f"{RIDE}{rows}\nT1,A,0,1,1,0,0,0,\n"}).getvalue()
    assert counts(archive, name="ride.zip")[0] == {"T2": [30, 20]}


def test_the_date_itself_wins_and_else_like_days_are_averaged(counts):
    days = {"20260310": 10, "20260309": 99}, {"20260302": 20, "20260304": 40, "20260307": 99, "20250304": 99}
    rows = [f"{day},{train},A,{load}" for train, loads in enumerate(days, 1) for day, load in loads.items()]
    loads, said = counts("\n".join(["service_date,train,station,load", *rows]))
    assert loads == {"T1": [10, None, None], "T2": [30, None]}
    assert "takes its mean" in said


def test_a_stop_without_a_row_on_one_day_had_nobody_that_day(counts):
    rows = "2026-03-02,2,A,10,0\n2026-03-02,2,D,0,10\n2026-03-03,2,A,10,0\n2026-03-03,2,C,6,0\n2026-03-03,2,D,0,16"
    assert counts("date," + MOVES + rows)[0] == {"T2": [10, 13]}


@pytest.mark.parametrize(
    ("column", "wanted", "others"),
    [
        ("season", "Fall 2025", ["Spring 2018", "Spring 2025"]),
        ("period", "2026-02", ["2025-03", "2026-07"]),
        ("season", "Spring", ["Summer", "Autumn"]),
        ("day_type", "Weekdays", ["Saturday", "Sunday"]),
        ("day_type", "Tuesday", ["Mon-Fri", "Monday"]),
    ],
)
def test_the_season_and_the_kind_of_day_are_chosen_and_named(counts, column, wanted, others):
    loads, said = counts(f"{column},{LOADS}" + "".join(f"{other},2,A,99\n" for other in others) + f"{wanted},2,A,10")
    assert (loads, f'Those for "{wanted}"' in said) == ({"T2": [10, None]}, True)


@pytest.mark.parametrize(
    "table",
    [
        f"year,season,{LOADS}2019,Fall,2,A,99\n2025,Fall,2,A,10",
        f"year,{LOADS}2019,2,A,99\n2025,2,A,10",
        f"day,{LOADS}2026-03-07,2,A,99\n2026-03-10,2,A,10",
        f"period,{LOADS}AM peak,2,A,10\nMidday,3,D,5",
    ],
)
def test_other_ways_to_name_the_time(counts, table):
    assert counts(table)[0]["T2"] == [10, None]


def test_counts_of_another_kind_of_day_come_with_a_warning(counts):
    assert "is no such day" in counts(f"day_type,{LOADS}Sunday,2,A,10")[1]
    assert "no counts of the same kind of day" in counts(f"date,{LOADS}2026-03-08,2,A,10")[1]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LOADS + "1,A,many", "row 2.*is not a number"),
        (LOADS + ",A,5", "row 2.*is empty"),
        (LOADS, "has no counts"),
        (LOADS + "99,A,5", "No train of counts.csv fits the timetable of 2026-03-10"),
        ("train,station,boardings\n1,A,5", "needs both boardings and alightings"),
        ("train,load\n1,5", "lacks the column station"),
        (f"season,{LOADS}old,1,A,5\nnew,1,A,6", "Keep the rows of one season"),
        (f"day_type,{LOADS}x,1,A,5\ny,1,A,6", "Keep the rows of one kind of day"),
    ],
)
def test_what_cannot_be_used_is_refused_with_a_remedy(counts, table, message):
    with pytest.raises(InputError, match=message):
        counts(table)


def test_the_date_to_suggest_is_a_counted_one_or_one_on_which_the_trains_run(tmp_path):
    gtfs = feed(TRIPS, calendar=DAILY + "W,0,0,0,0,0,1,0,20260101,20261231\n")
    gtfs["trips.txt"] = gtfs["trips.txt"].replace("R2,S", "R2,W")
    schedule = read_schedule(read(tmp_path, gtfs).contents.feeds, Notes(), silent)
    tables = LOADS + "2,A,5", f"date,{LOADS}2026-05-04,1,A,5"
    dates = [best_date(File.of("counts.csv", table.encode()), schedule, DATE) for table in tables]
    assert dates == [dt.date(2026, 3, 7), dt.date(2026, 5, 4)]
