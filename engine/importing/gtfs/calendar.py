"""Which services run on which dates."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from engine.arrays import Flags, Ints
from engine.errors import InputError
from engine.i18n import joined, listing, tr, trn
from engine.importing.gtfs.feed import WEEKDAYS, Feeds
from engine.importing.notes import Notes, quoted
from engine.importing.tables.table import convert, look_up
from engine.importing.tables.values import date_reader

_FIRST, _LAST = dt.date(1971, 1, 1).toordinal(), dt.date(2199, 12, 31).toordinal()
_YEARS_AHEAD = 10  # are listed at most, as open-ended calendars run to 2099 or 9999


@dataclass(frozen=True, eq=False)
class Calendar:
    """Days are ordinals."""

    index: dict[str, int]
    weekly: pl.DataFrame  # service, start, end, weekdays (a bit for each, Monday lowest)
    exceptions: pl.DataFrame  # service, day, runs

    def active(self, date: dt.date) -> Flags:
        """For each service, whether it runs."""
        day, running = date.toordinal(), np.zeros(len(self.index), bool)
        running[self.weekly.filter(_regular(pl.lit(day)))["service"].to_numpy()] = True
        exceptions = self.exceptions.filter(pl.col("day") == day)
        running[exceptions["service"].to_numpy()] = exceptions["runs"].to_numpy()
        return running

    def trips_per_day(self, trip_service: Ints) -> dict[dt.date, int]:
        """The dates on which anything runs, in order."""
        trips = np.bincount(trip_service, minlength=len(self.index))
        counts = np.zeros(_LAST + 2 - _FIRST, np.int64)
        weekday_of = (np.arange(len(counts)) + _FIRST - 1) % 7
        service, start, end, weekdays = (column.to_numpy() for column in self.weekly)
        for weekday in range(7):
            weight = trips[service] * (weekdays >> weekday & 1)
            steps = np.bincount(start - _FIRST, weight, len(counts)) - np.bincount(
                end + 1 - _FIRST, weight, len(counts)
            )
            counts += np.cumsum(steps).astype(np.int64) * (weekday_of == weekday)
        changes = (
            self.exceptions.join(self.weekly, on="service", how="left")
            .group_by("service", "day", "runs")
            .agg(regular=_regular(pl.col("day")).sum())
        )
        change = changes["runs"].to_numpy().astype(int) - changes["regular"].to_numpy()
        np.add.at(counts, changes["day"].to_numpy() - _FIRST, change * trips[changes["service"].to_numpy()])
        days = np.flatnonzero(counts > 0) + _FIRST
        if len(days):
            days = days[days <= max(days[0], dt.date.today().toordinal()) + 366 * _YEARS_AHEAD]
        return {dt.date.fromordinal(day): int(counts[day - _FIRST]) for day in days.tolist()}


def _regular(day: pl.Expr) -> pl.Expr:
    on_weekday = pl.col("weekdays") // pl.lit(2).pow((day - 1) % 7).cast(pl.Int32) % 2 == 1
    return (pl.col("start") <= day) & (day <= pl.col("end")) & on_weekday


def read_calendar(feeds: Feeds, notes: Notes) -> Calendar:
    weekly, dates = feeds["calendar"], feeds["calendar_dates"]
    services = pl.concat([weekly["service_id"], dates["service_id"]]).drop_nulls().unique(maintain_order=True)
    index = {service: number for number, service in enumerate(services)}
    faults: list[str] = []

    def sound(table: str, values: dict[str, pl.Series]) -> pl.DataFrame:
        values["service_id"] = look_up(feeds[table]["service_id"], index, pl.Int32)
        for column, found in values.items():
            form = tr("YYYYMMDD") if "date" in column else listing("12" if "type" in column else "01", either=True)
            remedy = tr("Fill it in.") if column == "service_id" else tr("Write {form}.", form=form)
            for feed, row, value in feeds[table].select("feed", "row", column).filter(found.is_null()).iter_rows():
                faults.append(
                    tr(
                        "{place}: {column} {value} cannot be read. {remedy}",
                        place=feeds.place(table, feed, row),
                        column=column,
                        value=quoted(value),
                        remedy=remedy,
                    )
                )
        return pl.DataFrame(values).drop_nulls().rename({"service_id": "service"})

    flags = {name: look_up(weekly[name], {"0": 0, "1": 1 << bit}, pl.Int32) for bit, name in enumerate(WEEKDAYS)}
    periods = sound("calendar", flags | {name: _days(weekly[name]) for name in ("start_date", "end_date")})
    runs = look_up(dates["exception_type"], {"1": True, "2": False}, pl.Boolean)
    exceptions = sound("calendar_dates", {"date": _days(dates["date"]), "exception_type": runs})
    if faults and periods.is_empty() and exceptions.is_empty():
        raise InputError(tr("The timetable's calendar cannot be read:"), faults[:100])
    if faults:
        notes.warn(
            trn(
                "The calendar has {n} faulty value; those rows are left out.",
                "The calendar has {n} faulty values; those rows are left out.",
                len(faults),
            ),
            faults,
        )
    return Calendar(
        index,
        periods.select("service", start="start_date", end="end_date", weekdays=pl.sum_horizontal(WEEKDAYS))
        .filter(pl.col("start") <= pl.col("end"))
        .unique(maintain_order=True),
        exceptions.select("service", day="date", runs="exception_type").unique(["service", "day"], keep="last"),
    )


def _days(texts: pl.Series) -> pl.Series:
    read = date_reader(texts.drop_nulls().unique().to_list())
    return convert(texts, lambda text: min(max(read(text).toordinal(), _FIRST), _LAST), pl.Int32)[0]


def default_date(days: Mapping[dt.date, int], today: dt.date) -> dt.date:
    return today if today in days else max(days, key=days.__getitem__)


def describe_days(days: Mapping[dt.date, int], near: dt.date) -> str:
    """The stretches of days with service that lie nearest to a date."""
    stretches: list[list[dt.date]] = []
    for day in days:
        if stretches and (day - stretches[-1][1]).days == 1:
            stretches[-1][1] = day
        else:
            stretches.append([day, day])
    nearest = sorted(sorted(stretches, key=lambda ends: min(abs(end - near) for end in ends))[:4])
    spans = [tr("on {day}", day=a) if a == b else tr("from {first} to {last}", first=a, last=b) for a, b in nearest]
    if len(stretches) > 4:
        spans.append(tr("and on other days between {first} and {last}", first=stretches[0][0], last=stretches[-1][1]))
    return joined(*spans, by=", ")
