"""What a dispatcher is told of a shift."""

from engine import Scenario
from engine.dispatch.shift.again import hit_again_sentence, replaced, replaced_by, replaces_sentence
from engine.dispatch.shift.attention import Kind, needs_attention
from engine.dispatch.shift.log import handover, timeline
from engine.i18n import speaking
from engine.network.example import worked_example
from engine.scenario.building import build_problem
from tests.support.shifts import result_of
from tests.support.toy import toy

CANCEL_T1 = {"known_at": "07:30", "cancel": [{"trip_id": "T1"}]}
CANCEL_T3 = {"known_at": "08:40", "cancel": [{"trip_id": "T3"}]}


def test_those_hit_again_are_told_which_route_no_longer_holds():
    problem = result_of(worked_example(), CANCEL_T1, CANCEL_T3).problem
    assert hit_again_sentence(problem) == "3 passengers are hit again, last rerouted at 07:30."
    sentences = [replaces_sentence(problem, earlier) for earlier in replaced(problem)]
    assert sentences == ["This replaces the routes given to 3 passengers at 07:30."]
    assert hit_again_sentence(result_of(worked_example(), CANCEL_T1).problem) is None
    waiting = result_of(worked_example(), CANCEL_T1, CANCEL_T3, {}).problem
    assert (hit_again_sentence(waiting), replaced(waiting)) == ("3 passengers are still waiting without a route.", [])


def test_a_new_announcement_names_the_one_that_it_replaces():
    trains = (
        "T1 [10]: A 8:00, B 9:00, C 10:00\nT2 [10]: A 8:30, B 9:30, C 10:30\nT3: A 9:00, B 10:00\nT4: A 9:10, B 10:10"
    )
    dataset = toy(trains, "family [4]: T1 A C\nfriends [3]: T1 A B\nothers [7]: T2 A C")
    second = {"known_at": "07:45", "cancel": [{"trip_id": "T3"}]}
    result = result_of(dataset, CANCEL_T1 | {"advice": "announcements"}, second, announce=True)
    problem = result.problem
    ((earlier,),) = replaced_by(problem, result.announcements.spoken)
    said = problem.scenario.earlier[0].record.said[earlier.announcement].text
    assert "T3" in said
    assert "T4" in result.announcements.list[0].text
    assert replaces_sentence(problem, earlier) == f"This replaces the announcement of 07:30: “{said}”"
    assert result.to_dict()["announcements"]["list"][0]["replaces"] == [replaces_sentence(problem, earlier)]
    assert f"Announced at A: {said}" in timeline(problem.past)[0].said


def test_a_step_is_recorded_alike_in_any_language_and_read_in_the_readers():
    def closed_in(code):
        with speaking(code):
            return result_of(worked_example(), CANCEL_T1 | {"advice": "announcements"}, {}).problem

    english, german = closed_in("en"), closed_in("de")
    assert english.scenario.to_dict() == german.scenario.to_dict()
    assert timeline(german.past)[0].said[0].startswith("Announced at Aheim: IC 1 to Cedorf is cancelled.")
    with speaking("de"):
        assert timeline(english.past)[0].said[0].startswith("Durchsage in Aheim: IC 1 nach Cedorf fällt heute aus.")


def test_the_timeline_says_what_happened_what_was_said_and_what_it_cost():
    first, second = timeline(result_of(worked_example(), CANCEL_T1, CANCEL_T3 | {"advice": "none"}, {}).problem.past)
    assert (first.time, first.happened, first.said, first.cost) == (
        "07:30",
        ("IC 1 cancelled",),
        ("2 groups were given routes of their own.",),
        ("480 passenger-minutes added", "7 passengers affected"),
    )
    assert (second.said, second.cost[2:]) == (("Nothing was announced.",), ("3 hit again", "3 without a route"))


def test_the_handover_keeps_the_last_step_and_the_costliest_and_says_what_is_open():
    closure = {"known_at": "07:35", "close": [{"from_stop": "B", "to_stop": "C", "start": "12:00", "end": "13:00"}]}
    past = result_of(worked_example(), CANCEL_T1, closure, CANCEL_T3, {"known_at": "08:50"}, {}).problem.past
    page = handover(past, most=2)
    assert [entry.number for entry in page.entries] == [3, 4]
    assert page.omitted == "2 smaller steps are not shown. Together they added 480 passenger-minutes."
    assert page.open_matters == (
        "3 passengers are still waiting without a route.",
        "Line closed between Bestadt and Cedorf, 12:00 to 13:00",
        "Still cancelled, wholly or in part: IC 3 and IC 1.",
    )
    assert handover(past).omitted is None


def test_a_cancellation_and_the_train_that_it_overfills_need_attention():
    problem = result_of(worked_example(), CANCEL_T1).problem
    assert [(m.text, problem.timetable.clock(m.deadline)) for m in needs_attention(problem)] == [
        ("IC 1 is cancelled: 7 passengers need a new route", "08:00"),
        ("IC 2 is about to overflow from Aheim: 2 passengers too many", "08:30"),
    ]
    assert needs_attention(build_problem(worked_example(), Scenario())) == []
    waiting = result_of(worked_example(), CANCEL_T1, CANCEL_T3, {}).problem
    assert [(matter.kind, matter.passengers) for matter in needs_attention(waiting)] == [(Kind.WAITING, 3)]


def test_a_change_that_a_hold_can_save_soon_comes_before_a_larger_matter_much_later():
    trains = "F: A 8:00, B 9:00\nG: B 9:10, C 10:00\nH: A 15:00, B 16:00, C 17:00"
    dataset = toy(trains, "changing [5]: F A B, G B C\nlater [40]: H A B")
    step = {"observed": [{"trip_id": "F", "late": [[0, 900, 900]]}], "skip": [{"trip_id": "H", "stop": "B"}]}
    soon, later = needs_attention(result_of(dataset, step | {"known_at": "09:00"}).problem)
    assert (soon.text, soon.connection.hold.minutes) == ("B: 5 passengers from F miss G unless it waits 10 min", 10)
    assert later.text == "H leaves out a stop: 40 passengers need a new route"
    missed, _ = needs_attention(result_of(dataset, step | {"known_at": "09:12"}).problem)
    assert missed.text == "F is late: 5 passengers miss a change"
