"""The few measures that help most. Every figure comes from solving the scenario with that measure."""

from dataclasses import dataclass
from itertools import zip_longest

from engine.dispatch.impact import Impact, gains
from engine.dispatch.measures import ideas
from engine.errors import InputError
from engine.methods.common import Stopwatch
from engine.methods.solving import Solver
from engine.network.timetable import Timetable
from engine.scenario.actions import Action, Delay, Scenario
from engine.scenario.wording import count

CAVEAT = "Rolling stock, crews and track are not checked."
MOST_TRIED = 12
SECONDS_A_TRIAL = 2.0


@dataclass(frozen=True)
class Suggestion:
    action: Action
    outcome: Impact  # of the scenario with this measure alone added
    saved: float  # passenger-minutes, with the penalty for each passenger who no longer lacks a route
    measure: str  # "400 more seats on ICE 573 from Hannover Hbf to Frankfurt(Main)Hbf"
    effect: str  # "46 fewer over two hours late, 9,300 minutes saved"

    @property
    def text(self) -> str:
        return f"{self.measure}: {self.effect}"


@dataclass(frozen=True)
class Suggestions:
    without: Impact
    best: list[Suggestion]
    tried: int
    untried: int = 0  # promising, but not solved


def suggest(scenario: Scenario, solver: Solver, *, most: int = 5, seconds: float = 8) -> Suggestions:
    """Try the kinds of measure in turn, each one's most promising first. No new trial starts after `seconds`."""
    watch = Stopwatch(seconds)
    problem, plan = solver(scenario)
    without, found, tried = Impact.of(problem, plan), [], 0
    actions = [idea.action for row in zip_longest(*ideas(problem, plan)) for idea in row if idea]
    actions = list(dict.fromkeys(actions))[:MOST_TRIED]
    for action in actions:
        if tried and not watch.left:
            break
        try:
            outcome = Impact.of(*solver(problem.scenario.adding(action)))
        except InputError:  # say, one action more than a scenario may hold
            continue
        tried += 1
        # A saving within the present plan's gap might be had without any measure.
        if (saved := without.cost - outcome.cost) > max(without.uncertainty, 0.5):
            effect = gains(outcome, without, problem.parameters.late_after_min)
            found.append(Suggestion(action, outcome, saved, _measure(problem.scheduled, action), effect))
    best = sorted(found, key=lambda suggestion: -suggestion.saved)[:most]
    return Suggestions(without, best, tried, len(actions) - tried)


def _measure(timetable: Timetable, action: Action) -> str:
    if not isinstance(action, Delay):
        return str(action.words(timetable))
    run, call, _ = action.stretch(timetable)
    return f"Hold {timetable.label(run)} for {count(round(action.minutes), 'minute')} at {timetable.station_name(call)}"
