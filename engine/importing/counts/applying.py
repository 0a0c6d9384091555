"""A dataset's passengers, made from a count table. `turnout demand --counts` and the Data page both do this."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from engine.demand.counts.passengers import Fitted, fit_passengers
from engine.errors import InputError
from engine.i18n import joined, tr, trn
from engine.importing.contents import Source, find_contents
from engine.importing.counts.reading import read_counts
from engine.importing.files import File
from engine.importing.gtfs.schedule import read_schedule
from engine.importing.notes import Note, Notes, listed
from engine.importing.od import read_od
from engine.network.arcs import on_sections
from engine.network.dataset import Dataset
from engine.network.lookup import describe_run
from engine.progress import Progress, silent

_ENOUGH_TO_JUDGE = 10  # counted trains
_LARGE_GAP = 0.1  # of the trains are estimated: a warning


def with_counts(
    dataset: Dataset,
    source: Source,
    counts: Path | File,
    od: Path | File | None,
    notes: Notes,
    *,
    seed: int = 0,
    progress: Progress = silent,
) -> Dataset:
    """The dataset, which was loaded from `source`, with other passengers. `od` guides who rides where."""
    progress(tr("Reading the counts"), 0)
    schedule = read_schedule(find_contents(source).feeds, Notes(), silent)
    sections = read_counts(counts, schedule, dataset.timetable, notes)
    fitted = fit_passengers(dataset, sections, od and _table(od, dataset, notes), seed=seed, progress=progress)
    if not len(fitted.passengers):
        raise InputError(tr("{file} has no passengers. Fill in the counts.", file=counts.name))
    dataset = replace(dataset, passengers=fitted.passengers, demand="modelled", load_sources=fitted.sources)
    _tell_coverage(dataset, fitted, notes)
    _warn_of_seats(dataset, notes)
    return dataset


def _table(od: Path | File, dataset: Dataset, notes: Notes) -> csr_array:
    stations = dataset.timetable.stations
    table = read_od(od, stations, dataset.timetable.date, dataset.timetable.zone)
    notes.items += table.notes
    if table.unmatched:
        summary = trn(
            "{file}: {n} row names a station that is unknown or ambiguous, and is left out.",
            "{file}: {n} rows name a station that is unknown or ambiguous, and are left out.",
            len(table.unmatched),
            file=table.name,
        )
        notes.warn(summary, table.unmatched)
    notes.tell(tr("{file} guides who rides where. How many ride is decided by the counts.", file=table.name))
    return csr_array((table.passengers * 1.0, (table.origin, table.destination)), shape=(len(stations),) * 2)


def _tell_coverage(dataset: Dataset, fitted: Fitted, notes: Notes) -> None:
    counted, estimated = len(fitted.sources.counted), len(fitted.sources.estimated)
    if not estimated:
        return
    summaries = []
    if counted < _ENOUGH_TO_JUDGE or counted < estimated / 10:
        summary = trn(
            "Only {n} of {trains} trains is counted, so the loads of the others are rough. Count more trains.",
            "Only {n} of {trains} trains are counted, so the loads of the others are rough. Count more trains.",
            counted,
            trains=counted + estimated,
        )
        summaries.append(summary)
    if counted >= _ENOUGH_TO_JUDGE:
        summary = trn(
            "{n} train has no counts, so its load is estimated from similar trains. "
            "Tried on the counted ones, that misses peak loads by {error}%.",
            "{n} trains have no counts, so their loads are estimated from similar trains. "
            "Tried on the counted ones, that misses peak loads by {error}%.",
            estimated,
            error=round(100 * fitted.accuracy.off_by),
        )
        summaries.append(summary)
    timetable = dataset.timetable
    runs = [run for run in np.flatnonzero(timetable.run_day == 0).tolist() if dataset.load_source(run) == "estimated"]
    trains = listed((f"{timetable.label(run)}, {describe_run(timetable, run)}" for run in runs), len(runs))
    is_large = counted < _ENOUGH_TO_JUDGE or estimated > _LARGE_GAP * (counted + estimated)
    notes.items.insert(0, Note(joined(*summaries), trains, warning=is_large))


def _warn_of_seats(dataset: Dataset, notes: Notes) -> None:
    timetable, load, seats = dataset.timetable, on_sections(dataset.load), dataset.capacities.seats
    over = np.flatnonzero(load > seats)
    fullest: dict[int, int] = {}
    for call in over[np.argsort(-load[over] / np.maximum(seats[over], 1), kind="stable")].tolist():
        if (run := int(timetable.call_run[call])) in dataset.counted_runs:
            fullest.setdefault(run, call)
    if not fullest:
        return
    summary = trn(
        "{n} train is counted with more passengers than seats. The counts are kept: its seats are probably wrong.",
        "{n} trains are counted with more passengers than seats. The counts are kept: their seats are probably wrong.",
        len(fullest),
    )
    lines = [
        tr(
            "{train} leaves {station} with {load} passengers on {seats} seats.",
            train=timetable.label(run),
            station=timetable.station_name(call),
            load=load[call],
            seats=seats[call],
        )
        for run, call in fullest.items()
    ]
    notes.warn(summary, lines)
