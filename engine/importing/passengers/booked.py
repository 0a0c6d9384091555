"""From a table of legs to groups with plans. Whatever does not fit the timetable is counted and listed."""

import datetime as dt

import polars as pl

from engine.clock import DAY
from engine.errors import InputError
from engine.i18n import joined, tr, trn
from engine.importing import limits
from engine.importing.files import File
from engine.importing.gtfs.runs import HELD_AT_LEAST
from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import known_names
from engine.importing.notes import MOST_LISTED, Notes, at_place, file_row, quoted
from engine.importing.passengers.by_name import ByName
from engine.importing.passengers.by_time import ByTime
from engine.importing.passengers.layouts import PLAIN, read_legs
from engine.importing.passengers.matching import Matcher
from engine.importing.passengers.plans import Plans
from engine.network.lookup import fold

_FARTHEST_DAY = 14  # from the dataset's date; no journey that touches the date is longer


def read_plans(file: File, schedule: Schedule, date: dt.date, own_date: dt.date, notes: Notes) -> Plans:
    """Legs without a service date are for `own_date`."""
    table, legs = read_legs(file, schedule.zones[0], own_date, notes, lambda: known_names(schedule))
    name, groups = table.name, legs.filter(pl.col("row") == pl.col("group"))
    if legs.is_empty():
        notes.warn(
            tr("{file} has no passengers, so all trains are empty. Remove it to have demand modelled.", file=name)
        )
    if groups["size"].sum() > limits.PASSENGERS:
        raise limits.too_large(name, tr("{passengers} passengers", passengers=limits.PASSENGERS))
    matcher: Matcher
    if table.layout is PLAIN:
        matcher = ByName(schedule, date, names_first=not fold(table.headers["trip_id"]).startswith("trip"))
        day = (pl.col("service_date").fill_null(own_date) - date).dt.total_days()
    else:
        matcher = by_time = ByTime(schedule, date)
        legs, day = legs.with_columns(pl.col("enter", "exit") - by_time.origin), pl.col("enter") // DAY
    legs = legs.with_columns(day=day.cast(pl.Int32), order=pl.int_range(pl.len()))
    is_near = legs["day"].abs() <= _FARTHEST_DAY
    near = legs if is_near.all() else legs.filter(pl.col("group").is_in(legs["group"].filter(is_near).implode()))

    rides = _match(matcher, near, name, notes).join(near["row", "order", "group", "group_id", "size"], on="row")
    rides = rides.with_columns(
        leaves=pl.lit(schedule.calls["departure"]).gather(pl.col("board")) + pl.col("shift"),
        arrives=pl.lit(schedule.calls["arrival"]).gather(pl.col("alight")) + pl.col("shift"),
    )
    rides = _in_travel_order(rides.sort("group", "order", "piece"), schedule, name, notes)
    on_the_date = (pl.col("day") == 0) | ((pl.col("arrives") >= 0) & (pl.col("leaves") < DAY))
    if len(legs) and not rides.select(on_the_date.any()).item():
        raise _nobody_travels(name, legs, rides, date, notes)
    kept = rides.filter(
        pl.col("arrives").max().over("group") >= -DAY, pl.col("leaves").min().over("group") < HELD_AT_LEAST
    )
    if others := len(groups) - near["group"].n_unique() + rides["group"].n_unique() - kept["group"].n_unique():
        notes.tell(
            trn(
                "{file}: {n} group travels on other days than around {date}.",
                "{file}: {n} groups travel on other days than around {date}.",
                others,
                file=name,
                date=date,
            )
        )
    return Plans(kept["group_id", "size", "trip", "day", "shift", "board", "alight"])


