"""A problem made ready to be played out under any advice."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints
from engine.parameters import HORIZON
from engine.plan import draws as kernels
from engine.plan.draws import LEFT_BEHIND, MINUTES_LOST, NOBODY, TRAVELLER, Platforms, World
from engine.routing.costs import ArcCosts
from engine.routing.graph import NO_CALL
from engine.routing.paths import END, NO_PATH, legs_of
from engine.routing.planner import JourneyPlanner
from engine.routing.profile_scan import Planner
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

Advice = Ints  # for each affected group a path, or NO_PATH
_LOOKS_BEYOND = 6 * 3600  # the horizon: who can only arrive a little after it still follows an announcement


class Purpose(IntEnum):
    """Figures are reported from other draws than those that chose the advice."""

    REPORT = 0
    CHOOSE = 1
    CLOSE = 2


class Demand(NamedTuple):
    """Who came for which section. The last four have an entry for each draw and section that anyone came for."""

    figures: Floats  # [draw, figure]
    visits: Floats  # for each node, passengers in the mean
    draw: Ints
    section: Ints
    came: Ints
    rode: Ints


class Journeys(NamedTuple):
    """What happened in one draw."""

    routes: Routes  # as far as each group got
    arrived: np.ndarray  # for each group, whether that is its destination, within the horizon
    left_groups: Ints  # each time that a group was left behind ...
    left_calls: Ints  # ... and by which departure


def load_errors(problem: Problem) -> Floats:
    """For each run, the deviation of its real load, as a share. An estimate has its own, unless the user set one."""
    errors = np.full(problem.timetable.run_count, float(problem.parameters.load_error))
    if (own := problem.dataset.estimate_errors) and "load_error" not in problem.parameters.model_fields_set:
        runs = list(own.keys() - problem.scenario.reported_runs(problem.timetable))
        errors[runs] = [own[run] for run in runs]
    return errors


class Stage:
    """`own` are the routes that groups take unadvised. One stage, one thread."""

    def __init__(self, problem: Problem, own: Routes, seed: int = 0) -> None:
        self.problem, self.own, self.seed = problem, own, seed
        affected, parameters, timetable = problem.affected, problem.parameters, problem.timetable
        window = problem.known_at, int(affected.t0.max(initial=problem.known_at)) + HORIZON + _LOOKS_BEYOND
        targets = len(np.unique(affected.target))
        self.planner = JourneyPlanner(problem.graph, problem.cancelled, problem.can_alight, window, targets)
        self.silence: Advice = np.full(affected.groups, NO_PATH, np.int32)
        self.crowd = crowd = np.zeros(affected.groups, TRAVELLER)
        for name in ("size", "t0", "target", "planned_arrival", "planned_transfers"):
            crowd[name] = getattr(affected, name)
        crowd["free_boardings"], crowd["own"] = affected.came_by == NO_CALL, self.advice(own)
        costs = ArcCosts.of(parameters, timetable, problem.seats)._replace(load=problem.base_load, limit=problem.limits)
        rules = parameters.compliance, parameters.transfer_penalty_min, parameters.late_after_min
        self.world = World(costs, timetable.call_run, load_errors(problem), *map(float, rules))
        sections, runs = len(problem.graph.arrays.sections), timetable.run_count
        queues = np.full(sections, NOBODY, np.int32), np.zeros(sections // 64 + 1, np.uint64)
        order = np.empty(affected.groups, np.int64)
        self._platforms = Platforms(*queues, order, np.empty(runs), np.empty(runs, np.int64), np.zeros(0))

    def advice(self, routes: Routes) -> Advice:
        advice = self.silence.copy()
        advice[routes.group] = self.planner.store(routes, self.problem.affected.target[routes.group])
        return advice

    def draws(self, purpose: Purpose, count: int, first: int = 0) -> np.ndarray:
        """Numbers that name draws."""
        start = np.random.SeedSequence((self.seed, int(purpose))).generate_state(1, np.uint64)[0] >> np.uint64(2)
        return int(start) + np.arange(first, first + count, dtype=np.int64)

    def affordable(self, draws: int) -> int:
        """Fewer for very many groups, whose total is steadier anyway."""
        return min(draws, max(TUNING.fewest_draws, TUNING.group_draws // max(1, len(self.crowd))))

    def cost(self, figures: Floats) -> Floats:
        return figures[..., MINUTES_LOST] + self.problem.parameters.left_behind_penalty_min * figures[..., LEFT_BEHIND]

    def figures(self, advice: Advice, draws: np.ndarray) -> Floats:
        """[draw, figure]"""
        return self._play(advice, draws, kernels.NOTHING, self.world)[0]

    def costs(self, advice: Advice, draws: np.ndarray) -> Floats:
        """The cost in each draw."""
        return self.cost(self.figures(advice, draws))

    def demand(self, advice: Advice, draws: np.ndarray) -> Demand:
        figures, notes = self._play(advice, draws, kernels.DEMAND, self.world)
        return Demand(figures, self._platforms.visits[: len(self.planner.nodes)] / len(draws), *notes)

    def journeys(self, advice: Advice, draw: int, *, exact_loads: bool = False) -> Journeys:
        world = self.world._replace(load_error=0 * self.world.load_error) if exact_loads else self.world
        _, (_, group, node, rode) = self._play(advice, np.array([draw]), kernels.JOURNEYS, world)
        order, affected = np.argsort(group, kind="stable"), self.problem.affected
        group, nodes, rode = group[order], self.planner.nodes[node[order]], rode[order] == 1
        ends, calls = nodes["section"] == END, self.problem.graph.arrays.sections["call"][nodes["section"]]
        arrival = affected.t0 + HORIZON + 1
        arrival[group[ends]] = nodes["next"][ends]
        riding = rode & ~ends
        boardings = np.bincount(group[riding & (nodes["seated"] == 0)], minlength=affected.groups)
        transfers = np.maximum(boardings - self.crowd["free_boardings"], 0)
        legs = legs_of(group[riding], calls[riding], nodes["seated"][riding], affected.groups)
        routes = Routes(ints(np.arange(affected.groups)), ints(arrival), ints(transfers), *legs)
        return Journeys(routes, arrival <= affected.t0 + HORIZON, group[~rode], calls[~rode])

    def _play(self, advice: Advice, draws: np.ndarray, noting: int, world: World) -> tuple[Floats, Ints]:
        def play(planner: Planner) -> tuple[Floats, Ints]:
            if noting == kernels.DEMAND:
                self._platforms = self._platforms._replace(visits=np.zeros(len(planner.paths.nodes)))
            self._platforms.factor_of[:] = -1
            return kernels.play_draws(planner, world, self.crowd, advice, draws, noting, self._platforms)

        return self.planner.run(play)
