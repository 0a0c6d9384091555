"""Small random railways with every awkward feature: bans, walks, zero-minute sections, rules, through trains."""

from dataclasses import replace

import numpy as np

from engine.clock import format_time
from engine.network.example import small_dataset
from engine.network.rule_table import NamedRule
from engine.network.stations import BARRED, TransferRules
from engine.parameters import Parameters
from engine.scenario.actions import Cancel, Closure, Delay, ExtraSeats, Relief, Scenario, Skip

STATIONS = "ABCDEF"


def _trains(rng):
    trains, through = {}, []
    for n in range(rng.randint(8, 16)):
        # Most run the same way as T0 and after it, so that its passengers have choices and compete.
        stops = sorted(rng.sample(STATIONS, rng.randint(2 if n else 4, 5)), reverse=n > 0 and rng.random() < 0.2)
        time = 60 * (rng.randrange(450, 690, 5) if n else 500)
        if n and rng.random() < 0.15:
            before = f"T{rng.randrange(n)}"
            stop, _, end = trains[before][2][-1]
            stops, time = [stop, *(s for s in stops if s != stop)], end
            through.append((before, f"T{n}"))
        if len(stops) > 2 and rng.random() < 0.1:
            stops.append(stops[0])
        calls = []
        for stop in stops:
            halt = 60 * rng.choice([0, 2, 2, 12]) * (len(calls) < len(stops) - 1)
            calls.append((stop, time, time + halt))
            time += halt + 60 * rng.choice([0, 10, 10, 20, 30, 45] if len(calls) > 1 else [10, 20, 30])
        trains[f"T{n}"] = (f"T{n}", rng.choice([None, 3, 4, 4, 5, 5, 6, 8]), calls)
    return trains, through


def _plan(rng, trains, first):
    legs, trip, board = [], first, rng.randrange(len(trains[first][2]) - 1)
    while True:
        stops = [call[0] for call in trains[trip][2]]
        alight = rng.randrange(board + 1, len(stops))
        legs.append((trip, stops[board], stops[alight]))
        onward = [
            (other, n)
            for other, (_, _, calls) in trains.items()
            for n, call in enumerate(calls[:-1])
            if other != trip and call[0] == stops[alight] and call[2] >= trains[trip][2][alight][1]
        ]
        if not onward or len(legs) == 3 or rng.random() < 0.4:
            return legs
        trip, board = rng.choice(onward)


def _rules(rng, trips):
    def some_trips():
        return rng.choice([None, frozenset(rng.sample(range(trips), 3))])

    def pair():
        a = rng.randrange(6)
        return a, rng.choice([a, a, rng.randrange(6)])

    stated = {pair(): rng.choice([0, 60, 900, BARRED]) for _ in range(rng.choice([0, 0, 2]))}
    named = [
        NamedRule(*pair(), some_trips(), some_trips(), rng.choice([0, 60, 1800, BARRED, None]))
        for _ in range(rng.choice([0, 0, 4]))
    ]
    return TransferRules(stated, tuple(named))


def random_dataset(rng):
    trains, through = _trains(rng)
    places = {stop: (stop, 50 + n / 3, 9 + n % 2) for n, stop in enumerate(STATIONS)}
    if rng.random() < 0.4:
        places["F"] = ("F", places["E"][1] + 0.002, places["E"][2])
    groups = {
        f"g{n}": (rng.randint(1, 4), _plan(rng, trains, "T0" if n < 5 else rng.choice(list(trains))))
        for n in range(rng.randint(6, 9))
    }
    as_text = {
        trip: (label, seats, [(stop, format_time(a), format_time(d)) for stop, a, d in calls])
        for trip, (label, seats, calls) in trains.items()
    }
    dataset = small_dataset("Random", places, as_text, groups)
    timetable = dataset.timetable
    allowed = [np.array([rng.random() < 0.93 for _ in timetable.arrival]) for _ in range(2)]
    links = {(timetable.calls(timetable.run_of(a))[-1], timetable.calls(timetable.run_of(b))[0]) for a, b in through}
    timetable = replace(
        timetable, can_board=allowed[0], can_alight=allowed[1], rules=_rules(rng, len(trains)), through=frozenset(links)
    )
    parameters = Parameters(
        max_transfers=rng.choice([0, 1, 2, 6, 6]),
        transfer_penalty_min=rng.choice([0, 5, 5, 30]),
        max_delay_min=rng.choice([None, None, None, 60, 150]),
        crowding=rng.choice([((0.65, 0.2), (1.0, 1.0))] * 3 + [(), ((0, 0.1), (0.5, 0.5), (1.1, 3))]),
        through_running=rng.random() < 0.85,
    )
    return replace(dataset, timetable=timetable, parameters=parameters)


def _part(rng, timetable, trip):
    stops = list(dict.fromkeys(timetable.station_name(call) for call in timetable.calls(timetable.run_of(trip))))
    first = rng.randrange(len(stops) - 1)
    part = {"from_stop": stops[first], "to_stop": rng.choice(stops[first + 1 :])}
    return {"trip_id": trip} | (part if rng.random() < 0.5 else {})


def random_cancellation(rng, dataset):
    timetable = dataset.timetable
    trips = ["T0", *rng.sample(timetable.trips.ids, rng.choice([0, 0, 1]))]
    known_at = int(timetable.departure[0]) + 60 * rng.choice([-200, -30, -30, 0, 1, 11, 25])
    return Scenario(known_at=format_time(known_at), cancel=[Cancel(**_part(rng, timetable, trip)) for trip in trips])


def random_disruption(rng, dataset):
    """A cancellation or none, with a few of all the other actions."""
    timetable, scenario = dataset.timetable, random_cancellation(rng, dataset)
    scenario = scenario.model_copy(update={"cancel": ()}) if rng.random() < 0.6 else scenario
    for trip in rng.sample(timetable.trips.ids, 3):
        calls, part = timetable.calls(timetable.run_of(trip)), _part(rng, timetable, trip)
        actions = [
            Delay(trip_id=trip, from_stop=part.get("from_stop"), minutes=rng.choice([3, 10, 40])),
            Delay(trip_id="T0", minutes=rng.choice([5, 25, 90])),
            Skip(trip_id=trip, stop=timetable.station_name(rng.choice(calls))),
            Relief(**part, seats=4, minutes=10),
            Closure(**{f"{end}_stop": timetable.station_name(c) for end, c in zip(("from", "to"), calls, strict=False)},
                    start="09:00", end="10:30"),
        ]  # fmt: skip
        if dataset.capacities.seats[calls[0]] < 100:
            actions += [ExtraSeats(**part, seats=seats) for seats in (-2, -3, 3)]
        scenario = scenario.adding(rng.choice(actions))
    return scenario
