"""Which run a trip descriptor means."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from engine.clock import DAY, day_origin, parse_time
from engine.importing.notes import quoted
from engine.importing.realtime.lateness import HOUR
from engine.importing.realtime.reports import Reason
from engine.importing.realtime.stops import align
from engine.importing.realtime.trip_index import index_of
from engine.network.timetable import Timetable

NEAR = 4 * HOUR  # before a run leaves and after it ends
LINGERS = 6 * HOUR  # how long a feed may go on listing a run of the day before


class Match(NamedTuple):
    run: int
    shift: int = 0  # a repeat without exact times leaves so much later than the timetable has it
    extra: bool = False  # the timetable has no repeat left for it, so `run` is only its pattern


class Clues(NamedTuple):
    """What an update has beside its descriptor."""

    at: int  # when it was made, as a time of the timetable
    stops: Sequence[Any] = ()
    delay: int = 0
    cancels: bool = False


def start_of(trip: Any) -> tuple[date | None, int | None]:
    """Raises ValueError if the date or the time cannot be read."""
    day = datetime.strptime(str(trip.start_date), "%Y%m%d").date() if trip.start_date else None
    return day, parse_time(str(trip.start_time)) if trip.start_time else None


def _preferring(items: list[int], wanted: Callable[[int], bool]) -> list[int]:
    return [item for item in items if wanted(item)] or items


def _least(items: list[int], key: Callable[[int], Any]) -> list[int]:
    if len(items) < 2:
        return items
    keys = [key(item) for item in items]
    least = min(keys)
    return [item for item, value in zip(items, keys, strict=True) if value == least]


class Finder:
    """For one snapshot, whose descriptors are `trips`."""

    def __init__(self, timetable: Timetable, trips: Sequence[Any]) -> None:
        self.joined, self.timetable, self.index = timetable, timetable.apart, index_of(timetable.apart)
        feeds = [self.index.feeds(self.index.by_id.get(trip.trip_id, [])) for trip in trips]
        certain = {prefix for found in feeds if len(found) == 1 for prefix in found}
        self.home = certain.pop() if len(certain) == 1 else None  # the one feed that the snapshot speaks of
        self._descriptors = trips
        self._repeats: dict[str, dict[int, int]] = {}

    def find(self, trip: Any, clues: Clues) -> Match | Reason:
        try:
            day, start = start_of(trip)
        except ValueError:
            if not trip.trip_id or trip.start_date:
                return Reason.INCOMPLETE
            day = start = None
        trips, published = self.named(trip), self.index.published
        repeats = [t for t in trips if published[t].trip_id != self.timetable.trips.ids[t]]
        if start is not None:
            if starting := self._starting(trips, start) or (not repeats and self._described(trip, start)):
                trips = starting
            elif repeats:
                return self._off_the_grid(trip, repeats, day, start, clues)
        if not trips:
            return Reason.UNKNOWN_TRAIN
        found = self._choose(trips, day, start, clues)
        return found if isinstance(found, Reason) else Match(found)

    def named(self, trip: Any) -> list[int]:
        """The trips of that id, in the feed that has its route."""
        trips = self.index.by_id.get(trip.trip_id, [])
        if feeds := self.index.route_feeds.get(trip.route_id):
            return [t for t in trips if self.index.published[t].prefix in feeds]
        return trips

    def name(self, trip: Any) -> str:
        """The train's name if the timetable has one, else what the feed calls it."""
        labels = {self.timetable.trips.labels[t] for t in self.named(trip)}
        return labels.pop() if len(labels) == 1 else quoted(trip.trip_id or f"{trip.route_id} {trip.start_time}")

    def _starting(self, trips: list[int], start: int) -> list[int]:
        published = self.index.published
        found = [t for t in trips if (published[t].start - start) % DAY == 0]  # some write 00:20 for 24:20
        return _preferring(found, lambda t: published[t].start == start)

    def _described(self, trip: Any, start: int) -> list[int]:
        """Without a trip id, or with one of another edition of the timetable."""
        trips = self.index.by_route.get(trip.route_id, [])
        if trip.HasField("direction_id"):
            trips = [t for t in trips if self.index.published[t].direction in (None, str(trip.direction_id))]
        return self._starting(trips, start)

    def _off_the_grid(
        self, trip: Any, repeats: list[int], day: date | None, start: int, clues: Clues
    ) -> Match | Reason:
        """A vehicle that keeps only a headway stands for the nearest repeat that no other one stands for."""
        published = self.index.published
        repeats = sorted((t for t in repeats if published[t].headway), key=lambda t: abs(published[t].start - start))
        if not repeats:
            return Reason.NO_RUN_NEAR
        if trip.trip_id not in self._repeats:
            starts = {_start_or_none(other) for other in self._descriptors if other.trip_id == trip.trip_id}
            self._repeats[trip.trip_id] = {t: published[t].start for t in repeats if published[t].start in starts}
        taken = self._repeats[trip.trip_id]
        for t in repeats:
            if abs(shift := start - published[t].start) < published[t].headway and taken.get(t, start) == start:
                found = self._choose([t], day, None, clues._replace(delay=clues.delay + shift))
                if not isinstance(found, Reason):
                    taken[t] = start
                    return Match(found, shift)
        shift = start - published[repeats[0]].start
        found = self._choose(repeats[:1], day, None, clues._replace(delay=clues.delay + shift))
        if isinstance(found, Reason):
            return found
        return Reason.NO_RUN_NEAR if clues.cancels else Match(found, shift, extra=True)

    def _choose(self, trips: list[int], day: date | None, start: int | None, clues: Clues) -> int | Reason:
        timetable, index = self.timetable, self.index
        trips = _least(trips, lambda t: -len(align(timetable, index.runs[t][0], clues.stops, clues.at)))
        trips = _preferring(trips, lambda t: index.published[t].prefix == self.home)
        runs = [run for t in trips for run in index.runs[t]]
        if day is not None:
            named = [run for run in runs if timetable.service_date(run) == day]
            # Some give a run that starts after midnight the calendar's date instead of its service date.
            misdated = [run for run in runs if self._calendar_day(run) == day and run not in named]
            if len(named) == 1 and not misdated:
                return named[0]
            runs = named + misdated
        off = {run: seconds for run in runs if (seconds := self._off(run, clues)) < DAY // 2}
        if off:
            return self._only(_least(list(off), off.__getitem__))
        if day is not None and named and (start is None or not misdated or start >= DAY):
            return self._only(named)
        runs = [run for run in runs if self._is_near(run, clues)]
        if len({timetable.run_trip[run] for run in runs}) > 1 and not self._one_train(runs):
            return Reason.SEVERAL_TRAINS
        if clues.cancels:
            runs = _preferring(runs, lambda run: self._has_more_to_cancel(run, clues))
        runs = _least(runs, lambda run: abs(self._gap(run, clues)))
        return self._only(_least(runs, lambda run: self._from_first_stop(run, clues)))

    def _only(self, runs: list[int]) -> int | Reason:
        if not runs:
            return Reason.NO_RUN_NEAR
        return max(runs, key=lambda run: self._span(run)[1]) if self._one_train(runs) else Reason.SEVERAL_TRAINS

    def _one_train(self, runs: list[int]) -> bool:
        """Whether the runs are all copies of one train."""
        copies, starts = self.joined.copies, self.timetable.run_start
        return len(runs) == 1 or (copies is not None and len(set(copies.leaves[starts[runs]].tolist())) == 1)

    def _calendar_day(self, run: int) -> date:
        start = self.index.published[self.timetable.run_trip[run]].start
        return self.timetable.service_date(run) + timedelta(start // DAY)

    def _off(self, run: int, clues: Clues) -> int:
        """How close the update's absolute times come to the run's."""
        timetable, first = self.timetable, self.timetable.run_start[run]
        times = [stop.departure.time or stop.arrival.time for stop in clues.stops]
        calls = align(timetable, run, clues.stops, clues.at) if any(times) else {}
        planned = {place: timetable.origin + int(timetable.departure[first + n]) for place, n in calls.items()}
        return min((abs(times[place] - time) for place, time in planned.items() if times[place]), default=DAY)

    def _span(self, run: int) -> tuple[int, int]:
        calls = self.timetable.calls(run)
        return int(self.timetable.departure[calls[0]]), int(self.timetable.arrival[calls[-1]])

    def _gap(self, run: int, clues: Clues) -> int:
        """Seconds until the run is due to leave; 0 while it is under way; negative once it has ended."""
        leaves, ends = self._span(run)
        return max(0, leaves - clues.at) + min(0, ends + max(0, clues.delay) - clues.at)

    def _is_near(self, run: int, clues: Clues) -> bool:
        """Further off, only the day's own run can be meant, and only if that of another day is no likelier."""
        gap, (leaves, ends) = self._gap(run, clues), self._span(run)
        if abs(gap) <= NEAR:
            return True
        midnight = day_origin(self.timetable.moment(clues.at).date(), self.timetable.zone) - self.timetable.origin
        to_other_day = DAY - (ends - leaves) - abs(gap)
        if not midnight <= leaves < midnight + DAY:
            return False
        if gap > 0:
            return (clues.cancels or gap <= DAY // 2) and to_other_day > min(gap, LINGERS)
        return clues.cancels and to_other_day > -gap

    def _has_more_to_cancel(self, run: int, clues: Clues) -> bool:
        return self.timetable.departure[self.timetable.calls(run)[-2]] >= clues.at and self._gap(run, clues) <= NEAR

    def _from_first_stop(self, run: int, clues: Clues) -> int:
        """A feed's first stop is about where the train is."""
        calls = align(self.timetable, run, clues.stops[:1], clues.at)
        return (
            abs(int(self.timetable.departure[self.timetable.calls(run)[calls[0]]]) + clues.delay - clues.at)
            if calls
            else 0
        )


def _start_or_none(trip: Any) -> int | None:
    try:
        return start_of(trip)[1]
    except ValueError:
        return None
