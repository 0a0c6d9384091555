"""From a dataset and a scenario to its problem, after the closed steps of a shift if there are any."""

import time
from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Ints, ints
from engine.errors import InputError
from engine.i18n import by_medium, joined, tr
from engine.network.dataset import Dataset
from engine.parameters import Parameters
from engine.routing.graph import graph_of
from engine.scenario.actions import Scenario, Step
from engine.scenario.additions import Day
from engine.scenario.advancing import Opened, advance
from engine.scenario.affected import locate_groups
from engine.scenario.applying import apply
from engine.scenario.bystanders import bystanders_of
from engine.scenario.demand_factor import demand_under
from engine.scenario.failures import Failures, all_failures
from engine.scenario.limits import hard_limits
from engine.scenario.past import Past, keys_of, recall, remember
from engine.scenario.problem import Problem
from engine.scenario.second_looks import second_looks
from engine.scenario.travellers import Fate

# A group whose plan failed before a real-time snapshot waits there this long; then it has found its own way.
PATIENCE = 2 * 3600


def build_problem(dataset: Dataset, scenario: Scenario, seed: int = 0) -> Problem:
    """Raises InputError if the scenario does not fit the dataset. The seed only serves the demand factor.

    The closed steps of a shift need their records; `engine.dispatch.shift.closing.settled` makes them.
    """
    _check_date(dataset, scenario)
    return problem_after(dataset, past_of(dataset, scenario.earlier), scenario, seed)


def past_of(dataset: Dataset, steps: tuple[Step, ...]) -> Past | None:
    """Only the steps after the last state that is still kept are gone through."""
    keys = keys_of(steps)
    past = recall(dataset, keys)
    for number in range(len(past.steps) if past else 0, len(steps)):
        step = steps[number]
        problem = problem_after(dataset, past, step.reopened(()), step.seed)
        past = advance(past, problem.opened, problem.scenario.as_step(step.advice, step.seed, step.record))
        if number >= len(steps) - 2:  # the one before the last is wanted for undoing
            remember(dataset, past, keys[number])
    return past


def _check_date(dataset: Dataset, scenario: Scenario) -> None:
    if scenario.date not in (None, dataset.timetable.date):
        raise InputError(
            joined(
                tr(
                    "The scenario is for {day}, but the dataset is open on {date}.",
                    day=scenario.date,
                    date=dataset.timetable.date,
                ),
                by_medium(
                    browser=tr(
                        "Open the dataset on {day}: see “Other date or files” on the Data page.", day=scenario.date
                    ),
                    terminal=f"Open it on that day (--date {scenario.date}), or change the scenario's date.",
                ),
            )
        )


def _parameters(dataset: Dataset, past: Past | None, scenario: Scenario) -> Parameters:
    parameters = dataset.parameters.updated(scenario.parameters)
    if parameters.join_trips != dataset.parameters.join_trips:
        raise InputError(
            tr("join_trips takes effect when the timetable is read. Set it in dataset.toml, not in the scenario.")
        )
    for name in ("demand_factor", "through_running"):
        if past and getattr(parameters, name) != getattr(past.parameters, name):
            raise InputError(tr("{name} cannot change during a shift. Set it back, or begin a new shift.", name=name))
    return parameters


def problem_after(dataset: Dataset, past: Past | None, scenario: Scenario, seed: int = 0) -> Problem:
    """The scenario's own actions as the next step, whichever earlier ones it lists."""
    started = time.perf_counter()
    _check_date(dataset, scenario)
    parameters = _parameters(dataset, past, scenario)
    factor = 1 if past else parameters.demand_factor  # the past has its own passengers
    demand = demand_under(dataset, factor, seed, (dataset.parameters if past else parameters).through_running)
    published = Day(dataset.timetable, dataset.capacities, *demand)
    resolved, day, operations, findings = apply(published, scenario, parameters, past)
    resolved = resolved.after(past.steps) if past else resolved
    timetable, removed = operations.timetable(), operations.removed_sections()
    cancelled = np.zeros(len(timetable.call_station), bool)
    cancelled[removed] = True
    can_alight = timetable.can_alight | cancelled
    if parameters.through_running:
        can_alight[timetable.links[cancelled[timetable.links[:, 1]], 0]] = True

    if timetable is dataset.timetable and not (graph := graph_of(timetable, parameters)).is_aimed:
        graph.aim_at(timetable, timetable.call_station[dataset.passengers.alight[dataset.passengers.last_leg]])

    failures = all_failures(day, operations, timetable)
    long_ago = failures.times(timetable, day.passengers) < operations.known_at - PATIENCE
    long_ago &= day.travellers.fate[day.passengers.leg_group[failures.leg]] != Fate.WAITS if day.travellers else True
    gone, failures = failures.take(long_ago), failures.take(~long_ago)
    gone_on = day.passengers.leg_group[gone.leg]
    coaches = ints([call for run in day.coaches for call in timetable.calls(run)])
    limits = hard_limits(dataset, day.capacities, operations.capacities, day.load, parameters.hard_limit, coaches)

    def problem_with(failing: Failures) -> Problem:
        affected, freed_arcs, freed_places = locate_groups(
            day, timetable, failing, operations.known_at, can_alight, parameters.through_running
        )
        base_load = day.load.copy()
        np.subtract.at(base_load, freed_arcs, freed_places)
        bystanders = bystanders_of(
            day, operations, timetable, np.union1d(affected.group, gone_on), base_load, freed_arcs
        )
        return Problem(
            dataset=dataset,
            scenario=resolved,
            parameters=parameters,
            known_at=operations.known_at,
            timetable=timetable,
            scheduled=day.timetable,
            capacities=operations.capacities,
            cancelled=cancelled,
            can_alight=can_alight,
            passengers=day.passengers,
            limits=limits,
            planned_load=day.load,
            base_load=base_load,
            affected=affected,
            bystanders=bystanders,
            gone_on=int(day.passengers.size[gone_on].sum()),
            findings=findings,
            hits=[hit for hit in operations.hits if hit.closure < len(resolved.close)],
            retimed_runs=ints(sorted(operations.retimed.union(past.running.retimed if past else ()))),
            seconds=time.perf_counter() - started,
            past=past,
            opened=Opened(operations, can_alight, affected, gone, bystanders, base_load),
        )

    problem = problem_with(failures)
    hopeful, by = second_looks(problem.opened, past)
    # The places of those who stay as they are may be just what the others' better routes need: so ask again.
    while len(hopeful):
        legs = day.passengers.last_leg[hopeful]
        ending_late = Failures(legs, day.passengers.alight[legs])
        trial = problem_with(Failures.first_of_each_group(day.passengers, failures, ending_late))
        rows = ints(np.searchsorted(trial.affected.group, hopeful))
        if (can := _can_arrive(trial, rows, by)).all():
            problem = replace(trial, affected=trial.affected.going_no_further(rows))
            break
        hopeful, by = hopeful[can], by[can]
    return replace(problem, seconds=time.perf_counter() - started)


def _can_arrive(problem: Problem, rows: Ints, by: Ints) -> Flags:
    """Which of these affected groups have an acceptable route that arrives by their time."""
    deadline = problem.deadline.copy()
    deadline[rows] = np.minimum(deadline[rows], by)
    router = problem.router(deadline)
    return np.isin(rows, router.cheapest(router.costs, problem.affected.size, among=rows).routes.group)
