"""Compiling the searches on two cores, in the order of need. `python -m engine.preparing` does it ahead of use.

Compiling holds the GIL, so helper processes fill the cache on disk. Each runs the same rehearsals on the worked
example, and puts one off while another process compiles a kernel that it needs. No kernel is named here.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import IntEnum
from functools import partial
from pathlib import Path

import numpy as np

from engine.arrays import ints
from engine.compiling import Missing, cache_root, on_miss
from engine.dispatch.announcing.announcements import warm_up_announcing
from engine.methods.common import Options
from engine.methods.solving import METHODS, example_problem, solve, warm_up, warm_up_play_out

CORES = min(2, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
QUICK_METHODS = ("nocap", "greedy")
POLL_SECONDS = 0.2


class Need(IntEnum):
    """Each includes those before it."""

    QUICK_METHODS = 0
    ALL_METHODS = 1
    PLAY_OUT = 2
    ANNOUNCEMENTS = 3


def need_of(method: str) -> Need:
    return Need.QUICK_METHODS if method in QUICK_METHODS else Need.PLAY_OUT if method == "robust" else Need.ALL_METHODS


def rehearsals(need: Need) -> list[Callable[[], object]]:
    """What calls the kernels that this need adds to the one before."""
    match need:
        case Need.QUICK_METHODS:
            return [partial(_solve, method) for method in QUICK_METHODS]
        case Need.ALL_METHODS:
            slow = [partial(_solve, method) for method in reversed(METHODS) if method not in QUICK_METHODS]
            return [_pareto, *slow, _enumerate, warm_up]
        case Need.PLAY_OUT:
            return [warm_up_play_out]
        case Need.ANNOUNCEMENTS:
            return [warm_up_announcing]


def _solve(method: str) -> None:
    solve(example_problem(), method, Options(time_limit=1e6))  # a limit that compiling uses up would skip kernels


# The methods reach these two searches late. Called directly, they keep the second core busy.
def _pareto() -> None:
    router = example_problem().router()
    router.pareto(0, router.everyone)


def _enumerate() -> None:
    router = example_problem().router()
    router.enumerate_routes(router.costs, router.everyone, np.zeros(len(router.everyone)), ints([]), most=1)


def is_compiled(need: Need) -> bool:
    """Loads what it takes from disk, and compiles nothing."""

    def give_up(missing: Missing) -> None:
        raise missing

    try:
        with on_miss(give_up):
            for rehearsal in (warm_up, warm_up_play_out, warm_up_announcing)[: max(need, 1)]:
                rehearsal()
    except Missing:
        return False
    return True


def prepare(need: Need, announce: Callable[[], None] = lambda: None) -> None:
    """Returns once this process has all that it takes. `announce` is called first if that will be slow."""
    if is_compiled(need):
        return
    announce()
    helpers = Helpers(need)
    try:
        helpers.start(CORES - 1)
        _take_turns(need)
    finally:
        helpers.stop()


def _take_turns(need: Need) -> None:
    waiting = [rehearsal for earlier in Need if earlier <= need for rehearsal in rehearsals(earlier)]
    with on_miss(partial(Missing.compile, wait=False)):
        while waiting:
            if done := _first_done(waiting):
                waiting.remove(done)
            else:
                time.sleep(POLL_SECONDS)


def _first_done(waiting: Iterable[Callable[[], object]]) -> Callable[[], object] | None:
    for rehearsal in waiting:
        with suppress(Missing):
            rehearsal()
            return rehearsal
    return None


class Helpers:
    """Processes that compile, and end with this one at the latest. If they fail, it only takes longer."""

    def __init__(self, need: Need) -> None:
        self._need = need
        self._processes: list[subprocess.Popen[bytes]] = []

    def start(self, count: int) -> None:
        command = [sys.executable, "-P", "-c", f"from {__spec__.name} import _help; _help({self._need:d})"]
        search_path = os.pathsep.join(filter(None, (str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH"))))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache_root().parent), "PYTHONPATH": search_path}
        quiet = subprocess.DEVNULL  # a fault shows again when this process compiles for itself
        with suppress(OSError):
            for _ in range(count):
                helper = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
                self._processes.append(helper)

    def at_work(self) -> bool:
        return any(process.poll() is None for process in self._processes)

    def stop(self) -> None:
        for process in self._processes:
            process.kill()
            process.communicate()
        self._processes.clear()


def _help(need: int) -> None:
    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    _take_turns(Need(need))


if __name__ == "__main__":
    prepare(max(Need))
