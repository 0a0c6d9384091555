"""What a method returns. Plans are small and hold no dataset, so they can be cached and sent between processes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from engine.arrays import Floats, Ints
from engine.plan.figures import Figures
from engine.plan.play_out import PlayOut
from engine.routing.routes import Leg, Routes

Stop = Literal["optimal", "gap", "time_limit", "interrupted"]


@dataclass(frozen=True, eq=False)
class Proof:
    """How good an optimal plan is known to be. Bounds on the objective are in passenger-minutes."""

    lower_bound: float  # no plan has a lower objective
    split_bound: float  # nor a lower one than this, even if groups could be split
    stopped_by: Stop
    priced_arcs: Ints
    dual_prices: Floats  # for each of those arcs, what one more passenger there costs all the others
    fewest_stranded: int = 0  # no plan gives fewer passengers no route


@dataclass(frozen=True, eq=False)
class Plan:
    method: str
    figures: Figures
    routes: Routes  # at most one for each of the problem's affected groups, in their order
    arcs: Ints  # those that carry rerouted passengers, ascending
    flow: Ints  # how many each carries
    seconds: float = 0.0
    proof: Proof | None = None
    timed_out: bool = False
    candidates: int = 0  # routes that an ILP chose from
    pareto_sizes: Ints | None = None  # for each group, with ilp1 and ilp2
    play_out: PlayOut | None = None

    @cached_property
    def route_of(self) -> dict[int, int]:
        """An affected group's row in `routes`; groups without a route are absent."""
        return {group: route for route, group in enumerate(self.routes.group.tolist())}

    def legs(self, group: int) -> list[Leg] | None:
        return self.routes.legs(self.route_of[group]) if group in self.route_of else None

    @property
    def gap_minutes(self) -> float | None:
        """The plan is at most this many passenger-minutes from the best possible."""
        return max(0.0, self.figures.objective - self.proof.lower_bound) if self.proof else None

    @property
    def gap(self) -> float | None:
        """The same as a share of the objective."""
        minutes = self.gap_minutes
        return minutes and minutes / self.figures.objective

    @property
    def split_gain(self) -> float | None:
        """Splitting groups could save at most this many passenger-minutes."""
        return max(0.0, self.figures.objective - self.proof.split_bound) if self.proof else None

    def load(self, base_load: Ints) -> Ints:
        """Passengers on every arc under this plan."""
        load = base_load.copy()
        load[self.arcs] += self.flow
        return load