def _match(matcher: Matcher, legs: pl.DataFrame, name: str, notes: Notes) -> pl.DataFrame:
    rides, differing = matcher.match(legs.filter(pl.col("day").abs() <= 2 * _FARTHEST_DAY))
    if len(differing):
        rows = legs.filter(pl.col("row").is_in(differing.implode())).sort("row")["row", "train"].iter_rows()
        notes.warn(
            trn(
                "{file}: in {n} leg, a time or the train's number differs from the timetable. They ride the "
                "train that fits best.",
                "{file}: in {n} legs, a time or the train's number differs from the timetable. They ride the "
                "train that fits best.",
                len(differing),
                file=name,
            ),
            (
                tr(
                    "{file} row {row}: {train}. Check it against the timetable.",
                    file=name,
                    row=str(row),
                    train=quoted(train),
                )
                for row, train in rows
            ),
            len(differing),
        )
    if len(lost := legs.join(rides, on="row", how="anti").sort("row")):
        stranded = lost.join(legs.join(rides, on="row", how="semi"), on="group", how="anti").unique("group")["size"]
        unmatched = trn(
            "{file}: {n} of {legs} matches no train.",
            "{file}: {n} of {legs} match no train.",
            len(lost),
            file=name,
            legs=trn("{n} leg", "{n} legs", len(legs)),
        )
        left = trn(
            "Groups keep their other legs; {n} passenger has none.",
            "Groups keep their other legs; {n} passengers have none.",
            int(stranded.sum()),
        )
        notes.warn(
            joined(unmatched, left),
            (
                at_place(file_row(name, leg["row"]), matcher.explain(leg))
                for leg in lost.head(MOST_LISTED).iter_rows(named=True)
            ),
            len(lost),
        )
    return rides


def _in_travel_order(rides: pl.DataFrame, schedule: Schedule, name: str, notes: Notes) -> pl.DataFrame:
    """Rows that were sorted in a spreadsheet are put right; a group that is in two places at once is left out."""
    follows = pl.col("group") == pl.col("group").shift(1)
    too_early = follows & (pl.col("leaves") < pl.col("arrives").shift(1))
    faults = rides.filter(too_early).unique("group", keep="first", maintain_order=True)
    if faults.is_empty():
        return rides
    muddled = pl.col("group").is_in(faults["group"].implode())
    station = pl.lit(schedule.calls["station"])
    elsewhere = follows & (station.gather(pl.col("board")) != station.gather(pl.col("alight")).shift(1))
    by_time = rides.filter(muddled).sort("group", "leaves", "arrives")
    faults = faults.join(by_time.filter(too_early | elsewhere), on="group", how="semi")
    if len(faults):
        notes.warn(
            trn(
                "{file}: {n} group ({passengers}) left out, as a leg leaves before the one before it arrives.",
                "{file}: {n} groups ({passengers}) left out, as a leg leaves before the one before it arrives.",
                len(faults),
                file=name,
                passengers=trn("{n} passenger", "{n} passengers", int(faults["size"].sum())),
            ),
            (
                tr(
                    "{file} row {row}: group {group} is not there yet. Remove a repeated row, or give the "
                    "service_date of a leg on the next day.",
                    file=name,
                    row=str(row),
                    group=quoted(group),
                )
                for row, group in faults.select("row", "group_id").iter_rows()
            ),
            len(faults),
        )
    mended = by_time.filter(~pl.col("group").is_in(faults["group"].implode()))
    return pl.concat([rides.filter(~muddled), mended]).sort("group", maintain_order=True)


def _nobody_travels(name: str, legs: pl.DataFrame, rides: pl.DataFrame, date: dt.date, notes: Notes) -> InputError:
    if rides.is_empty() and legs["day"].abs().to_numpy().min() <= 1:
        return InputError(
            tr("No journey in {file} fits the timetable of {date}:", file=name, date=date), notes.items[-1].details
        )
    busiest = date + dt.timedelta(int(legs["day"].mode().sort()[0]))
    return InputError(
        tr(
            "Nobody in {file} travels on {date}; most of its legs are on {busiest}. Choose that date, or "
            "remove the file to have demand modelled.",
            file=name,
            date=date,
            busiest=busiest,
        )
    )
