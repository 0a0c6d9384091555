"""Wait or depart, and suggestions, on cases that can be checked by hand. Crowding costs nothing here."""

import pytest

from engine import Cancel, Delay, ExtraSeats, ExtraStop, Relief, Scenario
from engine.dispatch.connections import broken_connections, decide, open_connections
from engine.dispatch.suggestions import suggest
from engine.methods.solving import solver_for
from tests.support.toy import toy

LATE = Scenario(known_at="8:10", delay=[Delay(trip_id="Feeder", from_stop="M", minutes=9)])


def junction(changing, aboard, next_seats=100, more=""):
    """The feeder comes in at 9:09 and Onward leaves at 9:10, so it would have to wait 4 minutes. Next is 30 later."""
    trains = f"""Feeder: A 8:00, M 8:30, B 9:00
                 Onward [200]: S 8:00, B 9:10, C 10:00
                 Next [{next_seats}]: B 9:40, C 10:30
                 Last: B 12:10, C 13:00
                 Branch: C 10:06, D 10:30
                 Later: C 11:06, D 11:30"""
    return toy(
        trains, f"changing [{changing}]: Feeder A B, Onward B C\naboard [{aboard}]: Onward S C\n{more}", crowding=()
    )


def decision(dataset):
    solver = solver_for(dataset, gap=0)
    problem, _ = solver(LATE)
    (connection,) = broken_connections(problem)
    return decide(problem, connection, solver)


def test_waiting_wins_when_many_change():
    answer = decision(junction(changing=20, aboard=30))
    assert (answer.connection.passengers, answer.connection.minutes) == (20, 4)
    assert (answer.depart.cost, answer.wait.cost, answer.should_wait) == (20 * 30, 50 * 4, True)
    assert answer.sentence == "Hold Onward for 4 minutes at B: 400 minutes saved."


def test_departing_wins_when_many_are_aboard():
    answer = decision(junction(changing=10, aboard=100))
    assert (answer.depart.cost, answer.wait.cost, answer.should_wait) == (10 * 30, 110 * 4, False)
    assert answer.sentence == "Let Onward leave B without waiting: 140 minutes saved."


def test_capacity_alone_flips_the_answer():
    answer = decision(junction(changing=10, aboard=100, next_seats=5))
    assert (answer.depart.cost, answer.wait.cost, answer.should_wait) == (10 * 180, 110 * 4, True)
    assert "10 fewer over two hours late" in answer.sentence


def test_the_changes_that_a_hold_breaks_in_turn_count_against_it():
    answer = decision(junction(changing=20, aboard=30, more="further [8]: Onward S C, Branch C D"))
    assert (answer.knock_on, answer.wait.cost, answer.should_wait) == (8, 50 * 4 + 8 * 60, False)


def test_a_train_that_has_left_or_is_cancelled_cannot_be_held():
    solver = solver_for(junction(changing=20, aboard=30))
    assert broken_connections(solver(LATE.adding(Cancel(trip_id="Onward", from_stop="B")))[0]) == []


def test_each_side_names_its_worst_outcome_whatever_the_totals():
    trains = "Feeder: A 20:00, M 20:30, B 21:00\nOnward: S 20:00, B 21:10, C 22:00\nMorning: B 29:10, C 30:00"
    groups = "changing [2]: Feeder A B, Onward B C\naboard [300]: Onward S C\nanyway [9]: Feeder A B"
    solver = solver_for(toy(trains, groups, crowding=()))
    problem, _ = solver(LATE.model_copy(update={"known_at": "20:10"}))
    answer = decide(problem, *broken_connections(problem), solver)
    assert not answer.should_wait
    assert [option.worst.text for option in answer.options] == [
        "2 passengers for C lose the last connection at B and arrive 8 h 00 min late.",
        "302 passengers for C arrive 4 min late.",
    ]


def test_a_hold_of_one_minute_wins_if_it_is_all_that_others_need():
    trains = """Feeder: A 8:00, M 8:30, B 9:00\nOnward: S 8:00, B 9:10, C 10:00\nNext: B 9:40, C 10:30
                Other: E 8:20, B 9:05"""
    groups = "few [2]: Feeder A B, Onward B C\nmany [20]: Other E B, Onward B C\naboard [100]: Onward S C"
    solver = solver_for(toy(trains, groups, crowding=()), gap=0)
    problem, _ = solver(LATE.adding(Delay(trip_id="Other", minutes=1)))
    answer = decide(problem, broken_connections(problem)[1], solver)
    assert [(option.minutes, option.outcome.cost) for option in answer.options] == [(0, 660), (4, 488), (1, 180)]
    assert answer.sentence == "Hold Onward for 1 minute at B: 308 minutes saved."


