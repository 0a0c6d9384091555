"""Under a URL prefix, whether the proxy passes it on or strips it."""

import re

import pytest

from dashboard.server.password import COOKIE
from dashboard.server.settings import Settings
from engine.errors import InputError

PROXY = {"X-Forwarded-For": "192.0.2.1", "X-Forwarded-Proto": "https", "X-Forwarded-Host": "rail.example.org"}


@pytest.mark.parametrize("passed_on", ["/apps/turnout", ""])
def test_behind_a_proxy(client, passed_on):
    visitor = client(prefix="/apps/turnout/", password="word", proxies=1)
    assert visitor.get(f"{passed_on}/healthz", headers=PROXY).status_code == 200
    assert visitor.get(f"{passed_on}/desk/network.json", headers=PROXY).status_code == 401

    response = visitor.post(f"{passed_on}/risk?a=1", data={"turnout_password": "word"}, headers=PROXY)
    assert response.location == "/apps/turnout/risk?a=1"
    assert re.match(f"{COOKIE}=.*; Secure; .*Path=/apps/turnout;", response.headers["Set-Cookie"])

    signed_in = {"headers": PROXY, "auth": ("", "word")}
    addresses = re.findall(r'(?:src|href)="([^"]+)"', visitor.get(passed_on or "/", **signed_in).text)
    assert [address for address in addresses if not address.startswith("/apps/turnout/")] == []
    own = [address for address in addresses if "_dash-component-suites" not in address]
    kinds = {visitor.get(address.replace("/apps/turnout", passed_on), **signed_in).mimetype for address in own}
    assert kinds == {"text/css", "text/javascript", "image/svg+xml"}
    assert visitor.get(f"{passed_on}/desk/network.json", **signed_in).json["runs"]


@pytest.mark.parametrize("prefix", ["turnout", "//example.org", "/a b", "/a/../b", '/a"', "https://example.org/a"])
def test_a_prefix_is_a_plain_path(monkeypatch, prefix):
    monkeypatch.setenv("TURNOUT_PREFIX", prefix)
    with pytest.raises(InputError, match=r"TURNOUT_PREFIX.*write it as /turnout"):
        Settings.from_environment()


@pytest.mark.parametrize("prefix", ["/desk", "/risk"])
def test_a_prefix_that_could_be_taken_for_a_route_is_refused(client, prefix):
    with pytest.raises(InputError, match="is an address inside Turnout"):
        client(prefix=prefix)
