"""Announcements and robust advice against the optimal plan's personal routes, by play-out, at several compliances."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from engine import load_dataset, reroute
from engine.dispatch.announcing.announcements import announce
from engine.methods.common import Options
from engine.methods.solving import played_out, solve
from engine.scenario.building import build_problem
from tests.benchmarks.common import cancellations, dataset_folder, print_table
from tests.support.outside import DB_2019, SHARED

COMPLIANCES = (0.3, 0.5, 0.7, 0.9)
CHECKED, THEIR_DRAWS = 3, 40


def case(dataset, scenario, optimal, compliance):
    problem = build_problem(dataset, scenario.model_copy(update={"parameters": {"compliance": compliance}}))
    robust, said = solve(problem, "robust"), announce(problem, 8)
    plans = played_out(problem, {"optimal": optimal, "robust": robust}, Options())
    played = said.silence, plans["optimal"].play_out, said.play_out, plans["robust"].play_out
    seconds = said.silence.seconds, said.seconds, robust.seconds
    return *(p.cost for p in played), *(p.left_behind for p in played), problem.affected.passengers, *seconds


def row(compliance, cases):
    (silence, optimal, announced, robust), left = cases[:, :4].sum(axis=0), cases[:, 4:8].sum(axis=0)
    gains = [f"{(silence - cost) / (silence - optimal):.2f}" for cost in (announced, robust)]
    shares = [f"{people / cases[:, 8].sum():.1%}" for people in left]
    seconds = [f"{time:.2f} s" for time in np.median(cases[:, 9:], axis=0)]
    return compliance, *gains, *shares, f"{left[3] / left[1]:.2f}", *seconds


def distances(dataset, scenario):
    """Between our means and an independent play-out's, in standard errors."""
    result = reroute(dataset, scenario, ["nocap", "optimal", "robust"], play_out=True, announce=8)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "result.json")).write_text(json.dumps(result.to_dict()))
        command = [sys.executable, SHARED / "referee" / "play", DB_2019, path, str(THEIR_DRAWS)]
        theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    ours = {name: plan.play_out for name, plan in result.plans.items()} | {"announced": result.announcements.play_out}
    for name, played in ours.items():
        for figure in ("minutes_lost", "left_behind"):
            low, high = played.ranges[figure]
            error = max(high - low, 1) / 3.29 * (1 / THEIR_DRAWS + 1 / played.draws) ** 0.5
            yield abs(theirs[name][figure] - getattr(played, figure)) / error


def main(compliances=COMPLIANCES):
    folder = dataset_folder("db-2019") or dataset_folder("sample")
    dataset = load_dataset(folder)
    scenarios = cancellations(folder, dataset)
    optimal = [reroute(dataset, scenario, "optimal").plans["optimal"] for scenario in scenarios]
    rows = [
        row(share, np.array([case(dataset, *pair, share) for pair in zip(scenarios, optimal, strict=True)]))
        for share in compliances
    ]
    gains = "Gain of 8 announcements", "Gain of robust"
    left = "Left behind: silence", "optimal", "announced", "robust", "robust ÷ optimal"
    print_table(("Compliance", *gains, *left, "Play-out", "Announcing", "robust"), rows)
    if folder == DB_2019:
        found = [distance for scenario in scenarios[:CHECKED] for distance in distances(dataset, scenario)]
        header = "Means checked independently", "Median distance, in standard errors", "Largest"
        print_table(header, [(len(found), f"{np.median(found):.1f}", f"{max(found):.1f}")])


if __name__ == "__main__":
    main(*[[float(share) for share in sys.argv[1:]]] if sys.argv[1:] else [])
