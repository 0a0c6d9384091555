"""What assets/js/desk/live.js asks for: the server's newest live state, and a place for an uploaded one."""

import math
import time
from contextlib import suppress
from typing import Any

from dash import Dash
from flask import request

from dashboard.pages.desk.replaying import recording_facts
from dashboard.server.datasets import get_dataset
from dashboard.server.live import current_feed
from dashboard.server.live_states import state_after, store_state, stored_state
from dashboard.server.recordings import store_recording
from dashboard.server.settings import current_settings
from dashboard.server.shifts import stored_shift
from engine.errors import InputError
from engine.i18n import tr, trn
from engine.importing.realtime.history import last_reports
from engine.importing.realtime.snapshot import LARGEST_BYTES, LiveState, parse_snapshot
from engine.network.timetable import Timetable
from engine.scenario.actions import Moment, Scenario

ROUTE, RECORDING_ROUTE = "/desk/live", "/desk/recording"


def register(app: Dash) -> None:
    @app.server.get(ROUTE)
    def newest_live_state() -> Any:
        return feed_status(), {"Cache-Control": "no-store"}

    @app.server.post(ROUTE)  # the server's guards refuse this in a demo
    def upload_live_state() -> Any:
        request.max_content_length = LARGEST_BYTES
        try:
            timetable = get_dataset(request.args.get("dataset")).timetable
            snapshot = parse_snapshot(request.get_data(), _file_name())
            state = state_after(_reported_so_far(timetable), snapshot.on(timetable), timetable)
            return {"state": live_facts(store_state(state, keep=True), state)}
        except InputError as error:
            return {"failure": str(error)}, 422

    @app.server.route(RECORDING_ROUTE, methods=["GET", "POST"])
    def recorded_day() -> Any:
        request.max_content_length = LARGEST_BYTES
        try:
            name = request.args.get("replay", "")
            if request.method == "POST":
                name = store_recording(request.get_data(), _file_name())
            return {"recording": recording_facts(name, get_dataset(request.args.get("dataset")).timetable)}
        except InputError as error:
            return {"failure": str(error)}


def _file_name() -> str:
    return request.args.get("name", tr("The file"))[:100]


def _reported_so_far(timetable: Timetable) -> Scenario | None:
    """By the shift and the live state that the desk has."""
    with suppress(InputError):  # what is lost cannot be added to
        steps: list[Moment] = [*stored_shift(request.args.get("shift")).steps]
        if state_id := request.args.get("live"):
            steps.append(stored_state(state_id).scenario)
        if steps and steps[-1].date in (None, timetable.date):
            observed = tuple(last_reports(steps).values())
            return Scenario(date=timetable.date, known_at=steps[-1].known_at).model_copy(update={"observed": observed})
    return None


def feed_status() -> dict[str, Any]:
    settings = current_settings()
    status: dict[str, Any] = {"now": time.time(), "state": None, "failure": None}
    if not settings.has_live_source:
        return status
    try:
        feed = current_feed(settings, get_dataset(None))
        status["date"] = str(get_dataset(None).timetable.date)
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
