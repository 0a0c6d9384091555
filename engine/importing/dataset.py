"""Reading a dataset: a folder or a zip with a timetable, and perhaps seats and passengers."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from engine.errors import InputError
from engine.i18n import mark, tr
from engine.importing.capacities import read_seat_rules
from engine.importing.contents import Contents, Source, find_contents
from engine.importing.counts.sources_file import read_load_sources
from engine.importing.gtfs.calendar import default_date, describe_days
from engine.importing.gtfs.inferences import note_inferences
from engine.importing.gtfs.oddities import note_broken_trips, note_duplicates
from engine.importing.gtfs.runs import cut_timetable
from engine.importing.gtfs.schedule import Schedule, read_schedule
from engine.importing.manifest import read_manifest
from engine.importing.notes import Note, Notes
from engine.importing.passengers.booked import read_plans
from engine.importing.passengers.modelled import model_version, modelled_plans, note_missed_aim
from engine.importing.seating import seats_of
from engine.importing.write import write_dataset
from engine.network.dataset import Dataset
from engine.network.passengers import Passengers
from engine.progress import Progress, silent

__all__ = ["Reading", "load_dataset", "read_dataset", "write_dataset"]

READER_VERSION = 2  # raise it when the same files come to mean something else


@dataclass(frozen=True, eq=False)
class Reading:
    """A dataset, and what else its files told."""

    dataset: Dataset
    contents: Contents
    notes: tuple[Note, ...]
    days: dict[dt.date, int]  # trains on each date with service
    trains_left_out: int  # broken trips that would run on the date


def load_dataset(
    path: Source = None,
    date: dt.date | None = None,
    *,
    progress: Progress = silent,
    passengers: bool = True,
    join_trips: bool | None = None,
) -> Dataset:
    """The dataset or bare GTFS feed at `path` (default: the sample), on `date` (default: its own).

    On another date than its own, modelled passengers are modelled anew, and booked ones keep their dates.
    With `passengers=False`, none are read or modelled. `join_trips` overrides the dataset's own setting.
    Raises InputError for input that cannot be used.
    """
    return read_dataset(path, date, progress=progress, passengers=passengers, join_trips=join_trips).dataset


def read_dataset(
    path: Source = None,
    date: dt.date | None = None,
    *,
    progress: Progress = silent,
    passengers: bool = True,
    join_trips: bool | None = None,
) -> Reading:
    contents = find_contents(path).tracked()
    notes = Notes(list(contents.notes))
    manifest = read_manifest(contents.manifest, notes)
    parameters = manifest.model_parameters().updated({} if join_trips is None else {"join_trips": join_trips})
    schedule = read_schedule(contents.feeds, notes, progress)
    date = _choose_date(schedule, date or manifest.date)
    own_date = manifest.date or date
    left_out = note_broken_trips(schedule, date, notes)
    cut_out = partial(cut_timetable, schedule, date, join_trips=parameters.join_trips)
    seats = read_seat_rules(contents.capacities, schedule, date, notes)

    demand: Literal["modelled", "booked"] = (manifest.demand or "booked") if contents.passengers else "modelled"
    file = contents.passengers if demand == "booked" or date == own_date else None
    plans, version = None, None
    if passengers and file:
        progress(mark("Reading the passengers"), 0)
        plans = read_plans(file, schedule, date, own_date, notes)
    elif passengers:
        if contents.passengers:
            notes.warn(
                tr(
                    "{file} is modelled for {own_date}, so demand for {date} is modelled anew.",
                    file=contents.passengers.name,
                    own_date=own_date,
                    date=date,
                )
            )
        elif manifest.demand == "booked":
            notes.warn(
                tr("dataset.toml says that demand is booked, but there is no passengers.csv. Demand is modelled.")
            )
        plans = modelled_plans(schedule, cut_out(Notes()), seats, parameters, progress)
        version = model_version()

    if plans is None:
        cut = cut_out(notes)
    else:
        cut = cut_out(notes, plans.needed_until(schedule), plans.legs.select("trip", "day"))
    note_inferences(cut.timetable, notes)
    note_duplicates(schedule, cut, notes)
    capacities = seats_of(seats, schedule, cut, notes)
    name = manifest.name or contents.name
    from_counts = contents.load_sources if passengers and file and demand == "modelled" else None
    groups = Passengers.none() if plans is None else plans.on(schedule, cut)
    dataset = Dataset(
        name=name,
        timetable=cut.timetable,
        capacities=capacities,
        passengers=groups,
        demand=demand,
        parameters=parameters,
        load_sources=read_load_sources(from_counts, groups.total, notes),
        fingerprint=contents.digest(READER_VERSION, name, date, passengers, version, parameters.join_trips),
    )
    if version is not None:
        note_missed_aim(dataset, notes)
    dataset = replace(dataset, warnings=notes.warnings)
    return Reading(dataset, contents, tuple(notes.items), schedule.days, left_out)


def _choose_date(schedule: Schedule, date: dt.date | None) -> dt.date:
    if date is None:
        return default_date(schedule.days, dt.datetime.now(schedule.zones[0]).date())
    if not schedule.running(date).any():
        raise InputError(
            tr(
                "No train runs on {date}. Trains run {days}: choose such a date.",
                date=date,
                days=describe_days(schedule.days, date),
            )
        )
    return date
