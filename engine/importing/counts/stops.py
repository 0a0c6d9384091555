"""Which of a train's calls its counted stops are."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from engine.importing.counts.trains import Course
from engine.importing.names import Index
from engine.network.lookup import fold
from engine.network.timetable import Timetable

_ALIKE, _CLEARLY_BETTER = 0.8, 0.03


class Stop(NamedTuple):
    """What was counted at one stop of one train. A figure that is not given is NaN."""

    row: int
    name: str
    stations: frozenset[int]  # those that the name may mean
    sequence: float | None
    boardings: float
    alightings: float
    load: float
    arriving: float


def stations_of(index: Index, stop_id: str | None, station: str | None) -> frozenset[int]:
    return frozenset(next(filter(None, (index.find(text) for text in (stop_id, station) if text)), ()))


def other_spellings(timetable: Timetable, trains: Iterable[tuple[Sequence[Stop], Sequence[int]]]) -> dict[str, int]:
    """For unknown names, the station of a like name at which their trains call and have no other count.

    Each train comes with the runs that it may be.
    """
    open_to: dict[str, set[int]] = defaultdict(set)
    for stops, runs in trains:
        if unknown := [stop.name for stop in stops if not stop.stations]:
            called = {int(timetable.call_station[call]) for run in runs for call in timetable.calls(run)}
            for name in unknown:
                open_to[name] |= called.difference(*(stop.stations for stop in stops))
    found = {}
    for name, stations in open_to.items():
        ranked = sorted(((likeness(name, timetable.stations.names[s]), s) for s in stations), reverse=True)
        (best, station), (second, _) = [*ranked, (0, -1), (0, -1)][:2]
        if best >= _ALIKE and best - second >= _CLEARLY_BETTER:
            found[name] = station
    return found


def likeness(a: str, b: str) -> float:
    """From 0 to 1. High for a slip of the pen, for shortened words, and for a word more or less."""
    fewer, more = sorted(([fold(word) for word in re.findall(r"\w+", name[:100])] for name in (a, b)), key=len)
    if not fewer or not all(any(_same_word(word, other) for other in more) for word in fewer):
        return 0.0
    return _ALIKE + (1 - _ALIKE) * len(fewer) / len(more)


def _same_word(a: str, b: str) -> bool:
    return _shortens(a, b) or _shortens(b, a) or (a.isalpha() and SequenceMatcher(None, a, b).ratio() >= _ALIKE)


def _shortens(short: str, word: str) -> bool:
    """As Corp does Corporate, and Rte does Route."""
    letters = iter(word)
    return short == word or (short.isalpha() and short[:1] == word[:1] and all(letter in letters for letter in short))


class Pairing(NamedTuple):
    """A train's counted stops, in the file's order, laid on a course."""

    course: Course
    places: list[int | None]  # for each stop, its place among the course's calls

    @property
    def paired(self) -> list[int]:
        return [place for place in self.places if place is not None]

    @property
    def steps_back(self) -> int:
        return sum(after < before for before, after in pairwise(self.paired))

    @property
    def merit(self) -> tuple[int, int, int]:
        return len(set(self.paired)), -self.steps_back, -len(self.course.sections)


def pair(timetable: Timetable, stops: Sequence[Stop], course: Course) -> Pairing:
    """A station's second count goes to the train's second call there, if it has one."""
    stations, seen = timetable.call_station[course.calls].tolist(), Counter[frozenset[int]]()
    stopping = (timetable.can_board | timetable.can_alight)[course.calls]
    named = Counter(stop.stations for stop in stops)
    places: list[int | None] = []
    for stop in stops:
        calls = [place for place, station in enumerate(stations) if station in stop.stations]
        if named[stop.stations] < len(calls):  # then it is not the passing that was counted
            calls = [place for place in calls if stopping[place]] or calls
        places.append(calls[seen[stop.stations] % len(calls)] if calls else None)
        seen[stop.stations] += 1
    return Pairing(course, places)


def with_gaps_filled(pairing: Pairing, stops: Sequence[Stop]) -> Pairing:
    """Unknown names between two known stops are the calls between those, if they are just as many."""
    if pairing.steps_back or any(stop.sequence is None for stop in stops):
        return pairing
    places = list(pairing.places)
    known = [(at, place) for at, place in enumerate(places) if place is not None]
    for (at, place), (next_at, next_place) in pairwise([(-1, -1), *known, (len(stops), len(pairing.course.calls))]):
        if next_at - at == next_place - place and not any(stop.stations for stop in stops[at + 1 : next_at]):
            places[at + 1 : next_at] = range(place + 1, next_place)
    return pairing._replace(places=places)
