"""Drills from any dataset: by seed, or from a scenario."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Ints
from engine.clock import format_time
from engine.dispatch.connections import open_connections
from engine.dispatch.measures import ideas
from engine.errors import InputError
from engine.i18n import mark, tr
from engine.methods.common import Options
from engine.methods.solving import Solver, solve
from engine.network.arcs import on_sections
from engine.network.dataset import Dataset
from engine.scenario.actions import Action, Cancel, Delay, Scenario
from engine.scenario.building import build_problem
from engine.scenario.problem import Problem
from engine.scenario.resolving import naming
from engine.study.risk import risk_trains
from engine.training import scoring
from engine.training.announcing import build_offers
from engine.training.bundles import build_exercise
from engine.training.drill import MOST_BUNDLES, Drill, Kind, Option

TRIES = 12
MOST_TRAINS = 300  # the fullest, among which a seed chooses
NOTICE = 10 * 60  # between the news and the train's arrival
LONGEST_HOLD_MIN = 20
_HINTS: dict[Kind, str] = {
    "reroute": mark("Give scarce places to those who would lose most without them, and watch the whole of each ride."),
    "wait": mark("Multiply: those who change by the time they would lose, and those on the train by the hold."),
    "cancel": mark("Ask what each train's passengers would do instead, not only how many they are."),
    "measure": mark("Is the shortage one of places or of time? A measure helps only with its own."),
    "announce": mark("Find the train that will overflow, and draw off those who lose least by taking another."),
}


def generate(dataset: Dataset, kind: Kind, seed: int, solver: Solver) -> Drill:
    """The same dataset, kind and seed give the same drill. One where the quickest way loses is preferred."""
    random, runs, plain = np.random.default_rng(seed), fullest_trains(dataset), None
    for run in random.permutation(runs[: np.clip(len(runs) // 3, TRIES, MOST_TRAINS)])[:TRIES].tolist():
        try:
            drill = MAKERS[kind](dataset, run, random, solver)
            if drill and (kind != "reroute" or _quickest_loses(drill, solver)):
                return drill
        except InputError:  # this train offers no choice, or the time is up
            continue
        plain = plain or drill
    if plain:
        return plain
    raise InputError(
        tr("Number {seed} gives no drill of this kind on this dataset. Try another number or kind.", seed=str(seed))
    )


def from_scenario(problem: Problem) -> Drill:
    """Wait or depart where delays break a change and nothing is cancelled; else a rerouting."""
    waiting = None if problem.cancelled.any() else _wait_drill(problem)
    return waiting or _drill("reroute", tr("A scenario from the desk"), problem.scenario)


def fullest_trains(dataset: Dataset) -> Ints:
    """By load and by heads alike, so that a full railcar does not come before a full express."""
    runs = risk_trains(dataset)
    aboard = np.maximum.reduceat(on_sections(dataset.load), dataset.timetable.run_start[:-1])
    return runs[np.argsort(-(dataset.peak_load * aboard)[runs], kind="stable")]


def ending_at(dataset: Dataset, call: int) -> Scenario:
    """The train goes no further than this call, which becomes known shortly before it gets there."""
    return _shortly_before(dataset, call).adding(Cancel(**naming(dataset.timetable, call)))


def _shortly_before(dataset: Dataset, call: int) -> Scenario:
    return Scenario(known_at=format_time(max(0, int(dataset.timetable.arrival[call]) - NOTICE) // 60 * 60))


def _drill(kind: Kind, title: str, scenario: Scenario, *options: Option, story: str = "") -> Drill:
    return Drill(kind=kind, title=title[:120], story=story, hint=tr(_HINTS[kind]), scenario=scenario, options=options)


def _option(action: Action) -> Option:
    return Option(changes=Scenario().adding(action))


def _late_call(dataset: Dataset, run: int, random: np.random.Generator) -> int:
    """One of the run's last departures: few destinations are left, so a few bundles hold most passengers."""
    return int(random.choice(dataset.timetable.calls(run)[:-1][-4:]))


def _quickest_loses(drill: Drill, solver: Solver) -> bool:
    exercise = build_exercise(*solver(drill.scenario), MOST_BUNDLES)
    return scoring.mark(exercise, [0] * len(exercise.bundles)).score < 100


def _reroute(dataset: Dataset, run: int, random: np.random.Generator, solver: Solver) -> Drill:
    return _failure("reroute", dataset, _late_call(dataset, run, random))


def _announce(dataset: Dataset, run: int, random: np.random.Generator, solver: Solver) -> Drill | None:
    drill = _failure("announce", dataset, _late_call(dataset, run, random))
    problem, _ = solver(drill.scenario)
    if not solve(problem, "nocap").figures.overloaded_trains:
        return None
    build_offers(problem, Options())  # which refuses a case that no announcement helps
    return drill


def _failure(kind: Kind, dataset: Dataset, call: int) -> Drill:
    timetable = dataset.timetable
    train, station = timetable.label(timetable.call_run[call]), timetable.station_name(call)
    return _drill(kind, tr("{train} fails at {station}", train=train, station=station), ending_at(dataset, call))


def _wait(dataset: Dataset, run: int, random: np.random.Generator, solver: Solver) -> Drill | None:
    call = int(random.choice(dataset.timetable.calls(run)[:-1]))
    delay = Delay(**naming(dataset.timetable, call), minutes=int(random.integers(10, 31)))
    return _wait_drill(build_problem(dataset, _shortly_before(dataset, call).adding(delay)))


def _wait_drill(problem: Problem) -> Drill | None:
    for connection in open_connections(problem):
        if connection.minutes <= LONGEST_HOLD_MIN:
            depart = Option(label=tr("Let {train} depart", train=connection.train)[:200])
            title = tr("A connection at {station}", station=connection.place)
            return _drill("wait", title, problem.scenario, depart, _option(connection.hold))
    return None


def _cancel(dataset: Dataset, run: int, random: np.random.Generator, solver: Solver) -> Drill | None:
    timetable = dataset.timetable
    first, own = timetable.run_start[risk_trains(dataset)], timetable.run_start[run]
    elsewhere = timetable.call_station[first] != timetable.call_station[own]
    three = first[np.lexsort((abs(timetable.departure[first] - timetable.departure[own]), elsewhere))[:3]]
    if len(three) < 2:
        return None
    three = three[np.argsort(timetable.departure[three], kind="stable")].tolist()
    options = [_option(Cancel(**naming(timetable, call))) for call in three]
    story = tr("A crew is missing, so one of these trains cannot run.")
    return _drill("cancel", tr("One crew short"), _shortly_before(dataset, three[0]), *options, story=story)


def _measure(dataset: Dataset, run: int, random: np.random.Generator, solver: Solver) -> Drill | None:
    problem, plan = solver(ending_at(dataset, _late_call(dataset, run, random)))
    options = [_option(kind[0].action) for kind in ideas(problem, plan) if kind]
    title = tr("Help for {train}", train=dataset.timetable.label(run))
    return _drill("measure", title, problem.scenario, *options) if len(options) > 1 else None


MAKERS: dict[Kind, Callable[[Dataset, int, np.random.Generator, Solver], Drill | None]] = {
    "reroute": _reroute,
    "wait": _wait,
    "cancel": _cancel,
    "measure": _measure,
    "announce": _announce,
}
