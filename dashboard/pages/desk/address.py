"""Links to the desk. assets/js/desk/address.js reads them."""

import json
from urllib.parse import urlencode

from dashboard.server.prefix import prefixed
from engine.network.timetable import Timetable
from engine.scenario.actions import Scenario

VERSION = "1"


def train_key(timetable: Timetable, run: int) -> str:
    """How an address names a run: its trip id, with the date unless it is the timetable's."""
    trip_id = timetable.trip_id(run)
    return f"{trip_id}@{timetable.service_date(run)}" if timetable.run_day[run] else trip_id


def desk_link(dataset_id: str | None = None, scenario: Scenario | None = None, **view: str | None) -> str:
    """`view` may give train, station, at (a GTFS time), plan and tab."""
    query = {name: value for name, value in ({"dataset": dataset_id, "v": VERSION} | view).items() if value}
    fragment = {"scenario": json.dumps(scenario.to_dict(), separators=(",", ":"))} if scenario else {}
    return prefixed(f"/?{urlencode(query, safe=':')}#{urlencode(fragment, safe=':')}").removesuffix("#")
