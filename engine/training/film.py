"""One draw of a play-out, as a map can show it: who rides where, and who stands on which platform."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from engine.plan.stage import Journeys
from engine.scenario.problem import Problem

FOR_GOOD = 2**30  # the end of a wait for those who get no further


class Wait(NamedTuple):
    station: int
    start: int
    end: int
    left_behind: bool


class Film(NamedTuple):
    """Passengers, by what they do."""

    riding: dict[int, int]  # by the call that their section leaves
    waiting: dict[Wait, int]
    left_behind: dict[int, int]  # by the time at which that first happens to them
    arriving: dict[int, int]  # by time


def film(problem: Problem, journeys: Journeys) -> Film:
    riding, waiting, first_left, arriving = Counter[int](), Counter[Wait](), Counter[int](), Counter[int]()
    refused = defaultdict(list)
    for group, call in zip(journeys.left_groups.tolist(), journeys.left_calls.tolist(), strict=True):
        refused[group].append(int(problem.timetable.departure[call]))
    for group, size in enumerate(problem.affected.size.tolist()):
        for leg in journeys.routes.legs(group):
            riding.update(dict.fromkeys(range(leg.board, leg.alight), size))
        for station, start, end in _stays(problem, journeys, group):
            turned_away = min((time for time in refused[group] if start <= time <= end), default=end)
            for wait in (Wait(station, start, turned_away, False), Wait(station, turned_away, end, True)):
                if wait.start < wait.end:
                    waiting[wait] += size
        if refused[group]:
            first_left[min(refused[group])] += size
        if journeys.arrived[group]:
            arriving[int(journeys.routes.arrival[group])] += size
    return Film(dict(riding), dict(waiting), dict(first_left), dict(arriving))


def _stays(problem: Problem, journeys: Journeys, group: int) -> Iterator[tuple[int, int, int]]:
    """Each station at which the group stands, from when and until when."""
    timetable = problem.timetable
    station, since = int(problem.affected.station[group]), int(problem.affected.t0[group])
    for board, alight, seated in journeys.routes.legs(group):
        if not seated:
            yield int(timetable.call_station[board]), since, int(timetable.departure[board])
        station, since = int(timetable.call_station[alight]), int(timetable.arrival[alight])
    if not journeys.arrived[group]:
        yield station, since, FOR_GOOD
