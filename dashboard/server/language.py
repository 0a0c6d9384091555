"""The language of a request: the visitor's own choice, else the browser's."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

from babel import Locale
from flask import Flask, request
from werkzeug import Request, Response
from werkzeug.utils import redirect

from engine.i18n import SOURCE_LANGUAGE, languages, speaking

COOKIE = "turnout_language"
_SWITCH = "language="  # in any address; it is remembered and taken out, so that a copied link forces it on nobody
_YEAR = 365 * 86_400


def install_language(server: Flask) -> None:
    inner = server.wsgi_app

    def spoken(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        asked = Request(environ, populate_request=False, shallow=True)
        if asked.method == "GET" and (chosen := asked.args.get("language")) in languages():
            return _remember(asked, str(chosen))(environ, start_response)
        with speaking(_language_of(asked)):
            return inner(environ, start_response)

    server.wsgi_app = spoken  # type: ignore[method-assign]


def own_name(code: str) -> str:
    return str(Locale.parse(code).display_name)


def switch_address(code: str) -> str:
    """The present page in another language."""
    return "?" + "&".join([*_other_pairs(request), _SWITCH + code])


def _language_of(asked: Request) -> str:
    """Swiss German first and English second is German: the order counts for more than the region."""
    accepted = [tag.lower().replace("_", "-").partition("-")[0] for tag, weight in _by_weight(asked) if weight > 0]
    return next((code for code in (asked.cookies.get(COOKIE, ""), *accepted) if code in languages()), SOURCE_LANGUAGE)


def _by_weight(asked: Request) -> list[tuple[str, float]]:
    return sorted(asked.accept_languages, key=lambda choice: -choice[1])


def _other_pairs(asked: Request) -> list[str]:
    pairs = asked.query_string.decode(errors="replace").split("&")
    return [pair for pair in pairs if pair and not unquote(pair).startswith(_SWITCH)]


def _remember(asked: Request, code: str) -> Response:
    page = "/" + asked.base_url.removeprefix(asked.host_url).lstrip("/\\")  # never another site
    response = redirect(f"{page}?{'&'.join(_other_pairs(asked))}".removesuffix("?"), 303)
    response.set_cookie(COOKIE, code, _YEAR, path=asked.script_root or "/", httponly=True, samesite="Lax")
    response.headers["Cache-Control"] = "no-store"
    return response
