"""Files on their way to becoming a dataset. Their names are kept as text, and never used as paths."""

import hashlib
import re
import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import IO, Literal

from pydantic import ValidationError

from dashboard.server.settings import current_settings
from engine.errors import InputError
from engine.i18n import tr
from engine.importing import limits
from engine.importing.files import File
from engine.paths import home
from engine.validation import Value

_UPLOAD_ID = re.compile("[0-9a-f]{32}")
_KEPT_SECONDS = 24 * 3600
_MOST_FILES = 200


class _Label(Value):
    format: Literal[1] = 1
    name: str


class Jobs(Value):
    format: Literal[1] = 1
    survey: str | None = None
    importing: str | None = None


def refuse_in_demo() -> None:
    if current_settings().demo:
        raise InputError(tr("This is a demo: nothing can be uploaded, downloaded or deleted."))


def cannot_write(error: OSError) -> InputError:
    return InputError(
        tr(
            "The server's data folder cannot be written ({reason}). Free some space, or set TURNOUT_HOME "
            "to a writable folder.",
            reason=error.strerror or error,
        )
    )


def files_of(folder: Path) -> list[File]:
    """The files that an upload kept in this folder, under the names they came with."""
    found = []
    for label in folder.glob("*.json"):
        with suppress(OSError, ValidationError, InputError):  # being removed just now
            found.append(File.at(label.with_suffix(".bin"), _Label.model_validate_json(label.read_bytes()).name))
    return sorted(found, key=lambda file: file.path)


class Upload:
    def __init__(self, upload_id: str) -> None:
        """The id may come straight from a browser."""
        refuse_in_demo()
        if not (isinstance(upload_id, str) and _UPLOAD_ID.fullmatch(upload_id)):
            raise InputError(tr("This is not the address of an upload. Open the Data page and choose the files again."))
        self.id = upload_id
        self.path = home() / "uploads" / upload_id
        self.files_folder = self.path / "files"

    @classmethod
    def new(cls) -> "Upload":
        return cls(uuid.uuid4().hex)

    @property
    def files(self) -> list[File]:
        return files_of(self.files_folder)

    def _slot(self, name: str) -> Path:
        return self.files_folder / f"{hashlib.sha256(name.encode()).hexdigest()[:32]}.bin"

    def receive(self, name: str, stream: IO[bytes], size: int) -> None:
        """Keep a file of `size` bytes, in place of an earlier one of that name. Half a file is never kept."""
        printable = "".join(letter for letter in name[-300:] if letter.isprintable())
        name = "/".join(part for part in re.split(r"[/\\]", printable) if part not in ("", ".", "..")) or "file"
        others = [file for file in self.files if file.name != name]
        if size + sum(file.size for file in others) > limits.UPLOAD_BYTES:
            raise limits.too_large(tr("With {name}, the upload", name=name), limits.size_text(limits.UPLOAD_BYTES))
        if len(others) >= _MOST_FILES:
            raise InputError(
                tr(
                    "An upload takes at most {most} files. Choose only the dataset's, or zip them.",
                    most=_MOST_FILES,
                )
            )
        slot, part = self._slot(name), self.path / f"{uuid.uuid4().hex}.part"
        try:
            if not self.path.exists():
                _sweep(self.path.parent)
            self.files_folder.mkdir(parents=True, exist_ok=True)
            with part.open("wb") as target:
                while (left := size - target.tell()) and (block := stream.read(min(left, 2**20))):
                    target.write(block)
            if left:
                raise InputError(tr("{name} arrived only in part. Choose it again.", name=name))
            part.replace(slot)
            self._write(slot.with_suffix(".json"), _Label(name=name))
        except OSError as error:
            raise cannot_write(error) from None
        finally:
            with suppress(OSError):
                part.unlink()

    def remove(self, name: str) -> None:
        for path in (self._slot(name).with_suffix(".json"), self._slot(name)):
            path.unlink(missing_ok=True)

    def discard(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    @property
    def jobs(self) -> Jobs:
        try:
            return Jobs.model_validate_json((self.path / "jobs.json").read_bytes())
        except (OSError, ValidationError):
            return Jobs()

    def remember(self, jobs: Jobs) -> None:
        try:
            self._write(self.path / "jobs.json", jobs)
        except OSError as error:
            raise cannot_write(error) from None

    def _write(self, path: Path, value: Value) -> None:
        draft = self.path / f"{uuid.uuid4().hex}.part"
        draft.write_text(value.model_dump_json(), "utf-8")
        draft.replace(path)


def _sweep(uploads: Path) -> None:
    """Remove what was begun long ago and never finished."""
    for folder in uploads.glob("*"):
        with suppress(OSError):
            if _UPLOAD_ID.fullmatch(folder.name) and time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
                shutil.rmtree(folder)
