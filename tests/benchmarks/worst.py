"""The worst day: long closures and storms under a time limit. Each dataset is measured in a process of its own."""

import json
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from engine import Cancel, Closure, Scenario, load_dataset
from engine.methods.common import Options
from engine.methods.solving import solve, warm_up
from engine.network.arcs import section_arc
from engine.scenario.building import build_problem
from tests.benchmarks.common import dataset_folder, print_table
from tests.support.outside import DB_2019

FRANKFURT = {"Frankfurt airport": "Frankfurt(M) Flughafen Fernbf", "Frankfurt Hbf": "Frankfurt(Main)Hbf"}


def closure(one, other, start, end, known_at):
    return Scenario(known_at=known_at, close=[Closure(from_stop=one, to_stop=other, start=start, end=end)])


def busiest_line(dataset):
    """The two stations between which most people ride without a stop."""
    timetable = dataset.timetable
    calls, stations = timetable.sections, len(timetable.stations)
    ends = np.sort(timetable.call_station[np.column_stack((calls, calls + 1))]).astype(np.int64)
    links, link = np.unique(ends[:, 0] * stations + ends[:, 1], return_inverse=True)
    busiest = links[np.bincount(link, dataset.load[section_arc(calls)]).argmax()]
    return [timetable.stations.ids[station] for station in divmod(busiest, stations)]


def storm(dataset, trains=100, seed=0):
    """A seeded choice among the trains with over 300 aboard that are not yet at their end at 10:00."""
    timetable, first = dataset.timetable, dataset.timetable.run_start
    most = np.maximum.reduceat(dataset.load, section_arc(first[:-1]))
    runs = np.flatnonzero((most > 300) & (timetable.run_day == 0) & (timetable.departure[first[1:] - 2] > 10 * 3600))
    chosen = np.random.default_rng(seed).permutation(runs)[:trains]
    return Scenario(known_at="10:00", cancel=[Cancel(trip_id=timetable.trip_id(run)) for run in chosen])


def scenarios(name, dataset):
    """Each with its name and its time limit."""
    if name == "db-2019":
        for title, seconds in ("long-closure", 10), ("storm", 30):
            path = DB_2019.with_name("db-2019-scenarios") / f"{title}.json"
            yield title, Scenario.model_validate(json.loads(path.read_text("utf-8"))), seconds
        for title, station in FRANKFURT.items():
            yield f"{title}–Mannheim, 10 hours", closure(station, "Mannheim Hbf", "11:00", "21:00", "10:30"), 30
    yield "busiest line, 8 hours", closure(*busiest_line(dataset), "14:00", "22:00", "13:30"), 10
    yield "100 busy trains", storm(dataset), 30


def row(dataset, scenario, seconds):
    started, shown = time.perf_counter(), []
    problem = build_problem(dataset, scenario)
    plan = solve(problem, "optimal", Options(time_limit=seconds), lambda so_far: shown.append(so_far.seconds))
    return (
        f"{problem.affected.groups:,}",
        f"{seconds} s",
        f"{shown[0]:.1f} s",
        f"{plan.seconds:.1f} s ({time.perf_counter() - started:.1f} s)",
        f"{plan.gap:.2%}",
        f"{plan.figures.passengers_no_route:,} ({plan.proof.fewest_stranded:,})",
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:,.0f} MB",
    )


def measure(name, folder):
    warm_up(dataset := load_dataset(folder))
    return [(name, title, *row(dataset, scenario, seconds)) for title, scenario, seconds in scenarios(name, dataset)]


def main(names=("db-2019", "all-german-finite")):
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        folders = {name: pool.submit(dataset_folder, name).result() for name in names}
        rows = [line for name in names if folders[name] for line in pool.submit(measure, name, folders[name]).result()]
    header = "Dataset", "Scenario", "Groups", "Time limit", "First plan", "Ended (and checked)", "Proven gap"
    print_table((*header, "No route (at least)", "Peak memory so far"), rows)


if __name__ == "__main__":
    main(*[sys.argv[1:]] if sys.argv[1:] else [])
