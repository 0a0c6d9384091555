"""A plan's trains and groups, and the care list, as rows of text and numbers, for the tabs and the briefing."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from dashboard.components.theme import NO_LIMIT, OVERLOADED, load_levels
from dashboard.components.wording import duration, short_station
from dashboard.pages.desk.address import train_key
from engine.dispatch.care import care_list
from engine.dispatch.needs import Care
from engine.dispatch.orders import CareOrders
from engine.dispatch.trains import Level, Peak, receiving_trains
from engine.formats import capital
from engine.i18n import joined, mark, number, retold, tr, trn
from engine.plan.itineraries import Itinerary, Ride, as_ridden, clock_with_lateness, describe, itineraries
from engine.plan.plan import Plan
from engine.scenario.problem import Problem

Row = dict[str, Any]
_STATUS = {Level.STANDING: mark("standing"), Level.OVERLOADED: mark("overloaded")}
_NEW_STATUS = {Level.STANDING: mark("now standing"), Level.OVERLOADED: mark("now overloaded")}
_NEEDS = {
    "bad": mark("{n} without a route"),
    "warn": mark("{n} waiting overnight"),
    "": mark("{n} waiting for hours"),
}  # by tone


def care_headings() -> dict[str, str]:
    return {"meals": tr("Meals"), "beds": tr("Hotel beds"), "taxis": tr("Taxis")}


def care_basis() -> str:
    return tr("These counts are of what will really happen; the comparison's are for everyone doing as told.")


def order_rows(problem: Problem, care: CareOrders) -> list[Row]:
    """For each place and each of `care_headings`, how many to order and by when. The most urgent first."""
    rows = []
    for place in sorted(care.stations + care.trains, key=lambda place: (place.order_by, -place.orders[0].count)):
        row: Row = {"place": place.place if place.run is None else tr("Aboard {train}", train=place.place)}
        row |= {field: "" for name in care_headings() for field in (name, f"{name}_by")}
        for order in place.orders:
            name = "meals" if order.care is Care.MEALS_ABOARD else order.care.value
            is_due = order.order_by <= problem.known_at
            by = tr("now") if is_due else tr("by {time}", time=problem.timetable.clock(order.order_by))
            row |= {name: number(order.count), f"{name}_by": by}
        rows.append(row)
    return rows


def train_rows(problem: Problem, plan: Plan) -> list[Row]:
    timetable, rows = problem.timetable, []

    def level(peak: Peak) -> int:
        if peak.seats is None:
            return NO_LIMIT
        on_scale = int(load_levels([peak.passengers], [peak.seats], problem.parameters.hard_limit)[0])
        return OVERLOADED if peak.level == Level.OVERLOADED else on_scale

    for train in receiving_trains(problem, plan):
        status = (_NEW_STATUS if train.newly_critical else _STATUS).get(train.after.level, "")
        boardings = [
            [number(b.passengers), tr("at {station} {time}", station=b.place, time=timetable.clock(b.departure))]
            for b in train.boardings
        ]
        rows.append(
            {
                "train": train_key(timetable, train.run),
                "label": train.train,
                "route": tr(
                    "to {station}", station=short_station(timetable.station_name(timetable.calls(train.run)[-1]), 22)
                ),
                "extra": train.extra,
                "before": train.before.share,
                "after": train.after.share,
                "level_before": level(train.before),
                "level_after": level(train.after),
                "status": retold(status),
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
            "group": joined(trn("{n} passenger", "{n} passengers", journey.size), _group(journey), by="\n"),
            "old": steps(journey.old),
            "new": steps(journey.new),
            "warning": tr("Not valid: a train is overloaded") if journey.overloaded else "",
            "delay": journey.delay_min,
        }
        for journey in sorted(itineraries(problem, plan), key=worst_first)
    ]


def _group(journey: Itinerary) -> str:
    return tr("group {name}", name=journey.group_id)


def care_rows(problem: Problem, plan: Plan) -> list[Row]:
    care, clock = care_list(problem, plan), problem.timetable.clock

    def row(journey: Itinerary, need: str, tone: str, place: str, when: str, why: str) -> Row:
        who = {"size": journey.size, "destination": journey.destination, "group": _group(journey)}
        return who | {"need": need, "tone": tone, "place": place, "when": when, "why": why}

    rows = [
        row(
            s.itinerary,
            tr("no route"),
            "bad",
            s.place,
            tr("from {time}", time=clock(s.since)),
            capital(tr(s.reason.value)),
        )
        for s in care.stranded
    ]
    for wait in care.waits:
        need, tone = (tr("overnight"), "warn") if wait.overnight else (tr("long wait"), "")
        why = (
            tr("Waits {duration}, before setting out", duration=duration(wait.minutes))
            if wait.at_origin
            else tr("Waits {duration}", duration=duration(wait.minutes))
        )
        when = tr("{start} to {end}", start=clock(wait.since), end=clock(wait.until))
        rows.append(row(wait.itinerary, need, tone, wait.place, when, why))
    return rows


def care_summary(rows: Sequence[Row]) -> str:
    people: Counter[str] = Counter()
    for tone, _, size in dict.fromkeys((row["tone"], row["group"], row["size"]) for row in rows):
        people[tone] += size  # a group that waits twice counts once
    return tr("Passengers: {needs}.", needs=", ".join(tr(_NEEDS[tone], n=size) for tone, size in people.items()))
