"""What the form for an announcement asks the server: where people would hear one, what leaves there, what it does."""

import json
from typing import Any

import numpy as np

from dashboard.pages.desk.announcement_languages import as_announced
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.todo import effect_words
from dashboard.server.advising import audience_of, chosen_announcements
from engine.arrays import ints, owners, spans
from engine.dispatch.announcing.announcement import AT_STATION, MOST_STATIONS, Announcement, Ride
from engine.dispatch.announcing.hearing import Hearers
from engine.dispatch.announcing.stored import StoredAnnouncement
from engine.errors import InputError
from engine.i18n import listing, tr
from engine.methods.tact import notice_ends
from engine.network.capacities import UNLIMITED
from engine.scenario.problem import Problem
from engine.scenario.resolving import naming

_MOST_PLACES, _MOST_DEPARTURES, _MOST_DESTINATIONS = 60, 60, 18


def choices(case: Case, place: int | None, given: Any, station_id: str | None) -> dict[str, Any]:
    """At a numbered place; else at that of the `given` announcement, at a station, or where most people are."""
    problem, names = case.problem, case.problem.timetable.stations.names
    said = StoredAnnouncement.parse(given, tr("This announcement")).resolve(problem) if given else None
    with audience_of(case.dataset, case.scenario) as audience:
        people, own_place = audience.people, audience.place_of(said.ride) if said else None
    if not len(people.station):
        raise InputError(tr("Nobody could act on an announcement: no train takes these passengers further."))
    hearing = np.bincount(owners(people.place_start), problem.affected.size[people.group])
    busiest = np.argsort(-hearing, kind="stable").tolist()
    ids = problem.timetable.stations.ids
    at_station = [p for p in busiest if people.aboard[p] == AT_STATION and ids[people.station[p]] == station_id]
    place = next(p for p in (place, own_place, *at_station, busiest[0]) if p is not None and 0 <= p < len(busiest))
    run, said = int(people.aboard[place]), said if place == own_place else None

    def name(number: int) -> str:
        station, aboard, count = names[people.station[number]], people.aboard[number], int(hearing[number])
        if aboard == AT_STATION:
            return tr("At {station} ({n})", station=station, n=count)
        return tr(
            "On {train}, changing at {station} ({n})", train=problem.timetable.label(aboard), station=station, n=count
        )

    listed = dict.fromkeys([*busiest[:_MOST_PLACES], place])
    aboard = run != AT_STATION and {
        "trip_id": problem.scheduled.trip_id(run),
        "service_date": str(problem.scheduled.service_date(run)),
    }
    return {
        "places": [[number, name(number)] for number in listed],
        "place": place,
        "aboard": aboard or None,
        "departures": _departures(case, int(people.station[place]), run, said),
        "destinations": _destinations(problem, people, place, said),
        "most": MOST_STATIONS,
    }


def _departures(case: Case, station: int, aboard: int, said: Announcement | None) -> list[dict[str, Any]]:
    problem, timetable = case.problem, case.problem.timetable
    here = np.flatnonzero(timetable.call_station == station)
    arrives = timetable.arrival[here[timetable.call_run[here] == aboard]]
    earliest = max(notice_ends(problem), int(arrives.min()) if len(arrives) else 0)
    usable = (problem.graph.section_of[here] >= 0) & timetable.can_board[here] & ~problem.cancelled[here]
    calls = here[usable & (timetable.departure[here] >= earliest) & (timetable.call_run[here] != aboard)]
    calls = calls[np.argsort(timetable.departure[calls], kind="stable")][:_MOST_DEPARTURES]
    if said and said.ride.board not in calls:
        calls = np.append(calls, said.ride.board)
    loads = chosen_announcements(case.dataset, case.scenario).silence.loads(problem, ints(calls)).mean
    found = [
        _departure(problem, call, load, said.ride if said else None)
        for call, load in zip(calls.tolist(), loads.tolist(), strict=True)
    ]
    return [departure for departure in found if departure["stops"]]


def _departure(problem: Problem, call: int, load: float, ride: Ride | None) -> dict[str, Any]:
    timetable, run, seats = problem.timetable, problem.timetable.call_run[call], int(problem.seats[call])
    last = call + int(np.append(problem.cancelled[call : timetable.calls(run)[-1]], True).argmax())
    stops = [stop for stop in range(call + 1, last + 1) if problem.can_alight[stop]]
    words = {"time": timetable.clock(timetable.departure[call]), "train": timetable.label(run)}
    words["station"] = timetable.station_name(last)
    take, is_given = naming(problem.scheduled, call), ride is not None and ride.board == call
    return {
        "label": tr("{time} {train} to {station}", **words)
        if seats >= UNLIMITED
        else tr("{time} {train} to {station}, {share}% full", share=round(100 * load / max(seats, 1)), **words),
        "has_seats": bool(load < seats),
        "take": take | {"service_date": str(take["service_date"])},
        "stops": [
            [
                timetable.stations.ids[timetable.call_station[stop]],
                f"{timetable.clock(timetable.arrival[stop])} {timetable.station_name(stop)}",
            ]
            for stop in stops
        ],
        "given": stops.index(ride.alight) if ride and is_given else None,
    }


def _destinations(problem: Problem, people: Hearers, place: int, said: Announcement | None) -> list[dict[str, Any]]:
    """Where those who would hear it have planned to get off, the most passengers first."""
    stations, groups = (
        problem.timetable.stations,
        people.group[people.place_start[place] : people.place_start[place + 1]],
    )
    first, end = people.exit_start[groups], people.exit_start[groups + 1]
    wanted = np.bincount(
        people.exits[spans(first, end)], np.repeat(problem.affected.size[groups], end - first), len(stations)
    )
    ahead = wanted.copy()
    ahead[people.passed[people.passed_start[place] : people.passed_start[place + 1]]] = 0
    most = np.argsort(-ahead, kind="stable")[: min(_MOST_DESTINATIONS, int(np.count_nonzero(ahead)))].tolist()
    named = said.stations if said else ()
    return [
        {"id": stations.ids[s], "name": stations.names[s], "passengers": int(wanted[s]), "given": s in named}
        for s in dict.fromkeys([*most, *named])
    ]


def preview(case: Case, listed: list[Any], number: int) -> dict[str, Any]:
    """What the announcement with that number says and does, as part of this list."""
    StoredAnnouncement.parse(listed[number], tr("This announcement")).resolve(case.problem)  # or say why not
    spoken = Spoken.of(case, json.dumps(listed))
    position = spoken.stored.index(listed[number])
    said = spoken.announcements.list[position]
    text = "\n".join(as_announced(said).values())
    effect = effect_words(said)
    if said.passengers and (in_vain := _named_in_vain(spoken, position)):
        effect += "\n" + tr(
            "It reaches nobody for {stations}: they cannot catch this train, or have other advice.",
            stations=listing(in_vain),
        )
    return {"text": text, "effect": effect, "helps": said.saves.cost > 0}


def _named_in_vain(spoken: Spoken, position: int) -> list[str]:
    case, said = spoken.case, spoken.announcements.spoken
    with audience_of(case.dataset, case.scenario) as audience:
        people, groups = audience.people, np.flatnonzero(audience.heeded(said) == position)
    reached = people.exits[spans(people.exit_start[groups], people.exit_start[groups + 1])]
    return [case.problem.timetable.stations.names[s] for s in said[position].stations if s not in reached]