@pytest.mark.parametrize(("known_at", "offered"), [("9:08", 1), ("9:09", 0)])
def test_a_hold_is_offered_only_while_it_can_be_ordered(known_at, offered):
    late = {"trip_id": "Feeder", "late": [[1, 540, 540]]}
    scenario = Scenario(known_at=known_at, observed=[late])
    problem, _ = solver_for(junction(changing=20, aboard=30))(scenario)
    assert (len(broken_connections(problem)), len(open_connections(problem))) == (1, offered)


def suggestions(trains, groups, **more):
    solver = solver_for(toy(trains, groups, crowding=(), **more), gap=0)
    found = suggest(Scenario(known_at="7:30", cancel=[Cancel(trip_id="X")]), solver, seconds=600)
    for suggestion in found.best:  # each figure is that of a solve, not of the estimate
        assert suggestion.outcome.added_minutes == solver(suggestion.outcome.scenario)[1].figures.added_minutes
    return {type(suggestion.action): suggestion for suggestion in found.best}


def test_seats_are_suggested_where_their_dual_price_is_high():
    trains = "X: A 8:00, B 9:00\nSoon [10]: Z 7:00, A 8:10, B 9:10, C 10:00\nLate: A 11:00, B 12:00"
    found = suggestions(trains, "\n".join(f"g{n} [2]: X A B" for n in range(10)))
    assert (
        found[ExtraSeats].text == "10 more seats on Soon from A to B: 8 fewer over two hours late, 1,360 minutes saved"
    )
    assert found[Relief].saved == 12 * 10 + 8 * 180


def test_seats_are_suggested_for_a_stranded_group_that_fits_nowhere():
    found = suggestions("X: A 8:00, B 9:00\nSoon [10]: A 8:10, B 9:10", "class [20]: X A B")
    assert found[ExtraSeats].effect == "20 fewer without a route, 200 minutes added"


def test_a_hold_is_suggested_for_a_train_that_is_just_missed():
    found = suggestions("X: A 8:00, B 9:00\nJust: A 7:56, B 8:58\nLate: A 9:00, B 10:00", "g [5]: X A B")
    assert (found[Delay].measure, found[Delay].saved) == ("Hold Just for 4 minutes at A", 5 * 58)


def test_an_extra_stop_is_suggested_for_a_train_that_passes():
    places = {"Z": (50.0, 9.0), "A": (50.5, 9.0), "B": (51.0, 9.0)}
    found = suggestions(
        "X: A 8:00, B 9:00\nFast: Z 7:40, B 8:40\nLate: A 10:00, B 11:00", "g [5]: X A B", places=places
    )
    assert (found[ExtraStop].measure, found[ExtraStop].saved) == ("Fast also calls at A", pytest.approx(5 * 137))


@pytest.mark.parametrize(("leaves", "order_by"), [("7:50", 7.5 * 3600), ("7:49", None)])
def test_seats_are_suggested_only_while_they_can_be_ordered(leaves, order_by):
    found = suggestions(f"X: Z 7:31, A 7:45, B 9:00\nSoon [10]: A {leaves}, B 9:10", "class [20]: X A B")
    assert (found[ExtraSeats].order_by if ExtraSeats in found else None) == order_by
    assert found[Relief].order_by == 7.5 * 3600
    assert found[Relief].worst == (
        "At worst without it: 20 passengers for B have no route. With it: 20 passengers for B arrive 15 min late."
    )


def test_nothing_is_suggested_when_nobody_is_affected():
    assert suggestions("X: A 8:00, B 9:00", "") == {}


def test_a_closure_spares_a_replacement_bus_but_not_a_relief_train():
    bus = {"name": "Bus", "seats": 50, "calls": [{"stop": "A", "departure": "8:10"}, {"stop": "B", "arrival": "9:40"}]}
    closure = {"from_stop": "A", "to_stop": "B", "start": "7:00", "end": "12:00"}
    scenario = Scenario(close=[closure], relief=[Relief(trip_id="T")], extra_train=[bus])
    problem, plan = solver_for(toy("T: A 8:00, B 9:00", "g [2]: T A B", crowding=()))(scenario)
    assert (problem.cancelled[::2].tolist(), plan.figures.added_minutes) == ([True, True, False], 2 * 40)
