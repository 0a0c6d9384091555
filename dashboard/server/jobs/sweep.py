"""Running one function on many cases: over Celery where Redis is configured and up, else on this machine."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from functools import cache
from queue import SimpleQueue
from typing import Any

from dashboard.server.jobs.outcomes import Outcome
from dashboard.server.jobs.patience import ATTEMPTS, case_patience
from dashboard.server.jobs.pool import ProcessLost, job_process, shutting_down
from dashboard.server.redis_link import redis_link
from dashboard.server.settings import current_settings
from engine.i18n import mark

REDIS_DOWN = mark("Redis is unavailable, so the workers are too. This runs on one machine instead.")

_slots = cache(threading.Semaphore)  # sweeps at the same time share the cores


def run_cases(
    work: bytes,
    cases: Sequence[str],
    record: Callable[[Outcome], None],
    cancelled: Callable[[], bool] = lambda: False,
    note: Callable[[str | None], None] = lambda text: None,
) -> None:
    """Call the pickled function on each case and record each outcome once. Returns early if cancelled."""
    waiting = dict.fromkeys(cases)

    def collect(outcomes: Generator[Outcome]) -> None:
        with closing(outcomes):
            for outcome in outcomes:
                del waiting[outcome.case]
                record(outcome)

    if waiting and (link := redis_link()):
        from dashboard.server.jobs.cluster import REDIS_ERRORS, run_on_workers

        try:
            if link.is_up():
                return collect(run_on_workers(work, cases, cancelled, note))
        except REDIS_ERRORS as error:
            link.failed(error)
        note(REDIS_DOWN)
    return collect(_run_here(work, list(waiting), cancelled))


def _run_here(work: bytes, cases: Sequence[str], cancelled: Callable[[], bool]) -> Generator[Outcome]:
    processes, over = current_settings().job_processes, threading.Event()
    waiting = deque(cases)
    arrived: SimpleQueue[Any] = SimpleQueue()

    def stopped() -> bool:
        return over.is_set() or cancelled() or shutting_down()

    def run(case: str) -> Outcome | None:
        for _ in range(ATTEMPTS):
            with _slots(processes):
                if stopped():
                    return None
                with suppress(ProcessLost), job_process() as process:
                    return process.call(work, case, stopped, case_patience())
        return None if stopped() else Outcome.lost(case)

    def run_all() -> None:
        try:
            with suppress(IndexError):
                while outcome := run(waiting.popleft()):
                    arrived.put(outcome)
        except Exception as error:
            arrived.put(error)
        arrived.put(None)

    # Daemons, unlike a ThreadPoolExecutor's threads, don't keep a stopping server alive until the sweep is done.
    threads = [threading.Thread(target=run_all, daemon=True) for _ in range(processes)]
    for thread in threads:
        thread.start()
    try:
        for _ in threads:
            for item in iter(arrived.get, None):
                if isinstance(item, Exception):
                    raise item
                yield item
    finally:
        over.set()
        for thread in threads:
            thread.join()
