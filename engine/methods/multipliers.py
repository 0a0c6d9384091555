"""The method of multipliers (augmented Lagrangian) on the restricted master, by block coordinate descent.

In the notation of `pool`, g_a(f) is what f passengers cost on arc a: convex, piecewise linear, and infinite beyond
the hard limit. With the multiplier π_a and the penalty ρ_a it is replaced by a smooth function, whose slope is a price:

    G_a(f) = min_z  g_a(z) + π_a (f − z) + ρ_a (f − z)² / 2
    G_a'(f) = max(0, max_i min(π_a + ρ_a (f − b_ai), s_ai))        g_a's slope rises to s_ai at the breakpoint b_ai

A *sweep* lets each group in turn move passengers to the route that is cheapest at these prices, as path-based traffic
assignment does. Then π_a ← G_a'(f_a). The π converge to the LP's duals, and a sweep costs only the routes' lengths.

Groups of at least the size `whole_from` move as one, if that lowers Σ c_p x_p + Σ G_a(f_a). As ρ → ∞, G becomes g,
so the sweeps become a local search on the integer program itself.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.compiling import inlined, kernel, wide
from engine.tuning import TUNING

ARC = np.dtype([(name, np.float64) for name in ("flow", "multiplier", "penalty", "value", "streak")])


class Columns(NamedTuple):
    """The restricted master as flat arrays. Only contested arcs are numbered, and a leg is still a range of them."""

    size: Ints  # for each group
    start: Ints  # each group's first column, then the number of columns
    minutes: Floats  # c_p
    leg_start: Ints
    first_arc: Ints
    end_arc: Ints
    breakpoint: Floats  # [arc, i]; the last is the hard limit
    surcharge: Floats  # [arc, i]; the last is infinite


class Iterate(NamedTuple):
    passengers: Floats  # x_p
    arcs: np.ndarray  # of ARC: f, π, ρ, G(f), and for how many sweeps π has risen (or, negative, fallen)
    price: Floats  # G'(f), contiguous because summing it is most of the work


class Step(NamedTuple):
    """One sweep's settings."""

    stiffness: float  # ρ_a = stiffness × (1 + π_a / TUNING.stiffer_from)
    learning: float  # the share of the way from π to G'(f) that π then goes
    whole_from: float


@inlined
def _smooth(columns: Columns, iterate: Iterate, arc: int, with_value: bool) -> float:
    """Set G'(f). With `with_value`, also set G(f) and return by how much it rose."""
    state, price, kinks = iterate.arcs[arc], 0.0, columns.breakpoint.shape[1]
    for i in range(kinks):
        sloped = state.multiplier + state.penalty * (state.flow - columns.breakpoint[arc, i])
        price = max(price, min(sloped, columns.surcharge[arc, i]))
    iterate.price[arc] = price
    if not with_value:
        return 0.0
    excess, before = (price - state.multiplier) / state.penalty, state.value  # f − z
    state.value = excess * (state.multiplier + price) / 2
    for i in range(kinks - 1):
        filled = min(state.flow - excess, columns.breakpoint[arc, i + 1]) - columns.breakpoint[arc, i]
        state.value += columns.surcharge[arc, i] * max(filled, 0.0)
    return state.value - before


@inlined
def _cost(columns: Columns, price: Floats, column: int) -> float:
    cost = columns.minutes[column]
    for leg in range(np.uint64(columns.leg_start[column]), np.uint64(columns.leg_start[column + 1])):
        for arc in range(np.uint64(columns.first_arc[leg]), np.uint64(columns.end_arc[leg])):
            cost += price[arc]
    return cost


@inlined
def _carry(columns: Columns, iterate: Iterate, column: int, passengers: float, with_value: bool) -> float:
    iterate.passengers[column] += passengers
    change = passengers * columns.minutes[column]
    for leg in range(np.uint64(columns.leg_start[column]), np.uint64(columns.leg_start[column + 1])):
        for arc in range(np.uint64(columns.first_arc[leg]), np.uint64(columns.end_arc[leg])):
            iterate.arcs[arc].flow += passengers
            change += _smooth(columns, iterate, arc, with_value)
    return change


@inlined
def _move(columns: Columns, iterate: Iterate, source: int, to: int, passengers: float, with_value: bool) -> float:
    return _carry(columns, iterate, source, -passengers, with_value) + _carry(
        columns, iterate, to, passengers, with_value
    )


