"""Of a table with several seasons, kinds of day or dates, the rows that speak for the dataset's date."""

import calendar
import datetime as dt
import re

import numpy as np
import polars as pl

from engine.errors import InputError
from engine.i18n import listing, tr, trn
from engine.importing.counts.table import CountRows, read_rows
from engine.importing.counts.trains import TrainFinder
from engine.importing.files import File
from engine.importing.gtfs.schedule import Schedule
from engine.importing.notes import Notes, quoted
from engine.network.lookup import fold

_WORKING_DAYS = range(5)
_DAY_NAMES = (
    *("monday mon mo montag", "tuesday tue di dienstag", "wednesday wed mi mittwoch"),
    *("thursday thu do donnerstag", "friday fri fr freitag", "saturday sat sa samstag", "sunday sun so sonntag"),
)
_WEEKDAYS: dict[str, range] = {
    **{name: range(day, day + 1) for day, names in enumerate(_DAY_NAMES) for name in names.split()},
    **dict.fromkeys(("weekday", "workday", "wkdy", "wk", "mf", "monfri", "mondayfriday", "mofr"), _WORKING_DAYS),
    **dict.fromkeys(("mondaytofriday", "werktag", "werktags", "wochentag"), _WORKING_DAYS),
    **dict.fromkeys(("monthu", "mondaythursday", "modo"), range(4)),
    **dict.fromkeys(("weekend", "wknd", "satsun", "saso", "wochenende"), range(5, 7)),
    **dict.fromkeys(("sundayholiday", "sonnundfeiertag"), range(6, 7)),
}
_MONTHS = {
    **{name[:3].lower(): month for month, name in enumerate(calendar.month_abbr) if name},
    **{"win": 1, "spr": 4, "frü": 4, "sum": 7, "som": 7, "fal": 10, "aut": 10, "her": 10},
    **{"q1": 2, "q2": 5, "q3": 8, "q4": 11},
}
_DATES_TRIED = 400
_NEAR_DAYS = 60  # of counted dates, those so much farther away than the nearest are another season


def rows_for(rows: CountRows, date: dt.date, notes: Notes) -> pl.DataFrame:
    frame = _of_day_type(rows.name, rows.frame, date, notes)
    if frame["date"].null_count() < len(frame):
        return _of_dates(rows.name, frame, date, notes)
    return _of_season(rows.name, frame, date, notes)


def best_date(file: File, schedule: Schedule, usual: dt.date) -> dt.date:
    """A date that was counted, else the nearest to `usual` on which the counted trains run."""
    frame = read_rows(file, schedule, usual, Notes()).frame
    dates = [day for day in frame["date"].drop_nulls().unique() if day in schedule.days] or schedule.days
    nearest = sorted(dates, key=lambda day: (abs(day - usual), day))[:_DATES_TRIED]
    finder = TrainFinder(schedule, dated=False)
    trips = [
        trip for names in frame["trip_id", "train"].unique().iter_rows() for trip in [*finder.trips(*names), []][0]
    ]
    running = np.array([schedule.running(day)[trips].sum() for day in nearest])
    return nearest[int(np.argmax(running >= 0.9 * running.max()))]


def _of_day_type(file: str, frame: pl.DataFrame, date: dt.date, notes: Notes) -> pl.DataFrame:
    names = frame["day_type"].drop_nulls().unique().sort().to_list()
    days = {name: _WEEKDAYS.get(fold(name)) or _WEEKDAYS.get(fold(name).removesuffix("s")) for name in names}
    if not names or frame["date"].null_count() < len(frame):
        return frame
    fitting = sorted((len(span), name) for name, span in days.items() if span and date.weekday() in span)
    alike = [name for name, span in days.items() if span and _kind(span[0]) == _kind(date.weekday())]
    chosen = [name for length, name in fitting if length == fitting[0][0]] or alike
    fields = {"file": file, "kinds": listing(map(quoted, names[:10])), "date": str(date)}
    if not chosen and len(names) > 1 and not any(days.values()) and _is_one_for_each_stop(frame, "day_type"):
        notes.warn(tr("{file} has counts for {kinds}. All are used for {date}.", **fields))
    elif not chosen and len(names) > 1:
        raise InputError(
            tr(
                "{file} has counts for {kinds}, and it is not clear which hold on {date}. "
                "Keep the rows of one kind of day, or call the kinds weekday, Saturday and Sunday.",
                **fields,
            )
        )
    if not chosen and days[names[0]]:
        notes.warn(tr("{file} has counts for {kinds} only. They are used, though {date} is no such day.", **fields))
    if not chosen or len(names) == 1:
        return frame
    notes.tell(tr("{file} has counts for {kinds}. Those for {used} are used.", file=file, kinds=fields["kinds"],
                  used=listing(map(quoted, chosen))))  # fmt: skip
    return frame.filter(pl.col("day_type").is_in(chosen) | pl.col("day_type").is_null())


