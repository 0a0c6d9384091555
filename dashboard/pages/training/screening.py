"""Play-outs side by side, for assets/js/training/screening.js to draw on small maps."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from dash import html

from dashboard.components.theme import LOAD_COLOURS, OVERLOADED, load_levels
from dashboard.components.widgets import attributes, box, key
from dashboard.components.wording import short_station
from engine.i18n import tr
from engine.network.arcs import section_arc
from engine.scenario.problem import Problem
from engine.training.film import Film

_SHOWN_UNTIL = 0.9  # of the passengers have arrived
_IN_VIEW = 0.12  # of the passengers come through a station, for the maps to include it


def screening(problem: Problem, films: Mapping[str, Film], captions: Sequence[Any]) -> html.Div:
    screens = [
        box([html.H4(name), box(None, "screen"), html.P(className="tally number"), *caption], "side-by-side")
        for name, caption in zip(films, captions, strict=True)
    ]
    legend = [
        key(tr("Waiting"), "var(--muted)"),
        key(tr("Left behind by a full train"), LOAD_COLOURS[OVERLOADED]),
        key(tr("Aboard a train, coloured by its load"), LOAD_COLOURS[0], "aboard"),
    ]
    controls = box([box(None, "projector"), box(legend, "legend muted small")], "controls")
    data = json.dumps(film_data(problem, list(films.values())), separators=(",", ":"))
    return box([controls, box(screens, "screens")], "screening", **attributes(data_films=data))


def film_data(problem: Problem, films: Sequence[Film]) -> dict[str, Any]:
    """Times are seconds of the service day. Stations without a position are left out of the picture."""
    timetable, places, through = problem.timetable, problem.timetable.stations, Counter[int]()
    for film in films:
        here = Counter[int]()
        for call, riders in film.riding.items():
            here[int(timetable.call_station[call + 1])] += riders
        here.update(dict.fromkeys(timetable.call_station[list(film.riding)].tolist(), 0))
        for wait, people in film.waiting.items():
            here[wait.station] += people
        through.update({station: max(0, people - through[station]) for station, people in here.items()})
    least = min(_IN_VIEW * problem.affected.passengers, max(through.values(), default=0))
    stations = {
        station: {"name": short_station(places.names[station]), "weight": people, "inView": people >= least}
        | {"lon": float(places.lon[station]), "lat": float(places.lat[station])}
        for station, people in through.items()
        if np.isfinite(places.lon[station] + places.lat[station])
    }
    end = max(problem.known_at + 600, *(_mostly_over(film) for film in films))
    clock = [timetable.clock(time) for time in range(problem.known_at, end + 60, 60)]
    sides = [
        {
            "rides": [_ride(problem, film, call) for call in sorted(film.riding)],
            "waits": [[*wait, people] for wait, people in film.waiting.items()],
            "left": list(film.left_behind.items()),
            "arrived": list(film.arriving.items()),
        }
        for film in films
    ]
    return {"start": int(problem.known_at), "clock": clock, "stations": stations, "sides": sides}


def _mostly_over(film: Film) -> int:
    times = sorted(film.arriving)
    so_far = np.cumsum([film.arriving[time] for time in times])
    return times[np.searchsorted(so_far, _SHOWN_UNTIL * so_far[-1])] if times else 0


def _ride(problem: Problem, film: Film, call: int) -> dict[str, Any]:
    """A train stays in the picture during a halt if some ride on."""
    timetable, riders = problem.timetable, film.riding[call]
    load = problem.base_load[section_arc(call)] + riders
    return {
        "train": timetable.label(timetable.call_run[call]),
        "from": int(timetable.call_station[call]),
        "to": int(timetable.call_station[call + 1]),
        "appears": int(timetable.arrival[call] if call - 1 in film.riding else timetable.departure[call]),
        "leaves": int(timetable.departure[call]),
        "arrives": int(timetable.arrival[call + 1]),
        "riders": riders,
        "level": int(
            load_levels(min(load, problem.limit(section_arc(call))), problem.seats[call], problem.parameters.hard_limit)
        ),
    }
