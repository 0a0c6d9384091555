"""Published feeds, where they are at hand."""

import datetime as dt

import pytest

from engine.errors import InputError
from engine.importing.dataset import load_dataset, read_dataset
from engine.importing.od import read_od
from engine.importing.report import make_report
from engine.network.capacities import UNLIMITED
from tests.support.outside import DB_2019, FEEDS, needs_real_data

pytestmark = needs_real_data


@pytest.mark.parametrize(
    ("name", "date", "trains", "sections", "label"),
    [
        ("db-fv-2019", "2019-04-26", 762, 8_712, "ICE 1097"),
        ("gtfsde-fv-2021", "2021-10-08", 1_117, 9_956, "IC 15:40 Dresden → Schwerin"),
        ("sncb-2019", "2019-06-05", 4_700, 66_304, "S32 2571"),
        ("indian-railways", "2025-12-26", 8_332, 148_056, "12116 SIDDHESHWAR EXP"),
        ("romania", "2026-06-15", 1_874, 25_488, "IR 1830"),
        ("amtrak", "2022-09-06", 404, 4_600, "Acela 2150"),
        ("bart-2018", "2018-05-29", 1_113, 14_948, "Metro 11:28 Dublin/Pleasanton → Daly City"),
        ("caltrain-2023", "2023-09-25", 104, 1_684, "Bullet 709"),
        ("region-nord", "2019-01-02", 832, 18_967, "Bus 425 14:20 Agle øst → Snåsa skole"),
        ("spec-sample", "2007-01-01", 140, 452, None),
        ("nested-folder", "2007-01-01", 140, 452, None),
    ],
)
def test_each_feed_has_its_trains_with_limited_seats(name, date, trains, sections, label):
    reading = read_dataset(FEEDS / f"{name}.zip", dt.date.fromisoformat(date), passengers=False)
    report, dataset = make_report(reading, with_passengers=False), reading.dataset
    assert (report.trains, report.sections, reading.days[report.date]) == (trains, sections, trains)
    assert label is None or label in dataset.timetable.trips.labels
    assert (dataset.capacities.seats < UNLIMITED).mean() > 0.9
    assert dataset.timetable.arc_seconds.min() >= 0


def test_the_empty_feed_is_refused():
    with pytest.raises(InputError, match="has no trains"):
        load_dataset(FEEDS / "empty.zip")


def test_the_german_dataset_is_read_whole():
    report = make_report(read_dataset(DB_2019))
    assert (report.stations, report.passengers, report.groups, report.trains_assumed) == (553, 357_540, 137_684, 0)
    assert [warning.split(";")[0] for warning in report.warnings] == ["3 broken trips are left out"]


def test_all_counted_passengers_of_bart_find_their_stations():
    stations = load_dataset(FEEDS / "bart-2018.zip", passengers=False).timetable.stations
    assert read_od(FEEDS / "bart-2018-demand.csv", stations).passengers.sum() == 418_419


def test_renfes_overlapping_trips_count_once():
    reading = read_dataset(FEEDS / "renfe-2026.zip", dt.date(2026, 3, 26), passengers=False)
    report = make_report(reading, with_passengers=False)
    assert (report.sections, report.physical_sections) == (12_556, pytest.approx(10_402, rel=0.01))
