"""The announcing drill: a few announcements on offer, and any choice among them played out beside Turnout's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np

from engine.arrays import Ints, ints
from engine.dispatch.announcing.announcement import Announcement, Ride
from engine.dispatch.announcing.announcements import Announcements, Notice, announce, judge
from engine.dispatch.announcing.audience import Audience
from engine.dispatch.announcing.proposals import Proposer, departures_to_consider
from engine.errors import InputError
from engine.i18n import tr
from engine.methods.common import Options
from engine.methods.solving import stage_for
from engine.network.arcs import section_arc
from engine.plan.objective import load_with
from engine.plan.play_out import PlayOut, play_out
from engine.plan.stage import Purpose
from engine.scenario.problem import Problem
from engine.training.bundles import checked_choices
from engine.training.film import Film, film
from engine.training.loads import TrainLoad, tightest

MOST_CHOSEN = 3
OFFERED = 8
_RUNNERS_UP = 2  # of the search, so that Turnout's own cannot be told by their style
_PLACES, _STATIONS = 2, 3  # for the obvious announcements: the busiest places, and the main destinations
_DRAWS = 25  # to find the runners-up, and a typical draw
_LEAST_SAVING = 1  # minutes
_AS_GOOD = 0.995  # of Turnout's gain


@dataclass(frozen=True, eq=False)
class Offers:
    """A choice is 1 or 0 for each notice. It holds no dataset and no language, so it can be cached."""

    notices: tuple[Notice, ...]  # by place and time; where two chosen ones address a group, it follows the first
    own: list[int]  # Turnout's choice
    silence: PlayOut
    typical_draw: int  # whose cost under silence is in the middle
    trains: list[TrainLoad]  # if nothing is said

    def checked(self, choices: object) -> list[int]:
        chosen = checked_choices(choices, [2] * len(self.notices))
        if sum(chosen) > MOST_CHOSEN:
            raise InputError(tr("Choose at most {n} announcements.", n=MOST_CHOSEN))
        return chosen


@dataclass(frozen=True, eq=False)
class Performance:
    judged: Announcements
    film: Film

    @property
    def gain(self) -> float:
        return self.judged.silence.cost - self.judged.play_out.cost

    def score(self, own: "Performance") -> int:
        """The share of Turnout's gain over silence."""
        return 100 if self.gain >= _AS_GOOD * own.gain else max(0, int(100 * self.gain / own.gain))


def build_offers(problem: Problem, options: Options) -> Offers:
    """Raises InputError unless some announcement helps and there are others beside it."""
    no_drill = InputError(
        tr("No announcement beats silence here, so this makes no drill. Cancel a fuller train, or choose another kind.")
    )
    if not problem.affected.groups or not (own := announce(problem, MOST_CHOSEN, options).spoken):
        raise no_drill
    audience = Audience(stage := stage_for(problem, options))
    audience.prepare(departures := departures_to_consider(audience))
    draws, silence = stage.draws(Purpose.REPORT, _DRAWS), play_out(stage, stage.silence)
    proposals = Proposer(audience, departures, (), stage.demand(stage.silence, draws), doubt=0).best(OFFERED)
    spoken = list(own)
    spoken += islice(_new((proposal.said for proposal in proposals), spoken), _RUNNERS_UP)
    spoken += islice(_new(_obvious(audience, departures), spoken), OFFERED - len(spoken))
    spoken.sort(key=lambda said: (-said.ride.aboard, problem.timetable.departure[said.ride.board], said))
    useful = _useful(audience, [said for said in spoken if said in own], silence)
    chosen = [int(said in useful) for said in spoken]
    if play_out(stage, audience.advice(list(compress(spoken, chosen)))).cost >= silence.cost or len(spoken) < 2:
        raise no_drill
    notices = tuple(judge(audience, [said], silence).list[0] for said in spoken)
    typical = draws[np.argsort(stage.costs(stage.silence, draws), kind="stable")[_DRAWS // 2]]
    return Offers(notices, chosen, silence, int(typical), _unadvised_loads(audience, spoken))


def perform(problem: Problem, offers: Offers, choices: Sequence[int]) -> Performance:
    audience = Audience(stage := stage_for(problem, Options()))
    spoken = [notice.said for notice in compress(offers.notices, choices)]
    journeys = stage.journeys(audience.advice(spoken), offers.typical_draw)
    return Performance(judge(audience, spoken, offers.silence), film(problem, journeys))


def _useful(audience: Audience, spoken: list[Announcement], silence: PlayOut) -> list[Announcement]:
    """In the order on offer, an announcement can lose its listeners to one above it."""
    while spoken:
        saves = [notice.saves.cost for notice in judge(audience, spoken, silence).list]
        if min(saves) >= _LEAST_SAVING:
            break
        del spoken[saves.index(min(saves))]
    return spoken


def _new(candidates: Iterator[Announcement], spoken: Sequence[Announcement]) -> Iterator[Announcement]:
    """Those about a departure that is not yet on offer in their place."""
    seen = {(said.ride.aboard, said.ride.board) for said in spoken}
    for said in candidates:
        if (departure := (said.ride.aboard, said.ride.board)) not in seen:
            seen.add(departure)
            yield said


def _obvious(audience: Audience, departures: Ints) -> Iterator[Announcement]:
    """What a departure board suggests: a train, for the main destinations on its way. Loads play no part."""
    people, problem, found = audience.people, audience.stage.problem, []
    timetable, busiest = problem.timetable, list(dict.fromkeys(departures[:, 0].tolist()))[:_PLACES]
    for place, board, last in departures[np.isin(departures[:, 0], busiest)].tolist():
        groups = audience.followers(ride := Ride(board, last, int(people.aboard[place])))[0]
        calls = np.arange(board + 1, last + 1)
        going = np.bincount(people.target[groups], problem.affected.size[groups], len(timetable.stations))
        heads = going[timetable.call_station[calls]] * problem.can_alight[calls]
        main = np.argsort(-heads, kind="stable")[: min(_STATIONS, np.count_nonzero(heads))]
        if len(main):
            stations = tuple(dict.fromkeys(timetable.call_station[calls[main]].tolist()))
            said = Announcement(stations, ride._replace(alight=int(calls[main].max())))
            found.append((heads[main].sum(), timetable.departure[board], said))
    most = max((heads for heads, _, _ in found), default=0)
    found.sort(key=lambda entry: (2 * entry[0] < most, *entry[1:]))  # the next ones that suit many
    return (said for _, _, said in found if audience.addressed(said).size)


def _unadvised_loads(audience: Audience, spoken: Sequence[Announcement]) -> list[TrainLoad]:
    """Of the trains on offer, and of those that passengers would overload by themselves."""
    problem = audience.stage.problem
    load, ridden = load_with(problem, audience.stage.own), audience.stage.own.arcs()[1]
    rides = [section_arc(np.arange(said.ride.board, said.ride.alight)) for said in spoken]
    arcs = ints(np.concatenate([*rides, ridden[load[ridden] > problem.limit(ridden)]]))
    return tightest(problem, arcs, problem.base_load, load)
