"""A whole shift: a late step against the first for the same work, and a recorded day replayed."""

import datetime as dt
import resource
import sys
import time

import numpy as np

from engine import Cancel, Scenario, load_dataset
from engine.clock import format_time
from engine.dispatch.shift.closing import close_step, warm_up_closing
from engine.importing.realtime.recording import read_recording
from engine.importing.realtime.replay import replay
from engine.methods.common import Options
from engine.methods.solving import solve
from engine.paths import sample_afternoon
from engine.scenario.problem import build_problem
from tests.benchmarks.common import busy_trains, dataset_folder, print_table
from tests.support.outside import FEEDS

STEP, TRIALS, NOTICE = 20, 8, 30 * 60


def one_step(dataset, shift, trip, known_at):
    """The shift after it, and the processor's seconds from the scenario to the closed step."""
    started = time.process_time()
    scenario = shift.model_copy(update={"known_at": format_time(known_at)}).adding(Cancel(trip_id=trip))
    problem = build_problem(dataset, scenario)
    return close_step(problem, solve(problem, "optimal")), time.process_time() - started


def late_step(name):
    """Each of some trains is cancelled as step 1, and as step 20 after the same 19 others."""
    dataset = load_dataset(dataset_folder(name))
    warm_up_closing(dataset, "optimal")
    timetable, trips = dataset.timetable, busy_trains(dataset, STEP - 1 + TRIALS)
    known = {trip: max(0, timetable.departure[timetable.calls(timetable.run_of(trip))[0]] - NOTICE) for trip in trips}
    trips, shift = sorted(trips, key=known.get), Scenario()
    for trip in trips[: STEP - 1]:
        shift, _ = one_step(dataset, shift, trip, known[trip])
    first, late = np.array(
        [
            [min(one_step(dataset, before, trip, known[trip])[1] for _ in range(3)) for before in (Scenario(), shift)]
            for trip in trips[STEP - 1 :]
        ]
    ).T
    ratio = late / first
    return (
        name,
        *(f"{1000 * np.median(s):.0f} ms" for s in (first, late)),
        f"{np.median(ratio):.2f}",
        f"{ratio.max():.2f}",
    )


def replayed(name, dataset, snapshots):
    warm_up_closing(dataset, "optimal")
    seconds, peaks, steps, started = [], [], 0, time.process_time()
    for played in replay(
        dataset, read_recording(snapshots).snapshots(), "optimal", Options(time_limit=3), keep_steps=False
    ):
        seconds.append(played.seconds)
        peaks.append(
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        )
        steps += played.made_step
    times = f"{sum(seconds):.0f} s", f"{time.process_time() - started:.0f} s", f"{max(seconds):.1f} s"
    return name, len(seconds), steps, *times, f"{peaks[len(peaks) // 2]:.0f} MB", f"{peaks[-1]:.0f} MB"


def replays():
    """The smaller first, as a process's peak memory only rises."""
    if FEEDS.is_dir():
        renfe = load_dataset(FEEDS / "renfe-2026.zip", dt.date(2026, 3, 26))
        yield replayed("Renfe, 26 March 2026", renfe, FEEDS / "renfe-2026-03-26-updates.zip")
    yield replayed("The sample's afternoon", load_dataset(), sample_afternoon())


def main():
    header = "Replay", "Snapshots", "Steps", "Time", "Processor", "Slowest", "Peak memory halfway", "At the end"
    print_table(header, replays())
    names = [name for name in ("sample", "db-2019") if dataset_folder(name)]
    print_table(
        ("One cancellation on", "As step 1", f"As step {STEP}", "Ratio, median", "Worst"), map(late_step, names)
    )


if __name__ == "__main__":
    main()
