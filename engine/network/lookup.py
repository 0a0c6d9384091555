"""Finding trains and stations the way people type them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from difflib import get_close_matches
from functools import lru_cache

from engine.errors import InputError
from engine.i18n import by_medium, joined, listing, tr
from engine.network.stations import Stations
from engine.network.timetable import Timetable, Trips

_DATED = re.compile(r"(.+)@(\d{4}-\d\d-\d\d)")
_WITH_NAME = re.compile(r"(\D*\d+) \D+")
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae"})
_PLAIN = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def fold(text: str) -> str:
    """Without case, accents, spaces and punctuation: "München Hbf" and "munchen-hbf" fold alike."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def _spellings(name: str) -> list[str]:
    lower = unicodedata.normalize("NFC", name.lower())
    return [fold(lower.translate(letters)) for letters in (_SPELLED_OUT, _PLAIN)]


@lru_cache(maxsize=8)
def _by_name(names: tuple[str, ...]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for index, name in enumerate(names):
        found[fold(name)].append(index)
    typed = defaultdict(list)  # on a keyboard that lacks some of the letters
    for index, name in enumerate(names):
        if not name.isascii():
            for spelling in set(_spellings(name)):
                typed[spelling].append(index)
    return {**typed, **found}


def _near(text: str, names: Iterable[str]) -> str:
    spelled = {fold(name): name for name in names}
    containing = sorted((key for key in spelled if fold(text) and fold(text) in key), key=len)[:4]
    near = list(dict.fromkeys(containing + get_close_matches(fold(text), spelled, n=4)))[:4]
    return tr("Did you mean {names}?", names=_some([spelled[key] for key in near])) if near else ""


def _some(items: Sequence[str], most: int = 8, *, either: bool = True) -> str:
    more = [tr("{count} more", count=len(items) - most)] if len(items) > most else []
    return listing([*items[:most], *more], either=either)


def stations_called(stations: Stations, text: str) -> list[int]:
    """The station with this id, else all with this name. Raises InputError with near matches if there is none."""
    text = text.strip()
    if text in stations.index:
        return [stations.index[text]]
    by_name = _by_name(stations.names)
    found = next((by_name[spelling] for spelling in (fold(text), *_spellings(text)) if spelling in by_name), None)
    if not found:
        remedy = by_medium(
            browser=tr("Check the spelling."), terminal="Give a stop_id or a stop_name of the timetable."
        )
        raise InputError(joined(tr('There is no station "{text}".', text=text), _near(text, stations.names) or remedy))
    return [station for station in found if stations.names[station] == text] or found


def find_station(stations: Stations, text: str) -> int:
    found = stations_called(stations, text)
    if len(found) > 1:
        ids = _some([stations.ids[station] for station in found])
        raise InputError(
            tr('{count} stations are called "{text}". Name one by its id: {ids}.', count=len(found), text=text, ids=ids)
        )
    return found[0]


def find_run(timetable: Timetable, text: str, service_date: date | None = None) -> int:
    runs = runs_called(timetable, text, service_date)
    if len(runs) > 1:
        choices = _some([f"{timetable.trip_id(run)} ({describe_run(timetable, run)})" for run in runs])
        raise InputError(
            tr(
                '{count} trains are called "{text}". Name one by its id: {choices}.',
                count=len(runs),
                text=text.strip(),
                choices=choices,
            )
        )
    return runs[0]


def runs_called(timetable: Timetable, text: str, service_date: date | None = None) -> list[int]:
    """The runs of a trip id or a train's name, on `service_date`, on the day after an @, or on the timetable's."""
    text, trips = text.strip(), timetable.trips
    if text not in trips.index and (dated := _DATED.fullmatch(text)):
        try:
            text, service_date = dated[1].strip(), date.fromisoformat(dated[2])
        except ValueError:
            raise InputError(tr('"{dated}" is not a date. Write TRAIN@YYYY-MM-DD.', dated=dated[2])) from None
    if text in trips.index and (run := timetable.run_of(text, service_date)) is not None:
        return [run]
    named = _trips_called(trips, text)
    runs = [run for trip in named if (run := timetable.run_of(trips.ids[trip], service_date)) is not None]
    if runs:
        return list(dict.fromkeys(runs))
    raise _not_running(timetable, text, service_date or timetable.date, {*named, trips.index.get(text, -1)})


def _trips_called(trips: Trips, text: str) -> list[int]:
    """By name, else by number alone. A name that follows the number, as in "EC 142 Odra", may be typed too."""
    if named := _by_name(trips.labels).get(fold(text)):
        return named
    if text.isdecimal() and text not in trips.index:
        return [trip for trip, number in trips.numbers.items() if number == text.lstrip("0")]
    with_name = _WITH_NAME.fullmatch(text)
    return _trips_called(trips, with_name[1]) if with_name else []


def _not_running(timetable: Timetable, text: str, day: date, trips: set[int]) -> InputError:
    days = sorted({timetable.service_date(run) for run, trip in enumerate(timetable.run_trip) if trip in trips})
    if days:
        fault = tr(
            '"{text}" has no run on {day} here, but on {dates}.',
            text=text,
            day=day,
            dates=_some([str(other) for other in days], either=False),
        )
        return InputError(joined(fault, tr('Write "{name}" for that run.', name=f"{text}@{days[0]}")))
    today = timetable.run_trip[timetable.run_day == (day - timetable.date).days]
    remedy = by_medium(browser=tr("Check the spelling."), terminal="Give a trip_id or a train's name.")
    hint = _near(text, (timetable.trips.labels[trip] for trip in today)) or remedy
    return InputError(joined(tr('There is no train "{text}" on {day}.', text=text, day=day), hint))


def describe_run(timetable: Timetable, run: int) -> str:
    calls = timetable.calls(run)
    leaves = timetable.clock(timetable.departure[calls[0]])
    return f"{leaves} {timetable.station_name(calls[0])} → {timetable.station_name(calls[-1])}"


def find_call(timetable: Timetable, run: int, text: str, among: range | None = None) -> int:
    """The run's first call at a station, optionally among some of its calls."""
    stations = stations_called(timetable.stations, text)
    calls = timetable.calls(run) if among is None else among
    for call in calls:
        if timetable.call_station[call] in stations:
            return call
    name = timetable.stations.names[stations[0]]
    elsewhere = any(timetable.call_station[call] in stations for call in timetable.calls(run))
    fields = {"train": timetable.label(run), "station": name}
    fault = tr("{train} does not call at {station}.", **fields)
    if elsewhere:
        fault = tr("{train} calls at {station}, but not in that part of its run.", **fields)
    stops = _some([timetable.station_name(call) for call in calls], most=40) if calls else ""
    raise InputError(joined(fault, tr("Choose {stops}.", stops=stops) if stops else tr("Choose an earlier stop.")))
