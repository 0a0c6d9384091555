"""Turn short, wait or divert: the trains that a closure hits, and what each way of handling them costs everyone."""

from dataclasses import dataclass

import numpy as np

from engine.dispatch import lead_times
from engine.dispatch.impact import Impact, close_call, gains
from engine.dispatch.worst import Worst, worst_off
from engine.i18n import mark, tr, trn
from engine.methods.solving import Solver
from engine.network.arcs import section_arc
from engine.network.timetable import Timetable
from engine.scenario.actions.closure import Closure, TrainHandling
from engine.scenario.closures import Handling, Hit
from engine.scenario.problem import Problem


@dataclass(frozen=True)
class HitTrain:
    runs: tuple[int, ...]  # coupled portions are one train
    train: str
    place: str  # its last stop before the line
    towards: str
    leaves: int  # there, if the line were open
    passengers: int  # as planned on leaving
    handling: Handling
    possible: tuple[Handling, ...]
    order_by: int  # for a diversion, while that is possible

    def text(self, timetable: Timetable) -> str:
        return trn(
            "Due to leave {station} at {time} for {towards}, with {n} passenger.",
            "Due to leave {station} at {time} for {towards}, with {n} passengers.",
            self.passengers,
            station=self.place,
            time=timetable.clock(self.leaves),
            towards=self.towards,
        )


@dataclass(frozen=True)
class Choice:
    handling: Handling | None  # None for the present mix of them
    closure: Closure  # in place of the scenario's
    outcome: Impact
    worst: Worst
    is_current: bool


@dataclass(frozen=True)
class Choices:
    choices: tuple[Choice, ...]
    best: Choice
    sentence: str


def handling_name(handling: Handling | None) -> str:
    names = {Handling.TURN_SHORT: tr("Turn short"), Handling.WAIT: tr("Wait"), Handling.DIVERT: tr("Divert")}
    return names[handling] if handling else tr("As now")


def diversion_note(minutes: float) -> str:
    return tr(
        "A diversion is assumed to lose {minutes} min and to need {notice} min of notice. A train that starts or ends "
        "on the closed line turns short. Track, stock and crews are not checked.",
        minutes=minutes,
        notice=lead_times.DIVERSION,
    )


def hit_trains(problem: Problem, number: int) -> list[HitTrain]:
    """Those of the scenario's closure with this place in its list, in the order in which they come to it."""
    timetable, trains, seen = problem.timetable, [], set[int]()
    for hit in sorted((hit for hit in problem.hits if hit.closure == number), key=lambda hit: (hit.leaves, hit.run)):
        sections = list(timetable.portions.get(hit.first, (hit.first,)))
        if hit.run not in seen:
            trains.append(_train(problem, hit, sections))
            seen.update(trains[-1].runs)
    return trains


def _train(problem: Problem, hit: Hit, sections: list[int]) -> HitTrain:
    timetable, order_by = problem.timetable, hit.leaves - 60 * lead_times.DIVERSION
    runs = tuple(timetable.call_run[sections].tolist())
    diverts = hit.handling is Handling.DIVERT or (hit.can_divert and order_by >= problem.known_at)
    return HitTrain(
        runs=runs,
        train=" / ".join(dict.fromkeys(map(timetable.label, runs))),
        place=timetable.station_name(hit.first),
        towards=timetable.station_name(timetable.calls(hit.run)[-1]),
        leaves=hit.leaves,
        passengers=int(problem.planned_load[section_arc(np.array(sections))].sum()),
        handling=hit.handling,
        possible=tuple(handling for handling in Handling if diverts or handling is not Handling.DIVERT),
        order_by=order_by if diverts else hit.leaves,
    )


