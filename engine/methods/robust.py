"""Personal advice that plans for those who won't listen.

Each round plays the advice out, fits the congestion model to that, searches for each group's cheapest route at the
model's prices, and lets one group after the other take the best of all its routes so far. The best round wins.
"""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints, ints, offsets
from engine.compiling import kernel, wide
from engine.methods.candidates import identities
from engine.methods.common import Options, Solution, Stopwatch
from engine.methods.simple import nocap
from engine.methods.tact import doubles_back, hurries, notice_ends, reboards
from engine.network.arcs import section_arc
from engine.plan.congestion import Congestion, conclude, congestion, try_adding
from engine.plan.stage import Advice, Purpose, Stage
from engine.routing.paths import NO_PATH
from engine.routing.profile_scan import Planner
from engine.routing.router import Router
from engine.routing.routes import Routes
from engine.scenario.problem import Problem
from engine.tuning import TUNING

NO_ROUTE = -1


def robust(problem: Problem, options: Options) -> Solution:
    watch = Stopwatch(options.time_limit)
    stage = Stage(problem, nocap(problem, options).routes, options.seed)
    if not problem.affected.groups:
        return Solution(stage.own)
    offers, rng, count = _Offers(stage), np.random.default_rng(options.seed), stage.affordable(TUNING.robust_draws)
    chosen, tried, slowest = np.full(problem.affected.groups, NO_ROUTE, np.int32), list[tuple[float, Ints]](), 0.0
    judging, advice = stage.draws(Purpose.CHOOSE, 2 * count), stage.silence
    for number in range(TUNING.robust_rounds):
        if tried and watch.left < slowest:
            break
        started = watch.used
        model = congestion(
            stage, stage.demand(advice, stage.draws(Purpose.CHOOSE, count, (2 + number) * count)), TUNING.caution
        )
        offers.search(model, number)
        chosen = offers.respond(model, chosen, ints(rng.permutation(len(chosen))))
        advice = offers.advice(chosen)
        tried.append((stage.costs(advice, judging).mean(), chosen))
        slowest = watch.used - started
    best = min(tried, key=lambda entry: entry[0])[1]
    cut_short = len(tried) < TUNING.robust_rounds
    return Solution(offers.routes.take(best[best != NO_ROUTE]), timed_out=cut_short, candidates=offers.routes.total)


class _Offers:
    """The acceptable routes found so far that a person would accept too."""

    def __init__(self, stage: Stage) -> None:
        self.stage, problem = stage, stage.problem
        self.routes, self.paths, self.doubling = Routes.join([]), ints([]), np.zeros(0, bool)
        self._seen: set[tuple[int, int, bytes]] = set()
        self.routers = problem.router(), _unhurried(problem)
        own, (route, arcs) = stage.own, stage.own.arcs()
        fits = np.bincount(route, problem.free(arcs) < problem.affected.size[own.group[route]], own.total) == 0
        self._add(own.take(fits & (own.arrival <= problem.deadline[own.group])))

    def search(self, model: Congestion, number: int) -> None:
        """The plain search comes first. The other finds what it misses by hurrying or doubling back."""
        problem, among = self.stage.problem, None
        dual = np.zeros(problem.timetable.arc_count)
        dual[section_arc(problem.graph.arrays.sections["call"])] = 60 * np.maximum(model.sections["price"], 0)
        for router, weight in zip((*self.routers, self.routers[1]), (1, 1, 0), strict=True):
            costs = router.costs._replace(dual=weight * dual, steps=0 * router.costs.steps)
            found = router.cheapest(costs, problem.affected.size, among=among).routes
            among = ints(found.group[~self._add(found)])
            if not len(among) or (number and router is self.routers[1]):
                return

    def _add(self, routes: Routes) -> np.ndarray:
        """Returns which of them raise no objection."""
        problem, keys = self.stage.problem, identities(routes)
        usable = ~reboards(problem, routes) & ~hurries(problem, routes, self.stage.own)
        is_new = usable & np.array([key not in self._seen for key in keys], bool)
        new, doubling = routes.take(is_new), doubles_back(problem, routes)
        self._seen.update(keys)
        self.routes = Routes.join([self.routes, new])
        self.paths = ints(np.append(self.paths, self.stage.planner.store(new, problem.affected.target[new.group])))
        self.doubling = np.append(self.doubling, doubling[is_new])
        return usable & ~doubling

    def advice(self, chosen: Ints) -> Advice:
        return ints(np.append(self.paths, NO_PATH)[chosen])

    def respond(self, model: Congestion, chosen: Ints, order: Ints) -> Ints:
        group, stage = self.routes.group, self.stage
        has_straight = np.bincount(group[~self.doubling], minlength=len(chosen)) > 0
        rows = ints(np.flatnonzero(~self.doubling | ~has_straight[group]))
        rows = ints(rows[np.argsort(group[rows], kind="stable")])
        offered = offsets(np.bincount(group[rows], minlength=len(chosen))), rows, self.paths
        listeners = stage.crowd["size"] * max(stage.problem.parameters.compliance, 1e-3)

        def work(planner: Planner) -> Ints:
            fresh = model._replace(
                sections=model.sections.copy(), regrets=0 * model.regrets[: len(stage.planner.nodes)]
            )
            _best_responses(
                planner, fresh, offered, (ints(stage.crowd["own"]), listeners), answer := chosen.copy(), order
            )
            return answer

        return stage.planner.run(work)


def _unhurried(problem: Problem) -> Router:
    """Nobody boards within the notice, or gets off then unless the train ends."""
    ends, aboard = notice_ends(problem), problem.affected.aboard
    too_soon = problem.goes_on & (problem.timetable.arrival < ends)
    affected = problem.affected._replace(may_alight=problem.affected.may_alight & ~((aboard >= 0) & too_soon[aboard]))
    return replace(problem, affected=affected, can_alight=problem.can_alight & ~too_soon).router(boarding_from=ends)


@kernel
def _best_responses(
    planner: Planner, model: Congestion, offered: tuple[Ints, Ints, Ints], people: tuple[Ints, Floats], chosen: Ints,
    order: Ints,
) -> None:  # fmt: skip
    """`offered`: where each group's rows start, those rows, each route's path. `people`: own paths, listeners."""
    (start, rows, paths), (own, listeners) = offered, people
    for turn in range(2 * len(order)):  # the second pass lets early groups answer to later ones
        group = order[turn % len(order)]
        if own[group] == NO_PATH:
            continue
        least, best = np.inf, NO_ROUTE
        # Giving up the present path comes first, then no advice and each offer are tried, and last the best is taken.
        for place in range(start[group] - 2, start[group + 1] + 1):
            is_first, is_last = place == start[group] - 2, place == start[group + 1]
            row = chosen[group] if is_first else best if is_last else rows[place] if place >= start[group] else NO_ROUTE
            path = wide(own[group] if row == NO_ROUTE else paths[row])
            cost = try_adding(planner, model, path, -listeners[group] if is_first else listeners[group])
            cost += conclude(model, is_first or is_last) + (row == NO_ROUTE) * listeners[group] * TUNING.unadvised_min
            if not is_first and cost < least - 1e-6:
                least, best = cost, row
        chosen[group] = best
