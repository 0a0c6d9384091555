"""How near each source of loads comes to real ones, and what the model makes of bare feeds. For docs/demand.md."""

import csv
import time
from dataclasses import replace
from datetime import date

import numpy as np

from engine.demand.counts.estimating import Accuracy, estimate_loads
from engine.demand.counts.prior import Prior
from engine.demand.counts.sections import SectionCounts
from engine.demand.geography import Geography
from engine.demand.model import model_demand
from engine.importing.counts.applying import with_counts
from engine.importing.counts.reading import read_counts
from engine.importing.dataset import load_dataset, read_dataset
from engine.importing.gtfs.schedule import read_schedule
from engine.importing.notes import Notes
from engine.importing.od import read_od
from engine.network.arcs import on_sections
from engine.progress import silent
from engine.routing.graph import graph_of
from tests.benchmarks.common import print_table
from tests.support.outside import FEEDS

COUNTS, FOLDS = FEEDS / "mbta-2024-counts.csv", 10
BARE = {
    "db-fv-2019": "2019-04-26",
    "romania": "2026-06-15",
    "amtrak": "2022-09-06",
    "bart-2018": "2018-05-29",
    "region-nord": "2019-01-02",
    "sncb-2019": "2019-06-05",
    "indian-railways": "2025-12-26",
}


def modelled(dataset):
    return replace(dataset, passengers=model_demand(dataset.timetable, dataset.capacities, dataset.parameters))


def held_out(dataset, counts, parts):
    """Each part's trains are estimated without their counts, with everything fitted anew."""
    timetable = dataset.timetable
    places = Geography(timetable, dataset.capacities.seats, graph_of(timetable, dataset.parameters).changes)
    load, error = np.zeros(len(counts.load)), np.zeros(timetable.run_count)
    for runs in parts:
        hidden = np.isin(timetable.call_run, runs)
        rest = SectionCounts(*(np.where(hidden, np.nan, values) for values in counts))
        found = estimate_loads(timetable, places, Prior(timetable, places, None), rest)
        load[hidden], error[runs] = found.sections.load[hidden], found.error[np.searchsorted(found.runs, runs)]
    return load, error


def against_the_file(dataset):
    """Straight from the file's rows, where it spells the station as the timetable does."""
    timetable, load = dataset.timetable, on_sections(dataset.load)
    calls = timetable.sections[timetable.run_day[timetable.call_run[timetable.sections]] == 0]
    found = {(timetable.label(timetable.call_run[c]).split()[-1], timetable.station_name(c)): load[c] for c in calls}
    rows = csv.DictReader(COUNTS.read_text("utf-8-sig").splitlines())
    pairs = [(found[key], int(row["average_load"])) for row in rows if (key := (row["train"], row["stop_id"])) in found]
    return Accuracy.of(*np.array(pairs, float).T).off_by


