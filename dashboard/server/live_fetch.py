"""Downloading the operator's real-time feed. Its address and key are secrets, so no message repeats them."""

import ssl
import time
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from dashboard.server.settings import Settings
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.realtime.snapshot import unpacked

LONGEST_PAUSE = 86_400  # seconds


class FeedBusyError(InputError):
    """The feed wants to be left alone, for so many `seconds` if it says."""

    seconds: float | None = None


class _Redirects(HTTPRedirectHandler):
    """The key follows a redirect only to the same scheme, host and port."""

    def __init__(self, settings: Settings, deadline: float) -> None:
        self.settings, self.deadline = settings, deadline

    def redirect_request(self, req: Request, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> Request:
        fp.close()  # else its body would be read, without a limit
        if time.monotonic() > self.deadline:
            raise TimeoutError
        if urlsplit(newurl).scheme not in ("http", "https"):
            raise InputError(tr("The feed redirects to something other than HTTP. Check TURNOUT_REALTIME_URL."))
        return _request(newurl, self.settings)


def _request(url: str, settings: Settings) -> Request:
    request = Request(url, headers={"User-Agent": "turnout", "Accept-Encoding": "gzip"})
    if settings.realtime_key and urlsplit(url)[:2] == urlsplit(str(settings.realtime_url))[:2]:
        request.add_unredirected_header(settings.realtime_key_header, settings.realtime_key)
    return request


def fetch_feed(settings: Settings) -> bytes:
    """Unpacked. The limit on its size holds before and after."""
    seconds, largest, content = settings.realtime_timeout, int(settings.realtime_mb * 10**6), bytearray()
    too_large = InputError(tr("The feed is larger than {mb} MB. Raise TURNOUT_REALTIME_MB.", mb=settings.realtime_mb))
    deadline = time.monotonic() + seconds
    opener = build_opener(_Redirects(settings, deadline))
    try:
        with opener.open(_request(str(settings.realtime_url), settings), timeout=seconds) as response:
            while chunk := response.read1(2**16):
                content += chunk
                if len(content) > largest:
                    raise too_large
                if time.monotonic() > deadline:
                    raise TimeoutError
            if response.length:  # cut between two trips, a feed would still parse
                raise InputError(tr("The feed's answer broke off. It will be asked again."))
    except HTTPError as error:
        error.close()
        raise _refusal(error.code, error.headers) from None
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(_explain(getattr(error, "reason", error), seconds)) from None
    plain = bytes(content)
    for _ in range(2):  # a server may pack a file that is packed already
        if len(plain := unpacked(plain, largest, tr("The real-time feed"))) > largest:
            raise too_large
    return plain


def _refusal(status: int, headers: Message) -> InputError:
    seconds = _retry_after(headers)
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        error = FeedBusyError(
            tr("The feed is asked too often (status 429). If this goes on, raise TURNOUT_REALTIME_INTERVAL.")
        )
    elif seconds is not None:
        error = FeedBusyError(tr("The feed answered with status {status}, and asks for a pause.", status=status))
    elif status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        return InputError(tr("The feed answered with status {status}. It will be asked again.", status=status))
    else:
        setting = "TURNOUT_REALTIME_KEY" if status in (401, 403) else "TURNOUT_REALTIME_URL"
        return InputError(
            tr("The feed answered with status {status}. Check {setting}.", status=status, setting=setting)
        )
    error.seconds = seconds
    return error


def _retry_after(headers: Message) -> float | None:
    """Seconds, or a date. That is counted from the server's own clock, if the answer shows it."""
    text = str(headers.get("Retry-After", "")).strip()
    if text.isdecimal():
        return min(float(text), LONGEST_PAUSE)
    until, now = _moment(text), _moment(str(headers.get("Date", ""))) or time.time()
    return None if until is None else min(max(0, until - now), LONGEST_PAUSE)


def _moment(text: str) -> float | None:
    try:
        return mktime_tz(parts) if (parts := parsedate_tz(text)) else None
    except (ValueError, OverflowError):
        return None


def _explain(cause: object, seconds: float) -> str:
    if isinstance(cause, TimeoutError):
        return tr(
            "The feed did not answer within {seconds} s. If it is always slow, raise TURNOUT_REALTIME_TIMEOUT.",
            seconds=seconds,
        )
    if isinstance(cause, ssl.SSLError):
        return tr("No secure connection to the feed could be made. Check its certificate.")
    return tr("The feed cannot be reached. Check the network and TURNOUT_REALTIME_URL.")
