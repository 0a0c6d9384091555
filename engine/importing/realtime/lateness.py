"""How late a run is at each of its calls, from the few times that a feed gives.

Arrivals and departures stand in turn in one list, so call n has the *events* 2n and 2n + 1.
"""

from dataclasses import dataclass, field

from engine.parameters import Parameters
from engine.scenario.fields import LONGEST_DELAY_MIN

HOUR = 3600
EARLIEST_DEPARTURE, EARLIEST_ARRIVAL = -HOUR // 2, -2 * HOUR
LATEST = 20 * HOUR  # or as long as the run takes; about a day is a mistake in the date
_SHORTEST_HALT = round(60 * Parameters().min_dwell_min)


@dataclass
class Told:
    """What an update says of a run's times."""

    planned: list[int]  # for each event
    late: dict[int, int] = field(default_factory=dict)  # by event
    no_data: set[int] = field(default_factory=set)  # calls
    first_listed: int | None = None  # the feed has dropped the calls before this one
    trip_delay: int | None = None

    def is_plausible(self, seconds: int, *, arriving: bool = False) -> bool:
        latest = min(max(LATEST, self.planned[-1] - self.planned[0]), 60 * LONGEST_DELAY_MIN - 4 * HOUR)
        return (EARLIEST_ARRIVAL if arriving else EARLIEST_DEPARTURE) <= seconds <= latest

    def timed_from(self, now: int) -> int | None:
        """The first call with a time. The trip's own delay is its present one, so it counts from its last stop."""
        calls = [event // 2 for event in self.late]
        if (delay := self.trip_delay) is not None:
            left = sum(departure + delay < now for departure in self.planned[1:-1:2])
            calls.append(max(0, left - 1))
        return min(calls, default=None)


def lateness(told: Told, now: int) -> list[int]:
    """Seconds behind the plan, for each event."""
    late = [0] * len(told.planned)
    if (first := told.timed_from(now)) is not None:
        _carry_on(told, late, first)
        _reach_back(told, late, first, now)
        for event in reversed(range(len(late) - 1)):  # a time that the feed gives beats one that is inferred
            overtakes = told.planned[event] + late[event] >= told.planned[event + 1] + late[event + 1]
            if overtakes and event not in told.late:
                late[event] = min(late[event], late[event + 1])
    return late


def changes(late: list[int], timed_from: int | None) -> tuple[tuple[int, int, int], ...]:
    """As `Observed.late` has them: the calls where the lateness changes, and the first with a time."""
    calls = enumerate(zip([0, *late[1::2]], late[::2], late[1::2], strict=False))
    return tuple(
        (n, comes, goes) for n, (before, comes, goes) in calls if n == timed_from or not before == comes == goes
    )


def _carry_on(told: Told, late: list[int], first: int) -> None:
    carried, unknown = told.trip_delay, False
    for n in range(first, len(late) // 2):
        arrival, departure = told.late.get(2 * n), told.late.get(2 * n + 1)
        spare = max(0, told.planned[2 * n + 1] - told.planned[2 * n] - _SHORTEST_HALT)
        unknown = arrival is None and departure is None and (unknown or n in told.no_data)
        if departure is not None:
            arrival = min(departure, departure if carried is None else carried) if arrival is None else arrival
        elif arrival is not None:
            departure = _leaving(told, n, arrival, spare)
        elif unknown:  # it runs no faster than planned, and makes up what it can at its halts
            arrival = max(0, carried or 0)
            departure = max(0, arrival - spare)
        else:
            arrival = departure = carried or 0
        late[2 * n], late[2 * n + 1], carried = arrival, departure, departure


def _leaving(told: Told, n: int, arrival: int, spare: int) -> int:
    """The departure where only the arrival is given. If the next stop has less delay, the halt is cut short."""
    if arrival < 0:
        return 0 if n == 0 or arrival < EARLIEST_DEPARTURE else arrival
    following = told.late.get(2 * n + 2, told.late.get(2 * n + 3, arrival))
    return min(arrival, max(following, arrival - spare, 0))


def _reach_back(told: Told, late: list[int], first: int, now: int) -> None:
    """Feeds drop the stops that a train has passed. Its delay did not arise at once, so it was late there too."""
    delay, listed = late[2 * first], first if told.first_listed is None else min(first, told.first_listed)
    if delay <= 0 or listed == 0 or told.planned[2 * listed - 1] >= now or min(told.no_data, default=first) < first:
        return
    since = told.planned[2 * first] - max(HOUR, 2 * delay)
    for n in reversed(range(first)):
        if (departure := told.planned[2 * n + 1]) < since:
            break
        if n < listed:
            delay = min(delay, now - 1 - departure)
        late[2 * n] = late[2 * n + 1] = delay
