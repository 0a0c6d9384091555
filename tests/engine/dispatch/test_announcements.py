"""Who hears an announcement, which are chosen, and what they say."""

from collections import Counter
from dataclasses import replace

import pytest
from google.transit import gtfs_realtime_pb2
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Cancel, Closure, Delay, InputError, Scenario, Skip, reroute
from engine.arrays import ints
from engine.dispatch.announcing.announcements import judge
from engine.dispatch.announcing.audience import Audience
from engine.dispatch.announcing.proposals import departures_to_consider
from engine.dispatch.announcing.stored import StoredAnnouncement
from engine.i18n import speaking
from engine.methods.common import Options
from engine.methods.solving import stage_for
from engine.network.platforms import PlatformCodes
from engine.plan.validity import check_routes
from engine.scenario.building import build_problem
from tests.support.random_cases import random_dataset, random_disruption
from tests.support.toy import toy, with_timetable

TRAINS = """
    T1: A 7:00, B 8:00-8:02, C 9:00-9:02, D 10:00-10:02, E 11:00
    T2 [10]: B 8:20, C 9:20-9:22, D 10:20-10:22, E 11:20
    T3: B 8:30, C 9:30-9:32, D 10:30
    T4: D 10:40, E 11:30
"""
GROUPS = """
    riders [20]: T1 A E
    locals [20]: T1 B C
    further [20]: T1 C D
"""
CERTAIN = {"compliance": 1, "load_error": 0, "draws": 4}
ENDS_AT_B = Scenario(known_at="7:30", cancel=[Cancel(trip_id="T1", from_stop="B")], parameters=CERTAIN)


def say(stations, trip, first, last, aboard=None):
    take = {"trip_id": trip, "from_stop": first, "to_stop": last}
    return {"for": list(stations), "take": take, "aboard": aboard and {"trip_id": aboard}}


def spoken(*stored, scenario=ENDS_AT_B, dataset=None):
    problem = build_problem(dataset or toy(TRAINS, GROUPS), scenario)
    audience = Audience(stage_for(problem, Options()))
    return audience, [StoredAnnouncement.parse(entry, "It").resolve(problem) for entry in stored]


def followed(*stored, **more):
    """The advised groups' journeys."""
    audience, said = spoken(*stored, **more)
    problem, advice = audience.stage.problem, audience.advice(said)
    routes, timetable = audience.stage.journeys(advice, 0).routes, problem.timetable
    return {
        problem.passengers.ids[row]: ", ".join(
            f"{timetable.label(timetable.call_run[a])} {timetable.station_name(a)} {timetable.station_name(b)}"
            for a, b, _ in routes.legs(group)
        )
        for group, row in enumerate(problem.affected.group)
        if advice[group] >= 0
    }


def texts(*stored, **more):
    return [notice.text for notice in judge(*spoken(*stored, **more)).list]


def test_at_a_station_those_hear_it_who_board_there_and_they_get_off_at_home_or_go_on_by_planner():
    assert followed(say("CDE", "T3", "B", "D")) == {"riders": "T3 B D, T4 D E", "locals": "T3 B C"}


def test_only_those_are_addressed_whose_plan_gets_off_at_a_named_station():
    assert followed(say("D", "T3", "B", "D")) == {}
    assert followed(say("D", "T3", "C", "D")) == {"further": "T3 C D"}


def test_on_a_train_only_those_aboard_hear_it():
    assert followed(say("CE", "T3", "B", "D", aboard="T1")) == {"riders": "T3 B D, T4 D E"}


def test_the_first_announcement_that_a_group_can_follow_is_its_advice():
    dataset = toy(TRAINS + "T5: B 8:04, E 10:50\n T6: B 8:40, F 9:00\n T7: B 8:50, E 12:00", GROUPS)
    too_tight, dead_end = say("E", "T5", "B", "E"), say("E", "T6", "B", "F")
    advised = followed(too_tight, dead_end, say("E", "T7", "B", "E"), say("E", "T3", "B", "D"), dataset=dataset)
    assert advised == {"riders": "T7 B E"}


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        (say("E", "T1", "A", "B"), "too soon"),
        (say("E", "T1", "B", "C"), "is cancelled"),
        (say("E", "T3", "B", "E"), "does not call at E"),
        (say("ABCDEAB", "T3", "B", "D"), "at most 6"),
        (say("E", "T3", "B", "D", aboard="T3"), "cannot change to it"),
    ],
)
def test_what_cannot_be_said_is_refused(entry, fault):
    with pytest.raises(InputError, match=fault):
        spoken(entry)


def test_a_text_says_what_has_happened_who_takes_what_and_why():
    dataset = toy(TRAINS, GROUPS)
    trips = dataset.timetable.trips
    platforms = PlatformCodes.of(
        {"B4": "4"}, *ints([[trips.index["T3"]], [dataset.timetable.stations.index["B"]], [0]])
    )
    dataset = with_timetable(dataset, trips=replace(trips, platforms=platforms))
    assert texts(say("E", "T3", "B", "D", aboard="T1"), say("DC", "T3", "B", "D"), dataset=dataset) == [
        "This train ends at B today. Passengers for E: please change at B to T3, leaving at 08:30 from platform 4, "
        "and change again at D. T2 is full.",
        "T1 to E is cancelled. Passengers for C and D: please take T3, leaving at 08:30 from platform 4. T2 is full.",
    ]