def _is_one_for_each_stop(frame: pl.DataFrame, column: str) -> bool:
    """Then there is nothing to choose between: "AM peak" is no season."""
    return frame.n_unique(["trip_id", "train", "stop_id", "station"]) == frame.n_unique(
        ["trip_id", "train", "stop_id", "station", column]
    )


def _kind(weekday: int) -> int:
    return 0 if weekday in _WORKING_DAYS else weekday


def _of_dates(file: str, frame: pl.DataFrame, date: dt.date, notes: Notes) -> pl.DataFrame:
    """A train's counts of the date itself, else those of the nearest days of its kind, which are averaged later."""
    dates = frame["date"].drop_nulls().unique().sort().to_list()
    alike = [day for day in dates if _kind(day.weekday()) == _kind(date.weekday())]
    if not alike:
        notes.warn(
            tr(
                "{file} has no counts of the same kind of day as {date} (Monday to Friday, Saturday or Sunday). "
                "Those of the other days are used.",
                file=file,
                date=str(date),
            )
        )
    away = (pl.col("date") - pl.lit(date)).dt.total_days().abs()
    nearest = away.min().over("trip_id", "train", "route")
    kept = frame.filter(pl.col("date").is_in(alike or dates) | pl.col("date").is_null()).filter(
        pl.when(nearest == 0).then(away == 0).otherwise(away <= nearest + _NEAR_DAYS).fill_null(nearest.is_null())
    )
    used = kept["date"].drop_nulls().unique().sort().to_list()
    if len(dates) > 1 and used == [date]:
        notes.tell(tr("{file} has counts of several days. Those of {date} are used.", file=file, date=str(date)))
    elif used != [date]:
        notes.tell(
            trn(
                "{file}: the counts of {first} stand for {date}.",
                "{file}: a train that was not counted on {date} takes its mean of {n} days from {first} to {last}.",
                len(used),
                **{"file": file, "date": str(date), "first": str(used[0]), "last": str(used[-1])},
            )
        )
    return kept


def _of_season(file: str, frame: pl.DataFrame, date: dt.date, notes: Notes) -> pl.DataFrame:
    """One season for all trains, as a number may mean another train in the next."""
    names = frame["season"].drop_nulls().unique().sort().to_list()
    if len(names) < 2:
        return frame
    away = {name: _months_away(name, date) for name in names}
    ranked = sorted((months, name) for name, months in away.items() if months is not None)
    seasons = listing(map(quoted, names[:20]))
    if not ranked and _is_one_for_each_stop(frame, "season"):
        return frame
    if len(ranked) < len(names):
        raise InputError(
            tr(
                "{file} has counts for {seasons}, and it is not clear which are nearest to {date}. "
                'Keep the rows of one season, or name the seasons like "Fall 2024" or "2024-10".',
                file=file,
                seasons=seasons,
                date=str(date),
            )
        )
    chosen = ranked[0][1]
    notes.tell(
        tr(
            "{file} has counts for {seasons}. Those for {used} are nearest to {date}, and are used.",
            file=file,
            seasons=seasons,
            used=quoted(chosen),
            date=str(date),
        )
    )
    return frame.filter(pl.col("season") == chosen)


def _months_away(season: str, date: dt.date) -> float | None:
    """From "Fall 2024", "2024-10", "Q4 2024", "2024" or "Winter". The past wins a tie."""
    year = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", season)
    rest = season.replace(year[0], " ").lower() if year else season.lower()
    words = re.findall(r"q[1-4]|[^\W\d_]+", rest)
    months = [_MONTHS[word[:3]] for word in words if word[:3] in _MONTHS]
    if not words:
        months = [int(digits) for digits in re.findall(r"\d+", rest) if year and 1 <= int(digits) <= 12]
    if year:
        return abs(12 * (date.year - int(year[0])) + date.month - (months[0] if months else 6.5) - 0.1)
    return abs((date.month - months[0] + 6) % 12 - 6.1) if months else None
