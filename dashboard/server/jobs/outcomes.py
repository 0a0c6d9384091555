"""How a piece of work ended, and the file in which a sweep collects that."""

import json
import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from engine.errors import InputError
from engine.i18n import mark, tr
from engine.validation import Value

log = logging.getLogger("turnout.jobs")


class Cancelled(Exception):
    """Raised by a task's progress callback once the user has cancelled."""


class Outcome(Value):
    format: Literal[1] = 1
    case: str = ""
    result: Any = None
    error: str | None = None
    problems: tuple[str, ...] = ()

    @classmethod
    def of(cls, work: Callable[[], Any], case: str = "") -> "Outcome":
        """Do the work. Whatever goes wrong becomes a message."""
        try:
            return cls(case=case, result=json.loads(json.dumps(work(), allow_nan=False)))
        except Cancelled:
            return cls(case=case, error=mark("Cancelled."))
        except InputError as error:
            return cls(case=case, error=error.summary, problems=error.problems)
        except Exception as error:
            log.exception("A job failed%s", f" on case {case!r}" if case else "")
            return cls(
                case=case,
                error=tr("An unexpected {kind} occurred. The log has the details.", kind=type(error).__name__),
            )

    @classmethod
    def lost(cls, case: str = "") -> "Outcome":
        return cls(case=case, error=mark("The process working on it ended or hung. It may have run out of memory."))


class Journal:
    """One outcome a line, appended as they arrive. A cut or damaged line is skipped, so its case runs again."""

    def __init__(self, file: Path) -> None:
        self._file = file

    def add(self, outcome: Outcome) -> None:
        fields = outcome.model_dump_json().encode().removeprefix(b"{")
        with self._file.open("ab") as lines:
            lines.write(b"\n" + _opening(fields) + fields)

    def read(self) -> dict[str, Outcome]:
        """Each case's latest outcome."""
        outcomes = {}
        with suppress(FileNotFoundError):
            for line in self._file.read_bytes().splitlines():
                with suppress(ValueError):
                    outcome = _outcome_in(line)
                    outcomes[outcome.case] = outcome
        return outcomes

    def succeeded(self) -> set[str]:
        return {case for case, outcome in self.read().items() if outcome.error is None}

    def count(self) -> int:
        """How many cases have an outcome. It is cheap to ask again while the file stays as it is."""
        try:
            file = self._file.stat()
            return _count(self._file, file.st_size, file.st_mtime_ns, file.st_ctime_ns)
        except OSError:
            return 0


@lru_cache(maxsize=16)
def _count(file: Path, *_stamp: int) -> int:
    return len(Journal(file).read())


def _opening(fields: bytes) -> bytes:
    """A line begins with the checksum of its other fields: damaged JSON may well parse, with other figures in it."""
    return b'{"crc":"%08x",' % zlib.crc32(fields)


def _outcome_in(line: bytes) -> Outcome:
    """Lines of the first release have no checksum. A wrong one stays in the line, which refuses it as unknown."""
    fields = line.partition(b",")[2]
    return Outcome.model_validate_json(b"{" + fields if line.startswith(_opening(fields)) else line)
