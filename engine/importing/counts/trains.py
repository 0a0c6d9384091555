"""Which runs of the date a count table's trains are."""

from collections import defaultdict
from dataclasses import dataclass

from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import Index, trip_index
from engine.network.lookup import fold
from engine.network.timetable import Timetable

NAMING = ("trip_id", "train", "route")
_LONGEST_HALT = 2 * 3600  # between two trips of one train


class TrainFinder:
    def __init__(self, schedule: Schedule, dated: bool) -> None:
        """In a `dated` table, the id of another day's trip stands for the date's train of the same number."""
        self._trips, self._dated = schedule.trips, dated
        self._by_id = trip_index(schedule.trips, ("trip_id", "feed_trip_id"), ())
        self._by_name = trip_index(schedule.trips, (), ("label", "train", "trip_short_name"))
        self._by_number = Index(((number, trip) for trip, number in enumerate(schedule.trips["number"])), list)

    def trips(self, trip_id: str | None, train: str | None) -> list[list[int]]:
        """Each reading of the cells, the likeliest first: a number may also be some other trip's id."""
        readings = [self._by_id.find(trip_id)] if trip_id else []
        if name := train or trip_id:
            readings += [sorted({*self._by_number.find(name), *self._by_name.find(name)}), self._by_id.find(name)]
        if self._dated and trip_id:
            numbers = self._trips["number"].gather(readings[0]).drop_nulls()
            readings += [self._by_number.find(number) for number in numbers]
        return [trips for trips in readings if trips]

    def runs(
        self, timetable: Timetable, trip_id: str | None, train: str | None, route: str | None
    ) -> tuple[tuple[int, ...], ...]:
        """The same, as runs of the date. A route only decides between trips of one name."""
        found = []
        for trips in self.trips(trip_id, train):
            runs = {trip: timetable.run_of(self._trips["trip_id"][trip]) for trip in trips}
            running = {trip: run for trip, run in runs.items() if run is not None}
            on_route = [trip for trip in running if route and len(running) > 1 and self._is_on(trip, route)]
            found.append(tuple(running[trip] for trip in on_route or running))
        return tuple(dict.fromkeys(filter(None, found)))

    def _is_on(self, trip: int, route: str) -> bool:
        names = (self._trips[column][trip] for column in ("route_id", "route_short_name", "route_long_name"))
        return fold(route) in {fold(name) for name in names if name}


@dataclass(frozen=True)
class Course:
    """A train's way, which may lead over several trips."""

    sections: tuple[int, ...]  # the calls that it leaves

    @property
    def calls(self) -> list[int]:
        return [*self.sections, self.sections[-1] + 1]


def courses(timetable: Timetable, runs: tuple[int, ...]) -> list[Course]:
    """Each run by itself, and carried on by those of the others that go on from where it ends."""
    leaving = defaultdict(list)
    for run in runs:
        for call in timetable.calls(run)[:-1]:
            leaving[timetable.call_station[call]].append(call)
    found = []
    for run in runs:
        sections = list(timetable.calls(run)[:-1])
        while True:
            found.append(Course(tuple(sections)))
            end, passed = sections[-1] + 1, set(timetable.call_station[sections].tolist())
            onward = [
                call
                for call in leaving[timetable.call_station[end]]
                if 0 <= timetable.departure[call] - timetable.arrival[end] <= _LONGEST_HALT
                and timetable.call_station[call + 1] not in passed
                and call not in sections
            ]
            if not onward:
                break
            call = min(onward, key=lambda call: timetable.departure[call])
            sections += range(call, timetable.calls(timetable.call_run[call])[-1])
    return found
