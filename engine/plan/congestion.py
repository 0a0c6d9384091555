"""A smooth estimate of what a play-out would cost if some groups took other paths, fitted to one that was played.

The passengers who come for a section are taken as normal, X ~ N(m, σ²), and the section costs

    F = minutes × E[crowding(min(X, limit))]  +  E[affected passengers beyond the limit] × their mean regret.

A passenger's regret is what everyone loses if that one is left behind there: the penalty, plus the price of the path
that the journey planner then gives, less that of the path given up. A path's price adds ∂F/∂m of its sections to its
minutes. Regrets look ahead in time only, so one backward pass settles both.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints
from engine.compiling import inlined, kernel, wide
from engine.network.arcs import section_arc
from engine.network.capacities import UNLIMITED
from engine.parameters import HORIZON
from engine.plan.stage import Demand, Stage
from engine.routing.paths import END, NO_PATH
from engine.routing.profile_scan import Planner, after_missing
from engine.tuning import TUNING

_REACH, _STEPS = 4.0, 16  # the table below covers ± so many deviations, in so many steps each
_NORMAL = NormalDist()
_EXCESS = np.array([_NORMAL.pdf(z) + z * _NORMAL.cdf(z) for z in np.arange(-_REACH, _REACH + 1, 1 / _STEPS)])

_NUMBERS = "base deviation limit seats minutes price value mean exposed regret more_mean more_exposed more_regret"
STRAIN = np.dtype([*((name, np.float64) for name in _NUMBERS.split()), ("at_risk", np.int32), ("touched", np.int32)])


class Congestion(NamedTuple):
    """A section's `regret` is summed over its `exposed` passengers. The `more_` fields hold a move being tried."""

    sections: np.ndarray  # of STRAIN; `seats` is 0 where there is no limit
    regrets: Floats  # for each node; 0 until it is needed
    touched: Ints  # the number of sections that the move touches, and then those sections
    shares: Floats
    steps: Floats
    excess: Floats  # E[max(Z + z, 0)] for a standard normal Z
    transfer: float  # minutes
    penalty: float


@inlined
def _beyond(model: Congestion, mean: float, threshold: float, deviation: float) -> float:
    place = ((mean - threshold) / deviation + _REACH) * _STEPS
    if place <= 0 or place >= 2 * _REACH * _STEPS:
        return max(0.0, mean - threshold)
    below = int(place)
    return deviation * (model.excess[below] + (place - below) * (model.excess[below + 1] - model.excess[below]))


@inlined
def _section_cost(model: Congestion, at: int, mean: float, exposed: float, regret: float) -> float:
    """F. One more passenger of the usual regret keeps the mean regret steady when nearly all have gone."""
    section = model.sections[at]
    mean, crowding = max(mean, section.base), 0.0
    refused = _beyond(model, mean, section.limit, section.deviation)
    for step in range(len(model.shares)):
        over = _beyond(model, mean, model.shares[step] * section.seats, section.deviation)
        crowding += model.steps[step] * max(0.0, over - refused)
    refused -= _beyond(model, section.base, section.limit, section.deviation)
    each = (max(regret, 0.0) + model.penalty + TUNING.usual_regret) / (max(exposed, 0.0) + 1)
    return section.minutes * crowding + refused * each


@inlined
def path_price(planner: Planner, model: Congestion, path: int, steps: int) -> float:
    """In minutes, with the time of arrival; or of the first so many steps alone, if `steps` is not negative."""
    price, nodes = 0.0, planner.paths.nodes
    while steps != 0 and nodes[path].section != END:
        price += model.sections[nodes[path].section].price + model.transfer * (1 - nodes[path].seated)
        path, steps = nodes[path].next, steps - 1
    return price + nodes[path].next / 60 if steps < 0 else price


@inlined
def _regret(planner: Planner, model: Congestion, path: int) -> float:
    node = planner.paths.nodes[path]
    if not model.sections[node.section].at_risk or path >= len(model.regrets):
        return model.penalty + TUNING.usual_regret
    if model.regrets[path] == 0:
        instead = after_missing(planner, wide(node.section), wide(node.target))
        never = (planner.lines.sections[node.section].departure + HORIZON) / 60
        price = never if instead == NO_PATH else min(never, path_price(planner, model, wide(instead), wide(-1)))
        given_up = path_price(planner, model, wide(node.next), wide(-1)) + model.transfer * (1 - node.seated)
        model.regrets[path] = max(1.0, model.penalty + price - given_up)
    return model.regrets[path]


