"""From the line plan in plan/ to a day's trains."""

import csv
import random
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx

from engine.clock import parse_time
from engine.network.stations import metres
from sample_data.feed import Call, Station, Train

PLAN = Path(__file__).parent / "plan"
DAY = 24 * 60

# Times are minutes. Trains of a regular line run within the day of service, and may start or end short to do so.
SERVICE = (4 * 60 + 30, 25 * 60)
LAST_START = 22 * 60 + 15
FIRST_END = 6 * 60 + 30
SHORTEST_PART_RUN = 100
MIDDLE_OF_NIGHT = 2 * 60  # overnight trains are mirrored around it, so that both ways arrive in the morning
HALT, REGIONAL_HALT = 2, 1
SAVED_BY_PASSING = 3  # no braking and no accelerating
REGIONAL_KM_PER_MIN = 1.5  # as the crow flies, at best
REGIONAL_DEPARTURES = range(5 * 60, 23 * 60, 60)

_SHORTER_NAMES = {
    "Hauptbahnhof": "Hbf",
    " Pbf": "",
    "am Main Flughafen Fernbahnhof": "Flughafen Fernbf",
    " - Terminal 1-2": "",
}


def read_stations() -> dict[str, Station]:
    """By Ril 100 code. A station's id is its EVA number."""
    with (PLAN / "stations.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {r["code"]: Station(r["eva"], _shortened(r["name"]), float(r["lat"]), float(r["lon"])) for r in rows}


def plan_trains(stations: Mapping[str, Station], seed: int) -> list[Train]:
    plan, tracks, draw = _read("lines.toml"), _read("tracks.toml"), random.Random(seed)
    conventional = _track_graph(tracks["conventional"])
    all_tracks = _track_graph(tracks["conventional"] + tracks["high_speed"])
    trains = []
    for category in ("ICE", "IC"):
        for line in plan[category]:
            graph = all_tracks if line.get("high_speed", category == "ICE") else conventional
            for number, calls in _long_distance_runs(line, graph, plan["halts"], set(plan["depots"].split())):
                trains.append(Train(category, line["line"], number, plan["seats"][draw.choice(line["stock"])], calls))
    for name, line in enumerate(plan["RE"], 1):
        pattern = _regional_pattern(line["via"].split(), conventional, stations, draw.randrange(60))
        for step, calls in enumerate(_hourly_pairs(pattern)):
            trains.append(Train("RE", str(name), 10_000 + 100 * name + step, plan["seats"][line["stock"]], calls))
    if twice := [number for number, count in Counter(train.number for train in trains).items() if count > 1]:
        raise ValueError(f"Two lines share the train numbers {twice}. Change a `train` in lines.toml.")
    return [t._replace(calls=[call._replace(station=stations[call.station].id) for call in t.calls]) for t in trains]


def _shortened(name: str) -> str:
    for long, short in _SHORTER_NAMES.items():
        name = name.replace(long, short)
    return name


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((PLAN / name).read_text(encoding="utf-8"))


def _track_graph(corridors: Sequence[str]) -> nx.Graph:
    graph = nx.Graph()
    for words in map(str.split, corridors):
        graph.add_weighted_edges_from(zip(words[:-1:2], words[2::2], map(int, words[1::2]), strict=True))
    return graph


def _non_stop(graph: nx.Graph, a: str, b: str) -> int:
    passing = nx.dijkstra_path_length(graph, a, b, weight=lambda _, __, track: track["weight"] - SAVED_BY_PASSING)
    return passing + SAVED_BY_PASSING


def _pattern(stops: Sequence[str], running: Sequence[int], halts: Sequence[int]) -> list[Call]:
    calls = [Call(stops[0], -halts[0], 0)]
    for stop, minutes, halt in zip(stops[1:], running, halts[1:], strict=True):
        arrival = calls[-1].departure + minutes
        calls.append(Call(stop, arrival, arrival + halt))
    return calls


def _later(calls: Sequence[Call], minutes: int) -> list[Call]:
    return [Call(call.station, call.arrival + minutes, call.departure + minutes) for call in calls]


def _mirrored(calls: Sequence[Call]) -> list[Call]:
    """The way back. With every line mirrored around the same minute, a good connection is good both ways."""
    return [Call(call.station, DAY - call.departure, DAY - call.arrival) for call in reversed(calls)]


def _as_run(calls: Sequence[Call]) -> list[Call]:
    """Without halts at its ends, and starting on its own service date."""
    first, *between, last = calls
    run = [first._replace(arrival=first.departure), *between, last._replace(departure=last.arrival)]
    return _later(run, -(first.departure // DAY) * DAY)


def _long_distance_runs(
    line: Mapping[str, Any], graph: nx.Graph, halts: Mapping[str, int], depots: set[str]
) -> Iterator[tuple[int, list[Call]]]:
    stops, every = line["stops"].split(), line.get("every", 120)
    number, anchor, leaves = line["train"].split()
    running = [_non_stop(graph, a, b) for a, b in pairwise(stops)]
    out = _pattern(stops, running, [halts.get(stop, HALT) for stop in stops])
    out = _later(out, parse_time(leaves) // 60 - out[stops.index(anchor)].departure)
    if not every:
        overnight = out[-1].arrival > DAY
        yield int(number), _as_run(out)
        yield int(number) - 1, _as_run(_later(_mirrored(out), 2 * MIDDLE_OF_NIGHT * overnight))
        return
    for step in range(-DAY // every, DAY // every):
        calls = _later(out, step * every)
        for back, whole in enumerate((calls, _mirrored(calls))):
            if part := _within_service(whole, depots):
                yield int(number) + 2 * step - back, _as_run(part)


def _within_service(calls: Sequence[Call], depots: set[str]) -> Sequence[Call]:
    """As much of a run as the day of service has room for; nothing if that is too little."""
    ends = [
        index
        for index, call in enumerate(calls)
        if (call.station in depots or index in (0, len(calls) - 1)) and SERVICE[0] <= call.arrival <= SERVICE[1]
    ]
    part = calls[ends[0] : ends[-1] + 1] if len(ends) > 1 else []
    if not part or part[0].departure > LAST_START or part[-1].arrival < FIRST_END:
        return []
    return part if len(part) == len(calls) or part[-1].arrival - part[0].departure >= SHORTEST_PART_RUN else []


def _regional_pattern(via: Sequence[str], graph: nx.Graph, stations: Mapping[str, Station], minute: int) -> list[Call]:
    stops = [via[0], *(stop for a, b in pairwise(via) for stop in nx.dijkstra_path(graph, a, b)[1:])]
    running = []
    for a, b in pairwise(stops):
        km = float(metres(stations[a].lat, stations[a].lon, stations[b].lat, stations[b].lon)) / 1000
        running.append(max(round(1.1 * graph[a][b]["weight"]), round(km / REGIONAL_KM_PER_MIN)))
    return _later(_pattern(stops, running, [REGIONAL_HALT] * len(stops)), minute)


def _hourly_pairs(pattern: Sequence[Call]) -> Iterator[list[Call]]:
    back = _mirrored(pattern)
    back = _later(back, back[0].departure % 60 - back[0].departure)
    for hour in REGIONAL_DEPARTURES:
        yield _as_run(_later(back, hour))
        yield _as_run(_later(pattern, hour))
