"""A count table's rows, gathered into trains with one figure for each stop."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from engine.i18n import tr
from engine.importing.counts.findings import Findings
from engine.importing.counts.stops import Stop, stations_of
from engine.importing.counts.trains import NAMING, TrainFinder
from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import station_index
from engine.importing.notes import quoted
from engine.network.lookup import fold
from engine.network.timetable import Timetable

_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "all")


@dataclass(frozen=True)
class CountedTrain:
    name: str  # as the file has it
    readings: tuple[tuple[int, ...], ...]  # the runs that it may be
    stops: list[Stop]

    @property
    def row(self) -> str:
        return str(min(stop.row for stop in self.stops))


def counted_trains(
    frame: pl.DataFrame, schedule: Schedule, timetable: Timetable, findings: Findings
) -> Iterator[CountedTrain]:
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
    return (
        CountedTrain(names[number][0], readings, stops[number]) for readings, number in known.items() if stops[number]
    )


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
