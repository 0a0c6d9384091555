"""Serving under a path such as /turnout. Routes are written without it, and addresses for the browser gain it here."""

from collections.abc import Iterable
from typing import Any

from flask import Flask

from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import tr


def prefixed(path: str) -> str:
    return current_settings().prefix + path


def unprefixed(path: str) -> str:
    prefix = current_settings().prefix
    return (path.removeprefix(prefix) or "/") if f"{path}/".startswith(f"{prefix}/") else path


def install_prefix(server: Flask, prefix: str, pages: Iterable[str]) -> None:
    """Requests may come with the prefix or without: some proxies strip it, and so do health probes."""
    if not prefix:
        return
    if any(f"{path}/".startswith(f"{prefix}/") for path in (*pages, *map(str, server.url_map.iter_rules()))):
        text = tr(
            "TURNOUT_PREFIX = {prefix} is an address inside Turnout. Choose another, such as /turnout.", prefix=prefix
        )
        raise InputError(text)
    inner = server.wsgi_app

    def mounted(environ: dict[str, Any], start_response: Any) -> Any:
        environ.update(SCRIPT_NAME=prefix, PATH_INFO=unprefixed(environ.get("PATH_INFO", "")))
        return inner(environ, start_response)

    server.wsgi_app = mounted  # type: ignore[method-assign]
