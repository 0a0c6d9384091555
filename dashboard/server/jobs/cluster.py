"""Sweeps over Celery.

The function, with the dataset in it, travels through Redis, so workers need no files. A worker holds a short lease
on the case it is solving. A case that is neither queued, leased nor answered is sent again, which covers killed
workers and a restarted Redis within seconds, where Celery's own redelivery would take its visibility timeout.
"""

import threading
import time
import uuid
import zlib
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from dashboard.server.jobs.outcomes import Outcome
from dashboard.server.jobs.patience import ATTEMPTS, case_patience
from dashboard.server.jobs.pool import ProcessLost, job_process, shutting_down
from dashboard.server.redis_link import PATIENCE, RedisLink, redis_link
from engine.i18n import mark
from engine.version import engine_version

REDIS_ERRORS = (RedisError, OperationalError)
NO_WORKER = mark("Waiting for a worker. Start `turnout worker`, in the same version as this server.")

_LEASE_SECONDS = 5
_RUN_SECONDS = 10  # a sweep's keys outlive its coordinator by this long
_MOST_QUEUED = 32  # so that a sweep that stops leaves little for the workers to skip
_TASK = "turnout.case"


def queue_name() -> str:
    """Workers with another version of the engine would give other results, so they never see these cases."""
    return f"turnout:{engine_version()}"


def _redis() -> Any:
    link = redis_link()
    assert link, "only used with REDIS_URL"
    return link.client


def celery_app() -> Celery:
    return _celery_app(redis_link())


@cache
def _celery_app(link: RedisLink) -> Celery:
    app = Celery("turnout", broker=link.broker_url, set_as_current=False)
    app.conf.update(
        task_default_queue=queue_name(),
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        task_acks_late=True,  # with the line above: a worker takes no case before it can start on it
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_connect_timeout": PATIENCE,
            "socket_timeout": 10,
            "max_retries": 1,
            # Leases replace it. With it, one acknowledgement that fails during an outage blocks a worker for good.
            "ack_emulation": False,
        },
        broker_use_ssl=link.broker_tls,
    )
    app.task(name=_TASK, shared=False)(_solve_case)
    return app


def run_on_workers(
    work: bytes, cases: Sequence[str], cancelled: Callable[[], bool], note: Callable[[str | None], None]
) -> Generator[Outcome]:
    """Yields each case's outcome once. Raises one of REDIS_ERRORS if Redis goes away."""
    redis, run = _redis(), f"turnout:run:{uuid.uuid4().hex}"
    waiting, unsent, packed = set(cases), deque(cases), zlib.compress(work, 1)
    watch, staffed, next_check = _Watch(run), True, 0.0
    try:
        while waiting and not cancelled() and not shutting_down():
            _top_up(run, packed, unsent)
            if answer := redis.blpop(f"{run}:outcomes", timeout=0.2):
                outcome = Outcome.model_validate_json(answer[1])
                if outcome.case in waiting:
                    waiting.remove(outcome.case)
                    yield outcome
            if time.monotonic() < next_check:
                continue
            next_check = time.monotonic() + 1
            if staffed != (staffed := bool(redis.exists(f"{queue_name()}:staffed"))):
                note(None if staffed else NO_WORKER)
            for case in watch.lost(sorted(waiting.difference(unsent))):
                if int(redis.hget(f"{run}:attempts", case) or 0) >= ATTEMPTS:
                    waiting.remove(case)
                    yield Outcome.lost(case)
                else:
                    unsent.appendleft(case)
    finally:
        with suppress(*REDIS_ERRORS):  # without its work, the cases still queued are skipped
            redis.delete(f"{run}:work", f"{run}:outcomes", f"{run}:attempts")


def _top_up(run: str, packed: bytes, unsent: deque[str]) -> None:
    """Queue cases, and keep the sweep alive."""
    if not _redis().expire(f"{run}:work", _RUN_SECONDS):
        _redis().set(f"{run}:work", packed, ex=_RUN_SECONDS)
    for _ in range(min(len(unsent), _MOST_QUEUED - _redis().llen(queue_name()))):
        celery_app().send_task(_TASK, (run, unsent.popleft()))


class _Watch:
    """Finds the cases that nobody has. It takes a few looks, as a case is briefly nowhere when it changes hands."""

    def __init__(self, run: str) -> None:
        self._run = run
        self._missed: Counter[str] = Counter()

    def lost(self, waiting: list[str]) -> list[str]:
        redis = _redis()
        if not waiting or redis.llen(queue_name()) or redis.llen(f"{self._run}:outcomes"):
            return []
        leases = redis.mget([f"{self._run}:lease:{case}" for case in waiting])
        unleased = [case for case, lease in zip(waiting, leases, strict=True) if not lease]
        self._missed = Counter({case: self._missed[case] + 1 for case in unleased})
        lost = [case for case, looks in self._missed.items() if looks >= 3]
        for case in lost:
            del self._missed[case]
        return lost


def _solve_case(run: str, case: str) -> None:
    """On a worker's thread. It hands the case to a job process, just as a server without Redis does."""
    redis = _redis()
    if _is_over(run):
        return
    with heartbeat(f"{run}:lease:{case}"):
        redis.pipeline().hincrby(f"{run}:attempts", case).expire(f"{run}:attempts", 86_400).execute()
        try:
            with job_process() as process:
                outcome = process.call(_work_of(run), case, lambda: _is_over(run), case_patience())
        except (ProcessLost, LookupError):
            return  # the lease runs out, and the case is sent again if anyone still wants it
        answers = f"{run}:outcomes"
        redis.pipeline().rpush(answers, outcome.model_dump_json()).expire(answers, _RUN_SECONDS).execute()


def _is_over(run: str) -> bool:
    return not _redis().exists(f"{run}:work")


@lru_cache(maxsize=2)
def _work_of(run: str) -> bytes:
    if not (packed := _redis().get(f"{run}:work")):
        raise LookupError(run)
    return zlib.decompress(packed)


@contextmanager
def heartbeat(key: str) -> Iterator[None]:
    """Keeps a key in Redis for as long as this process is inside the block, and a few seconds more."""
    over = threading.Event()

    def beat() -> None:
        while True:
            with suppress(*REDIS_ERRORS):
                _redis().set(key, 1, ex=_LEASE_SECONDS)
            if over.wait(1):
                return

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        over.set()
