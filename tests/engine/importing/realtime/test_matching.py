"""Which run an update means, and when none does."""

import pytest

from engine.importing.dataset import read_dataset
from tests.support.feeds import DAILY, DATE, STOPS, feed, read, times, under, write
from tests.support.updates import outcome, problem, stop, update

TRIPS = {
    "T1": "A 08:00, B 09:00", "back": "B 08:00, A 09:00", "late": "A 21:00, B 23:00", "night": "A 24:20, B 25:20",
    "long": "A 08:00, C 14:00, D 38:00", "day": "C 00:25, B 06:00, D 23:35", "wed": "C 17:00, D 19:00",
    "F": "B 06:00, C 06:30", "exact": "D 06:00, C 06:30",
}  # fmt: skip
ROWS = "".join(
    f"{'R1' if trip in ('T1', 'back') else 'R2'},{'W' if trip == 'wed' else 'S'},{trip},{int(trip == 'back')}\n"
    for trip in TRIPS
)
CANCELLED = {"kind": "CANCELED"}
AT_EIGHT = {"route_id": "R1", "start_time": "08:00:00", "start_date": "20260310"}


@pytest.fixture(scope="module")
def railway(tmp_path_factory):
    files = feed(
        TRIPS,
        trips_txt="route_id,service_id,trip_id,direction_id\n" + ROWS,
        calendar=DAILY + "W,0,0,1,0,0,0,0,20260101,20261231\n",
        frequencies="trip_id,start_time,end_time,headway_secs,exact_times\nF,6:00,10:00,1800,0\nexact,6:00,10:00,1800,1",
    )
    return read(
        tmp_path_factory.mktemp("railway"), files, passengers="group_id,size,trip_id,from_stop,to_stop\ng,1,T1,A,B"
    ).dataset


CASES = {
    "by date": ("8:10", update(start_date="20260311"), "T1 +1"),
    "a date without a run": ("8:10", update(trip_id="wed", start_date="20260310"), "NO_RUN_NEAR"),
    "an unreadable date": ("8:10", update(start_date="10.3.26"), "INCOMPLETE"),
    "only tomorrow": ("18:00", update(trip_id="wed", minutes=5), "NO_RUN_NEAR"),
    "only tomorrow, cancelled": ("18:00", update(trip_id="wed", **CANCELLED), "NO_RUN_NEAR"),
    "only tomorrow, with today's times": ("18:00", update(stop("D", "19:05"), trip_id="wed"), "NO_RUN_NEAR"),
    "long over": ("22:00", update(minutes=5), "NO_RUN_NEAR"),
    "so late that it still runs": ("15:00", update(minutes=400), "T1"),
    "cancelled in the morning": ("6:00", update(trip_id="late", **CANCELLED), "late"),
    "still listed after midnight": ("0:30", update(trip_id="late", **CANCELLED), "NO_RUN_NEAR"),
    "still listed at noon": ("15:00", update(**CANCELLED), "T1"),
    "still listed at night": ("23:00", update(**CANCELLED), "NO_RUN_NEAR"),
    "seen the day before": ("32:10", update(trip_id="T1", minutes=5, at="8:10"), "T1"),
    "nothing left to cancel": ("23:50", update(trip_id="day", **CANCELLED), "day +1"),
    "something left to cancel": ("5:00", update(trip_id="day", **CANCELLED), "day"),
    "yesterday's after midnight": ("0:30", update(trip_id="night", minutes=5), "night -1"),
    "calendar date, timed": ("24:10", update(stop("B", "25:30"), trip_id="night", start_date="20260311"), "night"),
    "calendar date and time": ("24:10", update(trip_id="night", start_date="20260311", start_time="00:20:00"), "night"),
    "service date": ("24:10", update(trip_id="night", start_date="20260311", **CANCELLED), "night +1"),
    "two under way, by time": ("12:00", update(stop("D", "14:40"), trip_id="long"), "long -1"),
    "two under way, by stop": ("12:00", update(stop("C", 40), trip_id="long"), "long"),
    "two under way, no clue": ("12:00", update(trip_id="long", minutes=40), "SEVERAL_TRAINS"),
    "by direction": ("7:50", update(trip_id=None, direction_id=1, **AT_EIGHT), "back"),
    "by the order of stops": ("7:50", update(stop("B", 1), stop("A", 1), trip_id=None, **AT_EIGHT), "back"),
    "either direction": ("7:50", update(trip_id=None, **AT_EIGHT), "SEVERAL_TRAINS"),
    "an old id": ("7:50", update(trip_id="old", direction_id=0, **AT_EIGHT), "T1"),
    "an id now another train's": ("7:50", update(trip_id="late", direction_id=0, **AT_EIGHT), "T1"),
    "a start that fits nothing": ("7:50", update(route_id="R1", start_time="08:03:00"), "T1"),
    "a repeat": ("7:50", update(trip_id="exact", start_time="08:30:00"), "exact@08:30"),
    "a repeat by its times": ("7:50", update(stop("C", "9:02"), trip_id="exact"), "exact@08:30"),
    "any repeat": ("7:50", update(trip_id="F", **CANCELLED), "SEVERAL_TRAINS"),
    "off an exact grid": ("7:50", update(trip_id="exact", start_time="08:07:00"), "NO_RUN_NEAR"),
}  # fmt: skip


