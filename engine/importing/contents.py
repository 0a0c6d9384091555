"""Which file of a dataset's folder or zip is what."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from engine.errors import InputError
from engine.i18n import joined, listing, tr
from engine.importing.feed_files import MAIN_FEED, FeedFiles, find_feeds, gtfs_table, is_zip, unpacked
from engine.importing.files import File, check_total, files_in, members, too_many_files
from engine.importing.notes import Note, Notes
from engine.paths import sample_folder

MANIFEST, LOAD_SOURCES = "dataset.toml", "load_sources.json"
TABLE_SUFFIXES = (".csv", ".csv.gz", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_HERE = PurePosixPath()


@dataclass(frozen=True)
class Contents:
    name: str
    feeds: tuple[FeedFiles, ...]
    manifest: File | None = None
    capacities: File | None = None
    passengers: File | None = None
    notes: tuple[Note, ...] = ()
    load_sources: File | None = None
    _digests: dict[str, str] = field(default_factory=dict)

    @property
    def files(self) -> list[File]:
        of_feeds = [file for feed in self.feeds for file in (*feed.tables.values(), *feed.credits)]
        return of_feeds + [
            file for file in (self.manifest, self.capacities, self.passengers, self.load_sources) if file
        ]

    def tracked(self) -> "Contents":
        """The same, with each file's content entering `digest` as it is read."""
        digests: dict[str, str] = {}

        def track(role: str, file: File) -> File:
            def content() -> bytes:
                data = file.stored()
                digests[role] = hashlib.sha256(data).hexdigest()
                return data

            return File(file.path, file.size, content)

        feeds = tuple(
            replace(feed, tables={name: track(f"{n}/{feed.name}/{name}", file) for name, file in feed.tables.items()})
            for n, feed in enumerate(self.feeds)
        )
        return replace(
            self,
            feeds=feeds,
            manifest=self.manifest and track("manifest", self.manifest),
            capacities=self.capacities and track("capacities", self.capacities),
            passengers=self.passengers and track("passengers", self.passengers),
            load_sources=self.load_sources and track("load sources", self.load_sources),
            _digests=digests,
        )

    def digest(self, *also: object) -> str:
        return hashlib.sha256(repr((sorted(self._digests.items()), also)).encode()).hexdigest()


Source = str | Path | Contents | None  # None is the sample


def find_contents(source: Source) -> Contents:
    if isinstance(source, Contents):
        return source
    path = sample_folder() if source is None else Path(source)
    given = File.at(path)
    if path.is_dir():
        files, cut_short = files_in(path)
        return _sorted(files, path.resolve().name, str(path), cut_short=cut_short)
    if path.name.lower() == MANIFEST:
        return find_contents(path.parent)
    if path.name.lower().endswith((*TABLE_SUFFIXES, ".txt")):
        raise InputError(
            tr("{path} is a single table. Give the folder or the zip that holds the whole dataset.", path=path)
        )
    return _sorted(members(given, _HERE), path.stem, str(path))


def no_timetable(fault: str) -> InputError:
    return InputError(joined(fault, tr("Add a GTFS feed: a zip with stops.txt, trips.txt, stop_times.txt and more.")))


def _sorted(files: list[File], name: str, place: str, *, cut_short: bool = False) -> Contents:
    root, notes = _root(files, place), Notes()
    files = [replace(file, path=file.path.relative_to(root)) for file in files if file.path.is_relative_to(root)]
    feeds = find_feeds(unpacked([file for file in files if _is_in_usual_place(file)], place), notes)
    elsewhere = [file for file in files if not _is_in_usual_place(file)]
    if not feeds:
        feeds = find_feeds(unpacked([f for f in elsewhere if is_zip(f) or len(f.path.parts) > 1], place), notes)
    elif others := {f.path.parts[0] for f in elsewhere if is_zip(f) or gtfs_table(f.path.name) == "stop_times"}:
        remedy = tr("To add a feed, begin its name with gtfs, as in gtfs-regional.zip.")
        notes.warn(joined(tr("Not read: {names}.", names=", ".join(sorted(others))), remedy))
    if not feeds:
        raise too_many_files(place) if cut_short else no_timetable(tr("{place} holds no timetable.", place=place))
    top = [file for file in files if len(file.path.parts) == 1]
    manifest, capacities, passengers = (_only(top, role) for role in (MANIFEST, "capacities", "passengers"))
    contents = Contents(name, feeds, manifest, capacities, passengers, load_sources=_only(top, LOAD_SOURCES))
    used = {file.name for file in contents.files}
    unread = [file.name for file in top if file.name not in used and file.name.lower().endswith(TABLE_SUFFIXES)]
    if unread and not (capacities and passengers):
        notes.warn(
            tr(
                "Not read: {names}. Name the seats capacities.csv and the bookings passengers.csv.",
                names=", ".join(unread),
            )
        )
    check_total(contents.files, place)
    return replace(contents, notes=tuple(notes.items))


def role_by_name(file: File) -> str | None:
    name = file.path.name.lower()
    if name in (MANIFEST, LOAD_SOURCES):
        return name
    stem, dot, suffix = name.partition(".")
    return stem if stem in ("capacities", "passengers") and dot + suffix in (*TABLE_SUFFIXES, ".txt") else None


def _root(files: list[File], place: str) -> PurePosixPath:
    """The folder of the dataset's own files: zipping a folder puts them one level down."""
    own = {file.path.parent for file in files if role_by_name(file)}
    if not own or _HERE in own or any(len(file.path.parts) == 1 and _is_in_usual_place(file) for file in files):
        return _HERE
    depth = min(len(folder.parts) for folder in own)
    nearest = sorted(folder for folder in own if len(folder.parts) == depth)
    if len(nearest) > 1:
        raise InputError(
            tr(
                "{place} holds several datasets: {names}. Give one of them.",
                place=place,
                names=", ".join(map(str, nearest[:5])),
            )
        )
    return nearest[0]


def _only(files: list[File], role: str) -> File | None:
    found = [file for file in files if role_by_name(file) == role]
    if len(found) > 1:
        raise InputError(
            tr("{names} both hold {role}. Keep one of them.", names=listing(file.name for file in found), role=role)
        )
    return found[0] if found else None


def _is_in_usual_place(file: File) -> bool:
    first, *rest = (part.lower() for part in file.path.parts)
    if first.startswith(MAIN_FEED):
        return bool(rest) or is_zip(file)
    return not rest and not role_by_name(file) and (first.endswith(".txt") or gtfs_table(first) is not None)
