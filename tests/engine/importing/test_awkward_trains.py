"""From awkward GTFS files all the way to new routes."""

import datetime as dt

import pytest

from engine import Cancel, Scenario, reroute
from tests.support.feeds import DATE, STOPS, feed, read, under, write

HEADER = "group_id,size,trip_id,from_stop,to_stop,service_date,departure\n"
BLOCK = {"in": "1", "on": "1"}
THROUGH = {"in": "A 08:00, B 09:00", "on": "B 09:01, C 10:00", "slow": "A 08:10, B 09:30, C 11:00"}


def rerouted(folder, gtfs, rows, cancel, known_at="07:00", date=DATE):
    """Each affected group's new route, as "trip A-B, trip B-C"; and the plan's figures."""
    dataset = read(folder, gtfs, date, passengers=HEADER + rows).dataset
    scenario = Scenario(
        known_at=known_at, cancel=[Cancel(**cancel) if isinstance(cancel, dict) else Cancel(trip_id=cancel)]
    )
    plan = reroute(dataset, scenario, ["optimal"]).to_dict()["methods"]["optimal"]

    def ride(leg):
        days = (dt.date.fromisoformat(leg["service_date"]) - date).days
        return f"{leg['trip_id']}{f'({days:+})' if days else ''} {leg['from_stop']}-{leg['to_stop']}"

    return {route["group_id"]: ", ".join(map(ride, route["legs"])) for route in plan["routes"]}, plan


def test_a_train_that_set_out_days_ago_can_be_boarded(tmp_path):
    gtfs = feed({"T": "B 08:00, C 09:00", "long": "A 20:00, B 56:10, C 57:10"})
    assert rerouted(tmp_path, gtfs, "g,1,T,B,C", "T")[0] == {"g": "long(-2) B-C"}


def test_a_cancellation_after_midnight_hits_only_that_days_run(tmp_path):
    gtfs = feed({"N": "A 23:00, B 24:30, C 25:30", "M": "B 05:00, C 06:00"})
    rows = "last night,1,N,B,C,2026-03-09\ntonight,1,N,B,C"
    routes, _ = rerouted(tmp_path, gtfs, rows, {"trip_id": "N", "service_date": "2026-03-09"}, known_at="00:10")
    assert routes == {"last night": "M B-C"}


@pytest.mark.parametrize(("date", "minutes"), [(dt.date(2026, 3, 28), 7 * 60), (dt.date(2026, 10, 24), 9 * 60)])
def test_a_wait_through_the_night_when_the_clocks_change(tmp_path, date, minutes):
    gtfs = feed({"late": "A 23:00, B 23:30", "early": "A 06:30, B 07:00"})
    routes, plan = rerouted(tmp_path, gtfs, "g,1,late,A,B", "late", date=date)
    assert (routes, plan["inconvenience"]) == ({"g": "early(+1) A-B"}, minutes)


def test_only_those_on_the_cancelled_round_of_a_loop_are_affected(tmp_path):
    gtfs = feed({"L": "A 08:00, B 08:10, A 08:20, B 08:30", "X": "A 09:00, B 09:10"})
    rows = "first,1,L,A,B\nsecond,1,L,A,B,,08:20"
    assert rerouted(tmp_path, gtfs, rows, {"trip_id": "L", "from_stop": "A", "departure": "08:20"})[0] == {
        "second": "X A-B"
    }


def test_sections_of_no_time_are_cancelled_and_ridden(tmp_path):
    gtfs = feed({"T": "A 08:00, B 08:00, C 08:00", "U": "A 08:30, B 08:30, C 08:30"})
    routes, _ = rerouted(tmp_path, gtfs, "short,1,T,A,B\ng,1,T,B,C", {"trip_id": "T", "from_stop": "B"})
    assert routes == {"g": "U B-C"}


def test_nobody_boards_or_alights_where_it_is_banned(tmp_path):
    trips = {
        "T": "B 08:00, C 09:00",
        "sets down": "A 07:00, B 08:10 no-boarding, C 09:10",
        "picks up": "B 08:20, C 09:20 no-alighting, D 10:00",
        "open": "B 09:00, C 10:00",
    }
    assert rerouted(tmp_path, feed(trips), "g,1,T,B,C", "T")[0] == {"g": "open B-C"}


def test_a_partly_cancelled_train_is_not_offered_where_it_no_longer_calls(tmp_path):
    gtfs = feed({"T": "A 08:00, B 09:00, C 10:00, D 11:00", "U": "B 12:00, C 13:00, D 14:00"})
    routes, _ = rerouted(tmp_path, gtfs, "g,1,T,A,D", {"trip_id": "T", "from_stop": "B", "to_stop": "C"})
    assert routes == {"g": "T A-B, U B-D"}


def test_running_through_is_no_change(tmp_path):
    trips = THROUGH | {"T": "A 07:50, C 09:00"}
    routes, plan = rerouted(tmp_path, feed(trips, blocks=BLOCK), "g,1,T,A,C", "T")
    assert (routes, plan["inconvenience"]) == ({"g": "in A-B, on B-C"}, 130)
    assert rerouted(tmp_path, feed(trips), "g,1,T,A,C", "T")[0] == {"g": "slow A-C"}


@pytest.mark.parametrize("half", ["in", "on"])
def test_either_half_of_a_through_train_can_be_cancelled(tmp_path, half):
    routes, _ = rerouted(tmp_path, feed(THROUGH, blocks=BLOCK), "g,1,in,A,B\ng,1,on,B,C", half)
    assert routes == {"g": "slow A-C"}


def test_a_second_feeds_bus_is_an_alternative_and_a_lost_position_no_obstacle(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nx,Aheim bus station,50.001,9\ny,Bestadt,51,9\n"
    bus = feed({"bus": "x 08:10, y 09:30"}, stops=stops, routes="route_id,route_short_name,route_type\nR1,5,3\n")
    write(tmp_path, under("gtfs-bus", bus))
    gtfs = feed({"T": "A 08:00, C 09:00", "U": "B 10:00, C 11:00"}, stops=STOPS.replace("52.0", "?"))
    assert rerouted(tmp_path, gtfs, "g,1,T,A,C", "T")[0] == {"g": "bus x-B, U B-C"}
