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
from engine.scenario.building import build_problem
from tests.benchmarks.common import busy_trains, dataset_folder, print_table
from tests.support.outside import FEEDS

STEP, TRAINS, TRIALS, NOTICE = 20, 60, 8, 30 * 60


def problem_of(dataset, shift, trip):
    timetable = dataset.timetable
    known_at = max(0, timetable.departure[timetable.calls(timetable.run_of(trip))[0]] - NOTICE)
    return build_problem(
        dataset, shift.model_copy(update={"known_at": format_time(known_at)}).adding(Cancel(trip_id=trip))
    )


def one_step(dataset, shift, trip):
    """The shift after it, and the processor's seconds from the scenario to the closed step."""
    started, problem = time.process_time(), problem_of(dataset, shift, trip)
    return close_step(problem, solve(problem, "optimal")), time.process_time() - started


def late_step(name):
    """Trains are cancelled as step 1, and as step 20 after the same 19 others.

    Earlier steps put more people on later trains. For the same work, those are timed whose groups differ least.
    """
    dataset, shift = load_dataset(dataset_folder(name)), Scenario()
    warm_up_closing(dataset, "optimal")
    trips = sorted(busy_trains(dataset, TRAINS), key=lambda trip: problem_of(dataset, shift, trip).known_at)
    for trip in trips[: STEP - 1]:
        shift, _ = one_step(dataset, shift, trip)

    def more_groups(trip):
        first, late = (problem_of(dataset, before, trip).affected.groups for before in (Scenario(), shift))
        return late / first

    def seconds(before, trip):
        return min(one_step(dataset, before, trip)[1] for _ in range(3))

    trials = sorted(trips[STEP - 1 :], key=more_groups)[:TRIALS]
    first, late = np.array([(seconds(Scenario(), trip), seconds(shift, trip)) for trip in trials]).T
    medians, ratio = (f"{1000 * np.median(taken):.0f} ms" for taken in (first, late)), late / first
    return name, *medians, f"{np.median(ratio):.2f}", f"{ratio.max():.2f}", f"{max(map(more_groups, trials)) - 1:.0%}"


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
        ("One cancellation on", "As step 1", f"As step {STEP}", "Ratio, median", "Worst", "Most groups more"),
        map(late_step, names),
    )


if __name__ == "__main__":
    main()
