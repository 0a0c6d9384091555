"""What assets/js/desk/live.js asks for: the server's newest live state, and a place for an uploaded one."""

import math
import time
from typing import Any

from dash import Dash
from flask import request

from dashboard.server.datasets import get_dataset
from dashboard.server.live import current_feed
from dashboard.server.live_states import store_state, stored_state
from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import trn
from engine.importing.realtime.snapshot import LARGEST_BYTES, LiveState, live_state, parse_snapshot

ROUTE = "/desk/live"


def register(app: Dash) -> None:
    @app.server.get(ROUTE)
    def newest_live_state() -> Any:
        return feed_status(), {"Cache-Control": "no-store"}

    @app.server.post(ROUTE)  # the server's guards refuse this in a demo
    def upload_live_state() -> Any:
        request.max_content_length = LARGEST_BYTES
        try:
            timetable = get_dataset(request.args.get("dataset")).timetable
            snapshot = parse_snapshot(request.get_data(), request.args.get("name", "The file")[:100])
            state = live_state(snapshot, timetable)
            return {"state": live_facts(store_state(state, keep=True), state)}
        except InputError as error:
            return {"failure": str(error)}, 422


def feed_status() -> dict[str, Any]:
    settings = current_settings()
    status: dict[str, Any] = {"now": time.time(), "state": None, "failure": None}
    if not settings.has_live_source:
        return status
    try:
        feed = current_feed(settings, get_dataset(None))
        status["failure"] = feed.failure
        if (minutes := math.ceil((feed.asked_at + feed.pause - time.time()) / 60)) > 0 and feed.failure:
            status["failure"] = trn(
                "{failure} It will be asked again in {n} minute.",
                "{failure} It will be asked again in {n} minutes.",
                minutes,
                failure=feed.failure,
            )
        status["state"] = feed.state_id and live_facts(feed.state_id, stored_state(feed.state_id))
    except InputError as error:
        status["failure"] = status["failure"] or str(error)
    return status


def live_facts(state_id: str, state: LiveState) -> dict[str, Any]:
    return {
        "id": state_id,
        "at": state.scenario.known_at,
        "timestamp": state.timestamp,
        "updates": state.updates,
        "matched": state.matched,
        "unmatched": sum(map(len, state.unmatched.values())),
        "report": state.report()[1:],
    }
