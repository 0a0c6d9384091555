"""What the browser needs to show several runs as one train; assets/js/desk/trains.js reads it."""

from collections import defaultdict
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from dashboard.pages.desk.address import train_key
from engine.network.timetable import Timetable
from engine.network.trains import leaders, pieces, train_name

Fields = dict[int, dict[str, Any]]

_known: WeakKeyDictionary[Timetable, Fields] = WeakKeyDictionary()


def train_fields(scheduled: Timetable, run: int) -> dict[str, Any]:
    """Nothing for a run that is a train by itself."""
    if scheduled not in _known:
        _known[scheduled] = _of_all_runs(scheduled)
    return _known[scheduled].get(run, {})


def _of_all_runs(timetable: Timetable) -> Fields:
    fields: Fields = defaultdict(dict)
    run_of, start = timetable.call_run.tolist(), timetable.run_start.tolist()

    def place(call: int) -> tuple[str, int]:
        return train_key(timetable, run_of[call]), call - start[run_of[call]]

    for group in timetable.coupled:
        places = {call: place(call) for call in group}
        for call, (_, section) in places.items():
            others = [other for theirs, other in places.items() if theirs != call]
            fields[run_of[call]].setdefault("coupled", {})[section] = others
    for run, found in fields.items():
        found["name"] = train_name(timetable, run)
    for run in np.unique(timetable.call_run[timetable.links]).tolist():
        if len(train := pieces(timetable, run)) > 1:
            fields[run]["pieces"] = [train_key(timetable, piece) for piece in train]
    leader = leaders(timetable)
    for run in np.flatnonzero(leader != np.arange(len(leader))).tolist():
        fields[run]["leader"] = train_key(timetable, leader[run])
    if copies := timetable.copies:  # an action on the rest of a copy must name its stops, or it means all of the copy
        kept = np.bincount(copies.apart.call_run[copies.source], minlength=copies.apart.run_count)
        for run in copies.run[(kept > 0) & (kept < np.diff(copies.apart.run_start))].tolist():
            fields[run]["rest"] = True
    return dict(fields)
