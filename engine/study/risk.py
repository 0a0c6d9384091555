"""Which cancellations would hurt most, and which trains could be spared."""

from collections.abc import Iterable, Mapping
from itertools import chain

import numpy as np

from engine.arrays import Ints
from engine.methods.common import Options
from engine.methods.solving import solve_all
from engine.network.arcs import call_of, halt_arc, is_section, on_sections
from engine.network.capacities import UNLIMITED
from engine.network.dataset import Dataset
from engine.network.trains import leaders, pieces, train_name
from engine.plan.figures import scenario_cost
from engine.scenario.actions import Scenario
from engine.scenario.portions import train_cancels
from engine.study.cases import Row, plan_row, run_of_case, train_row, trains_of_the_day


def risk_trains(dataset: Dataset) -> Ints:
    """The day's trains with a seat limit. Unlimited ones are feeders whose own passengers the data does not know."""
    runs = trains_of_the_day(dataset.timetable)
    fewest_seats = np.minimum.reduceat(dataset.capacities.seats, dataset.timetable.run_start[:-1])
    limited = runs[fewest_seats[runs] < UNLIMITED]
    return limited if len(limited) else runs


def ranked_trains(dataset: Dataset) -> Ints:
    """Of those, a run for each physical train."""
    runs = risk_trains(dataset)
    leader = leaders(dataset.timetable)[runs]
    return runs[(leader == runs) | ~np.isin(leader, runs)]


def risk_cases(dataset: Dataset) -> list[str]:
    """The most and the least used trains in turn, so that both ends of the ranking settle first."""
    timetable, runs = dataset.timetable, ranked_trains(dataset)
    use = np.add.reduceat(dataset.load * timetable.arc_seconds.astype(float), halt_arc(timetable.run_start[:-1]))
    by_use = runs[np.argsort(-use[runs], kind="stable")].tolist()
    in_turn = dict.fromkeys(chain.from_iterable(zip(by_use, reversed(by_use), strict=True)))
    return [timetable.trip_id(run) for run in in_turn]


def risk_case(dataset: Dataset, options: Options, trip_id: str) -> Row:
    """The figures of the best plan, and the sections that passengers would crowd into if left to themselves."""
    scenario = Scenario(cancel=train_cancels(dataset.timetable, run_of_case(dataset.timetable, trip_id)))
    problem, plans = solve_all(dataset, scenario, ("nocap", "optimal"), options)
    rush = plans["nocap"]
    load = problem.base_load[rush.arcs] + rush.flow
    fuller = is_section(rush.arcs) & (load > dataset.load[rush.arcs]) & (problem.seats[call_of(rush.arcs)] < UNLIMITED)
    return plan_row(problem, plans["optimal"]) | {
        "rush_calls": call_of(rush.arcs[fuller]).tolist(),
        "rush_load": load[fuller].tolist(),
    }


def ranking(dataset: Dataset, cases: Mapping[str, Row]) -> list[Row]:
    """Worst first. `harm` is in passenger-minutes; a train is `spare` if nobody ends up stranded or very late."""
    rows = [
        _train_row(dataset, trip_id)
        | {field: value for field, value in case.items() if not field.startswith("rush_")}
        | {
            "harm": scenario_cost(dataset.parameters, case["added_minutes"], case["passengers_no_route"]),
            "spare": not (case["passengers_no_route"] or case["passengers_late"]),
        }
        for trip_id, case in cases.items()
    ]
    return sorted(rows, key=lambda row: (-row["harm"], row["trip_id"]))


def _train_row(dataset: Dataset, trip_id: str) -> Row:
    timetable = dataset.timetable
    run = run_of_case(timetable, trip_id)
    end = max((timetable.calls(piece)[-1] for piece in pieces(timetable, run)), key=timetable.arrival.__getitem__)
    return train_row(dataset, trip_id) | {
        "train": train_name(timetable, run),
        "destination": timetable.station_name(end),
    }


def worst_load(dataset: Dataset, cases: Iterable[Row]) -> Ints:
    """For each call, the most passengers that any one of these cancellations sends onto the section leaving it."""
    load = on_sections(dataset.load).copy()
    for case in cases:
        np.maximum.at(load, np.array(case["rush_calls"], int), np.array(case["rush_load"], load.dtype))
    return load
