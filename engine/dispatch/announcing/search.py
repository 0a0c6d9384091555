"""The few announcements that make the play-out's cost lowest: add the best, then swap each for a better, then prune."""

import numpy as np

from engine.arrays import Floats
from engine.dispatch.announcing.announcement import USUAL_NUMBER
from engine.dispatch.announcing.audience import Audience
from engine.dispatch.announcing.proposals import Proposal, Proposer, Spoken, departures_to_consider
from engine.methods.common import Stopwatch
from engine.plan.stage import Purpose
from engine.tuning import TUNING


def choose_announcements(audience: Audience, most: int, watch: Stopwatch) -> Spoken:
    if not most or not len(audience.people.group) or not audience.stage.problem.parameters.compliance:
        return ()
    search = _Search(audience)
    failures = 0
    while len(search.spoken) < most and failures < TUNING.failed_rounds and watch.left:
        count = min(most - len(search.spoken), max(1, most // USUAL_NUMBER >> failures))
        failures = 0 if search.add(count) else failures + 1
    kept: set = set()
    for _ in range(TUNING.swap_rounds):
        waiting = [said for said in search.spoken if said not in kept]
        if not waiting or not watch.left:
            break
        kept.add(waiting[0])
        search.improve(tuple(said for said in search.spoken if said != waiting[0]))
        kept |= set(search.spoken) - set(waiting)
        if kept >= set(search.spoken) and search.changed:
            kept, search.changed = set(), False
    return search.pruned(watch)


class _Search:
    def __init__(self, audience: Audience) -> None:
        self.audience, self.stage = audience, audience.stage
        self.draws = self.stage.draws(Purpose.CHOOSE, self.stage.affordable(TUNING.announcing_draws))
        self.departures = departures_to_consider(audience)
        audience.prepare(self.departures)
        self._costs: dict[bytes, Floats] = {}
        self.spoken: Spoken = ()
        self.changed, self.doubt = False, 0.0

    def costs(self, spoken: Spoken) -> Floats:
        advice = self.audience.advice(spoken)
        if (key := advice.tobytes()) not in self._costs:
            self._costs[key] = self.stage.costs(advice, self.draws)
        return self._costs[key]

    def add(self, count: int) -> bool:
        if count == 1:
            return self.improve(self.spoken)
        added = (proposer := self._proposer(self.spoken)).add_several(count)
        self._learn(self.spoken, [(proposer.spoken, added)])
        return self._take_best([proposer.spoken])

    def improve(self, base: Spoken) -> bool:
        """Replace the list by `base` and one more announcement, if that is better."""
        proposals = self._proposer(base).best(TUNING.rides_refined)[: TUNING.lists_played]
        self._learn(base, [(proposal.added_to(base), [proposal]) for proposal in proposals])
        return self._take_best([proposal.added_to(base) for proposal in proposals])

    def _learn(self, base: Spoken, trials: list[tuple[Spoken, list[Proposal]]]) -> None:
        """Where one full train fills the next, the model overrates large moves, by about the square of their size."""
        squares = sum(proposal.moved**2 for _, added in trials for proposal in added)
        hoped = sum(proposal.saving for _, added in trials for proposal in added)
        saved = sum((self.costs(base) - self.costs(spoken)).mean() for spoken, _ in trials)
        if squares:
            self.doubt = max(0.0, self.doubt + (hoped / 2 - saved) / squares)

    def pruned(self, watch: Stopwatch) -> Spoken:
        """Without those that save little, or no more than chance might."""
        least = TUNING.least_saving * (self.costs(()) - self.costs(self.spoken)).mean() / max(1, len(self.spoken))
        for said in self.spoken:
            if not watch.left and len(self.spoken) > USUAL_NUMBER:
                break
            without = tuple(other for other in self.spoken if other != said)
            saved = self.costs(without) - self.costs(self.spoken)
            if saved.mean() <= max(least, saved.std() / np.sqrt(len(saved))):
                self.spoken = without
        return self.spoken

    def _proposer(self, spoken: Spoken) -> Proposer:
        demand = self.stage.demand(self.audience.advice(spoken), self.draws)
        return Proposer(self.audience, self.departures, spoken, demand, self.doubt)

    def _take_best(self, lists: list[Spoken]) -> bool:
        best = min((self.spoken, *lists), key=lambda spoken: self.costs(spoken).mean())
        better, self.spoken = best != self.spoken, best
        self.changed |= better
        return better
