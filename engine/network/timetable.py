"""The runs around one date, as flat arrays.

A run's *calls* are numbered consecutively; `arcs` numbers the halts and sections between them. All times are seconds
from the date's origin.
"""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from engine.arrays import Flags, Floats, Ints, ints, offsets, owners, spans
from engine.clock import day_origin
from engine.network.arcs import arcs_for, halt_arc, section_arc
from engine.network.platforms import PlatformCodes
from engine.network.stations import Stations, TransferRules


class Published(NamedTuple):
    """A trip as its feed describes it, and so as real-time updates name it."""

    prefix: str  # "coast:" in any feed but the first; it stands before those of the feed's ids that another has taken
    trip_id: str  # the same for all repeats of a trip in frequencies.txt
    direction: str | None
    start: int  # a time of its own service date
    headway: int  # seconds, for a repeat that keeps no exact times; else 0
    loop_stops: list[str] | None = None  # each call's stop id, if two of them are platforms of one station


@dataclass(frozen=True, eq=False)
class Trips:
    """What a trip's runs have in common."""

    ids: tuple[str, ...]
    labels: tuple[str, ...]  # "ICE 571", or "ICE 08:34 Hamburg → München" where the feed has no numbers
    categories: tuple[str, ...]  # "ICE"
    route_ids: tuple[str, ...]
    listed: Flags  # false for the buses and trams of a mixed feed: alternatives, but not on the train list
    shapes: Mapping[int, Floats] = field(default_factory=dict)  # (lat, lon) rows; trips share one array per shape
    published: tuple[Published, ...] = ()  # of the trips that come from a feed, which are the first
    numbers: Mapping[int, str] = field(default_factory=dict)  # "571", where a trip has a train's number, not a line's
    platforms: PlatformCodes = field(default_factory=PlatformCodes)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {trip_id: trip for trip, trip_id in enumerate(self.ids)}


@dataclass(frozen=True, eq=False)
class Copies:
    """How the feed's trips lie on the runs of a timetable in which each train is there once.

    Calls are those of the dataset's own timetable, before any scenario adds stops.
    """

    apart: "Timetable"  # with a run for every trip
    run: Ints  # for each published run, the run that its id names
    arrives: Ints  # for each published call, the call at which its train arrives ...
    leaves: Ints  # ... and the one from which it leaves: another only where it runs through into another run
    source: Ints  # for each call, the published call of its run's own trip

    def cuts(self, board: Ints, alight: Ints) -> tuple[Ints, Ints, Ints]:
        """Rides between published calls as rides on runs: for each piece its ride's place, and its two calls."""
        cuts = np.flatnonzero(self.arrives != self.leaves)
        first, end = ints(np.searchsorted(cuts, board, "right")), ints(np.searchsorted(cuts, alight))
        on_the_way = cuts[spans(first, end)]
        start = offsets(end - first)
        begins, ends = np.insert(on_the_way, start[:-1], board), np.insert(on_the_way, start[1:], alight)
        return owners(offsets(end - first + 1)), self.leaves[begins], self.arrives[ends]


@dataclass(frozen=True, eq=False)
class Timetable:
    date: dt.date
    zone: ZoneInfo
    stations: Stations
    trips: Trips
    rules: TransferRules
    complete_until: int  # every run that is under way between 0 and this time is here

    run_trip: Ints
    run_day: Ints  # service date, in days from `date`
    run_start: Ints  # each run's first call, then the number of calls; a run has two calls or more

    call_station: Ints
    arrival: Ints  # never decreasing along a run; where a train runs through into a call, its arrival before
    departure: Ints
    can_board: Flags
    can_alight: Flags

    # Through-running: (the call where a trip is left, the call where the next is joined without leaving the seat).
    through: frozenset[tuple[int, int]] = frozenset()
    stop_sequence: Floats | None = None  # the feed's number of each call, by which real-time updates name it
    copies: Copies | None = None  # None if every trip is a run of its own
    coupled: tuple[tuple[int, ...], ...] = ()  # sections that portions ride as one train

    @property
    def apart(self) -> "Timetable":
        """The trips as the feed has them, copies included. Real-time updates and `observed` count these calls."""
        return self.copies.apart if self.copies else self

    @cached_property
    def portions(self) -> dict[int, tuple[int, ...]]:
        """For each coupled section, all that are ridden with it, itself included."""
        return {call: group for group in self.coupled for call in group}

    @property
    def run_count(self) -> int:
        return len(self.run_trip)

    @property
    def arc_count(self) -> int:
        return arcs_for(len(self.call_station))

    @cached_property
    def call_run(self) -> Ints:
        return owners(self.run_start)

    @cached_property
    def sections(self) -> Ints:
        """The calls from which a train goes on."""
        return ints(np.flatnonzero(self.call_run[:-1] == self.call_run[1:]))

    @cached_property
    def arc_seconds(self) -> Ints:
        seconds = np.zeros(self.arc_count, np.int32)
        calls = self.sections
        seconds[halt_arc(calls)] = self.departure[calls] - self.arrival[calls]
        seconds[section_arc(calls)] = self.arrival[calls + 1] - self.departure[calls]
        return seconds

    @cached_property
    def origin(self) -> int:
        """The POSIX time of second 0."""
        return day_origin(self.date, self.zone)

    @cached_property
    def _runs(self) -> dict[tuple[int, int], int]:
        own = {key: run for run, key in enumerate(zip(self.run_trip.tolist(), self.run_day.tolist(), strict=True))}
        if not self.copies:
            return own
        return dict(zip(self.apart._runs, self.copies.run.tolist(), strict=True)) | own

    @cached_property
    def links(self) -> Ints:
        """`through` as sorted rows."""
        return ints(sorted(self.through)).reshape(-1, 2)

    def runs_through(self, left: Ints, joined: Ints) -> Flags:
        calls = np.int64(len(self.call_station))
        return np.isin(left * calls + joined, self.links[:, 0] * calls + self.links[:, 1])

    def run_of(self, trip_id: str, service_date: dt.date | None = None) -> int | None:
        day = (service_date - self.date).days if service_date else 0
        return self._runs.get((self.trips.index.get(trip_id, -1), day))

    def calls(self, run: int) -> range:
        return range(self.run_start[run], self.run_start[run + 1])

    def trip_id(self, run: int) -> str:
        return self.trips.ids[self.run_trip[run]]

    def label(self, run: int) -> str:
        return self.trips.labels[self.run_trip[run]]

    def service_date(self, run: int) -> dt.date:
        return self.date + dt.timedelta(int(self.run_day[run]))

    def day_shift(self, run: int) -> int:
        """What to add to a GTFS time of the run's service date to get a time of this timetable."""
        return day_origin(self.service_date(run), self.zone) - self.origin

    def station_name(self, call: int) -> str:
        return self.stations.names[self.call_station[call]]

    def platform(self, call: int) -> str:
        return self.trips.platforms.at(int(self.run_trip[self.call_run[call]]), int(self.call_station[call]))

    def moment(self, seconds: int) -> dt.datetime:
        return dt.datetime.fromtimestamp(self.origin + int(seconds), self.zone)

    def clock(self, seconds: int) -> str:
        """The wall-clock time for people: "08:05", or "01:10 (+1)" on the next day."""
        moment = self.moment(seconds)
        days = (moment.date() - self.date).days
        return f"{moment:%H:%M} ({days:+})" if days else f"{moment:%H:%M}"
