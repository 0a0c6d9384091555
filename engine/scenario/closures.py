"""Which sections run on the line between two stations. There is no track model, so the timetable has to tell."""

import numpy as np

from engine.arrays import Ints, ints, spans
from engine.errors import InputError
from engine.network.stations import metres
from engine.scenario.additions import Day

SAME_LINE = 1.25  # a way between two stations that is longer than this times the shortest is another line


def line_sections(day: Day, a: int, b: int) -> Ints:
    """All sections, both ways, between neighbouring stops of the trains that go from a to b without a detour."""
    timetable, runs = day.timetable, min(day.own_way, default=day.timetable.run_count)
    station, names = timetable.call_station[: timetable.run_start[runs]], timetable.stations.names
    if a == b:
        raise InputError(f"A closure needs two different stations, not {names[a]} twice.")
    ends = ints(np.flatnonzero((station == a) | (station == b)))
    first, last = ends[:-1], ends[1:]
    between = (timetable.call_run[first] == timetable.call_run[last]) & (station[first] != station[last])
    if not between.any():
        raise InputError(f"No train runs between {names[a]} and {names[b]}. Choose two stations of one line.")
    first, last = first[between], last[between]
    calls, lat, lon = spans(first, last), timetable.stations.lat, timetable.stations.lon
    here, there = station[calls], station[calls + 1]
    way = np.repeat(np.arange(len(first)), last - first)
    length = np.bincount(way, np.nan_to_num(metres(lat[here], lon[here], lat[there], lon[there])))
    on_line = calls[(length <= SAME_LINE * length.min())[way]]

    def link(sections: Ints) -> np.ndarray:
        one, other = station[sections].astype(np.int64), station[sections + 1]
        return np.minimum(one, other) * len(names) + np.maximum(one, other)

    sections = timetable.sections[timetable.sections < len(station)]
    return sections[np.isin(link(sections), link(on_line))]
