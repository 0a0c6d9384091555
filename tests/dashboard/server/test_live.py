"""The live state on the server: polling a local feed, uploads, and stored states."""

import gzip
import hashlib
import json
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from plotly.io.json import to_json_plotly

from dashboard.pages.desk import live_routes
from dashboard.pages.desk.answer import QUICK_METHODS, answer
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.files import loaded_scenario
from dashboard.pages.desk.live_routes import ROUTE, feed_status
from dashboard.server import live, live_states
from dashboard.server.settings import Settings, configure
from engine.errors import InputError
from engine.importing.scenario_file import format_scenario
from tests.support.live import feed_server, snapshot
from tests.support.serving import until

KEY = "key-of-the-operator"
CANCEL_T3 = {"cancel": [{"trip_id": "T3"}]}


@pytest.fixture
def feed(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with feed_server(snapshot("08:10", T2=15, ghost=5)) as server:
        yield server


@pytest.fixture
def poll(feed, unchanging_railway, monkeypatch):
    """`poll(after=seconds, **settings)` is what a desk is told so much later."""
    clock = SimpleNamespace(now=time.time())
    for module in (live, live_routes):
        monkeypatch.setattr(module, "time", SimpleNamespace(time=lambda: clock.now))

    def ask(after=31, **more):
        clock.now += after
        source = {"realtime_url": f"{feed.url}/feed?token={KEY}", "realtime_key": KEY, "realtime_timeout": 60}
        configure(Settings(**{"dataset": unchanging_railway} | source | more))
        return feed_status()

    return ask


def test_the_feed_is_read_once_an_interval_and_misfits_are_counted(feed, poll):
    state = poll(realtime_key_header="X-Api-Key")["state"]
    assert (state["at"], state["updates"], state["matched"], state["unmatched"]) == ("08:10", 2, 1, 1)
    assert "ghost" in state["report"][0]
    feed.content = snapshot("08:11", T2=20)
    assert poll(after=29)["state"] == state
    assert [headers["X-Api-Key"] for headers in feed.requests] == [KEY]
    assert poll(after=2)["state"]["at"] == "08:11"
    feed.content = snapshot("08:05", T2=1)
    assert poll()["state"]["at"] == "08:11"


def test_others_neither_ask_nor_wait_while_one_worker_reads_the_feed(feed, poll):
    last = poll()["state"]
    feed.content = snapshot("08:11", T2=20)
    feed.answering.clear()
    with ThreadPoolExecutor() as workers:
        reading = workers.submit(poll)
        until(lambda: len(feed.requests) == 2)
        meanwhile = poll()["state"]
        feed.answering.set()
    assert (meanwhile, reading.result()["state"]["at"], len(feed.requests)) == (last, "08:11", 2)


@pytest.mark.parametrize(
    ("fault", "settings", "words"),
    [
        ({"status": 401}, {}, "status 401. Check TURNOUT_REALTIME_KEY"),
        ({"status": 503}, {}, "status 503"),
        ({"content": b"<html>Sorry</html>"}, {}, "is not GTFS-Realtime"),
        ({"content": snapshot("08:10", day="2026-03-20", T2=1)}, {}, "is from 2026-03-20"),
        ({"content": bytes(2000)}, {"realtime_mb": 0.001}, "larger than 0.001 MB"),
        ({"content": gzip.compress(bytes(2000))}, {"realtime_mb": 0.001}, "larger than 0.001 MB"),
        ({"content": gzip.compress(snapshot("08:11", T2=1))[:-9]}, {}, "damaged or cut off"),
        ({"missing_bytes": 10}, {}, "broke off"),
        ({"redirects": {f"/feed?token={KEY}": f"/feed?token={KEY}"}}, {}, "status 302"),
        ({}, {"realtime_timeout": 0.05}, "did not answer within 0.05 s"),
    ],
)
def test_a_failure_is_said_without_the_key_and_the_last_good_state_stays(feed, poll, caplog, fault, settings, words):
    good, healthy = poll()["state"], {name: getattr(feed, name) for name in fault}
    vars(feed).update(fault)
    if "realtime_timeout" in settings:
        feed.answering.clear()
    status = poll(**settings)
    assert status["state"] == good
    assert words in status["failure"]
    assert words in caplog.text
    assert KEY not in json.dumps(status) + caplog.text
    vars(feed).update(healthy)
    feed.answering.set()
    assert poll()["failure"] is None


def test_gzip_is_asked_for_and_read(feed, poll):
    feed.content, feed.headers = gzip.compress(feed.content), {"Content-Encoding": "gzip"}
    assert (poll()["state"]["matched"], feed.requests[0]["Accept-Encoding"]) == (1, "gzip")


@pytest.mark.parametrize(
    ("status", "headers", "pauses"),
    [
        (429, {"Retry-After": "300"}, [300, 300]),
        (503, {"Retry-After": "Tue, 10 Mar 2026 07:20:00 GMT", "Date": "Tue, 10 Mar 2026 07:10:00 GMT"}, [600]),
        (429, {"Retry-After": "9" * 400}, [86_400]),
        (429, {"Retry-After": "soon"}, [60, 120, 240, 480, 900, 900]),
    ],
)
def test_a_busy_feed_is_left_alone_for_as_long_as_it_asks(feed, poll, status, headers, pauses):
    good = poll()["state"]
    feed.status, feed.headers = status, headers
    said = poll()
    assert (said["state"], f"asked again in {pauses[0] // 60:,} minute" in said["failure"]) == (good, True)
    for asked, pause in enumerate(pauses, 2):
        poll(after=pause - 1)
        assert len(feed.requests) == asked
        poll(after=2)
        assert len(feed.requests) == asked + 1
    feed.status = 200
    assert poll(after=86_401)["failure"] is None
    feed.content = snapshot("08:11", T2=20)
    assert poll()["state"]["at"] == "08:11"


def test_a_state_of_the_first_format_keeps_its_report(home):
    scenario = {"format": 1, "known_at": "08:10", "observed": [{"trip_id": "T2", "late": [[0, 60, 60]]}]}
    unmatched = {"trips that are added to the timetable or replace one": ['"X1"']}
    fields = {"scenario": scenario, "timestamp": 1, "updates": 2, "matched": 1, "unmatched": unmatched, "format": 1}
    state_id = hashlib.sha256(content := json.dumps(fields).encode()).hexdigest()[:20]
    live_states.write_whole(home / "live" / "kept" / f"{state_id}.json.gz", gzip.compress(content))
    state = live_states.stored_state(state_id)
    assert state.scenario.to_dict() == scenario
    assert state.report()[1] == 'Not applied, added or replacing train (1): "X1"'


def test_the_key_follows_a_redirect_to_its_own_server_only(feed, poll):
    with feed_server(snapshot("08:30", T2=1)) as other:
        feed.redirects = {f"/feed?token={KEY}": "/moved", "/moved": f"{other.url}/feed"}
        assert poll()["state"]["at"] == "08:30"
    assert [headers["Authorization"] for headers in feed.requests + other.requests] == [KEY, KEY, None]


@pytest.mark.parametrize(
    "setting",
    [{"realtime_url": f"file:///{KEY}"}, {"realtime_url": f"http://a:{KEY}@b/"}, {"realtime_key": f"{KEY}\n"}],
)
def test_unusable_settings_are_refused_without_repeating_them(setting):
    with pytest.raises(InputError, match="TURNOUT_REALTIME") as error:
        Settings.from_environment(**setting)
    assert KEY not in str(error.value)


def test_polls_push_out_old_states_but_not_one_with_a_what_if(feed, poll, home, monkeypatch):
    monkeypatch.setitem(live_states.SHELVES, "polled", 1)
    used = json.dumps({"live": poll()["state"]["id"]} | CANCEL_T3)
    before, unused = Case.open(None, used).scenario, []
    for at in ("08:11", "08:12"):
        feed.content = snapshot(at, T2=20)
        unused.append(poll()["state"]["id"])
    assert len(list((home / "live" / "polled").iterdir())) == 1
    assert Case.open(None, used).scenario == before
    assert (before.known_at, before.observed[0].late[0][2]) == ("08:10", 900)

    gone = answer(None, json.dumps({"live": unused[0]} | CANCEL_T3), QUICK_METHODS)
    assert "no longer on this server" in to_json_plotly(gone["result"])
    assert all(f"Remove {name}" in to_json_plotly(gone["actions"]) for name in ("IC 2023", "Live state"))


def test_a_damaged_state_or_a_mangled_id_is_never_used(poll, home):
    state_id = poll()["state"]["id"]
    (file,) = (home / "live" / "polled").iterdir()
    file.write_bytes(file.read_bytes()[:-9])
    for name, words in ((state_id, "no longer on this server"), ("../feed", "no usable"), ([1], "no usable")):
        with pytest.raises(InputError, match=words):
            live_states.stored_state(name)


def test_a_saved_file_carries_the_observations_and_loads_as_the_same_scenario(poll, unchanging_railway):
    case = Case.open(None, json.dumps({"live": poll()["state"]["id"]} | CANCEL_T3))
    saved = format_scenario(case.problem.scenario)
    assert [report["trip_id"] for report in json.loads(saved)["observed"]] == ["T2"]
    for demo, field in ((False, "live"), (True, "observed")):
        configure(Settings(dataset=unchanging_railway, force_demo=demo))
        loaded = loaded_scenario(None, saved.encode(), "saved.json")["scenario"]
        assert {"live", "observed"} & set(loaded) == {field}
        assert Case.open(None, json.dumps(loaded)).scenario == case.problem.scenario


def test_an_upload_is_checked_and_a_demo_refuses_it(client, home):
    assert client(force_demo=True).post(ROUTE, data=snapshot("08:10", T2=15)).status_code == 403
    assert not (home / "live").exists()
    visitor = client()
    assert "notes.txt is not GTFS-Realtime" in visitor.post(f"{ROUTE}?name=notes.txt", data=b"hello").json["failure"]
    state_id = visitor.post(ROUTE, data=snapshot("08:10", T2=15)).json["state"]["id"]
    assert (home / "live" / "kept" / f"{state_id}.json.gz").exists()


def test_a_file_is_the_servers_state_and_a_bad_one_stops_the_start(client, tmp_path):
    (file := tmp_path / "updates.pb").write_bytes(snapshot("08:10", T2=15))
    assert client(realtime_file=file).get(ROUTE).json["state"]["at"] == "08:10"
    with pytest.raises(InputError, match="cannot be read"):
        client(realtime_file=tmp_path / "missing.pb")


def test_a_train_that_has_left_the_feed_keeps_its_history(feed, poll):
    poll()
    feed.content = snapshot("08:20", T3=5)
    case = Case.open(None, json.dumps({"live": poll()["state"]["id"]}))
    assert [seen.trip_id for seen in case.scenario.observed] == ["T2", "T3"]


def test_the_server_moves_on_a_day_and_an_open_desk_can_finish_its_own(feed, poll, railway):
    days = railway / "gtfs/calendar_dates.txt"
    days.write_text(days.read_text("utf-8") + "day,20260311,1\n", "utf-8")
    yesterday = {"date": "2026-03-10", "live": poll(dataset=railway)["state"]["id"]} | CANCEL_T3
    feed.content = snapshot("06:30", "2026-03-11", T1=5)
    assert poll(dataset=railway)["date"] == "2026-03-11"
    assert poll(dataset=railway)["state"]["at"] == "06:30"
    assert Case.open(None, json.dumps(yesterday)).problem.scenario.known_at == "08:10"
