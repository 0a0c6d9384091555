"""How loading, memory and solving grow with the input. Each dataset is measured in a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from engine import load_dataset, reroute
from engine.methods.solving import warm_up
from tests.benchmarks.common import cancellations, dataset_folder, print_table


def measure(folder):
    warm_up()
    started = time.perf_counter()
    warm_up(dataset := load_dataset(folder))
    loading, timetable = time.perf_counter() - started, dataset.timetable
    plans = [reroute(dataset, scenario).plans for scenario in cancellations(folder, dataset, count=15)]
    seconds = [np.median([case[method].seconds for case in plans]) for method in ("greedy", "optimal")]
    sections = np.count_nonzero(timetable.run_day[timetable.call_run[timetable.sections]] == 0)
    return sections, dataset.passengers.total, loading, _peak_megabytes(), *seconds


def _peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    found = {}
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in ("db-2019", "scaled-1", "scaled-10", "india", "all-german-size"):
            if folder := pool.submit(dataset_folder, name).result():
                found[name] = pool.submit(measure, folder).result()
    formats = "{:,}", "{:,}", "{:.1f} s", "{:,.0f} MB", "{:.3f} s", "{:.2f} s"
    rows = [(name, *map(str.format, formats, figures)) for name, figures in found.items()]
    factors = np.divide(found["scaled-10"], found["scaled-1"])
    rows.append(("scaled-10 ÷ scaled-1", *(f"{factor:.1f}" for factor in factors)))
    print_table(("Dataset", "Sections a day", "Passengers", "Loading", "Peak memory", "greedy", "optimal"), rows)


if __name__ == "__main__":
    main()
