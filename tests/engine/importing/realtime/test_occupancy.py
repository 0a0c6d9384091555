"""How full a feed says that trains are."""

import pytest

from tests.support.toy import toy
from tests.support.updates import outcome, posix, reading, state, stop, update

DATASET = toy("T1: A 8:00, B 9:00-9:02, C 10:00, D 11:00")


def vehicle(trip="T1", **fields):
    return {"vehicle": {"trip": {"trip_id": trip}, "occupancy_percentage": 80} | fields}


def occupancy(*entities):
    (report,) = reading(DATASET, *entities, now="9:10").reports
    return report.occupancy


def test_predictions_and_measurements_are_kept_with_their_section_and_time():
    stops = (
        stop("B", 0, departure_occupancy_status="NO_DATA_AVAILABLE"),
        stop("C", kind="NO_DATA", departure_occupancy_status="EMPTY"),
    )
    assert occupancy(update(*stops), vehicle(occupancy_status="FULL", timestamp=posix("9:05"))) == (
        (2, "EMPTY", None, posix("9:10"), False),
        (1, "FULL", 80, posix("9:05"), True),
    )


@pytest.mark.parametrize(
    ("entities", "section"),
    [
        ([vehicle(stop_id="C")], 1),
        ([vehicle(stop_id="C", current_status="STOPPED_AT")], 2),
        ([vehicle(stop_id="D", current_status="STOPPED_AT")], 2),
        ([vehicle(), update(minutes=20)], 0),
        ([vehicle("X"), update(stop("A", "8:00"), stop("C", "9:00"), stop("D", "10:00"), trip_id="X", kind="NEW")], 1),
    ],
)
def test_the_section_that_a_vehicle_is_on(entities, section):
    assert [figure.call for figure in occupancy(*entities)] == [section]


def test_the_state_has_the_vehicles_own_figure_and_the_predictions_ahead_of_it():
    stops = [stop(name, 0, departure_occupancy_status="EMPTY") for name in "ABC"]
    (observed,) = state(DATASET, update(*stops), vehicle(), now="9:10").scenario.observed
    assert observed.occupancy == ((1, 80), (2, "EMPTY"))
    assert not state(DATASET, update(stop("B", 0, departure_occupancy_status="NOT_BOARDABLE"))).scenario.observed


def test_occupancy_is_reported_if_it_fits_no_train():
    assert outcome(DATASET, vehicle("T9"), vehicle(occupancy_percentage=2**32 - 1)) == ["UNKNOWN_TRAIN"]
