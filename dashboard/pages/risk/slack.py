"""When and where the network has no room left: a chart over the day, and the map's lines."""

from typing import Any

import numpy as np
from cachetools import LRUCache

from dashboard.components.charts import Figure, axis, figure
from dashboard.components.theme import LOAD_COLOURS, NO_LIMIT, OVERLOADED, ROOMY_SHARE, load_levels
from dashboard.components.wording import short_station
from dashboard.server.memo import Memo
from engine.arrays import Ints
from engine.formats import percent
from engine.i18n import joined, mark, tr, trn
from engine.network.dataset import Dataset
from engine.network.links import Links, build_links
from engine.study.slack import HOUR, HOURS, Lane, fullest_sections, lanes

_MOST_LINES = 4000  # the fullest; a browser draws no more at speed
_MOST_NAMES = 14
_TIGHTEST = {
    1: mark("Tightest at {hour}: {trains} filling up."),
    2: mark("Tightest at {hour}: {trains} with passengers standing."),
    3: mark("Tightest at {hour}: {trains} overloaded."),
}

_links: Memo[Links] = Memo(LRUCache(2))


def level_names(dataset: Dataset) -> list[str]:
    limit = dataset.parameters.hard_limit
    within = [tr("to {share}", share=percent(share)) for share in (ROOMY_SHARE, 1, limit)]
    return [*within, tr("over {share}", share=percent(limit))]


def hour_name(dataset: Dataset, hour: int) -> str:
    return "–".join(dataset.timetable.clock(h * HOUR)[:5] for h in (hour, hour + 1))


def trains_by_level(dataset: Dataset, load: Ints) -> np.ndarray:
    """For each hour and each level of the load scale, the trains that reach it and no higher."""
    seats, limit = dataset.capacities.seats, dataset.parameters.hard_limit
    hourly = (fullest_sections(dataset, load, hour) for hour in HOURS)
    return np.array([np.bincount(load_levels(load[c], seats[c], limit), minlength=NO_LIMIT) for c in hourly])


def day_chart(dataset: Dataset, trains: np.ndarray, hour: int | None) -> Figure:
    names = [hour_name(dataset, h) for h in HOURS]
    opacity = [1 if hour in (None, h) else 0.35 for h in HOURS]
    counts = {"count": "%{y}", "total": "%{customdata[1]}"}
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": [h + 0.5 for h in HOURS],
            "y": trains[:, level].tolist(),
            "customdata": [[names[h], int(trains[h].sum())] for h in HOURS],
            "marker": {"color": LOAD_COLOURS[level], "opacity": opacity},
            "hovertemplate": "%{customdata[0]}<br>"
            + tr("{count} of {total} trains {level}", level=name, **counts)
            + "<extra></extra>",
        }
        for level, name in enumerate(level_names(dataset))
    ]
    ticks = {"tickvals": list(HOURS[::3]), "ticktext": [name[:5] for name in names[::3]]}
    return figure(
        traces[::-1],  # the fullest at the foot, where hours compare best
        xaxis=axis(range=[-0.5, len(HOURS)], showgrid=False, **ticks),
        yaxis=axis(
            title={"text": tr("Trains under way"), "standoff": 4}, nticks=5, ticksuffix=" ", rangemode="nonnegative"
        ),
        barmode="stack",
        bargap=0.12,
        hovermode="closest",
        margin={"l": 48, "r": 14, "t": 6, "b": 24},
    )


def summary(dataset: Dataset, trains: np.ndarray, *, after_cancellation: bool) -> str:
    if not trains.any():
        return tr("No train has a limited number of seats.")
    level = int(np.flatnonzero(trains.any(axis=0))[-1])
    hour = int(trains[:, level].argmax())
    among = trn("{count} of {n} train", "{count} of {n} trains", trains[hour].sum(), count=trains[hour, level])
    tightest = (
        tr(_TIGHTEST[level], hour=hour_name(dataset, hour), trains=among) if level else tr("Every train has room.")
    )
    if not after_cancellation:
        return joined(tr("Loads as planned."), tightest)
    return joined(
        tightest, tr("Each is shown after the cancellation that is worst for it, if all take the fastest route.")
    )


def map_features(dataset: Dataset, load: Ints, hour: int | None) -> dict[str, Any]:
    """A line for each link, in the colour of its fuller direction; then the names of a few stations."""
    links = _links.get(dataset.fingerprint, lambda: build_links(dataset.timetable))
    by_share = sorted(lanes(dataset, links, load, hour), key=lambda lane: lane.load / lane.seats)
    fuller = {frozenset(lane[:2]): lane for lane in by_share}
    shown = sorted(fuller.values(), key=lambda lane: lane.load / lane.seats)[-_MOST_LINES:]
    busiest = max((lane.trains for lane in shown), default=1)
    lines = [_line(dataset, links, lane, busiest) for lane in shown]
    return {"type": "FeatureCollection", "features": lines + _names(dataset)}


def _line(dataset: Dataset, links: Links, lane: Lane, busiest: int) -> dict[str, Any]:
    names = dataset.timetable.stations.names
    level = int(load_levels([lane.load], [lane.seats], dataset.parameters.hard_limit)[0])
    lines = [
        f"{names[lane.start]} → {names[lane.end]}",
        trn(
            "{share} of the seats of {n} train",
            "{share} of the seats of {n} trains",
            lane.trains,
            share=percent(lane.load / lane.seats),
        ),
        *([trn("{n} train overloaded", "{n} trains overloaded", lane.overloaded)] if lane.overloaded else []),
    ]
    width = round(1.2 + 2.6 * (lane.trains / busiest) ** 0.5 + (level == OVERLOADED), 1)
    points = links.graph.edges[lane.start, lane.end]["points"][:, ::-1].round(4).tolist()
    return _feature("LineString", points, colour=LOAD_COLOURS[level], width=width, lines=lines)


def _names(dataset: Dataset) -> list[dict[str, Any]]:
    """The stations with most boardings that lie far enough apart to be read."""
    timetable, passengers, stations = dataset.timetable, dataset.passengers, dataset.timetable.stations
    boardings = np.bincount(timetable.call_station[passengers.board], minlength=len(stations))
    points = np.column_stack((stations.lon, stations.lat))
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    busiest = placed[np.argsort(-boardings[placed], kind="stable")][:60]
    room = np.ptp(points[busiest], axis=0).max() * np.array([0.36, 0.09]) if len(busiest) else 0
    chosen: list[int] = []
    for station in busiest:
        if len(chosen) < _MOST_NAMES and (np.abs(points[chosen] - points[station]) > room).any(axis=1).all():
            chosen.append(station)
    return [_feature("Point", points[s].tolist(), name=short_station(stations.names[s], 12)) for s in chosen]


def _feature(kind: str, coordinates: list[Any], **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
