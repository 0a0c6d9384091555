"""Uploaded files are recognised by their content."""

import datetime as dt
import io

import pytest

from engine.errors import InputError
from engine.importing.dataset import load_dataset
from engine.importing.files import File
from engine.importing.loose_files import gather, survey
from engine.importing.template import template_files
from engine.progress import silent
from tests.support.feeds import DATE, feed, plans, seats, write_zip

SEATS = "Zug;Sitzplätze\nIC 1;1.200\nIC 2;300\n"
BOOKINGS = "Group;Size;Train;From;To;Date\ng;4;IC 1;Aheim;Cedorf;01.05.2026\n"
FEED = write_zip(io.BytesIO(), feed()).getvalue()


def gathered(files):
    return gather([File.of(name, data if isinstance(data, bytes) else data.encode()) for name, data in files.items()])


@pytest.mark.parametrize("timetable", [{"rail.zip": FEED}, feed()], ids=["zip", "single files"])
def test_tables_under_any_name_and_the_date_of_the_bookings(timetable):
    bundle = gathered(timetable | {"trips 2026.csv": SEATS, "export.csv": BOOKINGS})
    found = survey(bundle, silent)
    assert (found.date, len(found.days)) == (dt.date(2026, 5, 1), 365)
    dataset = load_dataset(bundle.contents, found.date)
    assert (plans(dataset), seats(dataset, "T1")) == ({"g": "4: T1 A 08:00 C"}, [1200, 1200])


@pytest.mark.parametrize("counts", ["origin,destination,passengers\nA,B,3\n", ",A,B\nA,0,3\nB,1,0\n"])
def test_counts_are_told_from_bookings(counts):
    bundle = gathered({"rail.zip": FEED, "counts.csv": counts})
    assert (bundle.counts.name, bundle.contents.passengers) == ("counts.csv", None)


def test_the_template_is_clean_and_a_table_beside_it_replaces_its_own():
    template = {"template.zip": write_zip(io.BytesIO(), template_files()).getvalue()}
    dataset = load_dataset(gathered(template).contents)
    assert (dataset.timetable.date, dataset.passengers.total, dataset.warnings) == (DATE, 382, ())
    assert seats(dataset, "T3") == [800, 400]
    dataset = load_dataset(gathered(template | {"mine.csv": SEATS}).contents)
    assert seats(dataset, "T1") == [1200, 1200]
    assert dataset.warnings == ("The seats of mine.csv are used, not those of template.zip/capacities.csv.",)


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"seats.csv": SEATS}, "no timetable"),
        ({"rail.zip": FEED, "a.csv": SEATS, "capacities.csv": SEATS}, "a.csv and capacities.csv each hold seats"),
        (
            {"rail.zip": FEED, "seats.csv": "train,places\nIC 1,5\n"},
            "(?s)seats.csv is not a timetable.*lacks the column seats",
        ),
        ({"rail.zip": FEED, "seats.csv": "train,seats\nIC 1,many\n"}, 'seats.csv row 2: seats "many"'),
    ],
)
def test_what_cannot_be_placed_is_refused(files, fault):
    with pytest.raises(InputError, match=fault):
        survey(gathered(files), silent)


def test_counts_by_train_are_found_in_a_feed_and_a_demand_table_goes_with_them():
    ride = feed() | {"board_alight.txt": "trip_id,stop_id,boardings,alightings\nT1,A,3,0\nT1,C,0,3\n"}
    files = {"rail.zip": write_zip(io.BytesIO(), ride).getvalue(), "od.csv": "origin,destination,passengers\nA,B,3\n"}
    bundle = gathered(files)
    assert (bundle.train_counts.name, bundle.counts.name) == ("rail.zip/board_alight.txt", "od.csv")
    booked = gathered({"rail.zip": files["rail.zip"], "export.csv": BOOKINGS})
    assert (booked.train_counts, booked.contents.passengers.name) == (None, "export.csv")
