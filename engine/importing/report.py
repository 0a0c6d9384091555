"""What was understood of a dataset. `turnout check` and the Data page both show this."""

import datetime as dt
from typing import Literal

import numpy as np
import polars as pl

from engine.formats import percent
from engine.i18n import joined, number, tr, trn
from engine.importing.dataset import Reading
from engine.importing.notes import Note
from engine.network.arcs import on_sections
from engine.network.capacities import UNLIMITED, places
from engine.network.dataset import Dataset
from engine.network.trains import leading_runs
from engine.validation import Value


class CategorySeats(Value):
    category: str
    trains: int
    assumed: int  # trains whose seats are assumed, on the whole run or on a part
    unlimited: int
    fewest_seats: int | None  # None if all are unlimited
    most_seats: int | None

    @property
    def seats_text(self) -> str:
        if self.fewest_seats is None:
            return tr("unlimited")
        figures = number(self.fewest_seats)
        if self.most_seats != self.fewest_seats:
            figures = tr("{fewest} to {most}", fewest=self.fewest_seats, most=self.most_seats)
        return tr("{seats} or unlimited", seats=figures) if self.unlimited else figures

    @property
    def source_text(self) -> str:
        if self.assumed in (0, self.trains):
            return tr("assumed") if self.assumed else tr("stated")
        return trn("assumed for {n}", "assumed for {n}", self.assumed)


class Report(Value):
    """Counts are those of the runs whose service date is `date`."""

    format: Literal[1] = 1
    name: str
    date: dt.date
    time_zone: str
    feeds: tuple[str, ...]
    first_day: dt.date
    last_day: dt.date
    service_days: int
    trains: int
    trains_unlisted: int  # buses and trams among them, which serve as alternatives only
    trains_left_out: int
    sections: int
    # With copies, coupled portions and the pieces of one train counted once. Older stored reports lack them.
    physical_trains: int | None = None
    physical_sections: int | None = None
    stations: int
    demand: Literal["modelled", "booked"]
    trains_counted: int | None = None  # None unless the passengers were made from counts
    trains_estimated: int | None = None
    passengers: int | None  # None if they were not read
    groups: int | None
    mean_load: float | None
    trains_over_hard_limit: int | None  # as planned
    seats: tuple[CategorySeats, ...]
    warnings: tuple[str, ...]
    notes: tuple[Note, ...]  # the warnings in full, and what is only good to know

    @property
    def trains_assumed(self) -> int:
        return sum(entry.assumed for entry in self.seats)

    def figures(self) -> list[tuple[str, str, str]]:
        """The headline figures for people: what, how many, and a remark."""
        remarks = {
            tr("{count} of them buses or trams", count=self.trains_unlisted): self.trains_unlisted,
            tr("{count} more left out", count=self.trains_left_out): self.trains_left_out,
        }
        about_trains = ", ".join(text for text, count in remarks.items() if count) or tr("on this date")
        trains, sections = self.physical_trains or self.trains, self.physical_sections or self.sections
        if trains < self.trains:
            published = tr("published as {trips} trips", trips=self.trains)
            about_trains = f"{published}, {about_trains}" if any(remarks.values()) else published
        rows = [
            (tr("Trains"), number(trains), about_trains),
            (tr("Stations"), number(self.stations), trn("with {n} section", "with {n} sections", sections)),
        ]
        if self.passengers is not None and self.groups is not None:
            remark = trn("modelled, in {n} group", "modelled, in {n} groups", self.groups)
            if self.demand == "booked":
                remark = trn("booked, in {n} group", "booked, in {n} groups", self.groups)
            if self.trains_counted is not None:
                remark = tr("from counts, on modelled journeys")
            rows.append((tr("Passengers"), number(self.passengers), remark))
        if self.trains_counted is not None:
            others = trn("trains; {n} more is estimated", "trains; {n} more are estimated", self.trains_estimated or 0)
            rows.append((tr("Counted"), number(self.trains_counted), others))
        if self.mean_load is not None:
            rows.append((tr("Mean load"), percent(self.mean_load), tr("of seats, 06:00 to 22:00")))
        return rows

    def calendar_text(self) -> str:
        span = tr(
            "Trains run on {days} days from {first} to {last}.",
            days=self.service_days,
            first=self.first_day,
            last=self.last_day,
        )
        days = span if self.service_days > 1 else tr("Trains run on this day only.")
        return joined(days, tr("Times are those of {zone}.", zone=self.time_zone))


