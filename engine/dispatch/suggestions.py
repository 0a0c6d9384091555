"""The few measures that help most. Every figure comes from solving the scenario with that measure."""

from dataclasses import dataclass, replace
from itertools import zip_longest

from engine.dispatch import lead_times
from engine.dispatch.buses import BUS_HOUR_MIN, Sizing, size_shuttle
from engine.dispatch.deadlines import order_by
from engine.dispatch.impact import Impact, gains
from engine.dispatch.measures import ideas
from engine.dispatch.worst import Side, Worst, worst_off
from engine.errors import InputError
from engine.i18n import mark, tr, trn
from engine.methods.common import Stopwatch
from engine.methods.solving import Solver
from engine.network.timetable import Timetable
from engine.scenario.actions import Action, Delay, Scenario

CAVEAT = mark("Rolling stock, crews and track are not checked.")
MOST_TRIED = 12
SECONDS_A_TRIAL = 2.0


@dataclass(frozen=True)
class Suggestion:
    action: Action
    outcome: Impact  # of the scenario with this measure alone added
    saved: float  # passenger-minutes, with the penalty for each passenger who no longer lacks a route
    measure: str  # "400 more seats on ICE 573 from Hannover Hbf to Frankfurt(Main)Hbf"
    effect: str  # "46 fewer over two hours late, 9,300 minutes saved"
    order_by: int
    worst_without: Worst
    worst_with: Worst
    note: str = ""  # of a shuttle: how many buses pay off

    @property
    def text(self) -> str:
        return f"{self.measure}: {self.effect}"

    @property
    def worst(self) -> str:
        return tr(
            "At worst without it: {without} With it: {with_it}",
            without=self.worst_without.text,
            with_it=self.worst_with.text,
        )


@dataclass(frozen=True)
class Suggestions:
    without: Impact
    best: list[Suggestion]
    tried: int
    untried: int = 0  # promising, but not solved
    buses: Sizing | None = None


def assumptions() -> str:
    return tr(
        "Assumed notice: {hold} min for a hold, {stop} for an extra stop, {seats} for more seats, {relief} for a "
        "relief train, {bus} for buses. A bus pays off if it saves {minutes} passenger-minutes an hour.",
        hold=lead_times.HOLD,
        stop=lead_times.EXTRA_STOP,
        seats=lead_times.MORE_SEATS,
        relief=lead_times.RELIEF,
        bus=lead_times.BUS,
        minutes=BUS_HOUR_MIN,
    )


def suggest(scenario: Scenario, solver: Solver, *, most: int = 5, seconds: float = 8) -> Suggestions:
    """Size a shuttle, then try the other kinds in turn, each one's most promising first.

    No new trial starts after `seconds`.
    """
    problem, plan = base = solver(scenario)
    watch, without, solved = Stopwatch(seconds), Impact.of(problem, plan), dict[Action, Side]()

    def trial(action: Action) -> Impact | None:
        if solved and not watch.left:
            return None
        try:
            solved[action] = solver(problem.scenario.adding(action))
        except InputError:  # say, one action more than a scenario may hold
            return None
        return Impact.of(*solved[action])

    found, buses = [], size_shuttle(problem, without, trial)
    if buses and buses.best:
        found.append(replace(_suggestion(base, buses.best.shuttle, solved[buses.best.shuttle]), note=buses.text))
    actions = [idea.action for row in zip_longest(*ideas(problem, plan)) for idea in row if idea]
    actions = list(dict.fromkeys(actions))[:MOST_TRIED]
    for action in actions:
        # A saving within the present plan's gap might be had without any measure.
        if (outcome := trial(action)) and without.cost - outcome.cost > max(without.uncertainty, 0.5):
            found.append(_suggestion(base, action, solved[action]))
    best = sorted(found, key=lambda suggestion: -suggestion.saved)[:most]
    return Suggestions(without, best, len(solved), len(set(actions) - set(solved)), buses)


def _suggestion(base: Side, action: Action, side: Side) -> Suggestion:
    problem, without, outcome = base[0], Impact.of(*base), Impact.of(*side)
    words = _measure(problem.scheduled, action), gains(outcome, without, problem.parameters.late_after_min)
    worst_without, worst_with = worst_off(base, side)
    saved = without.cost - outcome.cost
    return Suggestion(action, outcome, saved, *words, order_by(problem, action), worst_without, worst_with)


def _measure(timetable: Timetable, action: Action) -> str:
    if not isinstance(action, Delay):
        return str(action.words(timetable))
    run, call, _ = action.stretch(timetable)
    return trn(
        "Hold {train} for {n} minute at {station}",
        "Hold {train} for {n} minutes at {station}",
        round(action.minutes),
        train=timetable.label(run),
        station=timetable.station_name(call),
    )
