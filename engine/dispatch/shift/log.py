"""A shift in a dispatcher's words: for each closed step what happened, what was said and what it cost."""

from dataclasses import dataclass

from engine.dispatch.shift.closing import ANNOUNCEMENTS, NO_ADVICE
from engine.i18n import tr, trn
from engine.network.timetable import Timetable
from engine.scenario.actions import Observed, Step
from engine.scenario.past import Past, StepFigures

MOST_NAMED = 3  # trains that a feed reports cancelled, in one step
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
    words = _happened(step, timetable), _said(step, figures), _cost(figures, past.parameters.late_after_min)
    return Entry(place + 1, timetable.clock(figures.known_at), *words, figures)


def timeline(past: Past) -> list[Entry]:
    return [entry(past, place) for place in range(len(past.steps))]


def _happened(step: Step, timetable: Timetable) -> tuple[str, ...]:
    lines = [str(action.words(timetable)) for action in step.actions() if not isinstance(action, Observed)]
    cancelled = [report.train(timetable) for report in step.observed if report.cancelled_from is not None]
    cancelled = list(dict.fromkeys(cancelled))
    lines += [tr("{train} reported cancelled", train=train) for train in cancelled[:MOST_NAMED]]
    if more := len(cancelled[MOST_NAMED:]):
        lines.append(trn("{n} more train reported cancelled", "{n} more trains reported cancelled", more))
    if others := sum(report.cancelled_from is None for report in step.observed):
        lines.append(trn("Live news of {n} train", "Live news of {n} trains", others))
    return tuple(lines) or (tr("Nothing new"),)


def _said(step: Step, figures: StepFigures) -> tuple[str, ...]:
    if step.record and step.record.said:
        return tuple(tr("Announced {place}: {text}", place=said.place, text=said.text) for said in step.record.said)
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
        people.hit_again and tr("{n} hit again", n=people.hit_again),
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
