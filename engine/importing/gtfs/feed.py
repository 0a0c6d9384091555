"""The tables of one or more feeds as text, joined into one set with distinct ids."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import polars as pl

from engine.errors import InputError
from engine.i18n import joined, listing, mark, tr, trn
from engine.importing.feed_files import FeedFiles
from engine.importing.notes import Notes, file_row, quoted
from engine.importing.tables import Layout
from engine.importing.tables.header import find_table, no_header, open_sheets
from engine.importing.tables.values import POINT_ZERO
from engine.progress import Progress

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ENDS = tuple(f"{end}_{kind}_id" for end in ("from", "to") for kind in ("stop", "route", "trip"))
ON_REQUEST = ("location_id", "location_group_id", "start_pickup_drop_off_window")  # mark a row as no fixed call
LAYOUTS = {
    "agency": Layout(("agency_timezone",), ("agency_name",)),
    "stops": Layout(
        ("stop_id",),
        ("stop_name", "stop_lat", "stop_lon", "parent_station", "stop_code", "stop_timezone", "platform_code"),
    ),
    "routes": Layout(("route_id",), ("route_short_name", "route_long_name", "route_type")),
    "trips": Layout(
        ("route_id", "service_id", "trip_id"),
        ("trip_short_name", "trip_headsign", "block_id", "shape_id", "direction_id"),
    ),
    "stop_times": Layout(
        ("trip_id", "stop_id", "stop_sequence"),
        ("pickup_type", "drop_off_type", *ON_REQUEST),
        ("arrival_time", "departure_time"),
    ),
    "calendar": Layout(("service_id", *WEEKDAYS, "start_date", "end_date")),
    "calendar_dates": Layout(("service_id", "date", "exception_type")),
    "frequencies": Layout(("trip_id", "start_time", "end_time", "headway_secs"), ("exact_times",)),
    "transfers": Layout(("transfer_type",), (*_ENDS, "min_transfer_time")),
    "shapes": Layout(("shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")),
}
_CODES = (
    *(*WEEKDAYS, "start_date", "end_date", "date", "exception_type"),
    *(
        "pickup_type",
        "drop_off_type",
        "transfer_type",
        "trip_short_name",
        "trip_headsign",
        "direction_id",
        "exact_times",
    ),
)
_REQUIRED = ("agency", "stops", "routes", "trips", "stop_times")
_DISPENSABLE = ("shapes",)
_OWNERS = {"stop_id": "stops", "route_id": "routes", "trip_id": "trips"}
_PRIVATE_IDS = ("service_id", "block_id", "shape_id")


@dataclass(frozen=True)
class Feeds:
    """Each table has its layout's columns, `row`, and `feed`, an index into `files` and `zones`."""

    tables: dict[str, pl.DataFrame]
    files: tuple[FeedFiles, ...]
    zones: tuple[ZoneInfo, ...]

    def __getitem__(self, table: str) -> pl.DataFrame:
        return self.tables[table]

    def place(self, table: str, feed: int, row: int) -> str:
        return file_row(self.files[feed].tables[table].name, row)


def read_feeds(files: tuple[FeedFiles, ...], notes: Notes, progress: Progress) -> Feeds:
    total, done = sum(file.size for feed in files for file in feed.tables.values()) or 1, 0
    read: list[dict[str, pl.DataFrame]] = []
    for number, feed in enumerate(files):
        _check_complete(feed)
        tables = {}
        for name in LAYOUTS:
            progress(mark("Reading the timetable"), done / total)
            tables[name] = _read(feed, name, notes).with_columns(feed=pl.lit(number, pl.Int16))
            done += feed.tables[name].size if name in feed.tables else 0
        if empty := [f"{name}.txt" for name in _REQUIRED if tables[name].is_empty()]:
            raise InputError(
                tr(
                    "{place} has no trains: there are no rows in {names}. Use a full feed.",
                    place=feed.place,
                    names=", ".join(empty),
                )
            )
        tables["trips"] = tables["trips"].with_columns(prefix=pl.lit(f"{feed.name}:" if read else ""))
        read.append(_set_apart(tables, read, feed, notes) if read else tables)
    zones = tuple(_zone(feed, tables["agency"], notes) for feed, tables in zip(files, read, strict=True))
    return Feeds({name: pl.concat([tables[name] for tables in read]) for name in LAYOUTS}, files, zones)


