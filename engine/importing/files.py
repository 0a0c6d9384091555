"""Files on disk and inside archives, read into memory. Nothing is ever unpacked to disk."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from engine.errors import InputError
from engine.i18n import tr
from engine.importing import limits

_DEEPEST = 4  # folders
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)


@dataclass(frozen=True)
class File:
    path: PurePosixPath  # within the dataset, through archives: gtfs.zip/stops.txt
    size: int
    _content: Callable[[], bytes]
    on_disk: Path | None = None

    @classmethod
    def at(cls, path: str | Path, name: str | None = None) -> "File":
        path = Path(path)
        try:
            size = path.stat().st_size
        except FileNotFoundError:
            raise InputError(tr("{path} does not exist. Check the path.", path=path)) from None
        except OSError as error:
            raise InputError(
                tr(
                    "{path} cannot be read: {reason}. Check the path and its permissions.",
                    path=path,
                    reason=error.strerror,
                )
            ) from None
        return cls(PurePosixPath(name or path.name), size, path.read_bytes, path)

    @classmethod
    def of(cls, name: str, content: bytes) -> "File":
        return cls(PurePosixPath(name), len(content), lambda: content)

    @property
    def name(self) -> str:
        return str(self.path)

    def stored(self) -> bytes:
        """The content as it is."""
        if self.size > limits.UNPACKED_BYTES:
            raise _too_large(self.name)
        try:
            return self._content()
        except _DAMAGE:
            raise _damaged(self.name) from None
        except (RuntimeError, NotImplementedError):
            raise InputError(
                tr("{file} is encrypted or packed in a rare way. Pack it as a plain zip.", file=self.name)
            ) from None
        except OSError as error:
            raise InputError(
                tr("{file} cannot be read: {reason}. Check the file.", file=self.name, reason=error.strerror or error)
            ) from None

    def read(self) -> bytes:
        """The content, unpacked if it is gzip."""
        data = self.stored()
        if not data.startswith(b"\x1f\x8b"):
            return data
        try:
            with gzip.open(io.BytesIO(data)) as stream:
                size = 0
                while block := stream.read(2**24):  # measure first: the size that gzip states wraps at 4 GB
                    if (size := size + len(block)) > limits.UNPACKED_BYTES:
                        raise _too_large(self.name)
            return gzip.decompress(data)
        except _DAMAGE:
            raise _damaged(self.name) from None


def _too_large(name: str) -> InputError:
    return limits.too_large(name, tr("{size} unpacked", size=limits.size_text(limits.UNPACKED_BYTES)))


def _damaged(name: str) -> InputError:
    return InputError(
        tr("{name} is damaged, or is not the archive that its name says. Download or pack it again.", name=name)
    )


def _open(archive: File) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(archive.on_disk or io.BytesIO(archive.stored()))
    except (*_DAMAGE, NotImplementedError):
        raise _damaged(archive.name) from None
    except OSError as error:
        raise InputError(
            tr("{file} cannot be read: {reason}. Check the file.", file=archive.name, reason=error.strerror)
        ) from None


def members(archive: File, inside: PurePosixPath) -> list[File]:
    """The files of a zip, named as if it were the folder `inside`."""
    if not archive.on_disk:
        archive = File.of(archive.name, archive.stored())  # unpack an inner archive once, not for each member

    def content(entry: zipfile.ZipInfo) -> bytes:
        with _open(archive) as opened, opened.open(entry) as stream:
            return stream.read(entry.file_size + 1)  # bounded, whatever the stream really holds

    with _open(archive) as opened:
        entries = opened.infolist()
    found = []
    for entry in entries:
        name = entry.filename.replace("\\", "/")
        parts = [part for part in name.split("/") if part not in ("", ".", "..")]
        if parts and not name.endswith("/") and not any(map(_is_litter, parts)):
            found.append(File(inside.joinpath(*parts), entry.file_size, partial(content, entry)))
    check_total(found, archive.name)
    return sorted(found, key=lambda file: file.path)


def check_total(files: list[File], name: str) -> None:
    if len(files) > limits.FILES:
        raise too_many_files(name)
    if sum(file.size for file in files) > limits.UNPACKED_BYTES:
        raise _too_large(name)


def files_in(folder: Path) -> tuple[list[File], bool]:
    """The files in a folder and a few levels below it, nearest first, and whether the limit hid deeper ones."""
    found: list[File] = []
    level = [folder]
    for depth in range(_DEEPEST + 1):
        entries = [entry for parent in level for entry in _entries(parent, must=depth == 0)]
        if len(found) + len(entries) > limits.FILES:
            if depth == 0 or any(_is_of_a_feed(entry.relative_to(folder)) for entry in entries):
                raise too_many_files(str(folder))
            return found, True
        found += [File.at(entry, entry.relative_to(folder).as_posix()) for entry in entries if entry.is_file()]
        level = [entry for entry in entries if entry.is_dir()]
    return found, False


def too_many_files(name: str) -> InputError:
    message = tr(
        "{name} is over the limit of {most} files. Keep only the dataset's own files in it.",
        name=name,
        most=limits.FILES,
    )
    return InputError(message)


def _is_of_a_feed(path: Path) -> bool:
    return path.parts[0].lower().startswith("gtfs")


def _entries(folder: Path, must: bool) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not _is_litter(entry.name))
    except OSError as error:
        if must or folder.name.lower().startswith("gtfs"):
            raise InputError(
                tr("{folder} cannot be read: {reason}. Check its permissions.", folder=folder, reason=error.strerror)
            ) from None
        return []


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"
