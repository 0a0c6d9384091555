"""Closing a step: one draw under the advice that was given, whose journeys become the plans."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, get_args

import numpy as np

from engine.arrays import Ints
from engine.dispatch.announcing.announcements import Announcements, Notice, announce, judge, place_name
from engine.dispatch.announcing.audience import NOT_ADDRESSED, Audience
from engine.dispatch.announcing.stored import StoredAnnouncement
from engine.errors import InputError
from engine.i18n import SOURCE_LANGUAGE, in_every_language, tr
from engine.methods.common import Options
from engine.methods.solving import example_problem, solve, stage_for, warm_up
from engine.network.dataset import Dataset
from engine.plan.plan import Plan
from engine.plan.stage import Journeys, Purpose, Stage
from engine.routing.routes import Leg
from engine.scenario.actions import Scenario, Step
from engine.scenario.advancing import RecordMisfit, advance, as_ride, check_of
from engine.scenario.building import problem_after
from engine.scenario.past import Past, keys_of, recall, remember
from engine.scenario.problem import Problem
from engine.scenario.record import Outcome, Record, Said, Wording

NO_ADVICE, ANNOUNCEMENTS = "none", "announcements"
Advice = str | Plan | Announcements  # a name has it worked out


def check_advice(name: str) -> None:
    if name not in (names := get_args(Step.model_fields["advice"].annotation)):
        raise InputError(tr('There is no advice "{name}". Use one of: {names}.', name=name, names=", ".join(names)))


def warm_up_closing(dataset: Dataset, advice: str) -> None:
    """Compile now what the first step would otherwise wait for."""
    warm_up(dataset)
    closed(example_problem(), advice, Options())


def close_step(problem: Problem, advice: Advice, options: Options | None = None) -> Scenario:
    """The shift with this step closed, and an empty one open."""
    past = closed(problem, advice, options or Options())
    remember(problem.dataset, past)
    return Scenario(date=problem.scenario.date, parameters=problem.scenario.parameters).after(past.steps)


def closed(problem: Problem, advice: Advice, options: Options) -> Past:
    name = advice if isinstance(advice, str) else advice.method if isinstance(advice, Plan) else ANNOUNCEMENTS
    check_advice(name)
    record = (
        _record(problem, advice, options) if problem.affected.groups else Record(check=check_of(problem.opened, []))
    )
    return advance(problem.past, problem.opened, problem.scenario.as_step(name, options.seed, record))


class Settled(NamedTuple):
    scenario: Scenario  # every closed step has its record
    notes: list[str]  # for the user, on records that had to be replaced


def settled(dataset: Dataset, scenario: Scenario, options: Options | None = None) -> Settled:
    """Work out the closed steps that only name their advice, as in a file written by hand. Call it on what comes in."""
    if not scenario.earlier or scenario.date not in (None, dataset.timetable.date):
        return Settled(scenario, [])
    options, keys, notes = options or Options(), keys_of(scenario.earlier), []
    past = recall(dataset, keys)
    for step in scenario.earlier[len(past.steps) if past else 0 :]:
        number = len(past.steps) + 1 if past else 1
        try:
            past, redone = _gone_through(dataset, past, step, scenario, options)
        except InputError as error:
            raise InputError(
                tr("Step {n} of the shift: {fault}", n=number, fault=error.summary), error.problems
            ) from None
        if redone:
            notes.append(
                tr(
                    "Step {n} was recorded with other trains or passengers, so its advice was worked out anew.",
                    n=number,
                )
            )
    assert past is not None
    remember(dataset, past)
    return Settled(scenario.after(past.steps), notes)


def _gone_through(
    dataset: Dataset, past: Past | None, step: Step, shift: Scenario, options: Options
) -> tuple[Past, bool]:
    """The day after the step, and whether its record had to be replaced."""
    own = step.record is not None or "seed" in step.model_fields_set
    options = options.model_copy(update={"seed": step.seed}) if own else options
    moment = step.reopened(())
    if step.record is None:
        moment = moment.model_copy(update={"parameters": shift.parameters | step.parameters})
    problem = problem_after(dataset, past, moment, options.seed)
    if step.record is None:
        return closed(problem, step.advice, options), False
    with suppress(RecordMisfit):
        return advance(past, problem.opened, problem.scenario.as_step(step.advice, step.seed, step.record)), False
    return closed(problem, _as_announced(problem, step.record, options) or step.advice, options), True


def _as_announced(problem: Problem, record: Record, options: Options) -> Announcements | None:
    """What was said, if it can still be said."""
    with suppress(InputError):
        spoken = [StoredAnnouncement.parse(said.announcement, "").resolve(problem) for said in record.said]
        if spoken and problem.affected.groups:
            return judge(Audience(stage_for(problem, options)), spoken)
    return None


def _record(problem: Problem, advice: Advice, options: Options) -> Record:
    if isinstance(advice, str) and advice != NO_ADVICE:
        advice = announce(problem, None, options) if advice == ANNOUNCEMENTS else solve(problem, advice, options)
    stage, plan, said = stage_for(problem, options), None, tuple[Said, ...]()
    paths, heard = stage.silence, np.full(problem.affected.groups, NOT_ADDRESSED, np.int32)
    if isinstance(advice, Plan):
        plan, paths = advice, stage.advice(advice.routes)
    elif isinstance(advice, Announcements) and advice.list:
        audience = Audience(stage)
        paths, heard = audience.advice(advice.spoken), audience.heeded(advice.spoken)
        said = tuple(_said(problem, notice) for notice in advice.list)
    journeys = stage.journeys(paths, _draw(stage), exact_loads=True)
    legs, outcomes = _outcomes(problem, journeys, plan, heard)
    return Record(
        check=check_of(problem.opened, legs),
        said=said,
        left_behind=int(problem.affected.size[np.unique(journeys.left_groups)].sum()),
        rides=tuple(as_ride(problem.timetable, leg) for leg in legs),
        outcomes=outcomes,
    )


def _said(problem: Problem, notice: Notice) -> Said:
    """The next dispatcher may read another language."""
    words = in_every_language(lambda: Wording(text=notice.text, place=place_name(problem, notice.said)))
    english, stored = words.pop(SOURCE_LANGUAGE), StoredAnnouncement.of(problem, notice.said).to_dict()
    return Said(text=english.text, place=english.place, announcement=stored, translations=words)


def _draw(stage: Stage) -> int:
    """Another for each step, or the same rows of the affected would never listen."""
    return int(stage.draws(Purpose.CLOSE, 1, first=stage.problem.day.closed_steps)[0])


def _outcomes(
    problem: Problem, journeys: Journeys, plan: Plan | None, heard: Ints
) -> tuple[list[Leg], tuple[Outcome, ...]]:
    """The distinct rides, and the groups by how they fared."""
    affected, places, alike = problem.affected, dict[Leg, int](), defaultdict(list)

    def numbered(legs: Sequence[Leg]) -> tuple[int, ...]:
        return tuple(places.setdefault(leg, len(places)) for leg in legs)

    for row, name in enumerate(problem.passengers.ids[affected.group].tolist()):
        rode, advised = journeys.routes.legs(row), plan.legs(row) if plan else None
        arrival = int(journeys.routes.arrival[row]) if journeys.arrived[row] else None
        if arrival is None and rode and problem.timetable.call_station[rode[-1].alight] == affected.target[row]:
            rode = []  # only beyond the horizon, which is no journey
        announcement = None if heard[row] == NOT_ADDRESSED else int(heard[row])
        alike[None if advised is None else numbered(advised), announcement, numbered(rode), arrival].append(name)
    return list(places), tuple(
        Outcome(groups=tuple(names), advised=advised, heard=announcement, rode=rode, arrival=arrival)
        for (advised, announcement, rode, arrival), names in alike.items()
    )
