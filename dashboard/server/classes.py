"""Classes of trainees: a small file each, which all web workers share and a restart keeps.

There are no accounts. A browser is known by a random secret, of which only the digest is stored.
"""

import hashlib
import re
import secrets
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout
from pydantic import BaseModel, ValidationError

from dashboard.server.live_states import write_whole
from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import tr
from engine.paths import home

LIFETIME = 24 * 3600
SEALED_FOR = 3600  # after the last sign of life, so that an abandoned class does not block its drill for a day
MOST_CLASSES, MOST_TRAINEES, LONGEST_NAME = 100, 200, 60
_LETTERS, _LENGTH = "ABCDEFGHJKMNPQRSTUVWXYZ23456789", 5  # none that look alike
_UNSEEN = re.compile("[\u202a-\u202e\u2066-\u2069]")  # would turn the text around a name backwards


class Trainee(BaseModel):
    name: str
    choices: list[int] | None = None
    score: int | None = None
    answered: float | None = None  # POSIX time


class Class(BaseModel):
    format: Literal[1] = 1
    code: str
    trainer: str
    dataset_id: str | None
    drill: dict[str, str]  # the fields of its address
    substance: str  # the same for all drills with this answer
    started: float
    changed: float
    revealed: bool = False
    trainees: dict[str, Trainee] = {}

    def is_trainer(self, secret: str) -> bool:
        return secrets.compare_digest(self.trainer, _digest(secret))

    def trainee(self, secret: str) -> Trainee | None:
        return self.trainees.get(_digest(secret))


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def start(secret: str, dataset_id: str | None, drill: dict[str, str], substance: str) -> Class:
    with _locked():
        if len(current := _current()) >= MOST_CLASSES:
            raise InputError(tr("This server has too many classes. End one, or wait: each lasts a day."))
        if other := _sealing(current, substance):
            if other.is_trainer(secret):
                return other
            raise InputError(_sealed())
        codes = ("".join(secrets.choice(_LETTERS) for _ in range(_LENGTH)) for _ in count())
        code, now = next(code for code in codes if not _path(code).exists()), time.time()
        fields = {"dataset_id": dataset_id, "drill": drill, "substance": substance, "started": now, "changed": now}
        _write(new := Class.model_validate(fields | {"code": code, "trainer": _digest(secret)}))
        return new


def find(code: object) -> Class:
    """The code may be as someone typed it."""
    _refuse_in_demo()
    code = re.sub(r"[\s-]", "", str(code)[:40]).upper()
    if not (re.fullmatch(f"[{_LETTERS}]{{{_LENGTH}}}", code) and (found := _read(_path(code)))):
        raise InputError(
            tr('There is no class "{code}". Check the code with your trainer; a class lasts a day.', code=code)
        )
    return found


def join(code: str, secret: str, name: object) -> None:
    name = _tidy_name(name)
    with _changing(code) as group:
        if group.is_trainer(secret) or group.trainee(secret):
            return
        if len(group.trainees) >= MOST_TRAINEES:
            raise InputError(tr("This class is full: it takes {n} trainees. Ask for a second one.", n=MOST_TRAINEES))
        taken = {trainee.name for trainee in group.trainees.values()}
        names = (f"{name} ({n})" if n > 1 else name for n in count(1))
        group.trainees[_digest(secret)] = Trainee(name=next(free for free in names if free not in taken))


def answering(group: Class, secret: str) -> Trainee:
    """Raises InputError unless this browser may answer now."""
    if not (trainee := group.trainee(secret)):
        raise InputError(tr("Join the class first. This needs cookies, so allow them for this site."))
    if trainee.choices is not None:
        raise InputError(tr("You have answered already, and the first answer counts."))
    if group.revealed:
        raise InputError(tr("The answer has been revealed, so the class takes no more answers."))
    return trainee


def answer(code: str, secret: str, choices: list[int], score: int) -> None:
    with _changing(code) as group:
        trainee = answering(group, secret)
        trainee.choices, trainee.score, trainee.answered = choices, score, time.time()


def led_by(group: Class, secret: str) -> Class:
    if not group.is_trainer(secret):
        raise InputError(tr("Only the trainer can do this, in the browser that started the class."))
    return group


def reveal(code: str, secret: str) -> None:
    with _changing(code) as group:
        led_by(group, secret).revealed = True


def end(code: str, secret: str) -> None:
    with _locked():
        _path(led_by(find(code), secret).code).unlink()


def check_unsealed(substance: str, secret: str) -> None:
    """While a class works on a drill, only its trainer gets the answer by playing it alone."""
    if (group := _sealing(_current(), substance)) and not group.is_trainer(secret):
        raise InputError(_sealed())


def _sealed() -> str:
    return tr("A class is working on this drill. Try again once its trainer has revealed the answer, or in an hour.")


def _sealing(current: list[Class], substance: str) -> Class | None:
    at_work = (group for group in current if not group.revealed and time.time() < group.changed + SEALED_FOR)
    return next((group for group in at_work if group.substance == substance), None)


def _tidy_name(name: object) -> str:
    letters = _UNSEEN.sub("", name[: 10 * LONGEST_NAME]) if isinstance(name, str) else ""
    name = " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in letters).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(tr("Enter a name of 1 to {n} letters.", n=LONGEST_NAME))
    return name


def _refuse_in_demo() -> None:
    if current_settings().demo:
        raise InputError(tr("This is a demo, which keeps no classes. Set TURNOUT_PASSWORD to allow them."))


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _path(code: str) -> Path:
    return home() / "classes" / f"{code}.json"


def _read(path: Path) -> Class | None:
    with suppress(OSError, ValidationError):
        if time.time() < (group := Class.model_validate_json(path.read_bytes())).started + LIFETIME:
            return group
        path.unlink()  # the names go with it
    return None


def _write(group: Class) -> None:
    write_whole(_path(group.code), group.model_dump_json().encode())


def _current() -> list[Class]:
    return [group for path in _path("").parent.glob("*.json") if (group := _read(path))]


@contextmanager
def _locked() -> Iterator[None]:
    _refuse_in_demo()
    try:
        _path("").parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with FileLock(_path("").with_name("classes.lock"), timeout=20, poll_interval=0.01):
            yield
    except Timeout:
        raise InputError(tr("The server is busy. Try again.")) from None
    except OSError as error:
        text = tr("The class cannot be stored: {cause}. Set TURNOUT_HOME to a writable folder.", cause=error.strerror)
        raise InputError(text) from None


@contextmanager
def _changing(code: str) -> Iterator[Class]:
    with _locked():
        yield (group := find(code))
        group.changed = time.time()
        _write(group)
