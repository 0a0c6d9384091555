"""A count table, matched to the runs of one date. All that is left out or inferred is said in the notes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from engine.arrays import Ints
from engine.demand.counts.sections import SectionCounts
from engine.errors import InputError
from engine.i18n import listing, tr
from engine.importing.counts.findings import Findings
from engine.importing.counts.loads import course_loads
from engine.importing.counts.periods import rows_for
from engine.importing.counts.stops import Pairing, Stop, other_spellings, pair, stations_of, with_gaps_filled
from engine.importing.counts.table import read_rows
from engine.importing.counts.trains import NAMING, TrainFinder, courses
from engine.importing.files import File
from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import station_index
from engine.importing.notes import Notes, quoted
from engine.network.lookup import fold
from engine.network.timetable import Timetable

_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "all")


@dataclass(frozen=True)
class _Train:
    name: str  # as the file has it
    readings: tuple[tuple[int, ...], ...]  # the runs that it may be
    stops: list[Stop]

    @property
    def row(self) -> str:
        return str(min(stop.row for stop in self.stops))


def read_counts(path: str | Path | File, schedule: Schedule, timetable: Timetable, notes: Notes) -> SectionCounts:
    """Raises InputError if the table cannot be read, or if none of its trains runs on the timetable's date."""
    rows = read_rows(path if isinstance(path, File) else File.at(path), schedule, timetable.date, notes)
    findings, copies = Findings(rows.name), timetable.copies
    joined, timetable = timetable, timetable.apart  # a file names the feed's trips, copies included
    trains = list(_trains(rows_for(rows, timetable.date, notes), schedule, timetable, findings))
    spellings = other_spellings(timetable, ((train.stops, sum(train.readings, ())) for train in trains))
    counts = SectionCounts.unknown(timetable)
    for train in trains:
        for at, stop in enumerate(train.stops):
            if stop.name in spellings:
                train.stops[at] = stop._replace(stations=frozenset({spellings[stop.name]}))
        if pairing := _best_pairing(train, timetable, findings):
            _enter(train, with_gaps_filled(pairing, train.stops), timetable, counts, findings)
    findings.renamed |= {(name, timetable.stations.names[station]) for name, station in spellings.items()}
    if np.isnan(counts.load).all():
        raise InputError(
            tr(
                "No train of {file} fits the timetable of {date}. Check the date, and how the file names trains.",
                file=rows.name,
                date=str(timetable.date),
            ),
            findings.unmatched[:20],
        )
    findings.report(notes)
    return _on_trains(counts, copies.leaves, joined) if copies else counts


def _on_trains(counts: SectionCounts, leaves: Ints, timetable: Timetable) -> SectionCounts:
    """Counts are of the whole train, whichever of its copies they name. Where several are counted, the mean."""
    merged = SectionCounts.unknown(timetable)
    for values, mean in zip(counts, merged, strict=True):
        known = ~np.isnan(values)
        times = np.bincount(leaves[known], minlength=len(mean))
        np.divide(np.bincount(leaves[known], values[known], len(mean)), times, out=mean, where=times > 0)
    return merged


def _trains(frame: pl.DataFrame, schedule: Schedule, timetable: Timetable, findings: Findings) -> Iterator[_Train]:
    """Rows that spell one train in different ways come together. Its days are averaged, and its cars added up."""
    finder = TrainFinder(schedule, dated=frame["date"].null_count() < len(frame))
    index = station_index(schedule.stations, schedule.stop_codes)
    known: dict[tuple[tuple[int, ...], ...], int] = {}
    names, numbered = defaultdict(list), []
    for *naming, row in frame.group_by(NAMING).agg(pl.col("row").min()).sort("row").iter_rows():
        name = naming[1] or naming[0] or ""
        if readings := finder.runs(timetable, *naming):
            numbered.append((*naming, number := known.setdefault(readings, len(known))))
            names[number].append(name)
        elif fold(name) not in _TOTALS:
            fields = {"row": str(row), "train": quoted(name)}
            findings.unmatched.append(
                tr("Row {row}: train {train} does not run on {date}.", date=str(timetable.date), **fields)
                if finder.trips(*naming[:2])
                else tr("Row {row}: train {train} is not in the timetable.", **fields)
            )
    numbers = pl.DataFrame(numbered, {**dict.fromkeys(NAMING, pl.String), "number": pl.Int64}, orient="row")
    stops: dict[int, list[Stop]] = defaultdict(list)
    found: dict[tuple[str | None, str | None], frozenset[int]] = {}
    for number, stop_id, station, row, *figures in _means(frame.join(numbers, NAMING, nulls_equal=True)).iter_rows():
        if (stop_id, station) not in found:
            found[stop_id, station] = stations_of(index, stop_id, station)
        name = station or stop_id or ""
        if found[stop_id, station] or fold(name) not in _TOTALS:
            stops[number].append(Stop(row, name, found[stop_id, station], *figures))
    return (_Train(names[number][0], readings, stops[number]) for readings, number in known.items() if stops[number])


