"""The announcing drill and its film, on a line small enough to check by hand."""

import pytest

from engine.clock import parse_time
from engine.errors import InputError
from engine.methods.common import Options
from engine.scenario.actions import Cancel, Scenario
from engine.scenario.building import build_problem
from engine.training.announcing import build_offers, perform
from tests.support.toy import toy

# Ten want T2, which takes six. The slow R leaves before it, and the next express only hours later.
TRAINS = """T1 [20]: A 8:00, B 9:00
T2 [5]: A 8:30, B 9:30
R [20]: A 8:10, B 9:40
T3 [20]: A 12:00, B 13:00"""


def drill(trains=TRAINS):
    dataset = toy(trains, "\n".join(f"g{n} [1]: T1 A B" for n in range(10)), compliance=1, load_error=0)
    problem = build_problem(dataset, Scenario(known_at="07:30", cancel=(Cancel(trip_id="T1"),)))
    return problem, build_offers(problem, Options())


def saying(problem, offers, train):
    return perform(problem, offers, [int(notice.script.train.name == train) for notice in offers.notices])


def test_the_score_is_the_share_of_turnouts_gain_over_silence():
    problem, offers = drill()
    own = perform(problem, offers, offers.own)
    assert [notice.script.train.name for notice in own.judged.list] == ["R"]
    assert [saying(problem, offers, train).score(own) for train in ("R", "T2", "none")] == [100, 0, 0]
    assert {(train.load, train.limit) for train in offers.trains} >= {(10, 6), (0, 24)}


def test_the_film_shows_who_is_left_on_the_platform_and_when_they_arrive():
    problem, offers = drill()
    film = saying(problem, offers, "none").film
    eight, full, noon = map(parse_time, ("8:00", "8:30", "12:00"))
    assert {wait[1:]: people for wait, people in film.waiting.items()} == {
        (eight, full, False): 10,
        (full, noon, True): 4,
    }
    assert film.left_behind == {full: 4}
    assert film.arriving == {parse_time("9:30"): 6, parse_time("13:00"): 4}
    assert sorted(film.riding.values()) == [4, 6]
    assert saying(problem, offers, "R").film.left_behind == {}


def test_where_everyone_has_room_there_is_no_drill():
    with pytest.raises(InputError, match="No announcement beats silence"):
        drill(TRAINS.replace("[5]", "[50]"))
