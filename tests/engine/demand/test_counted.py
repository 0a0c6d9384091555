"""Counted passengers are placed or reported, never lost."""

import numpy as np
import pytest

from engine.arrays import ints
from engine.clock import parse_time
from engine.demand.counted import ANY_TIME, Counts, Reason, Unplaced, place_counts
from engine.errors import InputError
from tests.support.toy import toy

HOURLY = "\n".join(f"T{hour} [100]: A {hour}:10, B {hour}:40" for hour in range(5, 23))


def place(dataset, *rows, seed=0):
    """A row is origin, destination and passengers, and perhaps one time or two."""
    index = dataset.timetable.stations.index
    table = []
    for origin, target, passengers, *times in rows:
        seconds = [parse_time(time) for time in times] or [ANY_TIME]
        table.append((index[origin], index[target], passengers, seconds[0], seconds[-1]))
    counts = Counts(*map(ints, np.array(table).T))
    return place_counts(dataset.timetable, dataset.capacities, dataset.parameters, counts, seed=seed)


def aboard(dataset, placement):
    timetable, passengers = dataset.timetable, placement.passengers
    riders = np.bincount(timetable.call_run[passengers.board], passengers.size[passengers.leg_group])
    return {timetable.trip_id(run): int(count) for run, count in enumerate(riders) if count}


def test_passengers_with_a_time_take_the_next_train():
    dataset = toy(HOURLY)
    placement = place(dataset, ("A", "B", 30, "8:11"), ("A", "B", 7, "14:10"))
    assert aboard(dataset, placement) == {"T9": 30, "T14": 7}
    assert placement.unplaced == []


def test_passengers_of_an_hour_are_spread_over_its_trains():
    dataset = toy("T1: A 7:50, B 8:20\nT2: A 8:05, B 8:35\nT3: A 8:45, B 9:15\nT4: A 9:00, B 9:30")
    assert aboard(dataset, place(dataset, ("A", "B", 200, "8:00", "8:59:59"))).keys() == {"T2", "T3"}


def test_passengers_without_a_time_are_spread_over_the_day_with_peaks():
    dataset = toy(HOURLY.replace(" [100]", ""))
    riders = aboard(dataset, place(dataset, ("A", "B", 20_000)))
    assert len(riders) == 18
    assert riders["T16"] > riders["T7"] > riders["T10"] > riders["T22"]


def test_each_row_keeps_its_own_count():
    dataset = toy("T1: A 8:00, B 9:00, C 10:00")
    passengers = place(dataset, ("A", "B", 101), ("B", "C", 0), ("A", "C", 1), ("B", "C", 57)).passengers
    rides = [(0, 1), (0, 2), (1, 2)]
    totals = [passengers.size[(passengers.board == a) & (passengers.alight == b)].sum() for a, b in rides]
    assert totals == [101, 1, 57]


def test_trains_fill_to_the_last_place_before_anyone_is_reported():
    dataset = toy("T1 [10]: A 8:00, B 9:00\nT2 [10]: A 12:00, B 13:00")
    placement = place(dataset, ("A", "B", 100))
    assert aboard(dataset, placement) == {"T1": 12, "T2": 12}
    assert placement.unplaced == [Unplaced(0, Reason.NO_ROOM, 76)]


def test_the_only_connection_of_the_day_is_found_among_many_later_departures():
    dataset = toy(HOURLY + "\nEarly: A 0:30, C 1:00")
    placement = place(dataset, ("A", "C", 300))
    assert (aboard(dataset, placement), placement.unplaced) == ({"Early": 300}, [])


def test_everyone_who_is_not_placed_has_a_reason():
    dataset = toy("T1: A 8:00, B 9:00", places={"A": (50.0, 9.0), "Next": (50.001, 9.0)})
    rows = ("A", "A", 3), ("B", "A", 4), ("A", "Next", 5), ("A", "B", 6, "8:01"), ("A", "B", 7)
    placement = place(dataset, *rows)
    assert placement.passengers.total == 7
    assert placement.unplaced == [
        Unplaced(0, Reason.SAME_STATION, 3),
        Unplaced(1, Reason.NO_CONNECTION, 4),
        Unplaced(2, Reason.WALK, 5),
        Unplaced(3, Reason.NO_CONNECTION, 6),
    ]


def test_someone_counted_before_midnight_may_leave_after_it():
    dataset = toy("Night: A 24:20, B 25:00")
    assert aboard(dataset, place(dataset, ("A", "B", 4, "23:50"))) == {"Night": 4}


def test_a_table_of_zeros_gives_nobody():
    placement = place(toy(HOURLY), ("A", "B", 0))
    assert (len(placement.passengers), placement.unplaced) == (0, [])


def test_a_years_counts_are_refused():
    with pytest.raises(InputError, match=r"4,000,000,000 passengers.*one day's counts"):
        place(toy(HOURLY), ("A", "B", 2_000_000_000), ("B", "A", 2_000_000_000))
