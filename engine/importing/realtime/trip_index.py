"""A timetable's trips by the names that a real-time feed has for them."""

from collections import defaultdict
from weakref import WeakKeyDictionary

from engine.network.timetable import Published, Timetable


class TripIndex:
    """An id that several feeds share leads to the trips of all of them."""

    def __init__(self, timetable: Timetable) -> None:
        trips = timetable.trips
        self.runs: list[list[int]] = [[] for _ in trips.ids]
        for run, trip in enumerate(timetable.run_trip.tolist()):
            self.runs[trip].append(run)
        self.published = trips.published or tuple(
            Published("", trip_id, None, _start(timetable, runs[0]) if runs else 0, 0)
            for trip_id, runs in zip(trips.ids, self.runs, strict=True)
        )
        by_id, by_route = defaultdict(list), defaultdict(list)
        for trip, (prefix, trip_id, *_) in enumerate(self.published):
            for name in {trips.ids[trip], trip_id, trip_id.removeprefix(prefix)}:
                by_id[name].append(trip)
            for name in {trips.route_ids[trip], trips.route_ids[trip].removeprefix(prefix)}:
                by_route[name].append(trip)
        self.by_id, self.by_route = dict(by_id), dict(by_route)
        self.route_feeds = {route: self.feeds(found) for route, found in by_route.items()}

    def feeds(self, trips: list[int]) -> set[str]:
        """Their prefixes."""
        return {self.published[trip].prefix for trip in trips}


_INDEXES = WeakKeyDictionary[Timetable, TripIndex]()


def index_of(timetable: Timetable) -> TripIndex:
    if timetable not in _INDEXES:
        _INDEXES[timetable] = TripIndex(timetable)
    return _INDEXES[timetable]


def prefix_of(timetable: Timetable, run: int) -> str:
    return index_of(timetable).published[timetable.run_trip[run]].prefix


def station_of(timetable: Timetable, prefix: str, stop_id: str) -> int | None:
    """The station that one feed means by a stop id."""
    index = timetable.stations.index
    return index.get(f"{prefix}{stop_id}", index.get(stop_id))


def _start(timetable: Timetable, run: int) -> int:
    return int(timetable.departure[timetable.run_start[run]]) - timetable.day_shift(run)