@pytest.mark.parametrize(("now", "entity", "expected"), CASES.values(), ids=CASES)
def test_which_run_is_meant(railway, now, entity, expected):
    assert outcome(railway, entity, now=now) == [expected]


def test_vehicles_off_their_grid_take_the_nearest_free_repeat_or_run_extra(railway):
    starts = "08:07", "08:00", "08:12", "11:00"
    entities = [update(stop("C", 2), trip_id="F", start_time=f"{start}:00", kind="UNSCHEDULED") for start in starts]
    timetable = problem(railway, *entities, now="7:50").timetable
    ridden = [times(timetable, trip) for trip in ("F@08:30", "F@08:00", "F+08:12:00", "F+11:00:00")]
    assert [(calls[0][1], calls[1][0]) for calls in ridden] == list(
        zip(starts, ("08:39", "08:32", "08:44", "11:32"), strict=True)
    )


def test_the_later_of_two_updates_wins_and_at_equal_times_a_cancellation(railway):
    def result(*entities):
        return bool(problem(railway, *entities).cancelled.any()), outcome(railway, *entities)[1]

    assert result(update(minutes=5, at="8:09"), update(at="8:01", **CANCELLED)) == (False, "SUPERSEDED")
    assert result(update(**CANCELLED), update(minutes=5)) == (True, "CONTRADICTED")


def test_an_id_of_two_feeds_goes_by_route_stops_or_the_rest_of_the_snapshot(tmp_path):
    coast = feed(
        {"T1": "A 08:10, B 09:10", "own": "A 09:00, B 10:00"},
        stops=STOPS.replace("50.0", "40.0").replace("51.0", "41.0").replace("heim", "dorf").replace("stadt", "dorf"),
    )
    valley = feed(
        {"T1": "C 08:00, D 09:00"}, routes="route_id,route_type\nV,2", trips_txt="route_id,service_id,trip_id\nV,S,T1"
    )
    write(tmp_path, under("gtfs", valley) | under("gtfs-coast", coast))
    both = read_dataset(tmp_path, DATE, passengers=False).dataset
    assert outcome(both, update(route_id="R1")) == outcome(both, update(stop("B", 5))) == ["coast:T1"]
    assert outcome(both, update(route_id="V")) == outcome(both, update(stop("D", 5))) == ["T1"]
    assert outcome(both, update(), update(trip_id="own")) == ["coast:T1", "own"]
    assert outcome(both, update()) == ["SEVERAL_TRAINS"]
    assert outcome(both, update(trip_id="own", route_id="V")) == ["UNKNOWN_TRAIN"]
