"""A count table's columns and figures, before anything is compared with a timetable."""

import datetime as dt
from dataclasses import dataclass

import polars as pl

from engine.errors import InputError
from engine.i18n import tr, trn
from engine.importing import limits
from engine.importing.files import File, members
from engine.importing.gtfs.schedule import Schedule
from engine.importing.names import known_names
from engine.importing.notes import Notes, quoted
from engine.importing.tables import Layout, Table, read_table
from engine.importing.tables.dates import looks_like_date
from engine.importing.tables.table import sequence_numbers

RIDE_FILE = "board_alight.txt"
FIGURES = ("boardings", "alightings", "load")


def _averaged(*names: str) -> tuple[str, ...]:
    return tuple(f"{prefix}{name}" for prefix in ("", "average ", "avg ", "mean ") for name in names)


_ALIASES = {
    "trip_id": ("trip", "gtfs_trip_id", "trip_id_performed"),
    "train": (
        *("train_number", "train_no", "train_nr", "train_name", "train_id", "trip_short_name", "trip_number"),
        *("number", "Zug", "Zugnummer", "Zugnr", "Fahrtnummer", "Fahrt"),
    ),
    "stop_id": ("station_id", "gtfs_stop_id", "stop_code", "station_code"),
    "station": ("stop_name", "station_name", "stop", "from_stop", "from_station", "Bahnhof", "Halt", "Haltestelle"),
    "boardings": (*_averaged("boardings", "boarding", "ons", "on", "boarded", "board"), "Einsteiger", "Einstiege"),
    "alightings": (
        *_averaged("alightings", "alighting", "offs", "off", "alighted", "alight"),
        *("Aussteiger", "Ausstiege"),
    ),
    "load": (
        *_averaged("load", "departure_load", "departing_load", "leave_load", "load_out", "passenger_load", "on_board"),
        *("load_on_leaving", "leaving_load", "aboard", "load_count", "Besetzung", "Belegung"),
    ),
    "stop_sequence": ("sequence", "seq", "stop_order", "stop_number", "trip_stop_sequence"),
    "route": ("route_id", "route_short_name", "route_name", "line", "Linie"),
    "date": ("service_date", "board_date", "count_date", "operating_date", "Datum", "Betriebstag"),
    "season": ("period", "rating", "quarter", "month", "Saison"),
    "year": ("Jahr",),
    "day_type": ("day_of_week", "weekday", "day", "service_day", "Tagestyp", "Tagesart", "Wochentag", "day_type_id"),
    "car": ("coach", "carriage", "door", "class", "Wagen", "Klasse"),
}
_OPTIONAL = (
    *("stop_sequence", "route", "date", "season", "year", "day_type_name", "day_type", "car"),
    *("record_use", "schedule_relationship", "load_type"),
)
LAYOUTS = tuple(
    Layout((train, station), (other_train, other_station, *_OPTIONAL), FIGURES, _ALIASES)
    for train, other_train in (("train", "trip_id"), ("trip_id", "train"))
    for station, other_station in (("station", "stop_id"), ("stop_id", "station"))
)
_NO_FIGURE = ("na", "n/a", "nan", "null", "none", "-", "–", "—", "k.a.")
_NOT_RUN = ("1", "2", "3", "4")  # GTFS-ride's cancelled trips and stops


@dataclass(frozen=True, eq=False)
class CountRows:
    """`frame` has `row`, the names of train and station, FIGURES, `arriving` (a load), and the optional columns."""

    name: str
    frame: pl.DataFrame


def read_rows(file: File, schedule: Schedule, near: dt.date, notes: Notes) -> CountRows:
    """Raises InputError, with all of the file's problems, for values that cannot be read."""
    table = read_table(_ride_table(file), *LAYOUTS, notes=notes, known=lambda: known_names(schedule))
    if "load" not in table.headers and not {"boardings", "alightings"} <= table.headers.keys():
        raise InputError(tr("{file} needs both boardings and alightings, or the load. Add a column.", file=table.name))
    table.mention_unread()
    table.frame = _with_figures(table)
    if "date" not in table.headers and any(map(looks_like_date, table.distinct("day_type")[:10])):
        table.frame = table.frame.with_columns(date="day_type", day_type=pl.lit(None, pl.String))
        table.headers["date"] = table.headers["day_type"]
    for names in (("train", "trip_id"), ("station", "stop_id")):
        if len(given := [name for name in names if name in table.headers]) == 1:
            table.require(*given)
    figures = {name: table.numbers(name, -limits.SEATS, limits.SEATS, whole=False) for name in FIGURES}
    frame = table.frame.with_columns(
        **figures,
        date=table.dates("date", near),
        day_type=pl.coalesce("day_type_name", "day_type"),
        season=pl.concat_str("season", "year", separator=" ", ignore_nulls=True).replace("", None),
        stop_sequence=sequence_numbers(table["stop_sequence"]),
    )
    table.check()
    if frame.is_empty():
        raise InputError(tr("{file} has no counts. Fill in the figures.", file=table.name))
    _mention_negative(table, frame)
    # GTFS-ride counts its load on arrival, unless load_type says otherwise.
    on_arrival = pl.col("load_type").fill_null("0" if table.headers.get("load") == "load_count" else "1") == "0"
    frame = frame.with_columns(pl.col(FIGURES).clip(0)).with_columns(
        load=pl.when(~on_arrival).then("load"), arriving=pl.when(on_arrival).then("load")
    )
    return CountRows(table.name, frame)


def _ride_table(file: File) -> File:
    """A GTFS-ride feed stands for the table in it."""
    if file.path.suffix.lower() != ".zip":
        return file
    for member in members(file, file.path):
        if member.path.name.lower() == RIDE_FILE:
            return member
    raise InputError(tr("{file} holds no board_alight.txt. Unpack it, and give the table of counts.", file=file.name))


def _with_figures(table: Table) -> pl.DataFrame:
    frame = table.frame.with_columns(
        pl.when(~pl.col(name).str.to_lowercase().is_in(_NO_FIGURE)).then(name) for name in FIGURES
    )
    kept = frame.filter(
        pl.any_horizontal(pl.col(FIGURES).is_not_null()),
        pl.col("record_use").ne_missing("1"),
        ~pl.col("schedule_relationship").is_in(_NOT_RUN).fill_null(False),
    )
    if passed_over := len(frame) - len(kept):
        table.notes.tell(
            trn(
                "{file}: {n} row has no figure or is of a cancelled stop, and is passed over.",
                "{file}: {n} rows have no figure or are of cancelled stops, and are passed over.",
                passed_over,
                file=table.name,
            )
        )
    return kept


def _mention_negative(table: Table, frame: pl.DataFrame) -> None:
    """Averages that were rounded one by one often end a little below nobody."""
    lowest = frame.select("row", figure=pl.min_horizontal(FIGURES)).filter(pl.col("figure") < 0).sort("figure", "row")
    if lowest.is_empty():
        return
    say = table.notes.warn if lowest["figure"][0] < -10 else table.notes.tell
    say(
        trn(
            "{file}: {n} row has a figure below 0, which is read as 0.",
            "{file}: {n} rows have a figure below 0, which is read as 0.",
            len(lowest),
            file=table.name,
        ),
        (tr("Row {row} has {value}.", row=str(row), value=quoted(f"{figure:g}")) for row, figure in lowest.iter_rows()),
        len(lowest),
    )
