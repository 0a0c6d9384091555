"""Starting, watching and cancelling jobs. A thread of the web worker that started a job sees it through."""

import logging
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from filelock import BaseFileLock

from dashboard.server.jobs.outcomes import Outcome
from dashboard.server.jobs.pool import ProcessLost, job_process, shutting_down
from dashboard.server.jobs.store import JOB_ID, JobFolder, JobStatus, gate, jobs_folder, tidy_and_count_running
from dashboard.server.jobs.sweep import run_cases
from engine.errors import InputError
from engine.i18n import in_browser, language, mark, retold, speaking, tr, trn

log = logging.getLogger("turnout.jobs")

MOST_RUNNING = 4
_TASK_PATIENCE = 2 * 3600


def start_task(function: Callable[..., Any], *args: Any, **kwargs: Any) -> str:
    """Run `function(*args, **kwargs, progress=...)` in another process, and return the job's id."""
    job_id = f"task-{uuid.uuid4().hex}"
    work = pickle.dumps(partial(_spoken, language() if in_browser() else None, function, *args, **kwargs))
    _start(job_id, JobStatus(kind="task", started=time.time()), lambda run: run.task(work))
    return job_id


def _spoken(starters: str | None, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    with speaking(starters):
        return function(*args, **kwargs)


def start_sweep(job_id: str, function: Callable[[str], Any], cases: Sequence[str]) -> None:
    """Run `function(case)` for the cases that have no result under this id yet. Does nothing if it is running."""
    status = JobStatus(kind="sweep", started=time.time(), total=len(cases))
    _start(job_id, status, _Run.sweep, lambda: pickle.dumps((pickle.dumps(function), list(cases))))


def job_status(job_id: str) -> JobStatus | None:
    """None for an unknown id. Asking is what resumes a sweep whose web worker has died."""
    if not (status := _stored_status(job_id)):
        return None
    texts = {"step": status.step, "note": status.note, "error": status.error}
    return status.model_copy(update={name: retold(text) for name, text in texts.items() if text})


def _stored_status(job_id: str) -> JobStatus | None:
    if not (folder := _find(job_id)) or not (status := folder.status()):
        return None
    if status.running:
        try:
            with gate():
                lock = folder.claim() if (status := folder.status() or status).running else None
            if lock:
                _take_over(folder, lock, status)
        except OSError as error:
            return status.model_copy(update={"state": "failed", "error": _cannot_write(error).summary})
    status = folder.status()
    return _as_journalled(folder, status) if status and status.kind == "sweep" and not status.running else status


def _as_journalled(folder: JobFolder, status: JobStatus) -> JobStatus:
    """A sweep has come only as far as its outcomes can still be read."""
    if (kept := folder.journal.count()) >= status.done:
        return status
    error = trn(
        "{n} stored result is damaged or missing. Continue to work it out again.",
        "{n} stored results are damaged or missing. Continue to work them out again.",
        status.done - kept,
    )
    return status.model_copy(update={"state": "failed", "done": kept, "share": kept / status.total, "error": error})


def cancel_job(job_id: str) -> None:
    if folder := _find(job_id):
        with suppress(OSError):
            folder.cancel_mark.touch()


def sweep_outcomes(job_id: str) -> dict[str, Outcome]:
    """By case, as far as the sweep has come."""
    with suppress(OSError):
        if folder := _find(job_id):
            return folder.journal.read()
    return {}


def _find(job_id: str) -> JobFolder | None:
    return JobFolder(job_id) if isinstance(job_id, str) and JOB_ID.fullmatch(job_id) else None


def _cannot_write(error: OSError) -> InputError:
    reason = error.strerror or tr("it is busy")
    return InputError(
        tr(
            "Background work needs to write to the server's data folder, and cannot ({reason}). Free some"
            " space, or set TURNOUT_HOME to a writable folder.",
            reason=reason,
        )
    )


def _start(
    job_id: str, status: JobStatus, body: Callable[["_Run"], None], stored_work: Callable[[], bytes] | None = None
) -> None:
    folder = JobFolder(job_id)
    try:
        jobs_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        with gate():
            running = tidy_and_count_running()
            folder.path.mkdir(exist_ok=True)
            if not (lock := folder.claim()):
                return
            try:
                if running >= MOST_RUNNING:
                    raise InputError(
                        tr(
                            "{running} background jobs are running. Wait for one to end, or cancel one.",
                            running=running,
                        )
                    )
                if stored_work:
                    folder.work.write_bytes(stored_work())
                    status = status.model_copy(update={"done": len(folder.journal.succeeded())})
                folder.cancel_mark.unlink(missing_ok=True)
                folder.write(status)
            except BaseException:
                lock.release()
                raise
    except OSError as error:
        raise _cannot_write(error) from None
    _Run(folder, lock, status).start(body)


def _take_over(folder: JobFolder, lock: BaseFileLock, status: JobStatus) -> None:
    if status.kind == "sweep":
        log.info("Resuming job %s", folder.path.name)
        _Run(folder, lock, status).start(_Run.sweep)
    else:
        try:
            _Run(folder, lock, status).end(
                "failed", error=mark("The server stopped before this was done. Start it again.")
            )
        finally:
            lock.release()


class _Run:
    """A job, in the process that owns it."""

    def __init__(self, folder: JobFolder, lock: BaseFileLock, status: JobStatus) -> None:
        self.folder, self.lock, self.status = folder, lock, status

    def start(self, body: Callable[["_Run"], None]) -> None:
        threading.Thread(target=self._see_through, args=(body,), name=self.folder.path.name, daemon=True).start()

    def _see_through(self, body: Callable[["_Run"], None]) -> None:
        try:
            body(self)
        except Exception as error:
            log.exception("Job %s failed", self.folder.path.name)
            message = _cannot_write(error).summary if isinstance(error, OSError) else mark("It failed. Start it again.")
            with suppress(OSError):
                self.end("failed", error=message)
        finally:
            self.lock.release()

    def update(self, **changes: Any) -> None:
        self.status = self.status.model_copy(update=changes)
        self.folder.write(self.status)

    def end(self, state: str, **changes: Any) -> None:
        if shutting_down():
            return  # it stays "running", for the next server to take over
        self.folder.work.unlink(missing_ok=True)
        with gate():  # whoever sees the end can start the job again at once
            self.update(state=state, finished=time.time(), note=None, **changes)
            self.lock.release()
        log.info("Job %s: %s after %.1f s", self.folder.path.name, state, time.time() - self.status.started)

    def task(self, work: bytes) -> None:
        cancelled = self.folder.cancel_mark.exists
        try:
            with job_process() as process:
                outcome = process.call(
                    work, None, cancelled, _TASK_PATIENCE, lambda step, share: self.update(step=step, share=share)
                )
        except ProcessLost:
            outcome = Outcome.lost()
        if outcome.error is None:
            self.end("done", result=outcome.result, share=1.0)
        elif cancelled():
            self.end("cancelled")
        else:
            self.end("failed", error=outcome.error, problems=outcome.problems)

    def sweep(self) -> None:
        work, cases = pickle.loads(self.folder.work.read_bytes())
        succeeded = self.folder.journal.succeeded()
        waiting = [case for case in cases if case not in succeeded]
        self.update(step=mark("Solving"), done=len(cases) - len(waiting))

        def record(outcome: Outcome) -> None:
            self.folder.journal.add(outcome)
            self.update(done=self.status.done + 1, share=(self.status.done + 1) / len(cases))

        run_cases(work, waiting, record, self.folder.cancel_mark.exists, lambda text: self.update(note=text))
        self.end("done" if self.status.done == len(cases) else "cancelled")
