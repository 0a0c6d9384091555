"""Random shifts on random railways."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.clock import format_time
from engine.dispatch.shift.closing import close_step
from engine.errors import InputError
from engine.importing.scenario_file import format_scenario, parse_scenario
from engine.methods.common import Options
from engine.methods.solving import solve
from engine.network.arcs import call_of
from engine.network.crowding import crowding_minutes
from engine.network.stations import BARRED
from engine.routing.graph import NO_CALL
from engine.scenario.actions import ExtraStop, Lift, Observed, ReportedLoad, Restore, Scenario
from engine.scenario.building import build_problem, past_of
from engine.scenario.travellers import Fate
from tests.support.random_cases import random_cancellation, random_dataset, random_disruption

randoms = st.randoms(use_true_random=True)


def random_report(rng, timetable, trip):
    calls = len(timetable.calls(timetable.run_of(trip)))
    late = [(n, seconds := 60 * rng.choice([0, 4, 15, 70]), seconds) for n in sorted(rng.sample(range(calls), 2))]
    cancelled_from, skipped = (
        rng.choice([None, None, rng.randrange(calls - 1)]),
        rng.sample(range(calls), rng.randrange(2)),
    )
    return Observed(trip_id=trip, late=late, cancelled_from=cancelled_from, skipped=skipped)


def surprises(rng, timetable):
    """What may concern the past, or changes the calls and the groups themselves."""
    trips = rng.sample(timetable.trips.ids, 3)
    return rng.choice(
        [
            [random_report(rng, timetable, trip) for trip in {"T0", *trips}],
            [ExtraStop(trip_id=trips[0], stop=rng.choice(timetable.stations.ids))],
            [ReportedLoad(trip_id=trips[0], passengers=rng.randrange(7))],
        ]
    )


def steps_of(rng, dataset, surprising=False):
    """Each step's problem, and the state after it."""
    earlier, now = (), 60 * rng.randrange(420, 520)
    for _ in range(rng.randint(2, 6)):
        step = rng.choice([random_cancellation, random_disruption])(rng, dataset)
        if earlier and rng.random() < 0.5:
            undone = rng.choice(earlier)
            step = step.model_copy(update={"cancel": ()}).adding(
                *(Restore(trip_id=cancel.trip_id) for cancel in undone.cancel),
                *(Lift(from_stop=closure.from_stop, to_stop=closure.to_stop) for closure in undone.close),
            )
        step = step.adding(*surprises(rng, dataset.timetable)) if surprising else step
        closures = [c.model_copy(update={"handling": rng.choice(list(type(c.handling)))}) for c in step.close]
        now += 60 * rng.choice([0, 5, 15, 40])
        step = step.model_copy(update={"known_at": format_time(now), "close": tuple(closures)})
        try:
            problem = build_problem(dataset, step.after(earlier))
        except InputError:  # more seats were taken away than are left, or the stop is not on the way
            continue
        earlier = close_step(
            problem, rng.choice(["none", "greedy", "nocap"] * 2 + ["optimal", "announcements"])
        ).earlier
        yield problem, past_of(dataset, earlier)


def rides(day, group):
    legs = day.passengers.legs(group)
    legs = legs[: len(legs) - (day.travellers.unridden[group] if day.travellers else 0)]
    return [(int(day.passengers.board[leg]), int(day.passengers.alight[leg])) for leg in legs]


def ridden_by(timetable, day, group, time):
    sections = (call for board, alight in rides(day, group) for call in range(board, alight))
    return [(call, timetable.departure[call]) for call in sections if timetable.departure[call] < time]


@given(randoms)
@settings(max_examples=50)
def test_nobody_is_lost_doubled_in_two_places_or_moved_in_the_past(rng):
    dataset = random_dataset(rng)
    first, through = dataset.passengers, dataset.parameters.through_running
    for problem, past in steps_of(rng, dataset):
        day, timetable, travellers = past.day, past.running.timetable, past.travellers
        station, walks = timetable.call_station, problem.graph.changes.leaving
        assert (day.passengers.ids.tolist(), day.passengers.size.tolist()) == (first.ids.tolist(), first.size.tolist())
        assert day.load.tolist() == travellers.load(day.timetable, day.passengers, through).tolist()
        assert past.waiting == first.size[travellers.fate == Fate.WAITS].sum()
        for group in range(len(first)):
            legs = rides(day, group)
            was = ridden_by(problem.opened.operations.was, problem.day, group, problem.known_at)
            assert ridden_by(timetable, day, group, problem.known_at) == was
            assert not any(problem.cancelled[board:alight].any() for board, alight in legs)
            assert all(timetable.arrival[a[1]] <= timetable.departure[b[0]] for a, b in pairwise(legs))
            origin, here, came_by = station[first.board[first.leg_start[group]]], travellers.origin[group], NO_CALL
            assert here == origin or here in walks(origin)
            for board, alight in legs:
                assert station[board] == here or problem.change_time(here, came_by, board) != BARRED
                here, came_by = station[alight], alight
            target = station[first.alight[first.last_leg[group]]]
            assert travellers.fate[group] == Fate.WAITS or here == target or target in walks(here)
            assert travellers.fate[group] != Fate.GONE


