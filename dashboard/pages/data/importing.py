"""The two background jobs of an import: looking the files over, and making a dataset of them."""

import datetime as dt
import shutil
import uuid
from dataclasses import replace
from typing import Any

from dashboard.pages.data.library import ORIGINALS, shelve
from dashboard.pages.data.uploads import Upload, cannot_write
from engine.i18n import listing, mark, tr
from engine.importing.dataset import Reading, read_dataset, write_dataset
from engine.importing.files import File
from engine.importing.loose_files import Bundle, gather, survey
from engine.importing.notes import Notes
from engine.importing.od import read_od
from engine.importing.report import make_report
from engine.progress import Progress


def survey_upload(upload_id: str, *, progress: Progress) -> dict[str, Any]:
    progress(mark("Looking at the files"), 0)
    bundle = gather(Upload(upload_id).files)
    found = survey(bundle, progress)
    return {
        "name": found.name,
        "date": found.date.isoformat(),
        "days": {day.isoformat(): trains for day, trains in found.days.items()},
        "parts": _parts(bundle),
    }


def _parts(bundle: Bundle) -> list[tuple[str, str, bool]]:
    """For timetable, seats and passengers: where they will come from, and whether that is a file."""
    contents = bundle.contents
    feeds = ", ".join(feed.place if feed.folder.parts else tr("the GTFS files") for feed in contents.feeds)
    seats = contents.capacities.name if contents.capacities else mark("Assumed for each category")
    people = contents.passengers.name if contents.passengers else mark("Modelled")
    if bundle.train_counts:
        files = [file.name for file in (bundle.train_counts, bundle.counts) if file]
        people = tr("Counted in {files}", files=listing(files))
    elif bundle.counts:
        people = tr("{file}, on modelled routes", file=bundle.counts.name)
    return [
        (mark("Timetable"), feeds, True),
        (mark("Seats"), seats, bool(contents.capacities)),
        (mark("Passengers"), people, bool(contents.passengers or bundle.counts or bundle.train_counts)),
    ]


def import_upload(upload_id: str, name: str, date: dt.date, *, progress: Progress) -> str:
    """Returns the new dataset's id. Until the last step, nothing is written outside the upload's own folder."""
    upload = Upload(upload_id)
    bundle = gather(upload.files)
    reading = read_dataset(
        bundle.contents, date, progress=progress, passengers=not (bundle.counts or bundle.train_counts)
    )
    if bundle.train_counts:
        reading = _with_train_counts(reading, bundle.train_counts, bundle.counts, progress)
    elif bundle.counts:
        reading = _with_counts(reading, bundle.counts, progress)
    reading = replace(reading, dataset=replace(reading.dataset, name=name))
    draft = upload.path / f"draft-{uuid.uuid4().hex}"
    try:
        write_dataset(draft, reading.dataset, bundle.contents, progress=progress)
        shutil.copytree(upload.files_folder, draft / ORIGINALS)
        report = make_report(reading)
        progress(mark("Storing the dataset"), 1)  # the last chance to cancel
        return shelve(draft, report)
    except OSError as error:
        raise cannot_write(error) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _with_train_counts(reading: Reading, counts: File, od: File | None, progress: Progress) -> Reading:
    from engine.importing.counts.applying import with_counts  # its compiled code is slow to import

    notes = Notes([*reading.notes])
    dataset = with_counts(reading.dataset, reading.contents, counts, od, notes, progress=progress)
    return replace(reading, dataset=dataset, notes=tuple(notes.items))


def _with_counts(reading: Reading, file: File, progress: Progress) -> Reading:
    from engine.demand.counted import Counts, place_counts  # its compiled code is slow to import

    dataset = reading.dataset
    table = read_od(file, dataset.timetable.stations, dataset.timetable.date, dataset.timetable.zone)
    counts = Counts(table.origin, table.destination, table.passengers, table.departure, table.latest)
    placed = place_counts(dataset.timetable, dataset.capacities, dataset.parameters, counts, progress=progress)
    notes = Notes([*reading.notes, *table.notes])
    lines = table.left_out(placed.unplaced, dataset.timetable.stations)
    if missing := table.unmatched_passengers + sum(entry.passengers for entry in placed.unplaced):
        total = missing + placed.passengers.total
        notes.warn(tr("Of {total} counted passengers, {missing} are not placed.", total=total, missing=missing), lines)
    notes.tell(
        tr("The passengers are counted in {file}; their groups, times and routes are modelled.", file=table.name)
    )
    dataset = replace(dataset, passengers=placed.passengers, demand="modelled")
    return replace(reading, dataset=dataset, notes=tuple(notes.items))
