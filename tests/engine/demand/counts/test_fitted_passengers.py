"""Passengers from counts: they add up to them, change trains sensibly, and fill the other trains alike."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from engine.clock import format_time
from engine.demand.counts import joining, peaks
from engine.demand.counts.fitting import fit_rides
from engine.demand.counts.passengers import fit_passengers
from engine.demand.counts.sections import SectionCounts
from engine.network.arcs import on_sections
from tests.support.toy import call, toy, with_timetable

STRAIGHT = {stop: (50, 8 + n) for n, stop in enumerate("ABCD")}


def fitted(dataset, loads, turnover=0, table=None, **options):
    timetable = dataset.timetable
    counts = SectionCounts.unknown(timetable)
    for trip, load in loads.items():
        sections = timetable.calls(timetable.run_of(trip))[:-1]
        counts.load[sections], counts.turnover[sections] = load, turnover
    if table:
        ends = np.array([[timetable.stations.index[stop] for stop in pair] for pair in table]).T
        table = csr_array((list(table.values()), ends), shape=(len(timetable.stations),) * 2)
    found = fit_passengers(dataset, counts, table, **options)
    return replace(dataset, passengers=found.passengers, load_sources=found.sources)


def loads_of(dataset, trip):
    return on_sections(dataset.load)[dataset.timetable.calls(dataset.timetable.run_of(trip))[:-1]].tolist()


def journeys(dataset):
    """Passengers by their stations of boarding and alighting: "AB BC"."""
    passengers, name, found = dataset.passengers, dataset.timetable.station_name, Counter()
    for group, size in enumerate(passengers.size.tolist()):
        legs = passengers.legs(group)
        found[" ".join(name(passengers.board[leg]) + name(passengers.alight[leg]) for leg in legs)] += size
    return found


@pytest.mark.parametrize("seed", range(20))
def test_rides_give_back_any_loads_and_boardings_exactly(seed):
    random = np.random.default_rng(seed)
    stops = int(random.integers(2, 15))
    real = np.triu(random.poisson(random.exponential(3, (stops, stops)) * (random.random(stops) < 0.7)), 1)
    on, off = real.sum(1), real.sum(0)
    prior = random.random((stops, stops)) * (random.random((stops, stops)) < 0.5)
    rides = fit_rides(np.cumsum(on - off)[:-1] * 1.0, np.minimum(on, off)[:-1] * 1.0, prior, random)
    assert (rides.sum(1).tolist(), rides.sum(0).tolist()) == (on.tolist(), off.tolist())
    assert rides.min() == np.tril(rides).max() == 0


def test_counts_above_the_seats_are_kept_and_fractions_rounded():
    dataset = fitted(toy("T1 [10]: A 8:00, B 9:00, C 10:00"), {"T1": [99.7, 40.2]})
    assert loads_of(dataset, "T1") == [100, 40]
    assert (dataset.load_source(0), dataset.passengers.size.mean() > 1.5) == ("counted", True)


@pytest.mark.parametrize("usual", [("AC", "BD"), ("AD", "BC")])
def test_a_demand_table_decides_who_rides_where(usual):
    line = toy("T1 [500]: A 8:00, B 8:20, C 8:40, D 9:00")
    rides = journeys(fitted(line, {"T1": [100, 200, 100]}, table=dict.fromkeys(usual, 7.0)))
    assert min(rides[pair] for pair in usual) >= 95


def test_nobody_rides_past_their_station_on_a_train_that_calls_there_twice():
    passengers = fitted(toy("T1 [500]: A 8:00, B 8:20, C 8:40, B 9:00, D 9:20"), {"T1": [100] * 4}, 30).passengers
    assert set(passengers.board[passengers.alight == 3].tolist()) == {2}


def test_some_change_to_a_train_that_leads_on_and_that_they_can_catch():
    trains = """
        In [500]: A 8:00, B 9:00
        Early [500]: B 9:03, D 10:03
        On [500]: B 9:10, C 10:00
        Back [500]: B 9:10, A 10:00
    """
    loads = {trip: [400] for trip in ("In", "Early", "On", "Back")}
    dataset = fitted(toy(trains, places=STRAIGHT), loads)
    found = journeys(dataset)
    assert [journey for journey in found if " " in journey] == ["AB BC"]
    assert found["AB BC"] == pytest.approx(400 * joining.CHANGING[0], abs=30)
    assert {trip: loads_of(dataset, trip) for trip in loads} == loads
    tabled = journeys(fitted(toy(trains, places=STRAIGHT), loads, table={"AB": 1.0, "AC": 1.0}))
    assert 170 < tabled["AB BC"] < 230


def test_passengers_stay_seated_where_a_train_runs_through():
    dataset = toy("T1 [500]: A 8:00, B 9:00\nT2 [500]: B 9:01, C 10:00")
    dataset = with_timetable(dataset, through=frozenset({(call(dataset, "T1", "B"), call(dataset, "T2", "B"))}))
    assert journeys(fitted(dataset, {"T1": [100], "T2": [80]}, turnover=10)) == {"AB": 30, "AB BC": 70, "BC": 10}


def commuter_lines():
    """Two lines into X, one thrice as busy as the other; full inbound at 8 and outbound at 17."""
    trains, loads = [], {}
    for stops, size in (("ABX", 600), ("PQX", 200)):
        for way, peak, shape in ((stops, 8, (0.5, 1)), (stops[::-1], 17, (1, 0.5))):
            for minute in range(300, 1380, 40):
                calls = ", ".join(f"{stop} {format_time(60 * (minute + 8 * n))}" for n, stop in enumerate(way))
                trains.append(f"{way}{minute} [400]: {calls}")
                busy = size * (0.1 + np.exp(-((minute / 60 - peak) ** 2) / 4))
                loads[f"{way}{minute}"] = [busy * part for part in shape]
    return toy("\n".join(trains)), loads


@pytest.mark.parametrize("block", [600, 30], ids=["at once", "in blocks"])
def test_uncounted_trains_follow_their_line_direction_and_hour(block, monkeypatch):
    monkeypatch.setattr(peaks, "_BLOCK", block)
    monkeypatch.setattr(peaks, "_MOST_CONSULTED", 2 * block)
    dataset, loads = commuter_lines()
    hidden = list(loads)[1::3]
    dataset = fitted(dataset, {trip: load for trip, load in loads.items() if trip not in hidden})
    real, found = np.array([loads[trip] for trip in hidden]), np.array([loads_of(dataset, trip) for trip in hidden])
    assert np.abs(found - real).sum() < 0.06 * real.sum()
    assert {dataset.timetable.trip_id(run) for run in dataset.estimate_errors} == set(hidden)


def test_the_error_is_larger_where_no_like_train_is_counted():
    dataset, loads = commuter_lines()
    dataset = fitted(dataset, {trip: load for trip, load in list(loads.items())[::2] if "A" in trip})
    errors = dataset.load_sources.estimated
    assert errors["PQX460"] > 3 * errors["ABX500"] > 0


def test_a_train_counted_at_one_stop_takes_its_shape_from_the_others():
    dataset, loads = commuter_lines()
    assert loads_of(fitted(dataset, loads | {"ABX460": [np.nan, 900]}), "ABX460") == pytest.approx([450, 900], abs=5)


def test_one_counted_train_is_enough_and_the_seed_decides_everything():
    dataset, _ = commuter_lines()
    first, again, other = (fitted(dataset, {"ABX460": [50, 100]}, seed=seed) for seed in (0, 0, 1))
    assert 50 < max(loads_of(first, "XQP1020")) < 200
    assert first.passengers.size.tolist() == again.passengers.size.tolist() != other.passengers.size.tolist()