def _means(frame: pl.DataFrame) -> pl.DataFrame:
    """A row for each stop of each train, in the file's order."""
    stop, day = ("number", "stop_id", "station"), pl.struct("date", "day_type", "season")
    moving, aboard = pl.col("boardings", "alightings"), pl.col("load", "arriving")
    figures = pl.col("boardings", "alightings", "load", "arriving")
    visits = frame.sort("stop_sequence", "row").with_columns(
        day=day.rank("dense"), visit=pl.int_range(pl.len()).over(*stop, "date", "day_type", "season", "car")
    )
    days = visits.group_by(*stop, "visit", "day").agg(
        pl.col("row", "stop_sequence").min(), pl.when(figures.count() > 0).then(figures.sum())
    )
    means = (
        days.with_columns(days=pl.col("day").n_unique().over("number"))
        .group_by(*stop, "visit")
        .agg(
            pl.col("row", "stop_sequence").min(),
            # On a day without a row for the stop, nobody got on or off there.
            pl.when(moving.count() > 0).then(moving.sum() / pl.col("days").first()),
            aboard.mean(),
        )
    )
    return means.sort("number", "stop_sequence", "row").select(*stop, "row", "stop_sequence", figures.fill_null(np.nan))


def _best_pairing(train: _Train, timetable: Timetable, findings: Findings) -> Pairing | None:
    fields = {"row": train.row, "train": quoted(train.name)}
    named = len({stop.name for stop in train.stops})
    sequenced = all(stop.sequence is not None for stop in train.stops)
    for runs in train.readings:
        pairings = [pair(timetable, train.stops, course) for course in courses(timetable, runs)]
        best = max(pairings, key=lambda pairing: pairing.merit)
        backwards = sequenced and 2 * best.steps_back > len(best.paired) - 1
        if 2 * best.merit[0] < named or backwards:
            continue
        # Copies of one train are at the counted stops at the same times.
        rivals = {
            tuple(timetable.departure[np.array(rival.course.calls)[rival.paired[:-1] or rival.paired]].tolist())
            for rival in pairings
            if rival.merit[:2] == best.merit[:2]
        }
        if len(rivals) == 1:
            return best
        findings.unmatched.append(
            tr("Row {row}: {train} is the name of several trains that call there. Give the trip_id.", **fields)
        )
        return None
    findings.unmatched.append(
        tr("Row {row}: in the timetable, train {train} has other stops or runs the other way.", **fields)
    )
    return None


def _enter(train: _Train, pairing: Pairing, timetable: Timetable, counts: SectionCounts, findings: Findings) -> None:
    calls, sections = pairing.course.calls, list(pairing.course.sections)
    fields = {"row": train.row, "train": timetable.label(timetable.call_run[calls[0]])}
    if not np.isnan(counts.load[sections]).all():
        findings.unmatched.append(tr("Row {row}: {train} is counted under another name in earlier rows.", **fields))
        return
    loads = course_loads(train.stops, pairing)
    counts.load[sections], counts.turnover[sections] = loads.leaving[:-1], loads.turnover[:-1]
    line = tr("Row {row}: {train}.", **fields)
    placed = list(zip(train.stops, pairing.places, strict=True))
    if strays := [quoted(stop.name) for stop, place in placed if place is None]:
        findings.strays.append(
            tr("Row {row}: {train} does not call at {stations}.", stations=listing(strays, either=True), **fields)
        )
    for stop, place in placed:
        if place is not None and not stop.stations:
            findings.renamed.add((stop.name, timetable.station_name(calls[place])))
    if pairing.steps_back and all(stop.sequence is not None for stop in train.stops):
        findings.misordered.append(line)
    if len(set(pairing.paired)) < len(pairing.paired):
        findings.repeated.append(line)
    if not loads.adds_up:
        findings.unbalanced.append(line)
