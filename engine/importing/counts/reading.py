"""A count table, matched to the runs of one date. All that is left out or inferred is said in the notes."""

from pathlib import Path

import numpy as np

from engine.arrays import Ints
from engine.demand.counts.sections import SectionCounts
from engine.errors import InputError
from engine.i18n import listing, tr
from engine.importing.counts.findings import Findings
from engine.importing.counts.grouping import CountedTrain, counted_trains
from engine.importing.counts.loads import Loads, Through, course_loads
from engine.importing.counts.periods import rows_for
from engine.importing.counts.stops import Pairing, other_spellings, pair, with_gaps_filled
from engine.importing.counts.table import read_rows
from engine.importing.counts.trains import courses
from engine.importing.files import File
from engine.importing.gtfs.schedule import Schedule
from engine.importing.notes import Notes, quoted
from engine.network.timetable import Timetable


def read_counts(path: str | Path | File, schedule: Schedule, timetable: Timetable, notes: Notes) -> SectionCounts:
    """Raises InputError if the table cannot be read, or if none of its trains runs on the timetable's date."""
    rows = read_rows(path if isinstance(path, File) else File.at(path), schedule, timetable.date, notes)
    findings, copies = Findings(rows.name), timetable.copies
    joined, timetable = timetable, timetable.apart  # a file names the feed's trips, copies included
    trains = list(counted_trains(rows_for(rows, timetable.date, notes), schedule, timetable, findings))
    spellings = other_spellings(timetable, ((train.stops, sum(train.readings, ())) for train in trains))
    paired = []
    for train in trains:
        for at, stop in enumerate(train.stops):
            if stop.name in spellings:
                train.stops[at] = stop._replace(stations=frozenset({spellings[stop.name]}))
        if pairing := _best_pairing(train, timetable, findings):
            paired.append((train, with_gaps_filled(pairing, train.stops)))
    counts = SectionCounts.unknown(timetable)
    onward, comes_with = dict(timetable.links.tolist()), dict.fromkeys(timetable.links[:, 1].tolist(), 0.0)
    for train, pairing in sorted(paired, key=lambda found: timetable.departure[found[1].course.sections[0]]):
        first, *_, last = pairing.course.calls
        loads = course_loads(train.stops, pairing, Through(comes_with.get(first), last in onward))
        if last in onward:
            comes_with[onward[last]] = np.nan_to_num(loads.leaving[-1])
        _enter(train, pairing, loads, timetable, counts, findings)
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


def _best_pairing(train: CountedTrain, timetable: Timetable, findings: Findings) -> Pairing | None:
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


def _enter(
    train: CountedTrain, pairing: Pairing, loads: Loads, timetable: Timetable, counts: SectionCounts, findings: Findings
) -> None:
    calls, sections = pairing.course.calls, list(pairing.course.sections)
    fields = {"row": train.row, "train": timetable.label(timetable.call_run[calls[0]])}
    if not np.isnan(counts.load[sections]).all():
        findings.unmatched.append(tr("Row {row}: {train} is also counted under another name.", **fields))
        return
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