@inlined
def try_adding(planner: Planner, model: Congestion, path: int, passengers: float) -> float:
    """Note that so many more, or fewer, take a path. Returns their minutes; `conclude` gives the rest."""
    nodes, minutes = planner.paths.nodes, 0.0
    while nodes[path].section != END:
        node, section = nodes[path], model.sections[nodes[path].section]
        if section.seats:
            if not section.touched:
                section.touched = 1
                model.touched[0] += 1
                model.touched[model.touched[0]] = node.section
            exposed = passengers * (TUNING.seated_risk if node.seated else 1.0)
            section.more_mean += passengers
            section.more_exposed += exposed
            section.more_regret += exposed * _regret(planner, model, path)
        minutes, path = minutes + model.transfer * (1 - node.seated), wide(node.next)
    return passengers * (minutes + nodes[path].next / 60)


@inlined
def conclude(model: Congestion, keep: bool) -> float:
    """What the sections cost more after the move being tried, which is kept or forgotten."""
    change = 0.0
    for row in range(1, model.touched[0] + 1):
        at = wide(model.touched[row])
        section = model.sections[at]
        mean, exposed = section.mean + section.more_mean, section.exposed + section.more_exposed
        value = _section_cost(model, at, mean, exposed, section.regret + section.more_regret)
        change += value - section.value
        if keep:
            section.mean, section.exposed, section.value = mean, exposed, value
            section.regret += section.more_regret
        section.more_mean = section.more_exposed = section.more_regret = section.touched = 0
    model.touched[0] = 0
    return change


@kernel
def _settle_prices(planner: Planner, model: Congestion, visited: Ints, visits: Floats) -> None:
    """`visited` are nodes, those of the latest section first."""
    nodes, row = planner.paths.nodes, 0
    for at in range(len(model.sections) - 1, planner.lines.first - 1, -1):
        section = model.sections[at]
        section.exposed = section.regret = 0.0
        while row < len(visited) and nodes[visited[row]].section == at:
            exposed = visits[row] * (TUNING.seated_risk if nodes[visited[row]].seated else 1.0)
            section.exposed += exposed
            section.regret += exposed * _regret(planner, model, wide(visited[row]))
            row += 1
        if section.seats:
            section.value = _section_cost(model, at, section.mean, section.exposed, section.regret)
            section.price = _section_cost(model, at, section.mean + 1, section.exposed, section.regret) - section.value


def congestion(stage: Stage, demand: Demand, caution: float = 1.0) -> Congestion:
    """`caution` is a factor on the penalty for being left behind."""
    problem, planner, costs, draws = stage.problem, stage.planner, stage.world.costs, len(demand.figures)
    lines = planner.arrays.lines
    strain = np.zeros(len(lines.sections), STRAIN)
    part, sections = strain[lines.first : lines.end], lines.sections[lines.first : lines.end]
    calls, arcs = sections["call"], section_arc(sections["call"])
    came, squares = (
        np.bincount(demand.section, values, lines.end)[lines.first : lines.end] / draws
        for values in (demand.came, demand.came.astype(float) ** 2)
    )
    base, seats = problem.base_load[arcs], problem.seats[calls]
    error = stage.world.load_error[problem.timetable.call_run[calls]] * base
    deviation = np.sqrt(error**2 + np.maximum(squares - came**2, 0) + 0.25)
    part["base"], part["mean"], part["deviation"], part["limit"] = base, base + came, deviation, problem.limits[arcs]
    part["seats"] = np.where(seats < UNLIMITED, np.maximum(seats, 1e-3), 0)
    part["minutes"] = (sections["arrival"] - sections["departure"] + sections["halt"] / 2) / 60
    part["at_risk"] = (seats < UNLIMITED) & (part["limit"] - part["mean"] < 3 * deviation + TUNING.near_limit * seats)

    visited = ints(np.flatnonzero(demand.visits))
    visited = ints(visited[np.argsort(-planner.nodes["section"][visited], kind="stable")])
    penalties = float(problem.parameters.transfer_penalty_min), caution * problem.parameters.left_behind_penalty_min

    def settle(arrays: Planner) -> Congestion:
        regrets, touched = np.zeros(len(arrays.paths.nodes)), np.zeros(len(strain) + 1, np.int32)
        model = Congestion(strain, regrets, touched, costs.shares, costs.steps, _EXCESS, *penalties)
        _settle_prices(arrays, model, visited, demand.visits[visited])
        return model

    return planner.run(settle)
