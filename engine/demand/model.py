"""Modelled passengers for a timetable that comes without bookings."""

import math

import numpy as np

from engine.clock import DAY
from engine.demand.habits import MEAN_GROUP_SIZE
from engine.demand.market import Drawn, Market
from engine.demand.seating import Seating
from engine.errors import InputError
from engine.formats import percent
from engine.i18n import by_medium, joined, mark, tr
from engine.network.arcs import section_arc
from engine.network.capacities import UNLIMITED, Capacities
from engine.network.dataset import DAYTIME, Dataset
from engine.network.passengers import Passengers
from engine.network.timetable import Timetable
from engine.parameters import Parameters
from engine.progress import Progress, silent

MODEL_VERSION = 3  # raise it whenever the same input gives other passengers; caches are keyed by it

MEAN_LOAD = 0.45
MOST_BY_DEFAULT = 1_000_000  # keeps the first opening of a national feed to a minute or so
MOST_ON_REQUEST = 20_000_000

# The share of seats taken at which people stop booking a train: least, most common, greatest. Because it varies,
# popular trains end up at different loads around 100%, and not all at one limit.
TOLERANCE = (0.7, 0.94, 1.08)

_SLICES = 200
_GROUPS_PER_START = (4, 30)
_SCAN_BUDGET = 3e9  # starts × sections of a day; beyond it, more groups share a start
_ROUND_GROUPS = (500, 500_000)
_CROWDED, _FULL = 0.25, 0.02  # shares of a round's passengers who found a place
_STEP = mark("Modelling passengers")


def model_demand(
    timetable: Timetable,
    capacities: Capacities,
    parameters: Parameters,
    *,
    passengers: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Passengers:
    """Groups that set out on the timetable's date: exactly `passengers` people, or enough for MEAN_LOAD.

    Raises InputError if so many `passengers` do not fit. The default aim may be missed; see `missed_aim`.
    """
    if passengers is not None and not 0 < passengers <= MOST_ON_REQUEST:
        raise InputError(f"{passengers:,} passengers cannot be modelled. Ask for 1 to {MOST_ON_REQUEST:,}.")
    progress(_STEP, 0.0)
    seating = Seating(timetable, capacities.seats, parameters)
    market = Market(timetable, capacities.seats, seating.graph.changes)
    if market.seats_offered:
        _Filling(timetable, capacities, market, seating, passengers, seed).run(progress)
    if passengers is not None and seating.total < passengers:
        raise InputError(
            f"The trains of {timetable.date} had room for {seating.total:,} modelled passengers, not {passengers:,}. "
            "Ask for fewer, or give the trains more seats in capacities.csv."
        )
    progress(_STEP, 1.0)
    return seating.passengers()


def missed_aim(dataset: Dataset) -> str | None:
    """A warning if the default demand left the trains clearly emptier than it aims to."""
    load, total = dataset.mean_load(), dataset.passengers.total
    if load >= MEAN_LOAD - 0.03 or not _daytime_seconds(dataset.timetable, dataset.capacities).any():
        return None
    shares = {"load": percent(load), "aim": percent(MEAN_LOAD)}
    if total >= MOST_BY_DEFAULT:
        outcome = tr(
            "Modelled demand fills {load} of the seats from 06:00 to 22:00, not the usual {aim}: "
            "it stops at {total} passengers.",
            total=total,
            **shares,
        )
        return joined(outcome, by_medium(browser="", terminal="For more, use `turnout demand --passengers`."))
    return tr(
        "Modelled demand fills {load} of the seats from 06:00 to 22:00, not the usual {aim}: "
        "the trains that modelled passengers would choose are full.",
        **shares,
    )


def _daytime_seconds(timetable: Timetable, capacities: Capacities) -> np.ndarray:
    """For each call, how long its section counts towards the mean load."""
    calls = timetable.sections[capacities.seats[timetable.sections] < UNLIMITED]
    seconds = np.zeros(len(capacities.seats))
    seconds[calls] = np.clip(timetable.arrival[calls + 1], *DAYTIME) - np.clip(timetable.departure[calls], *DAYTIME)
    return seconds


class _Filling:
    """Draws groups in rounds and seats them in slices until the aim is met or the trains are full."""

    def __init__(
        self, timetable: Timetable, capacities: Capacities, market: Market, seating: Seating, exactly: int | None,
        seed: int,
    ) -> None:  # fmt: skip
        self.market, self.seating, self.insisting = market, seating, exactly is not None
        self.random = np.random.default_rng(seed)
        seconds = _daytime_seconds(timetable, capacities)
        self.counted = np.flatnonzero(seconds)
        self.seconds = seconds[self.counted]
        self.aim = 0.0 if exactly else MEAN_LOAD * float((self.seconds * capacities.seats[self.counted]).sum())
        # A first guess, at two journeys for each seat that is taken. With no load to aim at, it is also the last.
        usual = min(math.ceil(2 * MEAN_LOAD * market.seats_offered), MOST_BY_DEFAULT)
        self.most = exactly or (MOST_BY_DEFAULT if self.aim else usual)
        self.expected_groups = (exactly or usual) / MEAN_GROUP_SIZE
        self.slice_groups = math.ceil(min(self.most, usual) / MEAN_GROUP_SIZE / _SLICES)
        leaves = timetable.departure[timetable.sections]
        work = self.expected_groups * np.count_nonzero((leaves >= 0) & (leaves < DAY))
        self.groups_per_start = int(np.clip(work / _SCAN_BUDGET, *_GROUPS_PER_START))

    def done(self) -> float:
        riding = (self.seconds * self.seating.load[section_arc(self.counted)]).sum() / self.aim if self.aim else 0.0
        return max(self.seating.total / self.most, float(riding))

    def run(self, progress: Progress) -> None:
        groups, squeezing = self.expected_groups / 4, False
        while (before := self.done()) < 1:
            groups, seated = float(np.clip(groups, *_ROUND_GROUPS)), self.seating.total
            drawn = self.market.draw(math.ceil(groups / self.groups_per_start), self.groups_per_start, self.random)
            self._seat(drawn, squeezing, progress)
            found_place = (self.seating.total - seated) / (groups * MEAN_GROUP_SIZE)
            if self.insisting and not squeezing and found_place < _CROWDED:
                squeezing = True  # a number that was asked for is met even if people must stand
            elif found_place < _FULL:
                return
            still_needed = (1 - self.done()) / max(self.done() - before, 1e-9)
            groups = min(1.2 * groups * still_needed, max(groups, self.expected_groups))

    def _seat(self, drawn: Drawn, squeezing: bool, progress: Progress) -> None:
        groups = max(self.slice_groups, len(drawn.ceiling) / _SLICES)
        step = math.ceil(groups / self.groups_per_start) * self.groups_per_start
        for begin in range(0, len(drawn.ceiling), step):
            if (done := self.done()) >= 1:
                return
            progress(_STEP, done)
            wishes, ceiling = drawn.wishes.take(slice(begin, begin + step)), drawn.ceiling[begin : begin + step]
            fullest = np.inf if squeezing else self.random.triangular(*TOLERANCE)
            router = self.seating.router(wishes, fullest)
            # Asking for one place keeps it to one search a start. A group that then does not fit stays at home.
            routes = router.cheapest(router.costs, np.ones_like(wishes.size), ceiling).routes
            self.seating.admit(self.seating.leaving_before(routes, DAY), wishes.size, fullest, self.most)
