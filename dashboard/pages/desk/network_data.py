"""The day's stations, links and runs for the browser, which moves the trains and filters the list by itself."""

import gzip
import json
from collections.abc import Iterable
from typing import Any

import numpy as np
from cachetools import LRUCache
from dash import Dash
from flask import Response, request

from dashboard.components.day_view import DayView
from dashboard.pages.desk.address import train_key
from dashboard.pages.desk.train_records import train_fields
from dashboard.server.cache import cache_key, shared
from dashboard.server.datasets import get_dataset
from dashboard.server.memo import Memo
from engine.arrays import Ints
from engine.clock import DAY
from engine.errors import InputError
from engine.network.arcs import on_sections
from engine.network.capacities import UNLIMITED, places
from engine.network.dataset import Dataset
from engine.network.links import build_links
from engine.network.timetable import Timetable

ROUTE = "/desk/network.json"
FORMAT = 2  # of the data, which the cache on disk may have from an earlier release
HOUR = 3600
LATEST_END = 30 * HOUR

_packed: Memo[bytes] = Memo(LRUCache(4))


def register(app: Dash) -> None:
    @app.server.get(ROUTE)
    def desk_network() -> Response:
        try:
            dataset = get_dataset(request.args.get("dataset"))
        except InputError as error:
            return Response(str(error), 404, mimetype="text/plain")
        key = cache_key("desk network", FORMAT, dataset.fingerprint, dataset.timetable.date)
        content = _packed.get(key, lambda: shared(key, lambda: _pack(network_data(dataset))))
        if "gzip" not in request.accept_encodings:
            return Response(gzip.decompress(content), mimetype="application/json")
        return Response(content, mimetype="application/json", headers={"Content-Encoding": "gzip"})


def _pack(data: dict[str, Any]) -> bytes:
    return gzip.compress(json.dumps(data, separators=(",", ":")).encode(), compresslevel=4)


def day_end(timetable: Timetable) -> int:
    """Where the clock stops: after the day's last arrival, but not far into the next day."""
    last = timetable.arrival[timetable.run_start[1:] - 1][timetable.run_day == 0].max(initial=0)
    return int(np.clip(-(-last // HOUR) * HOUR, DAY, LATEST_END))


def runs_on_desk(timetable: Timetable) -> Ints:
    first, last = timetable.departure[timetable.run_start[:-1]], timetable.arrival[timetable.run_start[1:] - 1]
    return np.flatnonzero((timetable.run_day == 0) | ((last >= 0) & (first <= day_end(timetable)))).astype(np.int32)


def network_data(dataset: Dataset) -> dict[str, Any]:
    timetable, stations = dataset.timetable, dataset.timetable.stations
    links = build_links(timetable)
    # A station's weight decides whose name the map shows: its passengers, and its trains where it has none.
    calls, passengers = timetable.call_station, dataset.passengers
    changing = np.bincount(calls[passengers.board], passengers.size[passengers.leg_group], len(stations))
    weights = (changing + np.bincount(calls, minlength=len(stations))).astype(int).tolist()
    position = np.column_stack((stations.lat, stations.lon)).round(5)
    points = [point if np.isfinite(point).all() else [None, None] for point in position.tolist()]
    return {
        "stations": [[i, n, *p, w] for i, n, p, w in zip(stations.ids, stations.names, points, weights, strict=True)],
        "links": [[*sorted((a, b)), way[1:-1].round(5).tolist()] for a, b, way in links.graph.edges(data="points")],
        "chains": [chain for chain in links.chains.values() if len(chain) > 2],
        "runs": run_records(DayView.published(dataset), runs_on_desk(timetable).tolist()),
    }


def run_records(day: DayView, runs: Iterable[int], planned: Ints | None = None) -> list[dict[str, Any]]:
    """Times are given for each call; load and seats for each section. `planned` is the load before rerouting."""
    timetable, trips, records = day.timetable, day.timetable.trips, []
    for run in runs:
        first, end = timetable.run_start[run : run + 2].tolist()
        trip = timetable.run_trip[run]
        record = {
            "key": train_key(timetable, run),
            "trip": trips.ids[trip],
            "date": str(timetable.service_date(run)),
            "shift": timetable.day_shift(run),
            "label": trips.labels[trip],
            "category": trips.categories[trip],
            "listed": bool(trips.listed[trip]),
            "stations": timetable.call_station[first:end].tolist(),
            "arrival": timetable.arrival[first:end].tolist(),
            "departure": timetable.departure[first:end].tolist(),
            "load": on_sections(day.load)[first : end - 1].tolist(),
            "seats": [None if seats >= UNLIMITED else seats for seats in day.seats[first : end - 1].tolist()],
        }
        if planned is not None:
            record["planned"] = on_sections(planned)[first : end - 1].tolist()
            limits = on_sections(day.limits)[first : end - 1]
            if (limits != places(day.seats[first : end - 1], day.parameters.hard_limit)).any():
                record["limits"] = limits.tolist()  # of a train that was planned fuller than that
        if timetable is not day.scheduled and np.any(late := day.lateness(slice(first, end))):
            record |= {"late_in": late[0].tolist(), "late_out": late[1].tolist()}
        for name, flags in (
            ("cancelled", day.cancelled[first:end]),
            ("no_boarding", ~timetable.can_board[first : end - 1]),
        ):
            if flags.any():
                record[name] = np.flatnonzero(flags).tolist()
        records.append(record | train_fields(day.scheduled, run))
    return records
