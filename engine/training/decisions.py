"""Drills with one decision: each option is a scenario, solved by the ILP and compared by what it costs everyone."""

from dataclasses import dataclass

from engine.dispatch.impact import Impact
from engine.methods.solving import Solver
from engine.training.drill import Drill

MOST_FOR_SECOND_BEST = 70


@dataclass(frozen=True)
class Verdict:
    outcomes: tuple[Impact, ...]  # one for each option

    @classmethod
    def of(cls, drill: Drill, solver: Solver) -> "Verdict":
        return cls(tuple(Impact.of(*solver(option.on(drill.scenario))) for option in drill.options))

    @property
    def best(self) -> int:
        return min(range(len(self.outcomes)), key=lambda option: self.outcomes[option].cost)

    def score(self, option: int) -> int:
        """100 for any option that is not proven worse than the best; the others fall to 0 for the worst."""
        chosen, lowest = self.outcomes[option], self.outcomes[self.best].cost
        if chosen.cost - chosen.uncertainty <= lowest + 1e-6:
            return 100
        highest = max(outcome.cost for outcome in self.outcomes)
        return int(MOST_FOR_SECOND_BEST * (highest - chosen.cost) / (highest - lowest))