@inlined
def _equilibrate(columns: Columns, iterate: Iterate, group: int, with_value: bool) -> float:
    """Move the dearest used route's passengers to the cheapest, and by regula falsi back as far as that overshot.

    Returns by how much the best unused route is dearer, which is 0 unless the group is at rest on one route.
    """
    cheapest, dearest, least, second, most = -1, -1, np.inf, np.inf, -np.inf
    for column in range(wide(columns.start[group]), wide(columns.start[group + 1])):
        cost = _cost(columns, iterate.price, column)
        second = min(second, max(cost, least))
        if cost < least:
            cheapest, least = column, cost
        if cost > most and iterate.passengers[column] > 0:
            dearest, most = column, cost
    if most - least < TUNING.negligible_cost:
        return second - least
    moved = iterate.passengers[dearest]
    _move(columns, iterate, dearest, cheapest, moved, with_value)
    overshoot = _cost(columns, iterate.price, cheapest) - _cost(columns, iterate.price, dearest)
    if overshoot > 0:
        _move(columns, iterate, cheapest, dearest, moved * overshoot / (overshoot + most - least), with_value)
    return 0.0


@inlined
def _respond(columns: Columns, iterate: Iterate, group: int) -> float:
    """Gather the group on one route, and move it as a whole to any that is better. Returns what `_equilibrate` does."""
    first, end, size = wide(columns.start[group]), wide(columns.start[group + 1]), float(columns.size[group])
    held = first
    for column in range(first, end):
        held = column if iterate.passengers[column] > iterate.passengers[held] else held
    for column in range(first, end):
        if column != held and iterate.passengers[column] > 0:
            _move(columns, iterate, column, held, iterate.passengers[column], True)
    iterate.passengers[held], margin, own = size, np.inf, _cost(columns, iterate.price, held)
    for column in range(first, end):
        dearer = np.inf if column == held else _cost(columns, iterate.price, column) - own
        margin = min(margin, dearer)
        if dearer < -TUNING.negligible_cost:  # by convexity, no other move can gain
            if _move(columns, iterate, held, column, size, True) < -TUNING.negligible_cost:
                held, own = column, _cost(columns, iterate.price, column)
            else:
                _move(columns, iterate, column, held, size, True)
    return max(margin, 0.0)


@kernel
def sweep(columns: Columns, iterate: Iterate, order: Ints, steps: Floats) -> None:
    """One sweep for each row of `steps`, which are Steps. Groups far from changing their route sit some out."""
    rests_until, previous = np.zeros(len(order), np.int32), np.inf
    for number in range(len(steps)):
        step = Step(steps[number, 0], steps[number, 1], steps[number, 2])
        with_value = step.whole_from < np.inf
        for arc in range(len(iterate.price)):
            state = iterate.arcs[arc]
            state.penalty = step.stiffness * (1 + state.multiplier / TUNING.stiffer_from)
            if not with_value and abs(state.streak) > TUNING.patience:
                state.penalty *= TUNING.haste ** min(abs(state.streak) - TUNING.patience, TUNING.most_haste)
            _smooth(columns, iterate, arc, with_value)
        all_move = step.whole_from != previous or not step.learning
        for turn in range(len(order)):
            if all_move or rests_until[turn] <= number:
                group = wide(order[turn])
                if columns.size[group] >= step.whole_from:
                    margin = _respond(columns, iterate, group)
                else:
                    margin = _equilibrate(columns, iterate, group, with_value)
                rests_until[turn] = number + int(min(margin / TUNING.price_drift, TUNING.longest_rest))
        for arc in range(len(iterate.price)):
            state = iterate.arcs[arc]
            rise = step.learning * (iterate.price[arc] - state.multiplier)
            steady = rise * state.streak >= 0 and abs(rise) > TUNING.least_excess * state.penalty
            state.multiplier += rise
            state.streak = state.streak + np.sign(rise) if steady else 0.0
        previous = step.whole_from


@kernel
def column_costs(columns: Columns, price: Floats) -> Floats:
    """c_p + Σ_{a on p} price_a."""
    costs = np.empty(len(columns.minutes))
    for column in range(len(costs)):
        costs[column] = _cost(columns, price, column)
    return costs