def make_report(reading: Reading, with_passengers: bool = True) -> Report:
    dataset, timetable, days = reading.dataset, reading.dataset.timetable, list(reading.days)
    listed = [run for run in leading_runs(timetable) if timetable.run_day[run] == 0]
    ridden = timetable.sections[timetable.run_day[timetable.call_run[timetable.sections]] == 0]
    along = np.isin(ridden, [call for group in timetable.coupled for call in group[1:]])
    timetable = timetable.apart
    today = timetable.run_day == 0
    calls = today[timetable.call_run]
    notes = sorted(reading.notes, key=lambda note: not note.warning)
    over, limited = _over_hard_limit(dataset), (dataset.capacities.seats < UNLIMITED).any()
    if over and (reading.contents.load_sources or not dataset.load_sources):  # importing counts says it better
        fault = trn(
            "{n} train is above the hard limit before anything is cancelled.",
            "{n} trains are above the hard limit before anything is cancelled.",
            over,
        )
        notes.insert(0, Note(joined(fault, tr("Check the seats and the group sizes."))))
    return Report(
        name=dataset.name,
        date=timetable.date,
        time_zone=timetable.zone.key,
        feeds=tuple(feed.name for feed in reading.contents.feeds),
        first_day=days[0],
        last_day=days[-1],
        service_days=len(days),
        trains=int(today.sum()),
        trains_unlisted=int((~timetable.trips.listed[timetable.run_trip[today]]).sum()),
        trains_left_out=reading.trains_left_out,
        sections=int(calls.sum() - today.sum()),
        physical_trains=len(listed),
        physical_sections=int((~along).sum()),
        stations=len(np.unique(timetable.call_station[calls])),
        demand=dataset.demand,
        trains_counted=len(dataset.counted_runs) if dataset.load_sources else None,
        trains_estimated=len(dataset.estimate_errors) if dataset.load_sources else None,
        passengers=dataset.passengers.total if with_passengers else None,
        groups=len(dataset.passengers) if with_passengers else None,
        mean_load=round(dataset.mean_load(), 4) if with_passengers and limited else None,
        trains_over_hard_limit=over if with_passengers else None,
        seats=_seats_by_category(dataset),
        warnings=tuple(str(note) for note in notes if note.warning),
        notes=tuple(notes),
    )


def _over_hard_limit(dataset: Dataset) -> int:
    timetable = dataset.timetable
    over = on_sections(dataset.load) > places(dataset.capacities.seats, dataset.parameters.hard_limit)
    return int((timetable.run_day[np.unique(timetable.call_run[over])] == 0).sum())


def _seats_by_category(dataset: Dataset) -> tuple[CategorySeats, ...]:
    timetable, capacities = dataset.timetable, dataset.capacities
    calls = timetable.sections[timetable.run_day[timetable.call_run[timetable.sections]] == 0]
    run = timetable.call_run[calls]
    sections = pl.DataFrame(
        {
            "category": pl.Series(timetable.trips.categories)[timetable.run_trip[run]],
            "run": run,
            "seats": capacities.seats[calls],
            "assumed": capacities.assumed[capacities.source[calls]],
        }
    )
    limited = pl.col("seats") < UNLIMITED
    categories = sections.group_by("category").agg(
        trains=pl.col("run").n_unique(),
        assumed=pl.col("run").filter("assumed").n_unique(),
        unlimited=pl.col("run").filter(~limited).n_unique(),
        fewest_seats=pl.col("seats").filter(limited).min(),
        most_seats=pl.col("seats").filter(limited).max(),
    )
    ordered = categories.sort("trains", "category", descending=[True, False])
    return tuple(CategorySeats(**row) for row in ordered.iter_rows(named=True))
