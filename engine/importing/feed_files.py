"""Finding GTFS feeds among files, however deep they are packed."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import PurePosixPath

from engine.errors import InputError
from engine.i18n import tr
from engine.importing.files import File, check_total, members
from engine.importing.notes import Notes

GTFS_TABLES = (
    *("agency", "stops", "routes", "trips", "stop_times"),
    *("calendar", "calendar_dates", "frequencies", "transfers", "shapes"),
)
MAIN_FEED = "gtfs"
_CREDITS = re.compile(r"(feed_info|attributions|licen[cs]e)(\.txt|\.md)?", re.IGNORECASE)


@dataclass(frozen=True)
class FeedFiles:
    name: str  # "gtfs", or "regional" for gtfs-regional.zip
    folder: PurePosixPath
    tables: dict[str, File]
    credits: tuple[File, ...]  # who published it and on what terms, which a copy must keep

    @property
    def place(self) -> str:
        return str(self.folder) if self.folder.parts else tr("The feed")


def gtfs_table(file_name: str) -> str | None:
    stem, _, suffix = file_name.lower().partition(".")
    return stem if stem in GTFS_TABLES and suffix in ("txt", "csv") else None


def is_zip(file: File) -> bool:
    return file.path.suffix.lower() == ".zip"


def unpacked(files: list[File], place: str) -> list[File]:
    """With the members of each zip in its place."""
    for _ in range(2):  # a zip of zips is as deep as publishers go
        found: list[File] = []
        for file in files:
            found += members(file, file.path) if is_zip(file) else [file]
            check_total(found, place)
        files = found
    return files


def find_feeds(files: list[File], notes: Notes) -> tuple[FeedFiles, ...]:
    """The main feed first. Zips must have been unpacked."""
    folders: dict[PurePosixPath, list[File]] = defaultdict(list)
    for file in files:
        folders[file.path.parent].append(file)
    feeds: dict[str, FeedFiles] = {}
    for folder in sorted(folders, key=lambda folder: (_name(folder) != MAIN_FEED, _name(folder), folder)):
        tables = _tables(folders[folder])
        if "stop_times" not in tables and len(tables) < 3:
            continue
        name = _name(folder)
        if name in feeds and str(folder).replace(".zip", "") == str(feeds[name].folder).replace(".zip", ""):
            notes.warn(
                tr(
                    "{folder} is not read, as the folder {other_folder} has its name. Remove or rename one.",
                    folder=folder,
                    other_folder=feeds[name].folder,
                )
            )
            continue
        name = name if name not in feeds else f"{name}-{len(feeds) + 1}"
        credits = tuple(file for file in folders[folder] if _CREDITS.fullmatch(file.path.name))
        feeds[name] = FeedFiles(name, folder, tables, credits)
    return tuple(feeds.values())


def _tables(files: list[File]) -> dict[str, File]:
    tables: dict[str, File] = {}
    for file in files:
        if (table := gtfs_table(file.path.name)) and tables.setdefault(table, file) is not file:
            raise InputError(
                tr(
                    "{file} and {other_file} are the same GTFS table. Keep one of them.",
                    file=file.name,
                    other_file=tables[table].name,
                )
            )
    return tables


def _name(folder: PurePosixPath) -> str:
    parts = [part.lower() for part in folder.parts]
    telling = [part for part in parts if part.startswith(MAIN_FEED) or part.endswith(".zip")] or parts or [""]
    stem = next((part for part in telling if part.startswith(MAIN_FEED)), telling[-1]).removesuffix(".zip")
    return "-".join(re.findall("[a-z0-9]+", re.sub(r"^gtfs(?![a-z])", "", stem)))[:40] or MAIN_FEED
