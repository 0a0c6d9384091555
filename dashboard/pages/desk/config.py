"""What the desk's scripts are told when the page opens."""

import uuid
from datetime import datetime, time
from typing import Any

import numpy as np

from dashboard.components.basemap import network_bounds
from dashboard.components.charts import CONFIG
from dashboard.components.theme import load_scale
from dashboard.pages import Visit
from dashboard.pages.desk import attention, live_routes, network_data, timeline
from dashboard.pages.desk.describe import SYMBOLS, forms
from dashboard.pages.desk.details import TABS
from dashboard.pages.desk.network_data import HOUR, day_end
from dashboard.server.guards import CALLBACK_PATH, CHART_PATH, largest_request
from dashboard.server.prefix import prefixed
from dashboard.server.recordings import OWN, own_recording
from engine.importing.realtime import snapshot
from engine.importing.scenario_file import LARGEST_SHIFT_BYTES
from engine.network.arcs import section_arc
from engine.network.dataset import Dataset
from engine.network.timetable import Timetable


# From the browser's scripts to the server, and from the server to those scripts.
def desk_config(visit: Visit, dataset: Dataset) -> dict[str, Any]:
    timetable = dataset.timetable
    return {
        "visit": uuid.uuid4().hex,  # tells this page from the one it replaces
        "dataset": visit.dataset_id,
        "date": str(timetable.date),
        "chart_url": prefixed(CHART_PATH),
        "chart": CONFIG,
        "network_url": visit.link(network_data.ROUTE),
        "bounds": network_bounds(timetable),
        "load_scale": load_scale(dataset.parameters.hard_limit),
        "tabs": {tab: view.beneath or tab for tab, view in TABS.items()},
        "compliance": dataset.parameters.compliance,
        "largest_file": _largest_file(visit),
        "symbols": SYMBOLS,
        "forms": forms(),
        "live": {
            "url": visit.link(live_routes.ROUTE),
            "polled": visit.settings.has_live_source and not visit.dataset_id,
            "interval": visit.settings.realtime_interval,
            "largest_upload": 0 if visit.settings.demo else snapshot.LARGEST_BYTES,
            "recording": OWN if own_recording() and not visit.dataset_id else None,
            "recording_url": visit.link(live_routes.RECORDING_ROUTE),
        },
        "shift": {
            "url": visit.link(timeline.ROUTE),
            "handover_url": visit.link(timeline.HANDOVER_ROUTE),
            "attention_url": visit.link(attention.ROUTE),
        },
        "day_end": day_end(timetable),
        "opening_time": opening_time(dataset),
        "wall": wall_clock(timetable),
    }


def _largest_file(visit: Visit) -> int:
    """A file grows by a third on its way to the server."""
    return min(LARGEST_SHIFT_BYTES, largest_request(visit.settings, CALLBACK_PATH) * 7 // 10)


def wall_clock(timetable: Timetable) -> dict[str, Any]:
    """For each hour, the seconds by which the wall clock is ahead of the timetable's time: 0 unless clocks change."""
    hours = range(min(0, int(timetable.arrival.min()) // HOUR), int(timetable.departure.max()) // HOUR + 1)
    midnight = datetime.combine(timetable.date, time())
    shown = [(timetable.moment(hour * HOUR).replace(tzinfo=None) - midnight).total_seconds() for hour in hours]
    return {"first_hour": hours.start, "shifts": [int(s) - hour * HOUR for s, hour in zip(shown, hours, strict=True)]}


def opening_time(dataset: Dataset) -> int:
    """The start of the day's busiest hour."""
    timetable, calls = dataset.timetable, dataset.timetable.sections
    calls = calls[(timetable.departure[calls] >= 0) & (timetable.departure[calls] < 24 * HOUR)]
    if not len(calls):
        return 0
    hour = np.bincount(timetable.departure[calls] // HOUR, dataset.load[section_arc(calls)] + 1e-3).argmax()
    return int(hour) * HOUR
