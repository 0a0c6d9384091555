"""Who may do what."""

import json
import re

import pytest

from dashboard.server import password
from dashboard.server.guards import CHART_PATH, MB
from tests.support.desk import write_small_railway
from tests.support.desk_requests import CALLBACK, answer_in, cancelling, solve_request, text_of

SECRET = "Größe 7"


def sign_in(visitor, word=SECRET, path="/", **options):
    return visitor.post(path, data={"turnout_password": word}, **options)


def every_route(visitor):
    for rule in visitor.application.url_map.iter_rules():
        for method in rule.methods:
            yield method, re.sub("<[^>]+>", "x", rule.rule)


def test_the_password_protects_every_route_but_the_health_check(client):
    visitor = client(password=SECRET)
    routes = set(every_route(visitor))
    assert {("POST", CALLBACK), ("GET", "/assets/x"), ("GET", "/_dash-layout")} <= routes
    assert {path for method, path in routes if visitor.open(path, method=method).status_code != 401} == {"/healthz"}
    assert visitor.get("/healthz").json == {"status": "ok", "outages": []}


def test_signing_in_returns_to_the_link_and_holds_on_another_worker(client):
    visitor = client(password=SECRET)
    assert sign_in(visitor, "wrong").status_code == 401
    response = sign_in(visitor, path="/?train=T%261")
    assert (response.status_code, response.location) == (303, "/?train=T%261")
    session = visitor.get_cookie(password.COOKIE)
    assert (session.http_only, session.same_site) == (True, "Lax")
    for word, status in ((SECRET, 200), ("a new password", 401)):
        elsewhere = client(password=word)
        elsewhere.set_cookie(password.COOKIE, session.value)
        assert elsewhere.post(CALLBACK, json=solve_request(cancelling("T1"))).status_code == status


@pytest.mark.parametrize("path", ["//example.org/", "/\\example.org"])
def test_signing_in_never_leads_to_another_site(client, path):
    response = sign_in(client(password=SECRET), environ_overrides={"PATH_INFO": path})
    assert re.match(r"/[^/\\]", response.location)


def test_scripts_can_use_basic_authentication(client):
    visitor = client(password=SECRET)
    assert visitor.get("/").headers["WWW-Authenticate"].startswith("Basic")
    assert "WWW-Authenticate" not in visitor.get("/", headers={"Accept": "text/html"}).headers
    assert [visitor.get("/", auth=("anyone", word)).status_code for word in ("", SECRET)] == [401, 200]


def test_attempts_are_limited_across_workers_without_locking_out_anyone_else(client, monkeypatch):
    dispatcher, one, other = (client(password=SECRET) for _ in range(3))
    sign_in(dispatcher)
    for attempt in range(password.MOST_ATTEMPTS // 2):
        assert sign_in(one, f"guess {attempt}").status_code == other.get("/", auth=("", "guess")).status_code == 401
    refused = sign_in(one)
    assert (refused.status_code, other.get("/", auth=("", SECRET)).status_code) == (429, 429)
    assert 0 < int(refused.headers["Retry-After"]) <= password.ATTEMPT_SECONDS + 1
    assert sign_in(one, headers={"X-Forwarded-For": "127.0.0.9"}).status_code == 429
    assert dispatcher.get("/").status_code == 200
    assert sign_in(other, environ_base={"REMOTE_ADDR": "127.0.0.2"}).status_code == 303
    monkeypatch.setattr(password, "ATTEMPT_SECONDS", 0)
    assert sign_in(one).status_code == 303


def test_attempts_are_limited_without_a_cache_too(client, home):
    home.write_text("a file where the folder should be")
    visitor = client(password=SECRET)
    assert [sign_in(visitor, "guess").status_code for _ in range(11)] == [401] * 10 + [429]


def test_behind_a_proxy_each_visitor_counts_alone_and_https_is_kept(client):
    visitor = client(password=SECRET, proxies=1)
    for _ in range(password.MOST_ATTEMPTS):
        sign_in(visitor, "guess", headers={"X-Forwarded-For": "127.0.0.8"})
    response = sign_in(visitor, headers={"X-Forwarded-For": "127.0.0.9", "X-Forwarded-Proto": "https"})
    assert "Secure" in response.headers["Set-Cookie"]
    assert "Strict-Transport-Security" in response.headers


def test_a_demo_solves_but_hides_stored_datasets_and_takes_no_uploads(client, home):
    write_small_railway(home / "datasets" / "private")
    stored = solve_request(cancelling("T1"), dataset_id="private")
    assert answer_in(client().post(CALLBACK, json=stored).json)["recommended"] == "optimal"
    visitor = client(host="0.0.0.0")
    assert "This is a demo" in text_of(answer_in(visitor.post(CALLBACK, json=stored).json)["result"])
    assert answer_in(visitor.post(CALLBACK, json=solve_request(cancelling("T1"))).json)["recommended"] == "optimal"
    assert "This is a demo" in visitor.post(CHART_PATH, json={"dataset": "private"}).json["error"]
    assert visitor.post(CHART_PATH, json={"train": "T1"}).json["found"]["run"]["trip"] == "T1"
    assert "cannot be used" in visitor.post(CHART_PATH, json={"shown": 7}).json["error"]
    writing = {route for route in every_route(visitor) if route[0] not in ("GET", "HEAD", "OPTIONS")}
    for method, path in (writing | {("PUT", "/anything")}) - {("POST", CALLBACK), ("POST", CHART_PATH)}:
        assert visitor.open(path, method=method).status_code == 403
    assert visitor.post(CALLBACK, json={"padding": "x" * 2 * MB}).status_code == 413


@pytest.mark.parametrize(
    "more", [{"parameters": {"demand_factor": 1000}}, {"parameters": {"time_limit": 9}}, {"known_at": "9999:00"}]
)
def test_a_scenario_out_of_bounds_gets_a_message(client, more):
    answer = answer_in(client().post(CALLBACK, json=solve_request(cancelling("T1", **more))).json)
    assert answer["failed"]
    assert next(iter(more.get("parameters", more))) in json.dumps(answer["result"])


def test_an_unprotected_server_only_answers_as_localhost(client):
    visitor = client()
    hosts = ("localhost:8050", "127.0.0.1", "[::1]:8050", "desk.example")
    assert [visitor.get("/", headers={"Host": host}).status_code for host in hosts] == [200, 200, 200, 403]


def test_other_websites_may_link_but_not_act(client):
    visitor, request = client(), solve_request(cancelling("T1"))
    for headers in ({"Sec-Fetch-Site": "cross-site"}, {"Origin": "http://other.example"}, {"Origin": "null"}):
        assert visitor.post(CALLBACK, json=request, headers=headers).status_code == 403
        assert visitor.get("/", headers=headers).status_code == 200
    assert visitor.post(CALLBACK, json=request, headers={"Origin": "http://localhost"}).status_code == 200


def test_pages_and_refusals_carry_the_security_headers_and_debugging_is_off(client, monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    visitor = client(password=SECRET, tiles="https://{s}.tiles.example/{z}/{x}/{y}.png")
    assert not visitor.application.debug
    for response in (visitor.get("/"), visitor.get("/", auth=("", SECRET))):
        policy = dict(rule.split(" ", 1) for rule in response.headers["Content-Security-Policy"].split("; "))
        assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")
        assert "unsafe" not in policy["script-src"]
        assert policy["img-src"].endswith(" https://*.tiles.example")
        assert response.headers["X-Content-Type-Options"] == "nosniff"
        assert response.cache_control.no_store
