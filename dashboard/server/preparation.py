"""The searches compile behind the page, in other processes, so that the very first start shows it at once."""

import logging
import threading
import time
from contextlib import suppress

from filelock import FileLock, Timeout

from engine.compiling import Missing, cache_root, on_miss
from engine.preparing import CORES, POLL_SECONDS, Helpers, Need, is_compiled, need_of, rehearsals
from engine.version import engine_version

log = logging.getLogger("turnout")
_PAGE_SECONDS = 3  # for which the second core is left to the first page


class Preparation:
    def __init__(self) -> None:
        self._met = {need: threading.Event() for need in Need}
        self._helpers, self._started = Helpers(max(Need)), 0
        self._all_cores_from = float("inf")
        # Of several web workers, one has the helpers. If it dies, they end, and another takes over.
        self._lead = FileLock(cache_root() / f"helpers-{engine_version()}.lock", timeout=0, thread_local=False)

    def begin(self) -> None:
        """Before the server loads anything, so that the first helper works meanwhile."""
        if is_compiled(Need.ALL_METHODS):
            self._met[Need.QUICK_METHODS].set()
            self._met[Need.ALL_METHODS].set()
        else:
            self._is_helped()

    def go_on(self) -> None:
        self._all_cores_from = time.monotonic() + _PAGE_SECONDS
        threading.Thread(target=self._prepare, name="preparation", daemon=True).start()

    def has(self, need: Need) -> bool:
        return self._met[need].is_set()

    def wait(self, need: Need) -> None:
        self._met[need].wait()

    def _prepare(self) -> None:
        try:
            with on_miss(self._await):
                for need in Need:
                    for rehearsal in () if self.has(need) else rehearsals(need):
                        rehearsal()
                    self._met[need].set()
        except Exception:
            log.exception("The route searches could not be prepared")
        finally:
            for met in self._met.values():
                met.set()  # after a fault, a request had better meet it than wait for ever
            self._helpers.stop()
            self._lead.release(force=True)

    def _await(self, missing: Missing) -> None:
        while not missing.load():
            if self._is_helped():
                time.sleep(POLL_SECONDS)
            else:
                missing.compile()

    def _is_helped(self) -> bool:
        """Starts the helpers that are due."""
        with suppress(OSError, NotImplementedError):  # without locks, each worker has its own
            try:
                self._lead.acquire()
            except Timeout:
                return True
        due = CORES if time.monotonic() > self._all_cores_from else 1
        self._helpers.start(due - self._started)
        self._started = due
        return self._helpers.at_work()


_current: Preparation | None = None  # None where all was compiled before the app was built


def begin_preparation() -> Preparation:
    global _current
    _current = Preparation()
    _current.begin()
    return _current


def can_solve() -> bool:
    return _current is None or _current.has(Need.ALL_METHODS)


def wait_for(method: str) -> None:
    """Call it before the clock of a time limit starts."""
    if _current:
        _current.wait(need_of(method))


def wait_for_announcing() -> None:
    if _current:
        _current.wait(Need.ANNOUNCEMENTS)
