"""What every request must pass before a page sees it."""

from functools import partial
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, request
from werkzeug import Response
from werkzeug.middleware.proxy_fix import ProxyFix

from dashboard.server.password import PasswordGuard
from dashboard.server.plain_page import plain_page
from dashboard.server.settings import Settings, is_loopback
from engine.i18n import tr

HEALTH_PATH = "/healthz"
CALLBACK_PATH = "/_dash-update-component"
CHART_PATH = "/desk/chart.json"
MB = 2**20
_ASKING = (CALLBACK_PATH, CHART_PATH)  # posted to, though nothing is uploaded
_READING = ("GET", "HEAD", "OPTIONS")


def largest_request(settings: Settings, path: str = "") -> int:
    """In bytes. A callback's body is held in memory; a large upload needs a route of its own that streams it."""
    if settings.demo:
        return 2 * MB
    return 64 * MB if path in _ASKING else 2048 * MB


def install_guards(server: Flask, settings: Settings) -> None:
    guards: list[Any] = [partial(guard, settings) for guard in (_own_name, _own_site, _size, _demo)]
    if settings.password:
        guards.insert(2, PasswordGuard(settings.password, settings.secret))

    def check() -> Response | None:
        if request.path == HEALTH_PATH and request.method in _READING:
            return None
        return next((refusal for guard in guards if (refusal := guard()) is not None), None)

    server.before_request_funcs.setdefault(None, []).insert(0, check)  # ahead of Dash's own hooks
    if hops := settings.proxies:
        server.wsgi_app = ProxyFix(server.wsgi_app, x_for=hops, x_proto=1, x_host=1)  # type: ignore[method-assign]


def _own_name(settings: Settings) -> Response | None:
    """An unprotected server is for this machine alone. Another name means a proxy, or a website that points here."""
    name = request.host.rpartition("]")[0] or request.host.partition(":")[0]
    if settings.password or settings.demo or is_loopback(name):
        return None
    return plain_page(
        403,
        tr(
            "Without a password, Turnout only answers at localhost. To use it under another name, start "
            "it with TURNOUT_PASSWORD set, or with TURNOUT_DEMO=1."
        ),
    )


def _own_site(settings: Settings) -> Response | None:
    """Other websites may link to a page, but not act in a visitor's name."""
    if request.method in _READING:
        return None
    if site := request.headers.get("Sec-Fetch-Site"):
        own = site in ("same-origin", "none")
    else:
        own = request.origin is None or _host_of(request.origin) == request.host
    return None if own else plain_page(403, tr("This request came from another website. Open Turnout and do it there."))


def _host_of(origin: str) -> str | None:
    try:
        return urlsplit(origin).netloc
    except ValueError:
        return None


def _size(settings: Settings) -> Response | None:
    request.max_content_length = most = largest_request(settings, request.path)
    if (request.content_length or 0) > most:
        return plain_page(413, tr("This request is larger than {most} MB. Send less at a time.", most=most // MB))
    return None


def _demo(settings: Settings) -> Response | None:
    if settings.demo and request.method not in _READING and request.path not in _ASKING:
        return plain_page(
            403, tr("This is a demo: nothing can be uploaded or deleted. Set TURNOUT_PASSWORD to allow it.")
        )
    return None