def _check_complete(feed: FeedFiles) -> None:
    missing = [f"{name}.txt" for name in _REQUIRED if name not in feed.tables]
    if not {"calendar", "calendar_dates"} & feed.tables.keys():
        missing.append(listing(("calendar.txt", "calendar_dates.txt"), either=True))
    if missing:
        raise InputError(
            tr(
                "{place} lacks {names}. A GTFS feed needs these files: add them.",
                place=feed.place,
                names=joined(*missing, by=", "),
            )
        )


def _read(feed: FeedFiles, name: str, notes: Notes) -> pl.DataFrame:
    layout, file = LAYOUTS[name], feed.tables.get(name)
    sheets = open_sheets(file, notes) if file else []
    table = find_table(sheets, [layout], notes)
    if table is not None:
        if table.problems:
            notes.warn(
                tr("{file} has rows with more cells than its header; check them.", file=table.name), table.problems
            )
        codes = [column for column in _CODES if column in table.headers]
        return table.frame.drop("surplus").with_columns(pl.col(codes).str.replace(POINT_ZERO, "${1}"))
    if file and sum(any(row) for row in sheets[0].head) > 1:
        error = no_header(file.name, sheets, [layout])
        if name not in _DISPENSABLE:
            raise error
        notes.warn(joined(str(error), tr("The file is not used.")))
    return pl.DataFrame(schema={"row": pl.UInt32, **dict.fromkeys(layout.columns, pl.String)})


def _zone(feed: FeedFiles, agencies: pl.DataFrame, notes: Notes) -> ZoneInfo:
    row, name = agencies.select("row", "agency_timezone").row(0)
    file = feed.tables["agency"].name
    try:
        zone = ZoneInfo(name or "")
    except (KeyError, ValueError, OSError):
        raise InputError(
            tr(
                "{file} row {row}: agency_timezone {name} is not a time zone. Write one like Europe/Berlin.",
                file=file,
                row=str(row),
                name=quoted(name),
            )
        ) from None
    if agencies["agency_timezone"].drop_nulls().n_unique() > 1:
        notes.warn(
            tr(
                "{file} names several time zones, but GTFS allows one. All times are read as {name}.",
                file=file,
                name=name,
            )
        )
    return zone


def _set_apart(
    tables: dict[str, pl.DataFrame], earlier: list[dict[str, pl.DataFrame]], feed: FeedFiles, notes: Notes
) -> dict[str, pl.DataFrame]:
    """Put the feed's name before each id that an earlier feed has taken."""
    taken = {}
    for kind, owner in _OWNERS.items():
        ids = tables[owner][kind]
        taken[kind] = ids.filter(ids.is_in(pl.concat([other[owner][kind] for other in earlier]).implode()))
    if clashes := [
        trn("{n} {column}", "{n} {column}s", len(ids), column=kind) for kind, ids in taken.items() if len(ids)
    ]:
        example = next(ids[0] for ids in taken.values() if len(ids))
        notes.warn(
            tr(
                "{place} shares {names} with another feed. In your tables, write its own with the feed's name"
                " in front, as in {value}.",
                place=feed.place,
                names=joined(*clashes, by=", "),
                value=quoted(f"{feed.name}:{example}"),
            )
        )

    def renamed(column: str) -> pl.Expr:
        kind = "stop_id" if column == "parent_station" else column.removeprefix("from_").removeprefix("to_")
        prefixed = (f"{feed.name}:" + pl.col(column)).alias(column)
        if kind in taken:
            return pl.when(pl.col(column).is_in(taken[kind].implode())).then(prefixed).otherwise(pl.col(column))
        return prefixed if kind in _PRIVATE_IDS else pl.col(column)

    return {name: frame.select(map(renamed, frame.columns)) for name, frame in tables.items()}
