"""The rows of a table of seats, in one form."""

import datetime as dt
from zoneinfo import ZoneInfo

import polars as pl

from engine.clock import day_origin
from engine.i18n import tr, trn
from engine.importing import limits
from engine.importing.notes import quoted
from engine.importing.tables import Layout, Table, words
from engine.importing.tables.classes import travel_class
from engine.importing.tables.spelling import Sentence
from engine.importing.tables.values import POINT_ZERO
from engine.network.capacities import UNLIMITED

KEYS = ("trip_id", "train", "route_id", "category")  # most specific first
LAYOUT = Layout(
    ("seats",),
    ("from_stop", "to_stop", "service_date", "valid_from", "valid_until", "departure", "class", "assumed"),
    (*KEYS, "train_nr"),
    aliases={
        "seats": words.SEATS,
        "trip_id": ("trip",),
        "train": words.TRAIN,
        "train_nr": words.TRAIN_NUMBER,
        "route_id": ("route",),
        "category": ("Zuggattung", "Gattung"),
        "from_stop": ("from", "from_stop_id", "from_name", "von", "from_station"),
        "to_stop": ("to", "to_stop_id", "to_name", "bis", "nach", "to_station"),
        "service_date": words.DATE,
        "valid_from": ("start_date", "from date", "date from", "gültig ab", "gültig von"),
        "valid_until": ("valid_to", "end_date", "to date", "date to", "gültig bis"),
        "departure": words.DEPARTURE,
        "class": ("Klasse", "Wagenklasse", "classe", "clase", "klasa"),
    },
    amount="seats",
)
_NO_LIMIT = dict.fromkeys(("unlimited", "unbegrenzt", "∞"), UNLIMITED)
_DAYS_HELD = (-3, 7)  # around the date: no run of another day is held
_WHAT_FOR = ("key", "name", "from_stop", "to_stop", "day", "first_day", "last_day", "leaves", "clock")


def seat_rows(table: Table, zone: ZoneInfo, date: dt.date) -> pl.DataFrame:
    """Each row with the most specific of its keys. Days and `leaves` count from `date`; `clock` is a time of day.

    A row for a span of days comes once for each, marked as `in_span`.
    """
    table.frame = table.frame.with_columns(pl.col("train", "train_nr").str.replace(POINT_ZERO, "${1}"))
    if "train_nr" in table.headers:  # exports write 0 for "any"
        blanks = pl.col("train_nr", "from_stop", "to_stop", "departure").replace("0", None)
        table.frame = table.frame.with_columns(blanks)
    if table.headers.get("train_nr") != "train_nr":
        table.mention_unread()
    table.require("seats")
    train = pl.coalesce("train", "train_nr")
    with_category = pl.concat_str("category", train.str.strip_chars_start("0"), separator=" ")
    keys = table.frame.with_columns(train=pl.coalesce(pl.when(train.str.contains(r"^\d+$")).then(with_category), train))
    dates, clock = table.departures("departure", zone, date)
    origins = {day: day_origin(day, zone) - day_origin(date, zone) for day in dates.drop_nulls().unique()}

    def days(column: str) -> pl.Series:
        return (table.dates(column, date) - date).dt.total_days()

    rows = keys.select(
        "row",
        "from_stop",
        "to_stop",
        "class",
        key=pl.coalesce(pl.when(pl.col(key).is_not_null()).then(pl.lit(key)) for key in KEYS),
        name=pl.coalesce(KEYS),
        seats=table.numbers("seats", 0, limits.SEATS, words=_NO_LIMIT),
        assumed=table.read("assumed", _yes, pl.Boolean).fill_null(False),
        day=days("service_date"),
        first_day=days("valid_from"),
        last_day=days("valid_until"),
        leaves=pl.Series([origins.get(day) for day in dates], dtype=pl.Int64) + clock,
        clock=clock,
    )
    if table.headers.get("train_nr") == "train_nr" and (unknown := int((rows["seats"] == 0).sum())):
        rows = rows.with_columns(pl.col("seats").replace(0, None))  # these exports write 0 for "not known"
        table.notes.tell(
            trn(
                "{file}: {n} row has 0 seats, which in this layout means that the figure is not known.",
                "{file}: {n} rows have 0 seats, which in this layout means that the figure is not known.",
                unknown,
                file=table.name,
            )
        )
    table.complain(
        rows["key"].is_null(), "seats", tr("is for no train. Fill in one of {names}.", names=", ".join(KEYS))
    )
    backwards = Sentence(tr("The row ends before it begins. Correct the dates."))
    table.complain(rows["last_day"] < rows["first_day"], "valid_until", backwards)
    return _day_by_day(_all_classes(rows.drop_nulls(["key", "seats"]), table))


def _yes(text: str) -> bool:
    if text.lower() not in ("yes", "true", "1", "no", "false", "0"):
        raise ValueError(tr("is neither yes nor no. Write yes, or leave it empty."))
    return text.lower() in ("yes", "true", "1")


def _all_classes(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """A train's rows for its classes as one, unless it has a row for all. "Class" may also mean the type of train."""
    classes = {text: travel_class(text) for text in table.distinct("class")}
    if not any(classes.values()):
        return rows
    for text in [text for text, found in classes.items() if not found and not words.is_sum(text)]:
        classes[text] = text
    rows = rows.with_columns(pl.col("class").replace_strict(classes, default=None, return_dtype=pl.String))
    whole, parts = rows.filter(pl.col("class").is_null()), rows.filter(pl.col("class").is_not_null())
    parts = parts.filter(pl.struct(*_WHAT_FOR, "class", "seats").is_first_distinct())
    parts = parts.join(whole, on=_WHAT_FOR, how="anti", nulls_equal=True)
    clear = (pl.col("class").n_unique() == pl.len()).over(_WHAT_FOR)  # the others are refused as contradictions
    total = pl.col("seats").sum().over(_WHAT_FOR).clip(upper_bound=UNLIMITED)
    only_first = parts.filter((pl.col("class") == "1").all().over(_WHAT_FOR))
    for row in only_first["row"]:
        lack = tr("This train has seats for one class only. Add the other classes, or give the total.")
        table.problem(row, "class", None, Sentence(lack))
    added = tr("{file}: the seats are added up over {column}.", file=table.name, column=quoted(table.headers["class"]))
    table.notes.tell(added)
    return pl.concat([whole, parts.with_columns(seats=pl.when(clear).then(total).otherwise("seats"))]).sort("row")


def _day_by_day(rows: pl.DataFrame) -> pl.DataFrame:
    first, last = pl.col("first_day"), pl.col("last_day")
    rows = rows.with_columns(in_span=pl.col("day").is_null() & (first.is_not_null() | last.is_not_null()))
    days = pl.DataFrame({"day": range(_DAYS_HELD[0], _DAYS_HELD[1] + 1)})
    spans = rows.filter("in_span").drop("day").join(days, how="cross")
    spans = spans.filter((pl.col("day") >= first).fill_null(True), (pl.col("day") <= last).fill_null(True))
    return pl.concat([rows.filter(~pl.col("in_span")), spans.select(rows.columns)]).sort("row", "day")
