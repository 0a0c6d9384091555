"""The failures that a server meets, under the Procfile's own command; and `turnout serve`."""

import os
import re
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.support.desk import write_small_railway
from tests.support.desk_requests import CALLBACK, answer_in, cancelling, comparison_in, solve_request
from tests.support.serving import direct_session, free_port, is_alive, procfile, running, until, web_server


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("procfile")


@pytest.fixture(scope="module")
def web(folder):
    """One worker, so that killing it leaves nothing in memory."""
    settings = {"TURNOUT_DATASET": write_small_railway(folder / "railway"), "TURNOUT_HOME": folder / "home"}
    with web_server(folder, WEB_CONCURRENCY=1, **settings) as started:
        yield started


def inconvenience(web, scenario):
    with direct_session() as session:
        response = session.post(web.url + CALLBACK, json=solve_request(scenario), timeout=240)
    assert response.ok, web.log
    return comparison_in(answer_in(response.json()))["optimal"]["inconvenience"]


def test_a_connection_outlasts_a_dispatchers_pause(web):
    with closing(HTTPConnection(web.url.removeprefix("http://"), timeout=240)) as connection:
        for pause in (0, 4):  # gunicorn's own default would close it after 2 s
            time.sleep(pause)
            connection.request("GET", "/healthz")
            assert b'"ok"' in connection.getresponse().read()


def test_a_killed_worker_is_replaced_and_survives_a_corrupt_cache(web, folder):
    assert inconvenience(web, cancelling("T1")).endswith("1,152 total")
    worker = int(re.findall(r"Booting worker with pid: (\d+)", web.log)[-1])
    os.kill(worker, signal.SIGKILL)
    until(lambda: not is_alive(worker))
    for entry in (folder / "home" / "cache" / "results").iterdir():
        entry.write_bytes(entry.read_bytes()[:-9] + b"corrupted")
    with ThreadPoolExecutor(8) as users:  # they queue up, and are the new worker's very first requests
        answers = list(users.map(lambda _: inconvenience(web, cancelling("T1")), range(8)))
    assert all(answer.endswith("1,152 total") for answer in answers)
    assert "A damaged cache entry was ignored" in web.log


def test_an_unwritable_cache_folder_is_survived_and_reported(web, folder):
    cache = folder / "home" / "cache"
    cache.rename(folder / "cache-before")
    cache.write_text("not even root can make a folder inside a file")
    try:
        assert inconvenience(web, cancelling("T1", known_at="07:00")).endswith("1,152 total")
        assert direct_session().get(f"{web.url}/healthz").json() == {"status": "ok", "outages": ["cache unavailable"]}
    finally:
        cache.unlink()
    assert direct_session().get(f"{web.url}/healthz").json()["outages"] == []


def test_a_changed_dataset_is_never_answered_from_the_old_cache(web, folder):
    seats = folder / "railway" / "capacities.csv"
    before = seats.read_text()
    assert inconvenience(web, cancelling("T1")).endswith("1,152 total")
    try:
        seats.write_text(before.replace("T2,10", "T2,99"))
        assert inconvenience(web, cancelling("T1")).endswith(f" {4 * 150 + 3 * 90} total")
        seats.write_text("trip_id,seats\nT2,many")
        assert direct_session().get(f"{web.url}/healthz").status_code == 503
    finally:
        seats.write_text(before)
    assert inconvenience(web, cancelling("T1")).endswith("1,152 total")


def test_gunicorn_stops_with_a_message_when_the_dataset_is_missing(tmp_path):
    settings = {"TURNOUT_DATASET": tmp_path / "nowhere", "WEB_CONCURRENCY": 1, "TURNOUT_HOST": "127.0.0.1"}
    with running(procfile("web"), tmp_path / "log", PORT=free_port(), **settings) as server:
        assert server.wait(240) != 0
    log = (tmp_path / "log").read_text()
    assert "nowhere" in log and "Traceback" not in log


def test_serve_answers_and_stops_cleanly(tmp_path, railway):
    with web_server(tmp_path, ["turnout", "serve", str(railway), "--no-browser"]) as web:
        assert inconvenience(web, cancelling("T1")).endswith("1,152 total")
        web.process.terminate()
        assert web.process.wait(240) == 0
    assert f"ready at {web.url}/" in web.log
    assert re.search(r"with optimal in \d+\.\d+ s", web.log)


def refusal(tmp_path, *arguments):
    with running(["turnout", *arguments], tmp_path / "log") as command:
        assert command.wait(240) == 2
    return (tmp_path / "log").read_text()


def test_serve_names_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in refusal(tmp_path, "serve", "--port", str(port))


def test_a_worker_without_redis_says_what_to_set(tmp_path):
    assert "Set REDIS_URL" in refusal(tmp_path, "worker")
