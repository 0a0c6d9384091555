"""A Leaflet map on the shipped outlines of the world, cut to the region of a network."""

import json
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import dash_leaflet as dl
import numpy as np
from flask import Flask, Response, abort, request

import dashboard
from dashboard.server.prefix import prefixed
from dashboard.server.settings import current_settings
from engine.arrays import Floats
from engine.network.timetable import Timetable
from engine.paths import shipped

Box = tuple[int, int, int, int]  # west, south, east, north, in degrees
_WORLD = (-180, -60, 192, 84)  # Chukotka and Fiji lie beyond 180° east
_ROUTE = "/basemap.json"


def base_map(component_id: str, timetable: Timetable, layers: Sequence[Any] = (), class_name: str = "") -> Any:
    """Opens on the network. Keep clickable layers in the default pane."""
    (south, west), (north, east) = bounds = network_bounds(timetable)
    margin = max(north - south, east - west, 2) * 1.5
    region = np.clip([west - margin, south - margin, east + margin, north + margin], _WORLD[:2] * 2, _WORLD[2:] * 2)
    box = [*np.floor(region[:2]).astype(int).tolist(), *np.ceil(region[2:]).astype(int).tolist()]
    land = dl.GeoJSON(
        url=prefixed(f"{_ROUTE}?box={','.join(map(str, box))}"),
        style={"className": "land"},
        interactive=False,
    )
    tiles = current_settings().tiles
    ground = dl.TileLayer(url=tiles) if tiles else dl.Pane(land, name="land", style={"zIndex": 150})
    return dl.MapContainer(
        [ground, dl.AttributionControl(prefix="Leaflet" if tiles else "Leaflet · Natural Earth"), *layers],
        id=component_id,
        className=f"map {class_name}",
        bounds=bounds,
        maxBounds=[[box[1], box[0]], [box[3], box[2]]],
        attributionControl=False,
        maxZoom=14,
        zoomSnap=0.1,
        trackViewport=False,
    )


def network_bounds(timetable: Timetable) -> Any:
    """South-west and north-east corner of the calls, without the remotest few, which would shrink the rest."""
    points = np.column_stack((timetable.stations.lat, timetable.stations.lon))[timetable.call_station]
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return [[-50.0, -150.0], [70.0, 150.0]]
    low, high = np.quantile(points, 0.025, axis=0, method="lower"), np.quantile(points, 0.975, axis=0, method="higher")
    margin = 0.09 * (high - low) + 0.01
    return [(low - margin).tolist(), (high + margin).tolist()]


def serve_base_map(server: Flask) -> None:
    @server.get(_ROUTE)
    def base_map_outlines() -> Response:
        try:
            west, south, east, north = (int(part) for part in request.args.get("box", "").split(","))
        except ValueError:
            abort(400, "Give box as west,south,east,north in whole degrees.")
        if not (_WORLD[0] <= west < east <= _WORLD[2] and _WORLD[1] <= south < north <= _WORLD[3]):
            abort(400, f"Give a box inside {_WORLD}.")
        headers = {"Cache-Control": "private, max-age=86400"}
        return Response(outlines((west, south, east, north)), mimetype="application/json", headers=headers)


@lru_cache(maxsize=8)
def outlines(box: Box) -> str:
    """The countries inside a box, as GeoJSON."""
    cut = ([_cut(ring, box) for ring in polygon] for polygon in _world())
    polygons = [[ring.tolist() for ring in rings if len(ring)] for rings in cut if len(rings[0])]
    land = {"type": "Feature", "properties": {}, "geometry": {"type": "MultiPolygon", "coordinates": polygons}}
    return json.dumps({"type": "FeatureCollection", "features": [land]}, separators=(",", ":"))


def _cut(ring: Floats, box: Box) -> Floats:
    """Press a ring into the box, and drop the points that then lie in the middle of a straight edge."""
    pressed = np.clip(ring, box[:2], box[2:])
    if not np.ptp(pressed, axis=0).all():
        return pressed[:0]
    pressed = pressed[np.r_[True, np.diff(pressed, axis=0).any(axis=1)]]
    straight = ((pressed[:-2] == pressed[1:-1]) & (pressed[1:-1] == pressed[2:])).any(axis=1)
    return pressed[np.r_[True, ~straight, True]] if len(pressed) > 2 else pressed[:0]


@cache
def _world() -> list[list[Floats]]:
    world = json.loads((shipped(dashboard.__file__, "assets") / "basemap" / "world.json").read_bytes())
    units = world["units_per_degree"]
    return [[np.reshape(ring, (-1, 2)).cumsum(axis=0) / units for ring in polygon] for polygon in world["polygons"]]