@given(randoms)
@settings(max_examples=20)
def test_a_shift_rebuilt_from_its_file_is_the_same_and_counts_all_crowding(rng):
    dataset = random_dataset(rng)
    for problem, past in list(steps_of(rng, dataset))[-1:]:
        again = past_of(replace(dataset), parse_scenario(format_scenario(problem.scenario.after(past.steps))).earlier)
        assert again is not past
        assert (again.key, again.figures, again.day.load.tolist()) == (past.key, past.figures, past.day.load.tolist())

        def crowding(timetable, capacities, load):
            seats = capacities.seats[call_of(np.arange(len(load)))]
            return crowding_minutes(dataset.parameters, seats, timetable.arc_seconds, load).sum()

        now = crowding(past.running.timetable, past.day.capacities, past.day.load)
        assert past.crowding_change == pytest.approx(
            now - crowding(dataset.timetable, dataset.capacities, dataset.load)
        )
        if not past.waiting:
            assert past.added_minutes == pytest.approx(sum(step.added_minutes for step in past.figures), abs=1e-4)


@given(randoms)
@settings(max_examples=80)
def test_a_shift_of_one_step_equals_the_scenario_when_all_do_as_told(rng):
    dataset = random_dataset(rng)
    scenario = rng.choice([random_cancellation, random_disruption])(rng, dataset)
    problem = build_problem(dataset, scenario.model_copy(update={"parameters": {"compliance": 1}}))
    plan = solve(problem, "optimal", Options(gap=0))
    if not plan.figures.passengers_no_route:
        after = build_problem(dataset, close_step(problem, plan))
        assert after.past.added_minutes == pytest.approx(plan.figures.added_minutes)
        assert after.planned_load.tolist() == plan.load(problem.base_load).tolist()
        assert (after.affected.groups, after.past.figures[0].late) == (0, plan.figures.passengers_late)


@given(randoms)
@settings(max_examples=15)
def test_after_any_reports_the_plans_can_be_ridden_and_make_the_loads(rng):
    dataset = random_dataset(rng)
    for problem, past in steps_of(rng, dataset, surprising=True):
        day, timetable = past.day, past.running.timetable
        assert len(set(day.passengers.ids.tolist())) == len(day.passengers)
        assert (
            day.load.tolist()
            == past.travellers.load(day.timetable, day.passengers, past.parameters.through_running).tolist()
        )
        assert (timetable.arc_seconds >= 0).all()
        for legs in (rides(day, group) for group in range(len(day.passengers))):
            assert not any(problem.cancelled[board:alight].any() for board, alight in legs)
            assert all(timetable.arrival[a[1]] <= timetable.departure[b[0]] for a, b in pairwise(legs))


@given(randoms)
@settings(max_examples=15)
def test_reports_step_by_step_give_the_times_that_the_last_of_each_gives_at_once(rng):
    dataset, shift, last = random_dataset(rng), Scenario(), {}
    for hour in range(7, 11):
        news = {
            trip: random_report(rng, dataset.timetable, trip) for trip in rng.sample(dataset.timetable.trips.ids, 4)
        }
        known = {"known_at": f"{hour:02}:30"}
        problem = build_problem(dataset, shift.model_copy(update=known).adding(*news.values()))
        at_once = build_problem(dataset, Scenario(**known).adding(*(last := last | news).values()))
        for column in ("arrival", "departure", "can_board", "through"):
            assert np.array_equal(getattr(problem.timetable, column), getattr(at_once.timetable, column))
        assert problem.cancelled.tolist() == at_once.cancelled.tolist()
        shift = close_step(problem, "none")
