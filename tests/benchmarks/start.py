"""How long starting takes: `python -m tests.benchmarks.start [DATASET]` prints two tables of wall times.

A very first start has no compiled kernel and an empty TURNOUT_HOME. Python's own byte code is there, as pip leaves it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from engine import load_dataset
from engine.paths import sample_folder
from tests.benchmarks.common import busy_trains, dataset_folder, print_table, reference_rows
from tests.support.browser import launch_chromium
from tests.support.serving import Web, free_port, running, until

TURNOUT = (sys.executable, "-m", "dashboard")
REPEATS = 7
_PATIENCE_MS = 600_000


def empty_caches(folder):
    return {"NUMBA_CACHE_DIR": str(folder / "kernels"), "TURNOUT_HOME": str(folder / "home")}


def seconds(*arguments, environment):
    started = time.perf_counter()
    subprocess.run([*TURNOUT, *map(str, arguments)], env=os.environ | environment, capture_output=True, check=True)
    return time.perf_counter() - started


def commands(dataset, trains, folder):
    """The median over several cancellations, each with the five default methods."""
    caches = empty_caches(folder)

    def reroute(train, home=caches["TURNOUT_HOME"]):
        return seconds("reroute", dataset, "--cancel", train, environment=caches | {"TURNOUT_HOME": str(home)})

    yield "`reroute`, the very first", reroute(trains[0])
    yield "`reroute`, on files not read before", np.median([reroute(t, folder / str(n)) for n, t in enumerate(trains)])
    yield "`reroute`", np.median([reroute(train) for train in trains])
    for flag in ("--help", "--version"):
        yield f"`{flag}`", np.median([seconds(flag, environment=caches) for _ in range(REPEATS)])


def desk(browser, dataset, train, folder):
    """Seconds from the command to the page, and to the plans for a train that is cancelled at once."""
    page, port = browser.new_page(viewport={"width": 1440, "height": 900}), free_port()
    page.set_default_timeout(_PATIENCE_MS)
    command = [*TURNOUT, "serve", str(dataset), "--port", str(port), "--no-browser"]
    started, times = time.perf_counter(), []
    with running(command, log := folder / f"{port}.log", **empty_caches(folder)) as process:
        web = Web(process, port, log)
        until(lambda: web.url in web.log or process.poll())
        page.goto(f"{web.url}/?train={train}", wait_until="commit")
        for shown in ("#desk-list .ag-row", ".leaflet-container canvas"):
            page.wait_for_selector(shown)
        times.append(time.perf_counter() - started)
        page.click("#desk-cancel")
        for method in ("greedy", "optimal"):
            page.wait_for_selector(f"#desk-result td[data-method={method}] b")
            times.append(time.perf_counter() - started)
        until(web.is_healthy)
    page.close()
    return [f"{value:.1f}" for value in times]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", nargs="?", type=Path, help="default: db-2019 where present, else the sample")
    dataset = (parser.parse_args().dataset or dataset_folder("db-2019") or sample_folder()).resolve()
    trains = [row["trip_id"] for row in reference_rows(dataset)][:REPEATS] or busy_trains(
        load_dataset(dataset), REPEATS
    )
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    subprocess.run([sys.executable, "-c", "import dashboard.application, engine.importing.dataset"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        rows = ((name, f"{value:.2f}") for name, value in commands(dataset, trains, Path(folder)))
        print_table((f"On {dataset.name}", "Seconds"), rows)
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        launch_chromium(playwright) as browser,
    ):
        rows = ((start, *desk(browser, dataset, trains[0], Path(folder))) for start in ("The very first", "Later"))
        print_table(("`serve`", "Map and trains", "Greedy's plan", "The ILP's plan"), rows)


if __name__ == "__main__":
    main()
