"""A class, through the server's own routes: who may see and do what, and what is kept."""

import csv
import io
import json
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest

from dashboard.application import build_application
from dashboard.server import classes
from dashboard.server.settings import Settings, configure
from tests.support.classes import Person
from tests.support.desk import write_small_railway

LESSON = "Spare the empty train."
OPTIONS = [{"changes": {"cancel": [{"trip_id": trip}]}} for trip in ("T1", "T3")]
DRILL = {"kind": "cancel", "title": "Two", "lesson": LESSON, "scenario": {"known_at": "07:30"}, "options": OPTIONS}
ADDRESS = urlencode({"file": json.dumps(DRILL)})


@pytest.fixture(scope="module")
def railway(tmp_path_factory):
    return write_small_railway(tmp_path_factory.mktemp("classes") / "railway")


@pytest.fixture
def serve(railway, tmp_path, monkeypatch):
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path))
    yield lambda **settings: build_application(Settings(**{"dataset": railway} | settings)).server
    configure(None)


@pytest.fixture
def room(serve):
    """The server, the trainer and the code."""
    trainer = Person((server := serve()).test_client())
    return server, trainer, trainer.start(ADDRESS)


def joined(server, code, name="A trainee"):
    person = Person(server.test_client())
    assert person.post(f"/{code}/join", name=name).status_code == 200
    return person


def results(trainer, code):
    return list(csv.DictReader(io.StringIO(trainer.get(f"/{code}/results.csv").data.decode("utf-8-sig"))))


def test_the_server_scores_the_first_answer_and_a_trainee_learns_nothing_before_the_reveal(room):
    server, trainer, code = room
    trainee, page = joined(server, code), f"class={code}"
    assert "do not fit" in trainee.post(f"/{code}/answer", choices=[7]).text
    seen = trainee.sees(page, answers=[0]) + trainee.post(f"/{code}/answer", choices=[0], score=100).text
    seen += trainee.sees(page, answers=[0]) + trainee.get(f"/{code}").text + trainee.board(code)
    assert "Which train do you cancel?" in seen and "Handed in" in seen
    assert not [word for word in (LESSON, "data-score", 'the answer"', "telling") if word in seen]
    assert "answered already" in trainee.post(f"/{code}/answer", choices=[1]).text
    assert [row["score"] for row in results(trainer, code)] == ["0"]

    late = joined(server, code)
    trainer.post(f"/{code}/reveal")
    assert LESSON in trainee.sees(page) and '"data-score": 0' in trainee.sees(page)
    assert "no more answers" in late.post(f"/{code}/answer", choices=[1]).text
    assert LESSON in late.sees(page)


def test_the_drill_cannot_be_played_alone_or_in_a_second_class_meanwhile(room, monkeypatch):
    server, trainer, code = room
    trainee, renamed = joined(server, code), urlencode({"file": json.dumps(DRILL | {"title": "Other", "hint": "?"})})
    assert "A class is working on this drill" in trainee.sees(renamed, answers=[0])
    assert "A class is working on this drill" in trainee.post("", address=ADDRESS).text
    assert "data-score" in trainer.sees(ADDRESS, answers=[0])
    assert trainer.start(ADDRESS) == code  # which is the way back to it
    monkeypatch.setattr(classes, "SEALED_FOR", 0)
    assert "data-score" in trainee.sees(ADDRESS, answers=[0])


def test_only_the_trainer_reveals_ends_and_exports(room):
    server, trainer, code = room
    for person in (joined(server, code), Person(server.test_client())):
        for reply in (person.post(f"/{code}/reveal"), person.post(f"/{code}/end"), person.get(f"/{code}/results.csv")):
            assert reply.status_code == 422 and "Only the trainer" in reply.text
        assert "Reveal the answer" not in person.sees(f"class={code}")
    assert "Join the class first" in person.post(f"/{code}/answer", choices=[0]).text
    assert trainer.get(f"/{code}").json["phase"] == "open"
    trainer.post(f"/{code}/end")
    assert trainer.get(f"/{code}").json["phase"] == "gone"


def test_any_name_is_taken_and_stays_text(room):
    server, trainer, code = room
    for name in ("=1+1", "<b>Zoë</b>", 'a,"b"\n\u202ec\ud800', "名前", "名前"):
        joined(server, code, name)
    assert [row["name"] for row in results(trainer, code)] == ["'=1+1", "<b>Zoë</b>", 'a,"b" c', "名前", "名前 (2)"]
    for name in ("", " \n", "x" * 61, None, ["x"]):
        assert "Enter a name" in Person(server.test_client()).post(f"/{code}/join", name=name).text


def test_answers_given_at_once_are_all_kept(room):
    server, trainer, code = room
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda n: joined(server, code, str(n)).post(f"/{code}/answer", choices=[n % 2]), range(16)))
    rows = results(trainer, code)
    assert {row["name"]: row["score"] for row in rows} == {str(n): str(n % 2 * 100) for n in range(16)}
    assert all(row["choice_1"].startswith("Cancel IC") for row in rows)


def test_a_class_outlives_its_server_but_not_its_day(room, serve, tmp_path, monkeypatch):
    server, trainer, code = room
    joined(server, code).post(f"/{code}/answer", choices=[1])
    trainer.client.application = serve()
    assert "Answered: 1 of 1" in trainer.board(code)
    tomorrow = time.time() + classes.LIFETIME
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert "There is no class" in trainer.sees(f"class={code}")
    assert not list((tmp_path / "classes").glob("*.json"))


def test_the_results_can_be_saved_after_the_dataset_has_changed(room, serve, tmp_path):
    server, trainer, code = room
    joined(server, code).post(f"/{code}/answer", choices=[1])
    (write_small_railway(tmp_path / "other") / "capacities.csv").write_text("category,seats\nICE,9")
    trainer.client.application = serve(dataset=tmp_path / "other")
    page = trainer.sees(f"class={code}")
    assert "has changed" in page and "results.csv" in page
    assert [(row["score"], row["choice_1"]) for row in results(trainer, code)] == [("100", "2")]


def test_a_class_needs_the_password_and_a_demo_has_none(room, serve):
    _, trainer, code = room
    stranger = Person(serve(password="a long password").test_client())
    assert stranger.get(f"/{code}").status_code == stranger.post(f"/{code}/join", name="x").status_code == 401
    trainer.client.application = serve(force_demo=True)
    assert trainer.post("", address=ADDRESS).status_code == trainer.post(f"/{code}/reveal").status_code == 403
    assert (
        "keeps no classes" in trainer.sees(f"class={code}") and "no classes" in trainer.get(f"/{code}/results.csv").text
    )
    assert "startClass" not in trainer.sees(ADDRESS) and "findClass" not in trainer.sees("")


def test_under_a_prefix_the_cookie_and_the_export_keep_to_it(serve):
    trainer = Person(serve(prefix="/rail").test_client(), "/rail")
    code = trainer.start(ADDRESS)
    assert trainer.client.get_cookie("turnout_class", path="/rail").http_only
    assert f'"/rail/training/classes/{code}/results.csv"' in trainer.sees(f"class={code}")
