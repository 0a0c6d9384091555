"""Many dispatchers at once: `python -m tests.benchmarks.load [DATASET]`.

Starts the Procfile's web command on loopback with an empty cache. Each user cancels a train that nobody has
cancelled before, waits for the quick answer and the final one, pauses, and goes on. Afterwards the engine solves
every scenario again in this process, and each figure that the server showed must agree.
"""

import argparse
import json
import random
import re
import sys
import tempfile
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from plotly.io.json import to_json_plotly

from dashboard.components.comparison import comparison_table
from dashboard.server.settings import cores
from engine.clock import format_time
from engine.importing.dataset import load_dataset
from engine.importing.scenario_file import parse_scenario
from engine.methods.solving import warm_up
from engine.paths import sample_folder
from engine.rerouting import reroute
from engine.study.cases import study_cases
from tests.support.desk_requests import CALLBACK, answer_in, cancelling, comparison_in, solve_request, text_of
from tests.support.outside import DB_2019
from tests.support.serving import direct_session, web_server

STEPS = {"quick": "Click to greedy's plan", "final": "Click to the ILP's plan"}


@dataclass
class Cancellation:
    scenario: str
    answers: dict = field(default_factory=dict)
    seconds: dict = field(default_factory=dict)
    error: str | None = None


def scenarios(dataset):
    """Every busy train, and then each again with a minute's more notice, so that none is ever in the cache."""
    timetable, trips = dataset.timetable, study_cases(dataset)
    leaves = {trip: int(timetable.departure[timetable.calls(timetable.run_of(trip))[0]]) for trip in trips}
    known = ((trip, leaves[trip] - 60 * notice) for notice in range(30, 130) for trip in trips)
    return deque(cancelling(trip, known_at=format_time(at)) for trip, at in known if at >= 0)


def dispatcher(number, url, waiting, end, pause):
    done, chance = [], random.Random(number)
    with direct_session() as session:
        time.sleep(chance.uniform(0, pause))
        while time.monotonic() < end and waiting:
            done.append(case := Cancellation(waiting.popleft()))
            clicked = time.monotonic()
            try:
                for step in STEPS:
                    request = solve_request(case.scenario, final=step == "final")
                    response = session.post(url + CALLBACK, json=request, timeout=60)
                    response.raise_for_status()
                    case.answers[step], case.seconds[step] = answer_in(response.json()), time.monotonic() - clicked
            except Exception as error:
                case.error = repr(error)
            time.sleep(chance.uniform(0, 2 * pause))
    return done


def disagreement(dataset, case, cut_short):
    """What is wrong with the server's answers, if anything. A plan that was `cut_short` cannot be repeated."""
    result = reroute(dataset, parse_scenario(case.scenario, "The scenario"))
    figures = {method: plan.figures for method, plan in result.plans.items()}
    table = comparison_table(figures, result.problem.parameters.late_after_min, brief=True)
    expected = comparison_in({"result": json.loads(to_json_plotly(table))})
    for step, answer in case.answers.items():
        shown = comparison_in(answer)
        if answer["scenario"] != case.scenario or not shown:
            return f"the {step} answer is for {answer['scenario']}: {text_of(answer['result']):.200}"
        exact = step == "final" and not cut_short and not result.plans["optimal"].timed_out
        for method in ("nocap", "greedy", *["optimal"] * exact):
            if _without_marks(shown[method]) != _without_marks(expected[method]):
                return f"{method} shows {shown[method]}, and the engine gives {expected[method]}"
        if step == "final" and not exact:
            stranded = int(shown["optimal"]["without_valid_route"].split()[0].replace(",", ""))
            minutes, rounding = _total_minutes(shown["optimal"]["inconvenience"])
            objective = minutes + stranded * result.problem.parameters.no_route_penalty_min
            least, most = result.plans["optimal"].proof.lower_bound, figures["greedy"].objective
            if not least - rounding <= objective <= most + rounding:
                return f"the ILP's objective of {objective} is not between the lower bound and greedy's"
    return None


def _total_minutes(cell):
    """The number in "892,514 total" or "1.022M total", and how far it may have been rounded."""
    digits, millions = re.search(r"([\d,.]+)(M?) total", cell).groups()
    minutes = float(digits.replace(",", "")) * (1e6 if millions else 1)
    return minutes, minutes / 2000 if millions else 1


def _without_marks(cells):
    return {row: text.replace("*", "") for row, text in cells.items()}  # a mark depends on the other columns


def report(dataset, cases, options, cut_short, wrong):
    print(f"{dataset.name}: {options.users} users for {options.seconds} s, pausing {options.pause:g} s on average\n")
    print("| Seconds | Median | 90% | 95% | 99% | Longest |\n| --- | ---: | ---: | ---: | ---: | ---: |")
    for step, name in STEPS.items():
        seconds = [case.seconds[step] for case in cases if step in case.seconds] or [np.nan]
        print(f"| {name} | {' | '.join(f'{s:.2f}' for s in np.percentile(seconds, [50, 90, 95, 99, 100]))} |")
    errors = sum(case.error is not None for case in cases)
    print(
        f"\n{len(cases)} cancellations on {cores()} cores: {errors} errors, {wrong} wrong or mixed-up answers, "
        f"{cut_short} ILPs stopped by the time limit."
    )


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", nargs="?", type=Path, default=DB_2019 if DB_2019.is_dir() else sample_folder())
    parser.add_argument("--users", type=int, default=20, choices=range(1, 101), metavar="1..100")
    parser.add_argument("--seconds", type=int, default=120, choices=range(1, 601), metavar="1..600")
    parser.add_argument("--pause", type=int, default=5, choices=range(61), metavar="0..60", help="mean, in seconds")
    options = parser.parse_args(arguments)
    dataset = load_dataset(options.dataset)
    warm_up(dataset)
    waiting = scenarios(dataset)

    with tempfile.TemporaryDirectory() as folder:
        settings = {"TURNOUT_DATASET": options.dataset.resolve(), "TURNOUT_HOME": folder, "REDIS_URL": ""}
        with (
            web_server(Path(folder), TURNOUT_PASSWORD="", **settings) as web,
            ThreadPoolExecutor(options.users) as users,
        ):
            end = time.monotonic() + options.seconds
            each = users.map(lambda n: dispatcher(n, web.url, waiting, end, options.pause), range(options.users))
            cases = [case for done in each for case in done]
            stopped = [line for line in web.log.splitlines() if line.endswith("stopped by the time limit")]

    def check(case):
        described = repr(parse_scenario(case.scenario, "The scenario").to_dict())
        return disagreement(dataset, case, any(described in line for line in stopped))

    print(f"Checking {len(cases)} answers against the engine ...", file=sys.stderr)
    with ThreadPoolExecutor(cores()) as threads:
        faults = list(threads.map(check, cases))
    for case, fault in zip(cases, faults, strict=True):
        if case.error or fault:
            print(f"{case.scenario}: {case.error or fault}", file=sys.stderr)
    report(dataset, cases, options, len(stopped), sum(map(bool, faults)))
    return int(not cases or any(faults) or any(case.error for case in cases))


if __name__ == "__main__":
    sys.exit(main())
