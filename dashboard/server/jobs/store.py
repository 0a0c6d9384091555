"""A job's folder. The process that runs a job holds a lock there, which the system frees if that process dies."""

import re
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from filelock import BaseFileLock, FileLock, Timeout
from pydantic import ValidationError

from dashboard.server.jobs.outcomes import Journal
from engine.i18n import mark
from engine.paths import home
from engine.validation import Value

JOB_ID = re.compile(r"[a-z0-9][a-z0-9-]{0,99}")
_KEPT_OF_A_KIND = 40


class JobStatus(Value):
    format: Literal[1] = 1
    kind: Literal["task", "sweep"]
    state: Literal["running", "done", "failed", "cancelled"] = "running"
    started: float  # POSIX time
    finished: float | None = None
    step: str = mark("Starting")
    share: float = 0  # of the step
    done: int = 0  # a sweep's cases
    total: int = 0
    note: str | None = None  # why a sweep waits, or runs elsewhere than expected
    result: Any = None  # what a task returned
    error: str | None = None
    problems: tuple[str, ...] = ()

    @property
    def running(self) -> bool:
        return self.state == "running"


def jobs_folder() -> Path:
    return home() / "jobs"


def gate() -> BaseFileLock:
    """Held briefly around starting and probing, so that a probe is never mistaken for a job's owner."""
    return FileLock(jobs_folder() / "gate.lock", timeout=30, poll_interval=0.005)


class JobFolder:
    def __init__(self, job_id: str) -> None:
        if not JOB_ID.fullmatch(job_id):
            raise ValueError(f"{job_id!r} is not a job id")
        self.path = jobs_folder() / job_id
        self.journal = Journal(self.path / "outcomes.jsonl")
        self.work = self.path / "work.pickle"
        self.cancel_mark = self.path / "cancel"

    def claim(self) -> BaseFileLock | None:
        """The owner's lock, unless a living process has it. Call this inside the gate."""
        lock = FileLock(self.path / "owner.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            return None
        return lock

    def status(self) -> JobStatus | None:
        for _ in range(20):
            try:
                return JobStatus.model_validate_json((self.path / "status.json").read_bytes())
            except PermissionError:  # on Windows, while it is being replaced
                time.sleep(0.005)
            except (OSError, ValidationError):
                break
        return None

    def write(self, status: JobStatus) -> None:
        draft = self.path / "status.draft"
        draft.write_text(status.model_dump_json(), encoding="utf-8")
        for _ in range(20):
            with suppress(PermissionError):  # on Windows, while someone reads it
                draft.replace(self.path / "status.json")
                return
            time.sleep(0.01)
        draft.replace(self.path / "status.json")


def tidy_and_count_running() -> int:
    """Remove all but the latest jobs. Call this inside the gate."""
    running = 0
    ended: dict[str | None, list[tuple[float, Path]]] = {}
    for folder in [JobFolder(path.name) for path in jobs_folder().iterdir() if JOB_ID.fullmatch(path.name)]:
        status = folder.status()
        if status and status.running:
            if not (lock := folder.claim()):
                running += 1
                continue
            lock.release()
        ended.setdefault(status.kind if status else None, []).append((status.started if status else 0, folder.path))
    for folders in ended.values():
        for _, path in sorted(folders)[:-_KEPT_OF_A_KIND]:
            shutil.rmtree(path, ignore_errors=True)
    return running
