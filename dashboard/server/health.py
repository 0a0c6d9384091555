"""Whether the server can solve, and which of its comforts are missing."""

from typing import NamedTuple

from flask import Response, jsonify

from dashboard.server.cache import is_writable, results_folder
from dashboard.server.datasets import get_dataset
from dashboard.server.preparation import can_solve
from dashboard.server.redis_link import redis_link
from engine.errors import InputError
from engine.i18n import mark


class Outage(NamedTuple):
    name: str
    consequence: str


def outages() -> list[Outage]:
    """What is unavailable now. None of it stops the desk."""
    link = redis_link()
    if link and link.is_up():
        return []
    found = []
    if link:
        text = mark(
            "The desk works as usual. The workers and the shared cache are out of reach, so sweeps take longer."
        )
        found.append(Outage(mark("Redis unavailable"), text))
    if not is_writable(results_folder()):
        text = mark("The desk works as usual, but results are not kept. Set TURNOUT_HOME to a writable folder.")
        found.append(Outage(mark("cache unavailable"), text))
    return found


def health() -> tuple[Response, int]:
    """Open to anyone, so it names no file and no dataset."""
    try:
        get_dataset(None)
    except InputError:
        return jsonify(status="the dataset cannot be read"), 503
    if not can_solve():
        return jsonify(status="preparing the route searches", preparing=True), 503
    return jsonify(status="ok", outages=[outage.name for outage in outages()]), 200
