"""What all methods take and give."""

import time
from dataclasses import dataclass, field

from pydantic import Field

from engine.arrays import Ints
from engine.plan.plan import Proof
from engine.routing.routes import Routes
from engine.validation import Value


class Options(Value):
    seed: int = Field(0, ge=0)
    gap: float = Field(0.001, ge=0, le=1)  # ILPs stop once they are proven to be within this share of their best
    time_limit: float = Field(10, ge=0)  # seconds; greedy, from which the ILPs start, always runs to its end
    patience: float = Field(1e9, ge=0, exclude=True)  # seconds after which nocap and greedy give up with an error


@dataclass(frozen=True, eq=False)
class Solution:
    routes: Routes
    proof: Proof | None = None
    timed_out: bool = False
    candidates: int = 0
    pareto_sizes: Ints | None = None


@dataclass
class Stopwatch:
    limit: float
    started: float = field(default_factory=time.perf_counter)

    @property
    def used(self) -> float:
        return time.perf_counter() - self.started

    @property
    def left(self) -> float:
        return max(0.0, self.limit - self.used)
