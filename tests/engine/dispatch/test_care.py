"""What to order, on cases that can be checked by hand."""

import pytest

from engine import Cancel, Delay, Scenario, reroute
from engine.dispatch.care import care_orders
from engine.dispatch.needs import Care
from engine.methods.common import Options
from engine.methods.solving import stage_for
from tests.support.toy import toy

PLACES = {"A": (50.0, 9.0), "B": (50.5, 9.0), "Near": (51.0, 9.0), "Far": (53.0, 9.0)}
CUT = Scenario(known_at="7:30", cancel=[Cancel(trip_id="X", from_stop="B")])


def solved(trains, groups, scenario=CUT, **parameters):
    result = reroute(toy(trains, groups, places=PLACES, crowding=(), **parameters), scenario, "optimal", gap=0)
    return result.problem, result.plans["optimal"]


@pytest.mark.parametrize(
    ("arrives", "meals", "late"),
    [("10:59", 0, (0, 0)), ("11:00", 3, (3, 0)), ("11:59", 3, (3, 0)), ("12:00", 3, (0, 3))],
)
def test_meals_and_compensation_begin_at_sixty_minutes(arrives, meals, late):
    care = care_orders(*solved(f"X: A 8:00, B 9:00, Far 10:00\nT: B 10:00, Far {arrives}", "g [3]: X A Far"))
    assert (care.total(Care.MEALS), (care.late_60, care.late_120)) == (meals, late)
    assert [place.text for place in care.stations] == ["B: order 3 meals by 08:40."] * bool(meals)


@pytest.mark.parametrize("morning", ["T: B 30:00, Near 31:00, Far 32:00", ""])
def test_who_would_wait_overnight_gets_a_taxi_if_near_and_else_a_bed(morning):
    trains, groups = f"X: A 8:00, B 9:00, Near 9:30, Far 10:00\n{morning}", "a [2]: X A Near\nb [3]: X A Near"
    (place,) = care_orders(*solved(trains, groups + "\nc [7]: X A Far")).stations
    assert place.text == "B: order 7 hotel beds by 08:00, 2 taxis by 08:30 and 12 meals by 08:40."


def test_what_should_have_been_ordered_already_is_due_now():
    late_news = CUT.model_copy(update={"known_at": "08:55"})
    (place,) = care_orders(*solved("X: A 8:00, B 9:00, Far 10:00", "g [1]: X A Far", late_news)).stations
    assert place.text == "B: order 1 hotel bed now and 1 meal now."


def test_those_late_on_their_own_route_count_and_are_served_aboard():
    delay = Scenario(known_at="7:30", delay=[Delay(trip_id="X", from_stop="B", minutes=70)])
    care = care_orders(*solved("X: A 8:00, B 9:00, Far 10:00", "g [4]: X A Far\nh [9]: X A B", delay))
    assert (care.stations, [train.text for train in care.trains]) == ([], ["Aboard X: order 4 meals by 07:40."])
    assert "4 passengers are 60 to 119 minutes late" in care.compensation()
    assert "€" not in care.compensation()
    assert care.compensation(fare=50).endswith("At a fare of €50, that is up to €50.")


def test_several_draws_give_their_mean():
    trains = "X: A 8:00, B 9:00, Far 10:00\nSoon [10]: B 9:10, Far 10:10\nLate: B 11:00, Far 12:00"
    problem, plan = solved(trains, "g [10]: X A Far\nh [10]: X A Far", load_error=0)
    stage = stage_for(problem, Options())
    unadvised = stage.journeys(stage.silence, 0)  # one group is left behind, and two hours late
    both_fit = unadvised._replace(routes=unadvised.routes.take([int(unadvised.routes.arrival.argmin())] * 2))
    assert care_orders(problem, unadvised) == care_orders(problem, plan)
    care = care_orders(problem, [unadvised, both_fit])
    assert (care.total(Care.MEALS), care.late_120) == (5, 5)
