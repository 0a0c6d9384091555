"""A recorded day on the desk: its snapshots add to the shift as the clock passes them."""

import json
from bisect import bisect_right
from itertools import islice
from typing import Any

from dashboard.pages.desk.case import LIVE, Case
from dashboard.server.live_states import day_so_far, store_state
from dashboard.server.preparation import wait_for_announcing
from dashboard.server.recordings import stored_recording
from dashboard.server.settings import current_settings
from engine.dispatch.shift.closing import close_step
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.realtime.history import followed
from engine.methods.common import Options, Stopwatch
from engine.network.timetable import Timetable
from engine.scenario.actions import Scenario
from engine.scenario.building import build_problem

ADVICE = "optimal"
_SECONDS_A_REQUEST = _SECONDS_A_STEP = 3  # the desk asks again for the rest


def recording_facts(name: str, timetable: Timetable) -> dict[str, Any]:
    recording = stored_recording(name)
    if (day := recording.date_in(timetable)) != timetable.date:
        raise InputError(
            tr(
                "This recording is of {day}, but the dataset is open on {date}. Open the dataset on that day.",
                day=day,
                date=timetable.date,
            )
        )
    times = [entry.timestamp - timetable.origin for entry in recording.entries]
    return {"id": name, "times": sorted({time for time in times if time >= 0})}


def played_on(case: Case, name: str, after: int, until: int) -> dict[str, Any]:
    """With the snapshots between two times. Each closes the step before it, if that affects someone."""
    wait_for_announcing()
    recording, timetable, watch = stored_recording(name), case.dataset.timetable, Stopwatch(_SECONDS_A_REQUEST)
    times = [entry.timestamp - timetable.origin for entry in recording.entries]
    first, last = bisect_right(times, after), bisect_right(times, until)
    options = Options(time_limit=min(_SECONDS_A_STEP, current_settings().time_limit))
    shift, reading = case.scenario, None
    for snapshot in islice(recording.snapshots(first), max(0, last - first)):
        if shift.observed and (problem := build_problem(case.dataset, shift)).affected.groups:
            shift = close_step(problem, ADVICE, options)
        shift = followed(shift, reading := snapshot.on(timetable), timetable)
        if not watch.left:
            break
    if reading is None:
        return {"view": {}}
    news = Scenario(date=shift.date, known_at=shift.known_at, observed=shift.observed)
    fields = Case(case.dataset, shift.model_copy(update={"observed": ()}), case.stored).for_address()
    fields[LIVE] = store_state(day_so_far(news, reading, timetable), keep=False)
    return {"view": {"scenario": json.dumps(fields)}}
