"""Snapshots that add to a shift."""

from dataclasses import replace

from engine import Delay, Scenario
from engine.dispatch.shift.closing import close_step
from engine.dispatch.shift.log import timeline
from engine.importing.realtime.history import followed
from engine.network.timetable import Published
from engine.scenario.building import build_problem
from tests.support.toy import toy
from tests.support.updates import reading, stop, update

PLACES = {name: (50 + n / 5, 9.0) for n, name in enumerate("ABMCD")}
LINE = "T1: A 8:00, B 9:00, C 10:00, D 11:00\nT2: A 9:00, B 10:00, C 11:00, D 12:00"


def railway(groups=""):
    dataset = toy(LINE, groups, places=PLACES, compliance=1)
    timetable = dataset.timetable
    starts = timetable.departure[timetable.run_start[:-1]].tolist()
    published = tuple(
        Published("", trip, None, start, 0) for trip, start in zip(timetable.trips.ids, starts, strict=True)
    )
    return replace(dataset, timetable=replace(timetable, trips=replace(timetable.trips, published=published)))


def after(dataset, snapshots, closing=True):
    """The problem at the last snapshot. They are given by their times."""
    shift = Scenario()
    for now, entities in snapshots.items():
        shift = followed(shift, reading(dataset, *entities, now=now), dataset.timetable)
        problem = build_problem(dataset, shift)
        shift = close_step(problem, "optimal") if closing else shift
    return problem


def departures(problem, trip="T1"):
    timetable = problem.timetable
    return [timetable.clock(timetable.departure[call]) for call in timetable.calls(timetable.run_of(trip))]


def test_a_train_that_leaves_the_feed_stays_late_and_a_cancelled_one_cancelled():
    snapshots = {"7:50": [update(minutes=20), update(trip_id="T2", kind="CANCELED")], "8:30": []}
    for closing in (True, False):
        problem = after(railway(), snapshots, closing)
        assert departures(problem) == ["08:20", "09:20", "10:20", "11:20"]
        assert problem.cancelled.nonzero()[0].tolist() == [4, 5, 6]


def test_a_new_delay_of_the_whole_trip_leaves_the_stops_that_are_passed():
    snapshots = {"8:10": [update(minutes=5)], "9:10": [update(minutes=5)], "9:50": [update(minutes=30)]}
    for closing in (True, False):
        assert departures(after(railway(), snapshots, closing)) == ["08:05", "09:05", "10:30", "11:30"]
    assert departures(after(railway(), snapshots | {"10:40": [update(minutes=1)]}))[:2] == ["08:05", "09:05"]


def test_a_time_that_the_feed_gives_for_a_passed_stop_corrects_it():
    snapshots = {"9:10": [update(stop("A", departure=5))], "9:20": [update(stop("B", departure=8))]}
    assert departures(after(railway(), snapshots))[:2] == ["08:05", "09:08"]


def test_a_skipped_stop_that_is_passed_is_kept_and_one_ahead_can_be_taken_back():
    skips = update(stop("B", kind="SKIPPED"), stop("C", kind="SKIPPED"))
    problem = after(railway(), {"8:10": [skips], "9:30": [update(stop("C", departure=0))]})
    assert problem.timetable.can_board[:3].tolist() == [True, False, True]


def test_the_same_snapshot_again_is_no_news():
    entities = [update(minutes=5), update(trip_id="T2", kind="CANCELED")]
    assert after(railway(), {"8:10": entities, "8:15": entities}).scenario.observed == ()


def test_a_train_that_was_seen_on_its_way_is_cancelled_only_from_where_it_is():
    cancelled = [update(kind="CANCELED")]
    problem = after(railway("g [2]: T1 A D"), {"8:10": [update(minutes=5)], "8:40": cancelled})
    assert (problem.cancelled[:3].tolist(), problem.timetable.station_name(problem.affected.came_by[0])) == (
        [False, True, True],
        "B",
    )
    assert after(railway(), {"8:10": [update(minutes=5)], "8:40": cancelled, "10:30": cancelled}).cancelled[1]
    assert after(railway(), {"7:50": [update(minutes=5)], "8:20": [], "8:40": cancelled}).cancelled[0]


def test_a_cancelled_train_that_is_reported_running_gets_its_passengers_back():
    dataset = railway("g [2]: T1 B D")
    problem = after(dataset, {"7:50": [update(kind="CANCELED")], "8:30": [update(minutes=3)]})
    past = build_problem(dataset, close_step(problem, "optimal")).past
    assert (problem.cancelled.any(), past.added_minutes) == (False, 2 * 3)
    assert [entry.happened[0] for entry in timeline(past)] == [
        "Reported cancelled: T1",
        "Reported running after all: T1",
    ]


def test_an_added_train_stays_one_train_as_its_times_and_stops_change():
    def added(*stops):
        return [update(*(stop(name, departure=time) for name, time in stops), trip_id="X", kind="NEW")]

    snapshots = {
        "7:50": added(("A", "8:15"), ("B", "9:15"), ("C", "10:15"), ("D", "11:15")),
        "8:30": added(("B", "9:25"), ("M", "9:55"), ("D", "11:25")),
    }
    problem = after(railway(), snapshots)
    a, b, m, _, d = departures(problem, "X")
    assert (problem.timetable.run_count, a, b, m, d) == (3, "08:15", "09:25", "09:55", "11:25")
    assert problem.timetable.can_board[-5:-1].tolist() == [True, True, True, False]


def test_a_new_stop_is_added_once_and_goes_when_it_is_no_longer_listed():
    def by_m(time):
        stops = ("A", "8:00"), ("B", "9:00"), ("M", time), ("C", "10:00"), ("D", "11:00")
        return [update(*(stop(name, departure=at) for name, at in stops), kind="REPLACEMENT")]

    snapshots = {"7:40": by_m("9:30"), "7:45": by_m("9:40")}
    assert departures(after(railway(), snapshots)) == ["08:00", "09:00", "09:40", "10:00", "11:00"]
    assert not after(railway(), snapshots | {"7:50": [update(minutes=1)]}).timetable.can_board[2]


def test_a_snapshot_leaves_the_dispatchers_own_actions_and_the_closed_steps():
    dataset = railway()
    shift = close_step(build_problem(dataset, Scenario(known_at="8:30")), "none").adding(Delay(trip_id="T2", minutes=5))
    later = followed(shift, reading(dataset, update(minutes=5), now="8:10"), dataset.timetable)
    assert (later.delay, later.earlier, later.known_at) == (shift.delay, shift.earlier, "08:30")