def compare(
    problem: Problem, number: int, solver: Solver, train: HitTrain | None = None, diversion_min: float | None = None
) -> Choices:
    """Solve the day with each handling: of all trains, or of one while the others stay as they are."""
    given = problem.scenario.close[number]
    minutes = given.diversion_min if diversion_min is None else diversion_min
    ways = _for_one(problem, given, train, minutes) if train else _for_all(problem, number, minutes)
    closures = dict[Handling | None, Closure](ways.items())
    if train is None and given.trains and given not in ways.values():
        closures[None] = given
    before, after = problem.scenario.close[:number], problem.scenario.close[number + 1 :]
    sides = [solver(problem.scenario.model_copy(update={"close": (*before, c, *after)})) for c in closures.values()]
    choices = tuple(
        Choice(handling, closure, Impact.of(*side), worst, closure == given)
        for (handling, closure), side, worst in zip(closures.items(), sides, worst_off(*sides), strict=True)
    )
    best, second, *_ = sorted(choices, key=lambda choice: (round(choice.outcome.cost, 3), not choice.is_current))
    against = {
        Handling.TURN_SHORT: mark("Against turning short: {gains}."),
        Handling.WAIT: mark("Against waiting: {gains}."),
        Handling.DIVERT: mark("Against diverting: {gains}."),
        None: mark("Against the present mix: {gains}."),
    }[second.handling]
    saves = tr(against, gains=gains(best.outcome, second.outcome, problem.parameters.late_after_min))
    sentences = _advice(best.handling, train), saves, close_call(best.outcome, second.outcome)
    return Choices(choices, best, " ".join(filter(None, sentences)))


def _for_all(problem: Problem, number: int, minutes: float) -> dict[Handling, Closure]:
    given, trains = problem.scenario.close[number], hit_trains(problem, number)
    closures = {handling: given.model_copy(update={"handling": handling, "trains": ()}) for handling in Handling}
    divertible = {hit.run for hit in problem.hits if hit.closure == number and hit.can_divert}
    too_late = [t for t in trains if Handling.DIVERT not in t.possible and divertible.intersection(t.runs)]
    as_they_are = tuple(_named(problem, train, train.handling) for train in too_late)
    diverted = closures.pop(Handling.DIVERT).model_copy(update={"diversion_min": minutes, "trains": as_they_are})
    return closures | ({Handling.DIVERT: diverted} if any(Handling.DIVERT in t.possible for t in trains) else {})


def _for_one(problem: Problem, given: Closure, train: HitTrain, minutes: float) -> dict[Handling, Closure]:
    others = tuple(one for one in given.trains if not set(one.runs(problem.scheduled)) & set(train.runs))
    closures = {}
    for handling in train.possible:
        own_minutes = minutes if handling is Handling.DIVERT and minutes != given.diversion_min else None
        is_usual = handling is given.handling and own_minutes is None
        named = () if is_usual else (_named(problem, train, handling, own_minutes),)
        is_current = handling is train.handling and own_minutes is None
        closures[handling] = given if is_current else given.model_copy(update={"trains": others + named})
    return closures


def _named(problem: Problem, train: HitTrain, handling: Handling, minutes: float | None = None) -> TrainHandling:
    trip_id, date = problem.scheduled.trip_id(train.runs[0]), problem.scheduled.service_date(train.runs[0])
    return TrainHandling(trip_id=trip_id, service_date=date, handling=handling, diversion_min=minutes)


def _advice(handling: Handling | None, train: HitTrain | None) -> str:
    if handling is None:
        return tr("Keep the present mix.")
    if train is None:
        return {
            Handling.TURN_SHORT: tr("Turn the trains short."),
            Handling.WAIT: tr("Let the trains wait until the line opens."),
            Handling.DIVERT: tr("Divert the trains."),
        }[handling]
    fields = {"train": train.train, "station": train.place}
    return {
        Handling.TURN_SHORT: tr("Turn {train} short at {station}.", **fields),
        Handling.WAIT: tr("Let {train} wait at {station}.", **fields),
        Handling.DIVERT: tr("Divert {train} from {station}.", **fields),
    }[handling]
