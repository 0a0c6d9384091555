"""Does a class slow the desk? `python -m tests.benchmarks.classroom [DRILL]`.

Starts the Procfile's web command on loopback, on the sample. A dispatcher cancels one train after another: first
alone, then the same trains with other notice while a whole class joins, answers at random and gets its debriefs.
"""

import argparse
import random
import sys
import tempfile
import time
from collections import defaultdict, deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from dashboard.pages.training.kinds import quiz_for
from dashboard.pages.training.sitting import Sitting
from engine.importing.dataset import load_dataset
from engine.study.cases import study_cases
from tests.benchmarks.load import STEPS, dispatcher, scenarios
from tests.support.classes import Person
from tests.support.serving import direct_session, web_server

POLL = 2  # seconds, as in assets/js/training/class.js
JOINING, ANSWERING = 0.2, 0.75  # shares of the lesson by which all have done so; then the answer is revealed


def trainee(number, url, code, counts, seconds, waits):
    chance, started, page = random.Random(number), time.monotonic(), f"class={code}"

    def timed(step, request):
        asked, reply = time.monotonic(), request()
        waits[step].append(time.monotonic() - asked)
        return reply

    def is_open():
        time.sleep(POLL)
        return timed("A trainee's poll", lambda: person.get(f"/{code}")).json()["phase"] == "open"

    with direct_session() as session:
        person, answers_at = Person(session, url), chance.uniform(JOINING, ANSWERING - 0.15) * seconds
        time.sleep(chance.uniform(0, JOINING * seconds))
        timed("Joining", lambda: (person.sees(page), person.post(f"/{code}/join", name=str(number)), person.sees(page)))
        while time.monotonic() < started + answers_at and is_open():
            pass
        choices = [0] * len(counts)
        for question in chance.sample(range(len(counts)), min(3, len(counts))):
            choices[question] = chance.randrange(counts[question])
        timed("Handing in", lambda: (person.post(f"/{code}/answer", choices=choices), person.sees(page)))
        while is_open():
            pass
        return "data-score" in timed("The debrief", lambda: person.sees(page))


def lesson(url, drill, counts, trainees, seconds, waits):
    """Gives the number of trainees who got their score."""
    with direct_session() as session, ThreadPoolExecutor(trainees) as threads:
        code = (trainer := Person(session, url)).start(f"drill={drill}")
        end = time.monotonic() + ANSWERING * seconds
        scored = threads.map(lambda n: trainee(n, url, code, counts, seconds, waits), range(trainees))
        try:
            while time.monotonic() < end:
                time.sleep(POLL)
                trainer.board(code)
        finally:
            trainer.post(f"/{code}/reveal")
        return sum(scored)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drill", nargs="?", default="halle", choices=("halle", "wuerzburg", "hannover"))
    parser.add_argument("--trainees", type=int, default=30, choices=range(1, 101), metavar="1..100")
    parser.add_argument("--seconds", type=int, default=40, choices=range(10, 301), metavar="10..300")
    options = parser.parse_args(arguments)
    dataset, waits = load_dataset(None), defaultdict(list)
    cases, busy = list(scenarios(dataset)), len(study_cases(dataset))
    counts = [len(asked.choices) for asked in quiz_for(Sitting.open(None, {"drill": options.drill})).questions()]
    settings = {"TURNOUT_PASSWORD": "", "TURNOUT_DATASET": "", "REDIS_URL": ""}
    with tempfile.TemporaryDirectory() as folder, web_server(Path(folder), TURNOUT_HOME=folder, **settings) as web:

        def desk(first, seconds):
            return dispatcher(0, web.url, deque(cases[first : first + busy]), time.monotonic() + seconds, 0.3)

        desk(2 * busy, 8)  # so that both workers have solved once
        alone = desk(0, options.seconds)
        with ThreadPoolExecutor(1) as thread:
            beside = thread.submit(desk, busy, options.seconds)
            scored = lesson(web.url, options.drill, counts, options.trainees, options.seconds, waits)
            beside = beside.result()

    both = min(len(alone), len(beside))
    rows = {
        f"{STEPS['final']}, {when}": [case.seconds.get("final", np.nan) for case in done[:both]]
        for when, done in (("alone", alone), ("during the class", beside))
    }
    print("| Seconds | Median | 95% | Longest |\n| --- | ---: | ---: | ---: |")
    for name, seconds in (rows | waits).items():
        print(f"| {name} | {' | '.join(f'{s:.2f}' for s in np.percentile(seconds, [50, 95, 100]))} |")
    print(f"\n{both} cancellations each. {scored} of {options.trainees} trainees got their score.")
    return int(scored < options.trainees or any(case.error for case in alone + beside))


if __name__ == "__main__":
    sys.exit(main())
