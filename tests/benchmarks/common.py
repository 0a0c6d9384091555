"""What the benchmarks share: datasets, cases and tables."""

import csv
import tempfile
from pathlib import Path

import numpy as np

from engine import Cancel, Scenario
from engine.paths import sample_folder
from tests.benchmarks import networks
from tests.support.outside import DB_2019, FEEDS

FOLDER = Path(tempfile.gettempdir()) / "turnout-bench"
CASES = 40


def dataset_folder(name):
    """Generated on first use. None for real data that is not beside the checkout."""
    match name:
        case "sample":
            return sample_folder()
        case "db-2019":
            return DB_2019 if DB_2019.is_dir() else None
        case "india":
            return networks.india(FOLDER / name) if FEEDS.is_dir() else None
        case "all-german-size":
            return networks.all_german_size(FOLDER / name)
        case "all-german-finite":
            return networks.with_finite_seats(FOLDER / name, dataset_folder("all-german-size"))
    return networks.scaled(FOLDER / name, int(name.removeprefix("scaled-")))


def reference_rows(folder):
    path = folder / "reference.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def busy_trains(dataset, count=CASES):
    """A seeded choice among the day's trains that reach 65% load."""
    timetable = dataset.timetable
    runs = np.flatnonzero((dataset.peak_load >= 0.65) & (timetable.run_day == 0))
    return [timetable.trip_id(run) for run in np.random.default_rng(0).permutation(runs)[:count]]


def cancellations(folder, dataset, count=CASES):
    """The dataset's reference cases, or else busy trains."""
    cases = [(row["trip_id"], row["known_at"]) for row in reference_rows(folder)]
    cases = cases or [(trip, None) for trip in busy_trains(dataset, count)]
    return [Scenario(known_at=known_at, cancel=[Cancel(trip_id=trip)]) for trip, known_at in cases]


def print_table(header, rows):
    print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
