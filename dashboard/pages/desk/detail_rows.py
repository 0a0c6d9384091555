"""A plan's advice, trains, groups and care list as rows of text and numbers, for the tabs and the briefing."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from dashboard.components.theme import NO_LIMIT, OVERLOADED, load_levels
from dashboard.components.wording import count, duration, short_station
from dashboard.pages.desk.address import train_key
from engine.dispatch.advice import Advice, Option
from engine.dispatch.care import care_list
from engine.dispatch.trains import Level, Peak, receiving_trains
from engine.plan.itineraries import Itinerary, Ride, as_ridden, clock_with_lateness, describe, itineraries
from engine.plan.plan import Plan
from engine.scenario.problem import Problem

Row = dict[str, Any]
_STATUS = {Level.SEATED: "", Level.STANDING: "standing", Level.OVERLOADED: "overloaded"}


def advice_rows(problem: Problem, advice: Sequence[Advice]) -> list[Row]:
    timetable, rows = problem.timetable, []
    for entry in advice:
        several = len(entry.options) > 1
        options = [[_share(option) if several else "", option.text] for option in entry.options]
        clock = timetable.clock(entry.since)
        rows.append(
            {
                "where": entry.where,
                "when": f"from {clock}" if entry.run is None else f"at {entry.place}, {clock}",
                "destination": entry.destination,
                "passengers": count(entry.passengers, "passenger"),
                "options": options,
            }
        )
    return rows


def _share(option: Option) -> str:
    boards = option.rides and not option.rides[0].seated
    return f"{option.passengers:,}{' on' if boards else ':'}"


def train_rows(problem: Problem, plan: Plan) -> list[Row]:
    timetable, rows = problem.timetable, []

    def level(peak: Peak) -> int:
        if peak.seats is None:
            return NO_LIMIT
        on_scale = int(load_levels([peak.passengers], [peak.seats], problem.parameters.hard_limit)[0])
        return OVERLOADED if peak.level == Level.OVERLOADED else on_scale

    for train in receiving_trains(problem, plan):
        status = _STATUS[train.after.level]
        boardings = [[f"{b.passengers:,}", f"at {b.place} {timetable.clock(b.departure)}"] for b in train.boardings]
        rows.append(
            {
                "train": train_key(timetable, train.run),
                "label": train.train,
                "route": f"to {short_station(timetable.station_name(timetable.calls(train.run)[-1]), 22)}",
                "extra": train.extra,
                "before": train.before.share,
                "after": train.after.share,
                "level_before": level(train.before),
                "level_after": level(train.after),
                "status": f"now {status}" if train.newly_critical else status,
                "boarding": boardings,
            }
        )
    return rows


def group_rows(problem: Problem, plan: Plan) -> list[Row]:
    timetable = problem.timetable

    def step(ride: Ride) -> list[str]:
        leaves = clock_with_lateness(timetable, ride.departure, ride.late_departure)
        arrives = clock_with_lateness(timetable, ride.arrival, ride.late_arrival)
        return [ride.train, f"{leaves} – {arrives}", f"{ride.origin} → {ride.destination}"]

    def steps(rides: tuple[Ride, ...] | None) -> list[list[str]]:
        return [step(ride) for ride in as_ridden(rides)] if rides else [["", describe(timetable, rides)]]

    def worst_first(journey: Itinerary) -> tuple[bool, int]:
        return journey.delay_min is not None, -(journey.delay_min or 0)

    return [
        {
            "journey": f"{journey.start} → {journey.destination}",
            "group": f"{count(journey.size, 'passenger')}\ngroup {journey.group_id}",
            "old": steps(journey.old),
            "new": steps(journey.new),
            "warning": "Not valid: a train is overloaded" if journey.overloaded else "",
            "delay": journey.delay_min,
        }
        for journey in sorted(itineraries(problem, plan), key=worst_first)
    ]


def care_rows(problem: Problem, plan: Plan) -> list[Row]:
    care, clock = care_list(problem, plan), problem.timetable.clock

    def row(journey: Itinerary, need: str, tone: str, place: str, when: str, why: str) -> Row:
        who = {"size": journey.size, "destination": journey.destination, "group": f"group {journey.group_id}"}
        return who | {"need": need, "tone": tone, "place": place, "when": when, "why": why}

    rows = [
        row(s.itinerary, "no route", "bad", s.place, f"from {clock(s.since)}", s.reason.capitalize())
        for s in care.stranded
    ]
    for wait in care.waits:
        need, tone = ("overnight", "warn") if wait.overnight else ("long wait", "")
        why = f"Waits {duration(wait.minutes)}{', before setting out' if wait.at_origin else ''}"
        rows.append(row(wait.itinerary, need, tone, wait.place, f"{clock(wait.since)} to {clock(wait.until)}", why))
    return rows


def care_summary(rows: Sequence[Row]) -> str:
    people: Counter[str] = Counter()
    for need, _, size in dict.fromkeys((row["need"], row["group"], row["size"]) for row in rows):
        people[need] += size  # a group that waits twice counts once
    words = {"no route": "without a route", "overnight": "waiting overnight", "long wait": "waiting for hours"}
    return f"Passengers: {', '.join(f'{number:,} {words[need]}' for need, number in people.items())}."