@pytest.mark.parametrize(
    ("actions", "groups", "begins"),
    [
        ({"skip": [Skip(trip_id="T1", stop="B")]}, "g [2]: T1 B D", "T1 to E does not call at B today."),
        ({"delay": [Delay(trip_id="T1", minutes=90)]}, "g [2]: T1 B D", "T1 to E is about 90 minutes late."),
        ({"delay": [Delay(trip_id="T1", minutes=45)]}, "g [2]: T1 B D, T4 D E", "T1 is late and will miss T4 at D."),
        (
            {"close": [Closure(from_stop="C", to_stop="D", start="9:00", end="9:10")]},
            "g [2]: T1 B D",
            "The line between C and D is closed: T1 to E ends at C today.",
        ),
        ({"cancel": [Cancel(trip_id="T1", from_stop="C")]}, "g [2]: T1 B D", "T1 to E ends at C today."),
    ],
)
def test_each_kind_of_disruption_is_named(actions, groups, begins):
    scenario = Scenario(known_at="7:30", **actions)
    assert texts(say("D", "T3", "B", "D"), scenario=scenario, dataset=toy(TRAINS, groups))[0].startswith(begins)


def test_the_search_finds_what_spares_everyone_the_full_train_and_says_by_when():
    result = reroute(toy(TRAINS, GROUPS), ENDS_AT_B, "nocap", announce=8).to_dict()["announcements"]
    assert (result["silence"]["left_behind"], result["play_out"]["left_behind"]) == (60, 0)
    assert {(entry["take"]["from_stop"], *entry["for"], entry["by"][11:16]) for entry in result["list"]} == {
        ("B", "C", "E", "08:15"),
        ("C", "D", "09:17"),
    }
    assert sorted(entry["saves"]["left_behind"] for entry in result["list"]) == [20, 40]


def test_where_the_usual_connections_have_room_nothing_is_announced():
    found = reroute(toy(TRAINS.replace(" [10]", ""), GROUPS), ENDS_AT_B, [], announce=True).announcements
    assert (found.list, found.why_none()) == ((), "Nothing to announce: the usual connections have room.")


def test_service_alerts_read_back_with_the_official_bindings():
    result = reroute(toy(TRAINS, GROUPS), ENDS_AT_B, [], announce=1)
    (entity,) = gtfs_realtime_pb2.FeedMessage.FromString(result.service_alerts()).entity
    assert entity.alert.description_text.translation[0].text == result.announcements.list[0].text
    assert entity.alert.informed_entity[0].stop_id == "B"
    assert entity.alert.active_period[0].end - entity.alert.active_period[0].start == 3600


@given(st.randoms(use_true_random=True), st.integers(1, 8))
@settings(max_examples=80)
def test_any_list_keeps_the_rules_can_be_travelled_and_beats_silence(rng, most):
    dataset = random_dataset(rng)
    scenario = random_disruption(rng, dataset).model_copy(update={"parameters": {"draws": 30, "max_transfers": 20}})
    result = reroute(dataset, scenario, [], announce=most)
    found, problem = result.announcements, result.problem
    assert len(found.list) <= most
    assert found.play_out.cost < found.silence.cost or not found.list
    assert all(notice.saves.cost > 0 and notice.text.count(". ") <= 2 for notice in found.list)
    places = Counter(
        said.ride.aboard if said.ride.aboard >= 0 else problem.timetable.station_name(said.ride.board)
        for said in found.spoken
    )
    assert max(places.values(), default=0) <= 3
    assert [StoredAnnouncement.of(problem, said).resolve(problem).ride.board for said in found.spoken] == [
        said.ride.board for said in found.spoken
    ]
    roomy = replace(problem, limits=problem.limits + 1000, parameters=problem.parameters.updated(CERTAIN))
    audience = Audience(stage_for(roomy, Options()))
    journeys = audience.stage.journeys(audience.advice(found.spoken), 0)
    check_routes(problem, journeys.routes.take(journeys.arrived))


def test_nobody_is_told_to_wait_all_day_for_a_train_that_suits_later_passengers():
    trains = """
        T1: A 8:00, B 9:00
        T2: A 8:30, B 9:30
        T3: A 17:00, B 18:00
        T4 [10]: A 17:30, B 18:30
        T5: A 18:00, B 19:00
    """
    dataset = toy(trains, "early [30]: T1 A B\n late [20]: T3 A B")
    scenario = Scenario(known_at="7:30", cancel=[Cancel(trip_id="T1"), Cancel(trip_id="T3")])
    problem = build_problem(dataset, scenario)
    calls = departures_to_consider(Audience(stage_for(problem, Options())))[:, 1]
    assert [problem.timetable.label(run) for run in problem.timetable.call_run[calls]] == ["T2"]


def test_no_train_is_called_full_while_another_announcement_sends_people_to_it():
    assert texts(say("E", "T3", "B", "D"))[0].endswith("T2 is full.")
    assert "T2" not in texts(say("E", "T3", "B", "D"), say("D", "T2", "C", "D"))[0]


def test_a_late_train_is_recommended_all_the_same():
    scenario = Scenario(known_at="7:30", delay=[Delay(trip_id="T1", minutes=45)])
    (text,) = texts(say("D", "T1", "B", "E"), scenario=scenario, dataset=toy(TRAINS, "g [2]: T1 B D, T4 D E"))
    assert text.startswith(
        "T1 is late and will miss T4 at D. Passengers for D: please take this train all the same, leaving at 08:47; "
        "if you are travelling further, stay on until E."
    )
    with speaking("de"):
        assert (
            "mit ebendiesem Zug, Abfahrt 08:47 Uhr"
            in texts(say("D", "T1", "B", "E"), scenario=scenario, dataset=toy(TRAINS, "g [2]: T1 B D, T4 D E"))[0]
        )
