"""The shipped sample is what its line plan says, and large enough to convince."""

import zipfile
from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from engine import Cancel, Scenario, reroute
from engine.clock import DAY
from engine.importing.dataset import read_dataset
from engine.network.capacities import UNLIMITED, places
from engine.network.lookup import find_run
from engine.paths import sample_folder
from sample_data.feed import write_feed
from sample_data.generate import SEED
from sample_data.line_plan import plan_trains, read_stations


@pytest.fixture(scope="module")
def reading():
    return read_dataset()


@pytest.fixture(scope="module")
def trains():
    return plan_trains(read_stations(), SEED)


def test_it_is_large_in_content_and_small_on_disk(reading):
    timetable = reading.dataset.timetable
    today = Counter(timetable.trips.categories[trip] for trip in timetable.run_trip[timetable.run_day == 0])
    assert today.keys() == {"ICE", "IC", "RE"}
    assert today["ICE"] + today["IC"] >= 600
    assert len(np.unique(timetable.call_station)) >= 150
    assert reading.dataset.passengers.total >= 300_000
    assert sum(file.stat().st_size for file in sample_folder().iterdir()) < 4_000_000


def test_it_says_what_it_is_and_loads_without_a_warning(reading):
    assert "not an official timetable" in reading.dataset.name
    assert (reading.dataset.demand, reading.dataset.warnings) == ("modelled", ())
    assert reading.contents.passengers.name == "passengers.csv.gz"


def test_it_opens_on_a_friday_and_runs_daily_for_years(reading):
    assert reading.dataset.timetable.date.strftime("%A") == "Friday"
    assert {date.fromordinal(date(2026, 1, 1).toordinal() + day) for day in range(5 * 365)} <= reading.days.keys()


def test_ice_571_runs_from_hamburg_to_stuttgart(reading):
    timetable = reading.dataset.timetable
    stops = [timetable.station_name(call) for call in timetable.calls(find_run(timetable, "ICE 571"))]
    main = ["Hamburg Hbf", "Hannover Hbf", "Kassel-Wilhelmshöhe", "Frankfurt (Main) Hbf", "Stuttgart Hbf"]
    assert [stop for stop in stops if stop in main] == main
    assert (stops[0], stops[-1]) == (main[0], main[-1])


@pytest.mark.parametrize(("category", "least", "most"), [("ICE", 0.42, 0.55), ("IC", 0.28, 0.45), ("RE", 0.2, 0.3)])
def test_each_kind_of_train_has_seats_and_is_about_as_full_as_real_ones(reading, category, least, most):
    timetable, capacities = reading.dataset.timetable, reading.dataset.capacities
    own = np.array(timetable.trips.categories)[timetable.run_trip[timetable.call_run]] == category
    assert 100 < capacities.seats[own].min() <= capacities.seats[own].max() < 1000
    alone = replace(capacities, seats=np.where(own, capacities.seats, UNLIMITED))
    assert least < replace(reading.dataset, capacities=alone).mean_load() < most


def test_the_first_example_overloads_a_train_only_if_capacity_is_ignored(reading):
    plans = reroute(reading.dataset, Scenario(known_at="12:54", cancel=[Cancel(trip_id="ICE 571")])).plans
    assert plans["nocap"].figures.passengers_overloaded > 200
    assert plans["optimal"].figures.without_valid_route == 0


def test_many_trains_are_nearly_full_and_none_is_overloaded(reading):
    dataset = reading.dataset
    assert (dataset.load <= np.repeat(places(dataset.capacities.seats, 1.2), 2)).all()
    assert (dataset.peak_load > 0.9).sum() > 50


def test_numbers_are_unique_and_some_trains_run_through_the_night(trains):
    assert len({train.number for train in trains}) == len(trains)
    overnight = [t for t in trains if 60 * t.calls[0].departure < DAY and t.calls[-1].arrival > 28 * 60]
    assert len(overnight) >= 8


def test_the_shipped_timetable_and_seats_are_those_of_the_line_plan(reading, trains, tmp_path):
    write_feed(tmp_path, read_stations().values(), trains)
    with zipfile.ZipFile(tmp_path / "gtfs.zip") as made, zipfile.ZipFile(sample_folder() / "gtfs.zip") as shipped:
        assert [name for name in made.namelist() if made.read(name) != shipped.read(name)] == []
    timetable, seats = reading.dataset.timetable, reading.dataset.capacities.seats
    shipped_seats = [seats[timetable.run_start[timetable.run_of(train.trip_id)]] for train in trains]
    assert shipped_seats == [train.seats for train in trains]
