"""Running a method by its name, and checking what it returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial

import numpy as np

from engine.arrays import ints
from engine.errors import InputError
from engine.methods.common import Options, Solution, Stopwatch
from engine.methods.interim import Interim, Observer
from engine.methods.optimal import optimal
from engine.methods.pareto import ilp1, ilp2
from engine.methods.robust import robust
from engine.methods.simple import greedy, nocap
from engine.network.dataset import Dataset
from engine.network.example import worked_example
from engine.plan.evaluation import evaluate
from engine.plan.plan import Plan
from engine.plan.play_out import play_out
from engine.plan.stage import Stage
from engine.scenario.actions import Cancel, Scenario
from engine.scenario.building import build_problem
from engine.scenario.problem import Problem

_METHODS: dict[str, Callable[[Problem, Options], Solution]] = {
    "nocap": nocap,
    "greedy": greedy,
    "ilp1": ilp1,
    "ilp2": ilp2,
    "optimal": optimal,
}
METHODS = tuple(_METHODS)
_METHODS["robust"] = robust  # runs only when asked for by name
_MAY_OVERLOAD = ("nocap", "robust")
Solver = Callable[[Scenario], tuple[Problem, Plan]]


def solve_all(
    dataset: Dataset, scenario: Scenario, methods: Iterable[str], options: Options
) -> tuple[Problem, dict[str, Plan]]:
    methods = [_known(method) for method in dict.fromkeys(methods)]
    warm_up(dataset)
    problem = build_problem(dataset, scenario, options.seed)
    return problem, {method: solve(problem, method, options) for method in methods}


def solve(problem: Problem, method: str, options: Options | None = None, observer: Observer | None = None) -> Plan:
    """One method's checked plan. Its `seconds` include building the problem, as if the method had run alone.

    While `optimal` searches, the `observer` sees greedy's plan, then each better plan and bound, and may stop it.
    """
    options = options or Options()
    if method == "robust":
        warm_up_play_out()
    watch = Stopwatch(options.time_limit)
    left = max(0.0, options.time_limit - problem.seconds)
    run = _METHODS[_known(method)]
    if observer and method == "optimal":
        run = partial(optimal, listener=Interim(problem, watch, observer))
    solution = run(problem, options.model_copy(update={"time_limit": left}))
    seconds = problem.seconds + watch.used
    plan = evaluate(problem, solution.routes, method, within_capacity=method not in _MAY_OVERLOAD)
    details = {name: getattr(solution, name) for name in ("proof", "timed_out", "candidates", "pareto_sizes")}
    return replace(plan, seconds=seconds, **details)


def stage_for(problem: Problem, options: Options) -> Stage:
    return Stage(problem, nocap(problem, options).routes, options.seed)


def played_out(problem: Problem, plans: Mapping[str, Plan], options: Options) -> dict[str, Plan]:
    """The plans with what happens when they are given as personal advice, all on the same draws."""
    warm_up_play_out()
    stage = stage_for(problem, options)
    return {name: replace(plan, play_out=play_out(stage, stage.advice(plan.routes))) for name, plan in plans.items()}


def _known(method: str) -> str:
    if method not in _METHODS:
        raise InputError(f'There is no method "{method}". Use one of: {", ".join(_METHODS)}.')
    return method


def solver_for(dataset: Dataset, **options: float) -> Solver:
    """Solves scenarios optimally, each only once. For comparing scenarios."""
    chosen, solved = Options.parse(options, "The options"), dict[str, tuple[Problem, Plan]]()
    warm_up(dataset)

    def solver(scenario: Scenario) -> tuple[Problem, Plan]:
        if (key := scenario.model_dump_json()) not in solved:
            problem = build_problem(dataset, scenario, chosen.seed)
            solved[key] = solved[problem.scenario.model_dump_json()] = problem, solve(problem, "optimal", chosen)
        return solved[key]

    return solver


def warm_up(dataset: Dataset | None = None) -> None:
    """Do now what the first solve would otherwise wait for: compile the searches, and index a dataset."""
    _compile()
    if dataset is not None:
        build_problem(dataset, Scenario())


def example_problem() -> Problem:
    return build_problem(worked_example(), Scenario(cancel=(Cancel(trip_id="T1"),)))


@cache
def warm_up_play_out() -> None:
    """Apart from `warm_up`, as the first comparison must not wait for it."""
    stage = stage_for(problem := example_problem(), Options())
    play_out(stage, stage.advice(robust(problem, Options()).routes))


@cache
def _compile() -> None:
    problem = example_problem()
    for method in METHODS:
        solve(problem, method)
    router = problem.router()  # the example is solved without the search that closes a gap
    router.enumerate_routes(router.costs, router.everyone, np.zeros(problem.affected.groups), ints([]), most=1)
