"""The password: a form and a signed cookie for people, HTTP Basic for scripts, and few attempts for both."""

import hashlib
import hmac
import ipaddress
import logging
import os
import secrets
import threading
import time
from contextlib import suppress

from cachetools import TTLCache
from filelock import FileLock
from flask import after_this_request, redirect, request
from itsdangerous import TimestampSigner
from werkzeug import Response

from dashboard.server.cache import keep, recall
from dashboard.server.plain_page import plain_page
from engine.i18n import tr
from engine.paths import home

log = logging.getLogger("turnout.password")

MOST_ATTEMPTS = 10
ATTEMPT_SECONDS = 300
COOKIE = "turnout_session"
_SESSION_SECONDS = 14 * 86_400  # counted from the last page load, so a desk in use stays signed in
_LARGEST_FORM = 4096


class Attempts:
    """Recent wrong passwords by address. The workers share them through the cache, and count alone without it."""

    def __init__(self) -> None:
        self._failures: TTLCache[str, set[float]] = TTLCache(10_000, ATTEMPT_SECONDS)
        self._lock = threading.Lock()

    def wait_before(self, address: str, *, correct: bool) -> int:
        """Seconds until this address may try again; if that is 0, this attempt counts."""
        key, now = f"attempts:{address}", time.time()
        with self._lock:
            known = self._failures.get(address, set()) | (recall(key) or set())
            recent = {moment for moment in known if moment > now - ATTEMPT_SECONDS}
            if len(recent) >= MOST_ATTEMPTS:
                return int(min(recent) + ATTEMPT_SECONDS - now) + 1
            if not correct:
                self._failures[address] = recent = recent | {max([now, *recent]) + 1e-6}
                keep(key, recent, ATTEMPT_SECONDS)
                log.warning("Wrong password from %.60r", address)
        return 0


class PasswordGuard:
    """Called before each request. It returns nothing to let the request through."""

    def __init__(self, password: str, secret: str | None) -> None:
        self._digest = _digest(password)
        # A new password ends all sessions.
        self._signer = TimestampSigner(secret or _own_secret(), self._digest, digest_method=hashlib.sha256)
        self._attempts = Attempts()

    def __call__(self) -> Response | None:
        if self._signer.validate(request.cookies.get(COOKIE, ""), max_age=_SESSION_SECONDS):
            if _from_form():  # signed in meanwhile, in another tab
                return _back()
            if request.path == "/_dash-layout":
                after_this_request(self._with_session)
            return None
        if _from_form():
            return self._refusal(request.form["turnout_password"]) or self._with_session(_back())
        if request.authorization and request.authorization.type == "basic":
            return self._refusal(request.authorization.password or "")
        return _ask(tr("Enter the password to open the desk."))

    def _refusal(self, given: str) -> Response | None:
        correct = hmac.compare_digest(_digest(given), self._digest)
        if wait := self._attempts.wait_before(_client(), correct=correct):
            text = tr("Too many wrong passwords. Try again in {minutes} min.", minutes=-(-wait // 60))
            response = plain_page(429, text, sign_in=True)
            response.headers["Retry-After"] = str(wait)
            return response
        return None if correct else _ask(tr("That is not the password. Try again."))

    def _with_session(self, response: Response) -> Response:
        session = self._signer.sign("1").decode()
        path = request.script_root or "/"  # other apps on this host need not see it
        response.set_cookie(
            COOKIE, session, _SESSION_SECONDS, path=path, secure=request.is_secure, httponly=True, samesite="Lax"
        )
        return response


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()


def _from_form() -> bool:
    is_form = request.method == "POST" and request.mimetype == "application/x-www-form-urlencoded"
    return is_form and 0 < (request.content_length or 0) <= _LARGEST_FORM and "turnout_password" in request.form


def _back() -> Response:
    """To the address that was asked for, which may hold a whole scenario, and never to another site."""
    return redirect("/" + request.url.removeprefix(request.host_url).lstrip("/\\"), 303)


def _ask(message: str) -> Response:
    response = plain_page(401, message, sign_in=True)
    in_browser = "text/html" in request.headers.get("Accept", "") or "Referer" in request.headers
    if not in_browser:  # a browser would cover the form with a dialog of its own
        response.headers["WWW-Authenticate"] = 'Basic realm="Turnout", charset="UTF-8"'
    return response


def _client() -> str:
    """The address; for IPv6 its network, as one machine can use any number of addresses in it."""
    with suppress(ValueError):
        address = ipaddress.IPv6Address(request.remote_addr)
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return request.remote_addr or ""


def _own_secret() -> str:
    """Kept on disk, so that sessions hold for all workers and over a restart."""
    file = home() / "session-secret"
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(file.with_suffix(".lock"), timeout=10):
            file.touch(0o600)
            if file.stat().st_size != 64:
                file.write_text(secrets.token_hex(32), encoding="ascii")
            return file.read_bytes().hex()
    return os.environ.get("TURNOUT_BOOT_SECRET") or secrets.token_hex(32)
