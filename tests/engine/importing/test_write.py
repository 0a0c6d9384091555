"""A written dataset reads back the same, and a failed write changes nothing."""

import csv
import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from engine.errors import InputError
from engine.importing.dataset import load_dataset, write_dataset
from tests.support.feeds import DATE, TRIPS, feed, plans, read, seats, under, write

GTFS = feed(TRIPS | {"L": "A 13:00, B 13:10, A 13:20, C 13:30"})
SEATS = (
    "trip_id,from_stop,to_stop,service_date,seats\nT1,,,,10\nT1,B,C,,20\nT2,,,,unlimited\nT2,,,2026-03-11,5\nL,B,A,,7\n"
)
PASSENGERS = """group_id,size,trip_id,from_stop,to_stop,service_date,departure
=1+1,4,T1,A,B,,
=1+1,4,T3,B,D,2026-03-11,
"a,b",2,L,A,C,,13:00
"""


@pytest.fixture
def source(tmp_path):
    write(tmp_path / "source", under("gtfs-more", feed({"T1": "C 11:00, D 12:00"})) | {"gtfs/LICENSE.txt": "CC BY"})
    dataset = read(tmp_path / "source", GTFS, capacities=SEATS, passengers=PASSENGERS).dataset
    return dataset, tmp_path / "source"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("compress", [False, True])
def test_everything_reads_back(tmp_path, source, compress):
    dataset, path = source
    parameters = dataset.parameters.updated({"crowding": [[0.5, 0.1]], "through_running": False})
    dataset = replace(dataset, name='Line "one"\\ü', parameters=parameters)
    write_dataset(tmp_path / "out", dataset, path, compress=compress)
    copy = load_dataset(tmp_path / "out")
    passengers = "passengers.csv.gz" if compress else "passengers.csv"
    assert set(contents(tmp_path / "out")) == {
        "dataset.toml",
        "gtfs.zip",
        "gtfs-more.zip",
        "capacities.csv",
        passengers,
    }
    assert (copy.name, copy.timetable.date, copy.demand, copy.parameters) == (dataset.name, DATE, "booked", parameters)
    assert (copy.timetable.trips.ids, plans(copy)) == (dataset.timetable.trips.ids, plans(dataset))
    for trip in dataset.timetable.trips.ids:
        for date in (DATE, DATE + dt.timedelta(1)):
            assert seats(copy, trip, date) == seats(dataset, trip, date)
    before, after = (d.capacities.assumed[d.capacities.source][d.timetable.sections] for d in (dataset, copy))
    assert before.tolist() == after.tolist()
    assert b"LICENSE.txt" in contents(tmp_path / "out")["gtfs.zip"]


def test_every_route_has_seats_and_no_cell_is_a_formula(tmp_path, source):
    write_dataset(tmp_path / "out", *source)
    capacities, passengers = (
        list(csv.DictReader((tmp_path / "out" / f"{name}.csv").read_text().splitlines()))
        for name in ("capacities", "passengers")
    )
    assert {row["route_id"] for row in capacities} == {"R1", "R2", "R3", "R4", "more:R1", ""}
    assert passengers[0]["group_id"] == "'=1+1"


def test_an_interrupted_write_leaves_the_old_dataset_and_nothing_else(tmp_path, source):
    dataset, path = replace(source[0], demand="modelled"), source[1]
    write_dataset(tmp_path / "out", dataset, path)
    before = contents(tmp_path / "out")

    def interrupt(step, share):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_dataset(tmp_path / "out", replace(dataset, name="New"), path, overwrite=True, progress=interrupt)
    assert contents(tmp_path / "out") == before
    assert {entry.name for entry in tmp_path.iterdir()} == {"source", "out"}
    write_dataset(tmp_path / "out", replace(dataset, name="New"), path, overwrite=True)
    assert load_dataset(tmp_path / "out").name == "New"


def test_bookings_and_other_files_are_never_overwritten(tmp_path, source):
    write_dataset(tmp_path / "out", *source)
    with pytest.raises(InputError, match="holds booked passengers"):
        write_dataset(tmp_path / "out", *source, overwrite=True)
    with pytest.raises(InputError, match="already holds files"):
        write_dataset(source[1], *source, overwrite=True)
    with pytest.raises(InputError, match="cannot be written"):
        write_dataset(tmp_path / "out" / "dataset.toml" / "below", *source)


def test_the_current_folder_is_filled_in_place(tmp_path, source, monkeypatch):
    dataset, path = replace(source[0], demand="modelled"), source[1]
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "out")
    write_dataset(".", dataset, path, compress=True)
    write_dataset(".", dataset, path, overwrite=True)
    assert plans(load_dataset(".")) == plans(dataset)


def test_ids_that_look_like_formulas_or_sums_are_guarded_and_read_back(tmp_path):
    ids = ["+A1", "-B2", "-7", "@x", "=1", "'=1", "'quoted", "Total", "# 1"]
    table = "group_id,size,trip_id,from_stop,to_stop\n" + "".join(f"g{n},1,+T1,A,B\n" for n in range(len(ids)))
    dataset = read(tmp_path / "in", feed({"+T1": "A 08:00, B 09:00"}), passengers=table).dataset
    dataset = replace(dataset, passengers=replace(dataset.passengers, ids=np.array(ids)))
    write_dataset(tmp_path / "out", dataset, tmp_path / "in")
    rows = csv.reader((tmp_path / "out" / "passengers.csv").read_text().splitlines())
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]
    assert plans(load_dataset(tmp_path / "out")) == dict.fromkeys(ids, "1: +T1 A 08:00 B")
