"""Coupled portions: found, late together, cancelled together or alone, and counted once."""

import json

import pytest

from dashboard.components.day_view import DayView
from dashboard.components.load_chart import train_load_chart
from engine import Cancel, Delay, ExtraStop, Scenario
from engine.errors import InputError
from engine.methods.common import Options
from engine.network.trains import train_name
from engine.scenario.actions import Observed
from engine.scenario.building import build_problem
from engine.scenario.portions import coupled_cancels
from engine.study.risk import ranking, risk_case, risk_cases
from tests.support.command import turnout
from tests.support.feeds import DATE, STOPS, named_feed, read, said
from tests.support.trains import PASSENGERS, late, removed

WINGS = {
    "x=ICE 545": "A 08:00, B 09:00 09:02, C 10:00 10:05, D 11:00",
    "y=ICE 555": "F 07:00, A 07:50 08:00, B 09:00 09:02, C 10:00 10:08, E 11:30",
    "z=ICE 547": "A 09:00, B 10:00 10:02, C 11:00",
}
MORE_STOPS = STOPS + "E,Eheim,53.0,10.0\nF,Efurt,49.0,9.0\nM,Mitte,50.5,9.0\n"


def wings(folder, trips=WINGS):
    gtfs = named_feed(trips | {"m=RB 9001": "M 05:00, F 06:00"}, stops=MORE_STOPS)
    return read(folder, gtfs, passengers=PASSENGERS + "g,8,x,A,C\nh,3,y,A,B")


def after(folder, *actions):
    return build_problem(wings(folder).dataset, Scenario(known_at="06:00").adding(*actions))


def test_two_shared_sections_in_a_row_make_one_train(tmp_path):
    reading = wings(tmp_path)
    timetable = reading.dataset.timetable
    assert [train_name(timetable, timetable.run_of(trip)) for trip in "xz"] == ["ICE 545 + ICE 555", "ICE 547"]
    assert "ICE 555 and ICE 545 are coupled from Aheim to Cedorf." in said(reading)


@pytest.mark.parametrize(
    "other",
    [{"y=ICE 555": "A 08:00, B 09:00 09:03, C 10:00 10:05, D 11:00"}, {"y=Bus 555": WINGS["x=ICE 545"]}],
    ids=["not in a row", "a bus"],
)
def test_what_is_not_coupled(tmp_path, other):
    assert wings(tmp_path, {"x=ICE 545": WINGS["x=ICE 545"]} | other).dataset.timetable.coupled == ()


@pytest.mark.parametrize(
    ("actions", "x", "y"),
    [
        ([Delay(trip_id="x", minutes=20)], [20, 20, 17, 17], [0, 20, 20, 14, 14]),
        ([Delay(trip_id="x", minutes=20), Delay(trip_id="y", from_stop="A", minutes=20)], [20, 20, 17, 17], None),
        ([Delay(trip_id="y", minutes=28)], [20, 20, 17, 17], [28, 20, 20, 14, 14]),
        ([Delay(trip_id="x", from_stop="C", minutes=20)], [0, 0, 20, 20], [0, 0, 0, 0, 0]),
        ([Observed(trip_id="x", late=((2, 600, 600),))], [0, 0, 10, 10], [0, 0, 0, 4, 4]),
        ([ExtraStop(trip_id="x", stop="M", minutes=10)], [0, 10, 10, 7, 7], [0, 0, 10, 4, 4]),
    ],
)
def test_portions_are_late_together_and_each_takes_the_delay_on(tmp_path, actions, x, y):
    problem = after(tmp_path, *actions)
    assert late(problem, "x") == x
    assert y in (None, late(problem, "y"))


def test_a_scenario_cancels_one_portion_and_the_others_follow_on_shared_sections_only(tmp_path):
    cancel = Cancel(trip_id="ICE 545", from_stop="B")
    alone = after(tmp_path, cancel)
    assert removed(alone) == ["x BC", "x CD"]
    together = after(tmp_path, cancel, *coupled_cancels(alone.dataset.timetable, [cancel]))
    assert removed(together) == ["x BC", "x CD", "y BC"]


@pytest.mark.parametrize(
    ("options", "affected"), [([], 11), (["--portion-only"], 8), (["--set", "join_trips=false"], 8)]
)
def test_the_command_cancels_the_physical_train_and_says_so(tmp_path, capsys, options, affected):
    wings(tmp_path)
    ran = turnout(
        capsys, "reroute", tmp_path, "--date", DATE, "--cancel", "545", "--method", "nocap", "--json", *options
    )
    assert json.loads(ran.out)["affected"]["passengers"] == affected
    assert ("ICE 555 from Aheim to Cedorf runs coupled" in ran.err) == (not options)


def test_the_load_chart_adds_up_the_portions_that_share_their_fate(tmp_path):
    def chart(*actions):
        day = DayView.under(after(tmp_path, *actions))
        bars, seats, *_ = train_load_chart(day, day.timetable.run_of("x"), {})["data"]
        return bars["y"], seats["y"][:-1]

    assert chart() == ([11, 8, 0], [1400, 1400, 700])
    assert chart(Cancel(trip_id="y")) == ([8, 8, 0], [700, 700, 700])


def test_the_load_chart_follows_a_train_through_its_pieces(tmp_path):
    trips = {"x=EC 173": "A 08:00, B 09:00", "y=EC 173": "B 09:01, C 10:00, D 11:00"}
    dataset = read(tmp_path, named_feed(trips), passengers=PASSENGERS + "g,5,EC 173,A,C\nh,2,y,B,D").dataset
    bars = train_load_chart(DayView.published(dataset), dataset.timetable.run_of("y"), {})["data"][0]
    assert bars["y"] == [5, 7, 2]
    assert [note.split("<br>")[-1] for note in bars["hovertext"][:2]] == [
        "5 board at Aheim, 0 alight at Bestadt",
        "2 board at Bestadt, 5 alight at Cedorf",
    ]


def test_a_scenario_cannot_part_what_was_joined_on_reading(tmp_path):
    with pytest.raises(InputError, match=r"dataset\.toml"):
        build_problem(wings(tmp_path).dataset, Scenario(parameters={"join_trips": False}))


def test_a_train_that_is_coupled_only_briefly_is_ranked_by_itself(tmp_path):
    trips = {"x=ICE 545": "A 08:00, B 08:05, C 08:10, D 11:00", "y=ICE 555": "A 08:00, B 08:05, C 08:10, E 12:00"}
    assert sorted(risk_cases(wings(tmp_path, trips).dataset)) == ["x", "y"]


def test_the_risk_ranking_has_the_train_once(tmp_path):
    dataset = wings(tmp_path).dataset
    assert sorted(risk_cases(dataset)) == ["y", "z"]
    (row,) = ranking(dataset, {"y": risk_case(dataset, Options(), "y")})
    assert (row["train"], row["passengers"], row["added_minutes"]) == ("ICE 555 + ICE 545", 11, 660)
