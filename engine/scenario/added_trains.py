"""A train that a feed has added is reported again in a later step: with other times, and perhaps other stops."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import ints
from engine.network.timetable import Timetable
from engine.scenario.additions import Day, insert_calls
from engine.scenario.operations import Operations

Row = tuple[int, int, int, bool, bool]  # of CALL_COLUMNS


def calls_for(timetable: Timetable, run: int, rows: Sequence[Row]) -> list[int | None]:
    """The run's call for each row, going along its stations. None where it has none."""
    ahead, found = timetable.calls(run), list[int | None]()
    for station, *_ in rows:
        found.append(call := next((call for call in ahead if timetable.call_station[call] == station), None))
        ahead = ahead if call is None else range(call + 1, ahead.stop)
    return found


def with_all_calls(day: Day, run: int, rows: Sequence[Row]) -> Day:
    while None in (found := calls_for(day.timetable, run, rows)):
        place = found.index(None)
        before = found[place - 1] if place else None
        day = insert_between(day, run, day.timetable.calls(run).start if before is None else before + 1, rows[place])
    return day


def insert_between(day: Day, run: int, new: int, row: Row) -> Day:
    """The call is scheduled as near to its times as fits between its neighbours."""
    timetable, calls, (station, arrival, departure, *doors) = day.timetable, day.timetable.calls(run), row
    earliest = timetable.departure[new - 1] if new > calls[0] else None
    latest = timetable.arrival[new] if new <= calls[-1] else None
    return insert_calls(day, run, ints([new]), [(station, *np.clip((arrival, departure), earliest, latest), *doors)])


def run_as_reported(operations: Operations, run: int, rows: Sequence[Row], trip_id: str) -> None:
    """It skips the stops that are no longer listed."""
    scheduled, calls = operations.scheduled, operations.scheduled.calls(run)
    late, listed = np.zeros((len(calls), 2), np.int32), calls_for(scheduled, run, rows)
    for call, (_, arrival, departure, *_) in zip(listed, rows, strict=True):
        if call is not None:
            late[call - calls.start :] = departure - scheduled.departure[call]
            late[call - calls.start, 0] = arrival - scheduled.arrival[call]
    operations.skipped |= (skips := frozenset(calls).difference(listed))
    operations.effect.claims(skips=skips)
    if late.any():
        operations.set_lateness(run, late, trip_id, calls.start)
