"""The shift drill: events one after another, each met by the day as the trainee's earlier choices left it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from engine.dispatch.shift.closing import close_step
from engine.errors import InputError
from engine.i18n import tr
from engine.methods.common import Options
from engine.methods.solving import solve
from engine.network.dataset import Dataset
from engine.plan.figures import scenario_cost
from engine.scenario.actions import Scenario, Step
from engine.scenario.building import build_problem, past_of
from engine.scenario.past import StepFigures
from engine.training.bundles import checked_choices
from engine.training.drill import Drill

Way = tuple[int, ...]  # the option chosen at each event so far


class Closed(NamedTuple):
    """The day after some events. It holds no dataset, so it can be cached."""

    steps: tuple[Step, ...]
    figures: StepFigures  # of the last
    cost: float  # of all: added minutes, plus the penalty for those without a route


Keeper = Callable[[Way, Callable[[], Closed]], Closed]


@dataclass(frozen=True, eq=False)
class Shift:
    """The trainee decides on trains, and the ILP reroutes the passengers. `keep` may cache beyond this object."""

    drill: Drill
    dataset: Dataset
    options: Options = field(default_factory=Options)
    keep: Keeper = lambda way, compute: compute()
    _closed: dict[Way, Closed] = field(default_factory=dict)

    def possible(self, way: Way) -> list[bool]:
        """For each option of the next event, whether what it uses is still there."""
        used = {event.options[choice].uses for event, choice in zip(self.drill.events, way, strict=False)} - {""}
        return [option.uses not in used for option in self.drill.events[len(way)].options]

    def checked(self, choices: object, *, complete: bool = True) -> Way:
        """Choices as a browser sent them: for all events, or else for some of those before the last."""
        counts = [len(event.options) for event in self.drill.events]
        made = len(choices) if isinstance(choices, list) and not complete else 0
        way = tuple(checked_choices(choices, counts if complete else counts[:-1][:made]))
        if not all(self.possible(way[:number])[choice] for number, choice in enumerate(way)):
            raise InputError(tr("These answers use twice what the shift has only once. Start the drill again."))
        return way

    def ways(self, way: Way = ()) -> Iterator[Way]:
        if len(way) == len(self.drill.events):
            yield way
            return
        for choice, is_possible in enumerate(self.possible(way)):
            if is_possible:
                yield from self.ways((*way, choice))

    def next_event(self, way: Way) -> Scenario:
        """As it meets the trainee, before any decision."""
        frame = {"date": self.drill.scenario.date, "parameters": self.drill.scenario.parameters}
        event = self.drill.events[len(way)].scenario.model_copy(update=frame)
        return event.after(self.closed(way).steps if way else ())

    def closed(self, way: Way) -> Closed:
        if way not in self._closed:
            self._closed[way] = self.keep(way, lambda: self._close(way))
        return self._closed[way]

    def _close(self, way: Way) -> Closed:
        option = self.drill.events[len(way) - 1].options[way[-1]]
        problem = build_problem(self.dataset, option.on(self.next_event(way[:-1])))
        steps = close_step(problem, solve(problem, "optimal", self.options), self.options).earlier
        past = past_of(self.dataset, steps)
        assert past is not None
        return Closed(steps, past.figures[-1], scenario_cost(problem.parameters, past.added_minutes, past.waiting))


@dataclass(frozen=True)
class Reckoning:
    """What every way through a shift costs."""

    costs: dict[Way, float]

    @classmethod
    def of(cls, shift: Shift) -> "Reckoning":
        return cls({way: shift.closed(way).cost for way in shift.ways()})

    @cached_property
    def best(self) -> Way:
        return min(self.costs, key=self.costs.__getitem__)

    def within_reach(self, so_far: Way) -> float | None:
        """The least that the whole shift can still cost after these choices; None if they are not possible."""
        return min((cost for way, cost in self.costs.items() if way[: len(so_far)] == so_far), default=None)

    def thrown_away(self, so_far: Way) -> float | None:
        """By the last of these choices. Over a whole way, these add up to its distance from the best."""
        after, before = self.within_reach(so_far), self.within_reach(so_far[:-1])
        return None if after is None or before is None else after - before

    def score(self, way: Way) -> int:
        """From 100 for the best way to 0 for the worst."""
        lowest, highest = self.costs[self.best], max(self.costs.values())
        if self.costs[way] < lowest + 0.5:
            return 100
        return int(100 * (highest - self.costs[way]) / (highest - lowest))
