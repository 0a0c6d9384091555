"""A shift in a dispatcher's words: for each closed step what happened, what was said and what it cost."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.clock import parse_time
from engine.dispatch.shift.closing import ANNOUNCEMENTS, NO_ADVICE
from engine.i18n import listing, tr, trn
from engine.network.timetable import Timetable
from engine.plan.figures import scenario_cost
from engine.scenario.actions import Closure, Observed, Step
from engine.scenario.past import Past, StepFigures

MOST_NAMED = 6  # trains, in one line
HANDOVER_STEPS = 12  # about what one page holds


@dataclass(frozen=True)
class Entry:
    number: int  # from 1
    time: str
    happened: tuple[str, ...]
    said: tuple[str, ...]
    cost: tuple[str, ...]
    figures: StepFigures


@dataclass(frozen=True)
class Handover:
    summary: str
    open_matters: tuple[str, ...]  # what the next dispatcher still has to mind
    entries: tuple[Entry, ...]  # in time order
    omitted: str | None  # says what the steps that did not fit came to


def entry(past: Past, place: int) -> Entry:
    """Of the closed step at this place, from 0."""
    step, figures, timetable = past.steps[place], past.figures[place], past.day.timetable
    words = _happened(step, figures, timetable), _said(step, figures), _cost(figures, past.parameters.late_after_min)
    return Entry(place + 1, timetable.clock(figures.known_at), *words, figures)


def timeline(past: Past) -> list[Entry]:
    return [entry(past, place) for place in range(len(past.steps))]


def _happened(step: Step, figures: StepFigures, timetable: Timetable) -> tuple[str, ...]:
    renewed = [lift for lift in step.lift if lift.is_renewed(step.close)]
    told = (action for action in step.actions() if not isinstance(action, Observed) and action not in renewed)
    lines = [str(action.words(timetable)) for action in told]
    if figures.reported_cancelled:
        lines.append(tr("Reported cancelled: {trains}", trains=_trains(timetable, figures.reported_cancelled)))
    if figures.reported_running:
        lines.append(tr("Reported running after all: {trains}", trains=_trains(timetable, figures.reported_running)))
    if step.observed:
        lines.append(trn("Live news of {n} train", "Live news of {n} trains", len(step.observed)))
    return tuple(lines) or (tr("Nothing new"),)


def _trains(timetable: Timetable, runs: Iterable[int]) -> str:
    names = list(dict.fromkeys(map(timetable.label, runs)))
    others = trn("{n} other", "{n} others", more := len(names) - MOST_NAMED)
    return listing([*names[:MOST_NAMED], others] if more > 1 else names)


def _said(step: Step, figures: StepFigures) -> tuple[str, ...]:
    if step.record and step.record.said:
        words = (said.for_reader for said in step.record.said)
        return tuple(tr("Announced {place}: {text}", place=said.place, text=said.text) for said in words)
    if step.advice in (NO_ADVICE, ANNOUNCEMENTS) or not figures.groups:
        return (tr("Nothing was announced."),)
    advised = (
        sum(len(outcome.groups) for outcome in step.record.outcomes if outcome.advised is not None)
        if step.record
        else 0
    )
    return (trn("{n} group was given a route of its own.", "{n} groups were given routes of their own.", advised),)


def _cost(figures: StepFigures, late_after_min: float) -> tuple[str, ...]:
    minutes, people = round(figures.added_minutes), figures
    lines = [
        trn("{n} passenger-minute saved", "{n} passenger-minutes saved", -minutes)
        if minutes < 0
        else trn("{n} passenger-minute added", "{n} passenger-minutes added", minutes),
        trn("{n} passenger affected", "{n} passengers affected", people.passengers),
        people.hit_again - people.waited and tr("{n} hit again", n=people.hit_again - people.waited),
        people.no_journey and tr("{n} without a route", n=people.no_journey),
        people.left_behind and tr("{n} left behind by a full train", n=people.left_behind),
        people.late and tr("{n} over {minutes} min late", n=people.late, minutes=late_after_min),
        people.delayed and tr("{n} later on the same route", n=people.delayed),
    ]
    return tuple(line for line in lines if isinstance(line, str))


def shift_sentence(past: Past) -> str:
    return trn(
        "{n} closed step, at {last}, has added {minutes} passenger-minutes.",
        "{n} closed steps, from {first} to {last}, have added {minutes} passenger-minutes.",
        len(past.steps),
        first=past.day.timetable.clock(past.figures[0].known_at),
        last=past.day.timetable.clock(past.known_at),
        minutes=round(past.added_minutes),
    )


def open_matters(past: Past) -> tuple[str, ...]:
    """What still holds when the last step closes: who waits, which lines are closed and which trains are cancelled."""
    running, timetable, lines = past.running, past.running.timetable, []
    if past.waiting:
        lines.append(
            trn(
                "{n} passenger is still waiting without a route.",
                "{n} passengers are still waiting without a route.",
                past.waiting,
            )
        )
    lines += [str(closure.words(past.day.timetable)) for closure in standing_closures(past, past.known_at)]
    ahead = running.sections[timetable.departure[running.sections] >= past.known_at]
    runs = timetable.call_run[ahead[np.argsort(timetable.departure[ahead], kind="stable")]]
    if len(runs):
        lines.append(tr("Still cancelled, wholly or in part: {trains}.", trains=_trains(timetable, runs.tolist())))
    return tuple(lines)


def standing_closures(past: Past, now: int) -> list[Closure]:
    """Those that can still be lifted or extended."""
    return [cause for cause in past.running.causes if isinstance(cause, Closure) and parse_time(cause.end) >= now]


def handover(past: Past, most: int = HANDOVER_STEPS) -> Handover:
    """One page. Of a long shift it has the last step, and those that cost most."""
    weight = [
        abs(scenario_cost(past.parameters, step.added_minutes, step.no_journey - step.waited)) for step in past.figures
    ]
    places = sorted(range(len(weight)), key=lambda place: (place < len(weight) - 1, -weight[place]))
    omitted = trn(
        "{n} smaller step is not shown. It added {minutes} passenger-minutes.",
        "{n} smaller steps are not shown. Together they added {minutes} passenger-minutes.",
        len(places[most:]),
        minutes=round(sum(past.figures[place].added_minutes for place in places[most:])),
    )
    entries = tuple(entry(past, place) for place in sorted(places[:most]))
    return Handover(shift_sentence(past), open_matters(past), entries, omitted if places[most:] else None)