def boston():
    reading = read_dataset(FEEDS / "mbta-2025.zip", date(2025, 1, 8), passengers=False)
    dataset, timetable = reading.dataset, reading.dataset.timetable
    counts = read_counts(COUNTS, read_schedule(reading.contents.feeds, Notes(), silent), timetable, Notes())
    real, sections = counts.peaks(timetable), ~np.isnan(counts.load)
    runs, random = np.flatnonzero(~np.isnan(real)), np.random.default_rng(1)

    def row(name, load, error=None):
        peaks = np.fmax.reduceat(load, timetable.run_start[:-1])
        correlation, off_by = Accuracy.of(peaks[runs], real[runs])
        fullest = len(np.intersect1d(*(np.argsort(-values[runs], kind="stable")[:50] for values in (peaks, real))))
        within = "" if error is None else f"{(np.abs(peaks - real) <= error * peaks)[runs].mean():.0%}"
        by_section = Accuracy.of(load[sections], counts.load[sections]).off_by
        return name, f"{correlation:.2f}", f"{off_by:.1%}", f"{by_section:.1%}", fullest, within

    started = time.process_time()
    fitted = with_counts(dataset, reading.contents, COUNTS, None, Notes())
    seconds, changing = time.process_time() - started, np.diff(fitted.passengers.leg_start) > 1
    line = np.array(timetable.trips.route_ids)[timetable.run_trip[runs]]
    estimated = held_out(dataset, counts, np.array_split(random.permutation(runs), FOLDS))
    rows = [
        row("Counted", on_sections(fitted.load)),
        row(f"Estimated, {FOLDS}-fold cross-validation", *estimated),
        row("Estimated, a whole line left out", *held_out(dataset, counts, [runs[line == n] for n in set(line)])),
        row("Modelled", on_sections(modelled(dataset).load)),
    ]
    print_table(("Source", "Peaks correlate", "Peaks off by", "Sections off by", "Of the 50 fullest", "In ±"), rows)
    print(f"\nAgainst the file's own rows, counted sections are off by {against_the_file(fitted):.2%}.")
    share = fitted.passengers.size[changing].sum() / fitted.passengers.total
    print(f"The import takes {seconds:.1f} s of processor time, and {share:.0%} of the passengers change trains.")
    peaks, uncounted = np.fmax.reduceat(estimated[0], timetable.run_start[:-1]), len(fitted.estimate_errors)
    samples = [Accuracy.of(peaks[some], real[some]) for some in random.choice(runs, (1000, uncounted))]
    low, high = np.percentile(samples, (5, 95), axis=0)
    print(f"Of {uncounted} trains, 9 times in 10: {low[0]:.2f} to {high[0]:.2f}, and {low[1]:.0%} to {high[1]:.0%}.")


def bart(dataset):
    timetable, passengers = dataset.timetable, dataset.passengers
    table, (real, found) = (
        read_od(FEEDS / "bart-2018-demand.csv", timetable.stations),
        np.zeros((2, *[len(timetable.stations)] * 2)),
    )
    np.add.at(real, (table.origin, table.destination), table.passengers)
    ends = passengers.board[passengers.leg_start[:-1]], passengers.alight[passengers.last_leg]
    np.add.at(found, tuple(timetable.call_station[calls] for calls in ends), passengers.size)
    np.fill_diagonal(real, 0)
    served, rows = real.sum(0) > 0, []
    for name, stations in (
        ("All", served),
        ("Without the airport shuttle", served & (np.array(timetable.stations.ids) != "OAKL")),
    ):
        a, b = (trips[np.ix_(stations, stations)] for trips in (real, found))
        pairs = ~np.eye(len(a), dtype=bool)
        correlations = np.corrcoef(a.sum(1), b.sum(1))[0, 1], np.corrcoef(a[pairs], b[pairs])[0, 1]
        rows.append((name, *(f"{r:.2f}" for r in correlations), f"{np.abs(a / a.sum() - b / b.sum()).sum() / 2:.0%}"))
    print_table(("BART, modelled", "Boardings correlate", "Pairs correlate", "Journeys misplaced"), rows)


def bare_feeds():
    rows, kept = [], {}
    for name, day in BARE.items():
        bare = load_dataset(FEEDS / f"{name}.zip", date.fromisoformat(day), passengers=False)
        started = time.process_time()
        kept[name] = dataset = modelled(bare)
        seconds, timetable, passengers = time.process_time() - started, dataset.timetable, dataset.passengers
        leaves = timetable.departure[passengers.board[passengers.leg_start[:-1]]]
        minutes = (
            np.average(timetable.arrival[passengers.alight[passengers.last_leg]] - leaves, weights=passengers.size) / 60
        )
        standing = (dataset.peak_load[timetable.run_day == 0] > 1).mean()
        figures = f"{passengers.total:,}", f"{dataset.mean_load():.0%}", f"{minutes:.0f} min", f"{standing:.0%}"
        rows.append((name, day, *figures, f"{seconds:.0f}"))
    print_table(
        ("Feed", "Date", "Passengers", "Mean load", "Mean journey", "Trains with people standing", "Seconds"), rows
    )
    return kept["bart-2018"]


def main():
    if not FEEDS.is_dir():
        print("Skipped: the real feeds are not beside the checkout.")
        return
    boston()
    bart(bare_feeds())


if __name__ == "__main__":
    main()
