"""Modelled demand on a small country: two hourly lines that cross at X."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from engine.clock import DAY, format_time
from engine.demand import model
from engine.demand.model import missed_aim, model_demand
from engine.errors import InputError
from engine.network.capacities import places
from tests.support.toy import toy, with_timetable

LINES = ("ABXCD", "DCXBA", "PQXRS", "SRXQP")


def country(seats=" [400]", minutes=40, **parameters):
    trains = [
        f"{line}{hour}{seats}: "
        + ", ".join(f"{stop} {format_time(60 * (60 * hour + 7 * n + minutes * k))}" for k, stop in enumerate(line))
        for n, line in enumerate(LINES)
        for hour in range(4, 26)
    ]
    return toy("\n".join(trains), **parameters)


def modelled(dataset, **options):
    passengers = model_demand(dataset.timetable, dataset.capacities, dataset.parameters, **options)
    return replace(dataset, passengers=passengers)


def first_and_last_calls(passengers):
    return passengers.board[passengers.leg_start[:-1]], passengers.alight[passengers.leg_start[1:] - 1]


@pytest.fixture(scope="module")
def usual():
    return modelled(country())


def test_the_mean_load_is_45_percent(usual):
    assert usual.mean_load() == pytest.approx(0.45, abs=0.01)
    assert missed_aim(usual) is None


def test_afternoons_are_fullest_and_few_stand(usual):
    assert usual.mean_load(15 * 3600, 19 * 3600) > 1.2 * usual.mean_load(9 * 3600, 13 * 3600)
    assert usual.peak_load.max() > 0.9
    assert (usual.peak_load > 1).mean() < 0.1


def test_most_groups_are_small_and_a_few_are_large(usual):
    size = usual.passengers.size
    assert size.mean() == pytest.approx(2.6, abs=0.15)
    assert size.min() == 1
    assert 0 < (size > 12).mean() < 0.02


def test_groups_set_out_on_the_date(usual):
    leaves = usual.timetable.departure[first_and_last_calls(usual.passengers)[0]]
    assert leaves.max() < DAY < usual.timetable.departure.max()


def test_changes_are_in_one_station_and_leave_the_change_time(usual):
    timetable, passengers = usual.timetable, usual.passengers
    changing = np.flatnonzero(np.diff(passengers.leg_group) == 0)
    left, joined = passengers.alight[changing], passengers.board[changing + 1]
    assert len(changing) > 100
    assert (timetable.call_station[left] == timetable.call_station[joined]).all()
    assert (timetable.departure[joined] - timetable.arrival[left]).min() >= 300


def test_the_seed_decides_everything(usual):
    again, other = modelled(country()), modelled(country(), seed=1)
    assert np.array_equal(again.load, usual.load)
    assert not np.array_equal(other.load, usual.load)


@pytest.mark.parametrize("wanted", [1, 2, 777, 45_000])
def test_a_number_of_passengers_is_met_exactly_within_the_hard_limit(wanted):
    dataset = modelled(country(), passengers=wanted)
    assert dataset.passengers.total == wanted
    assert dataset.load.max() <= places(400, 1.2)


def test_a_hard_limit_below_the_seats_holds_too():
    dataset = modelled(country(hard_limit=0.3))
    assert dataset.load.max() == 120
    assert "are full" in missed_aim(dataset)


@pytest.mark.parametrize(("wanted", "message"), [(100_000, "had room for .* not 100,000"), (0, "Ask for 1 to")])
def test_an_impossible_number_is_refused(wanted, message):
    with pytest.raises(InputError, match=message):
        modelled(country(" [10]"), passengers=wanted)


def test_the_default_total_is_bounded_and_says_so(monkeypatch):
    monkeypatch.setattr(model, "MOST_BY_DEFAULT", 3000)
    dataset = modelled(country())
    assert dataset.passengers.total == 3000
    assert "stops at 3,000 passengers" in missed_aim(dataset)


def test_unlimited_trains_get_passengers_too():
    dataset = modelled(country(""))
    assert 10 < dataset.passengers.total / dataset.timetable.run_count < 100
    assert missed_aim(dataset) is None


def test_a_metro_has_journeys_of_as_many_stops_as_a_main_line(usual):
    metro = modelled(country(minutes=4))
    stops = [(d.passengers.alight - d.passengers.board).mean() for d in (usual, metro)]
    assert stops[1] == pytest.approx(stops[0], rel=0.15)
    assert metro.mean_load() == pytest.approx(0.45, abs=0.01)


def peak_of(dataset, trip):
    return dataset.peak_load[dataset.timetable.run_of(trip)]


def test_commuter_trains_are_full_inbound_in_the_morning_and_outbound_in_the_evening():
    ways = [way for line in ("ABCDX", "EFGHX", "IJKLX") for way in (line, line[::-1])]
    trains = [
        f"{way}{hour} [400]: " + ", ".join(f"{stop} {hour}:{8 * n:02}" for n, stop in enumerate(way))
        for way in ways
        for hour in range(5, 23)
    ]
    tuesday = modelled(toy("\n".join(trains)), passengers=10_000)
    assert peak_of(tuesday, "ABCDX7") > 2 * peak_of(tuesday, "XDCBA7")
    assert peak_of(tuesday, "XDCBA17") > 1.5 * peak_of(tuesday, "ABCDX17")
    saturday = modelled(with_timetable(tuesday, date=date(2026, 3, 14)), passengers=10_000)
    assert peak_of(saturday, "ABCDX11") > 1.5 * peak_of(saturday, "ABCDX6")


def test_on_a_main_line_saturday_is_busy_early_and_sunday_late():
    saturday, sunday = (modelled(with_timetable(country(), date=date(2026, 3, day))) for day in (14, 15))
    assert saturday.mean_load(7 * 3600, 11 * 3600) > 1.3 * sunday.mean_load(7 * 3600, 11 * 3600)
    assert sunday.mean_load(16 * 3600, 20 * 3600) > 1.2 * saturday.mean_load(16 * 3600, 20 * 3600)


def test_nobody_boards_or_alights_where_it_is_barred():
    dataset = country()
    station, index = dataset.timetable.call_station, dataset.timetable.stations.index
    dataset = modelled(with_timetable(dataset, can_board=station != index["B"], can_alight=station != index["C"]))
    assert index["B"] in set(station[dataset.passengers.alight]) - set(station[dataset.passengers.board])
    assert index["C"] in set(station[dataset.passengers.board]) - set(station[dataset.passengers.alight])


def test_a_day_without_departures_has_no_passengers():
    assert len(modelled(toy("T1 [10]: A 25:00, B 26:00")).passengers) == 0


def test_progress_rises_to_one():
    shares = []
    modelled(country(), progress=lambda step, share: shares.append(share))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(shares) > 20
