"""A dataset from files as they were handed over: under any names, each recognised by what is in it."""

import datetime as dt
from dataclasses import dataclass

from engine.errors import InputError
from engine.i18n import listing, mark, tr
from engine.importing import capacities, od
from engine.importing.contents import LOAD_SOURCES, MANIFEST, TABLE_SUFFIXES, Contents, no_timetable, role_by_name
from engine.importing.counts import table as count_table
from engine.importing.counts.periods import best_date
from engine.importing.feed_files import find_feeds, unpacked
from engine.importing.files import File
from engine.importing.gtfs.calendar import default_date
from engine.importing.gtfs.schedule import Schedule, read_schedule
from engine.importing.manifest import read_manifest
from engine.importing.names import known_names
from engine.importing.notes import Notes
from engine.importing.od_matrix import looks_like_matrix
from engine.importing.passengers import layouts
from engine.importing.tables.header import headers, no_header
from engine.importing.tables.sheets import open_sheets
from engine.progress import Progress

_LAYOUTS = {
    "passengers": layouts.LAYOUTS,
    "train counts": count_table.LAYOUTS,
    "capacities": (capacities.LAYOUT,),
    "counts": (od.LAYOUT,),
}
_HOLDS = {
    "passengers": mark("passengers"),
    "capacities": mark("seats"),
    "counts": mark("passenger counts"),
    MANIFEST: mark("settings"),
}


@dataclass(frozen=True)
class Bundle:
    contents: Contents
    counts: File | None  # an origin-destination table, in place of bookings
    train_counts: File | None = None  # boardings, alightings or loads; `counts` then only guides who rides where


def gather(files: list[File]) -> Bundle:
    """A table that is given by itself replaces one of its kind in a zip."""
    notes, given = Notes(), {file.name for file in files}
    everything = unpacked(files, tr("The upload"))
    feeds = find_feeds(everything, notes)
    of_feeds = {file.name for feed in feeds for file in feed.tables.values()}
    feed_folders = {feed.folder for feed in feeds}
    found: dict[str, list[File]] = {role: [] for role in (*_HOLDS, *_LAYOUTS, LOAD_SOURCES)}
    for file in everything:
        by_itself = file.name in given and len(file.path.parts) == 1
        is_text = file.path.suffix.lower() == ".txt"
        if file.path.name.lower() == count_table.RIDE_FILE:
            found["train counts"].append(file)
        elif file.name in of_feeds or (is_text and file.path.parent in feed_folders and not role_by_name(file)):
            continue
        elif role := role_by_name(file) or _role_by_header(file, by_itself):
            found[role].append(file)
    found["passengers"] += found["train counts"] or found["counts"]
    chosen = {role: _choose(found[role], role, given, notes) for role in (MANIFEST, "capacities", "passengers")}
    if not feeds:
        raise no_timetable(tr("These files hold no timetable."))
    used = {file.name for files in found.values() for file in files} | of_feeds
    unread = [f.name for f in everything if f.name not in used and f.name.lower().endswith(TABLE_SUFFIXES)]
    if unread:
        notes.tell(tr("Not read, as they hold neither seats nor passengers: {names}.", names=", ".join(unread[:20])))
    people = chosen["passengers"]
    counts = people if people in found["counts"] else None
    if train_counts := people if people in found["train counts"] else None:
        counts = _choose(found["counts"], "counts", given, notes)
    elif found["train counts"] and found["counts"]:
        notes.warn(tr("{file} is not read, as there are bookings.", file=found["counts"][0].name))
    booked = None if counts or train_counts else people
    name = feeds[0].folder.parts[0].removesuffix(".zip") if feeds[0].folder.parts else tr("My railway")
    sources = next((f for f in found[LOAD_SOURCES] if booked and f.path.parent == booked.path.parent), None)
    contents = Contents(name, feeds, chosen[MANIFEST], chosen["capacities"], booked, tuple(notes.items), sources)
    return Bundle(contents, counts, train_counts)


def _role_by_header(file: File, by_itself: bool) -> str | None:
    """What someone picked by hand must be understood. What came along in a zip or a folder need not be."""
    if not by_itself and not file.name.lower().endswith(TABLE_SUFFIXES):
        return None
    try:
        sheets = open_sheets(file, Notes(), peek=True, known=tuple)
    except InputError:
        if by_itself:
            raise
        return None
    for role, known in _LAYOUTS.items():
        if next(headers(sheets, known), None):
            return role
    if not by_itself:
        return None
    if looks_like_matrix(sheets):
        return "counts"
    fault = no_header(file.name, sheets, [capacities.LAYOUT, *layouts.LAYOUTS, od.LAYOUT, *count_table.LAYOUTS])
    raise InputError(
        tr("{file} is not a timetable, a table of seats or a table of passengers.", file=file.name), [str(fault)]
    )


def _choose(files: list[File], role: str, given: set[str], notes: Notes) -> File | None:
    best = [file for file in files if file.name in given and len(file.path.parts) == 1] or files
    best = best if len(best) == 1 else [file for file in best if role_by_name(file)] or best
    if len(best) > 1 or (len(loose := [f for f in files if f.name in given and len(f.path.parts) == 1]) > 1):
        names = listing(file.name for file in (best if len(best) > 1 else loose))
        raise InputError(
            tr(
                "{names} each hold {what}. Remove one, or put all rows into one table.",
                names=names,
                what=tr(_HOLDS[role]),
            )
        )
    if others := [file.name for file in files if file is not best[0]]:
        fields = {"what": tr(_HOLDS[role]), "file": best[0].name, "others": ", ".join(others)}
        notes.warn(tr("The {what} of {file} are used, not those of {others}.", **fields))
    return best[0] if best else None


@dataclass(frozen=True)
class Survey:
    """What is needed to choose a date."""

    name: str
    days: dict[dt.date, int]
    date: dt.date  # a good first choice


def survey(bundle: Bundle, progress: Progress) -> Survey:
    """Raises InputError for a timetable, or for values in a table, that cannot be used on any date."""
    contents, notes = bundle.contents, Notes()
    manifest = read_manifest(contents.manifest, notes)
    schedule = read_schedule(contents.feeds, notes, progress)
    date = manifest.date if manifest.date in schedule.days else None
    if contents.passengers:
        progress(mark("Reading the passengers"), 0)
        booked = _busiest_booked_date(contents.passengers, schedule, date)
        date = date or booked
    usual = date or default_date(schedule.days, dt.datetime.now(schedule.zones[0]).date())
    counted = best_date(bundle.train_counts, schedule, usual) if bundle.train_counts else usual
    date = date or counted
    capacities.read_seat_rules(contents.capacities, schedule, date, notes)
    if bundle.counts:
        od.read_od(bundle.counts, schedule.stations)
    return Survey(manifest.name or contents.name, schedule.days, date)


def _busiest_booked_date(file: File, schedule: Schedule, near: dt.date | None) -> dt.date | None:
    _, legs = layouts.read_legs(file, schedule.zones[0], near, Notes(), lambda: known_names(schedule))
    if "enter" in legs.columns:
        hours = (legs["enter"] // 3600).mode().sort()
        dates = [dt.datetime.fromtimestamp(hour * 3600, schedule.zones[0]).date() for hour in hours]
    else:
        dates = legs["service_date"].mode().sort().to_list()
    return next((date for date in dates if date in schedule.days), None)
