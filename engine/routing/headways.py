"""Which departures merely repeat an earlier one. On a dense network that is most, and a scan may pass them over.

Run y is *ahead* of run x if both call at the same stations, and y reaches each no later and with every change that x
offers. Who could board y gains nothing from x, unless y costs something: crowding, a dual price, no room, or a
cancellation. So RAPTOR's rule of the first train holds wherever that train is free of cost, which the scan checks.
"""

import numpy as np

from engine.arrays import Flags, Ints, ints, spans
from engine.network.timetable import Timetable
from engine.routing.boarding import PLATFORM, SEATED, Departures, edge_kind, edge_section
from engine.tuning import TUNING

NONE = -1
# A row for each of `Departures`, and one more after each station's last, which leaves never.
DEPARTURE = np.dtype(
    [
        ("section", np.int32),
        ("time", np.int32),
        ("ahead", np.int32),  # the row of the run ahead, or NONE
        ("run", np.int32),  # NONE unless it is ahead of another
    ]
)


def departure_boards(
    timetable: Timetable, departures: Departures, sections: np.ndarray, edges: Ints, section_of: Ints
) -> tuple[np.ndarray, Ints]:
    """The table of DEPARTURE, and each section's row in it; NONE if it cannot be boarded."""
    boards = np.full(len(departures.section) + len(timetable.stations), NONE, DEPARTURE)
    rows, row_of = np.arange(len(departures.section)) + departures.station, np.full(len(sections), NONE, np.int32)
    boards["time"], row_of[departures.section] = np.iinfo(np.int32).max, rows
    boards["section"][rows], boards["time"][rows] = departures.section, departures.time

    first, (leader, follower) = timetable.run_start, _successive_runs(timetable)
    y, x = (section_of[spans(first[runs], first[runs + 1] - 1)] for runs in (leader, follower))
    pair = np.repeat(np.arange(len(leader), dtype=np.int32), np.diff(first)[leader] - 1)
    holds = np.bincount(pair[~_offers_as_much(timetable, sections, edges, y, x)], minlength=len(leader)) == 0
    both = holds[pair] & (row_of[y] != NONE) & (row_of[x] != NONE)
    boards["ahead"][row_of[x[both]]], boards["run"][row_of[y[both]]] = row_of[y[both]], leader[pair[both]]
    return boards, row_of


def _successive_runs(timetable: Timetable) -> tuple[Ints, Ints]:
    """Runs that follow each other closely and probably call at the same stations, as they have one hash."""
    first, calls = timetable.run_start[:-1], np.diff(timetable.run_start)
    runs = np.flatnonzero(calls > 1)
    station = timetable.call_station.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    steps = (station[:-1] >> np.uint64(17)) * (station[1:] | np.uint64(1))
    total = np.concatenate((np.zeros(1, np.uint64), np.cumsum(steps)))
    line, leaves = total[first[runs] + calls[runs] - 1] - total[first[runs]], timetable.departure[first[runs]]
    order = np.lexsort((leaves, line))
    close = (np.diff(line[order]) == 0) & (np.diff(calls[runs[order]]) == 0)
    is_small = len(timetable.sections) <= TUNING.cached_sections
    close &= np.diff(leaves[order]) <= (TUNING.longest_cached_headway if is_small else TUNING.longest_headway)
    return ints(runs[order[:-1][close]]), ints(runs[order[1:][close]])


def _offers_as_much(timetable: Timetable, sections: np.ndarray, edges: Ints, y: Ints, x: Ints) -> Flags:
    """Whether section y leads to all that x does, given that the rest of y's run offers as much as the rest of x's."""
    call, station, first, end = (sections[name] for name in ("call", "station", "first_edge", "end_edge"))
    holds = (y < x) & (station[y] == station[x]) & (sections["to_station"][y] == sections["to_station"][x])
    holds &= (sections["arrival"][y] <= sections["arrival"][x]) & timetable.can_alight[call[y] + 1]
    count = np.where(holds, end[x] - first[x], 0)
    holds &= end[y] - first[y] >= count
    for n in range(min(count.max(initial=0), TUNING.most_edges_compared)):
        at = np.flatnonzero(holds & (count > n))
        ours, theirs = edges[first[y[at]] + n], edges[first[x[at]] + n]
        to_y, to_x, kind = edge_section(ours), edge_section(theirs), edge_kind(theirs)
        changes = (kind == PLATFORM) & (station[to_y] == station[to_x]) & (to_y <= to_x)
        stays = (kind == SEATED) & (call[to_y] == call[y[at]] + 1) & (call[to_x] == call[x[at]] + 1)
        holds[at] = (edge_kind(ours) == kind) & (changes | stays)
    return holds & (count <= TUNING.most_edges_compared)
