"""The legs of a passenger table or of a booking export, in one form."""

import datetime as dt

import polars as pl

from engine.i18n import tr, trn
from engine.importing import limits
from engine.importing.files import File
from engine.importing.notes import Notes
from engine.importing.tables import Layout, Table, read_table, words
from engine.importing.tables.spelling import Sentence
from engine.importing.tables.values import POINT_ZERO

PLAIN = Layout(
    ("group_id", "size", "trip_id", "from_stop", "to_stop"),
    ("service_date", "departure"),
    aliases={
        "group_id": ("group", "Gruppe", "groupe", "gruppo", "grupo", "grupa", "группа"),
        "size": ("group size", "Gruppengröße", *words.PASSENGERS),
        "trip_id": ("trip", *words.TRAIN, *words.TRAIN_NUMBER),
        "from_stop": words.FROM,
        "to_stop": words.TO,
        "service_date": words.DATE,
        "departure": words.DEPARTURE,
    },
    amount="size",
)
_EXPORTED = ("group_id", "size", "position", "category", "number", "from_stop", "enter", "to_stop", "exit")
_DISPENSABLE = ("category", "number")  # stations and times say which train is meant


def _export(headers: str, **optional: str) -> Layout:
    aliases = dict(zip(_EXPORTED, headers.split(), strict=True)) | optional
    names = {column: (name,) for column, name in aliases.items()}
    required = tuple(column for column in _EXPORTED if column not in _DISPENSABLE)
    return Layout(required, (*_DISPENSABLE, "variant", "leg_type"), aliases=names, amount="size")


EXPORTS = (
    _export("id passengers leg_idx category train_nr from enter to exit", variant="secondary_id"),
    _export("Id AnzP Position Zuggattung ZugNr EinHafasBhfNr EinZeitpunkt AusHafasBhfNr AusZeitpunkt"),
    _export(
        "REISEKETTE_ID ANZAHL_PERSONEN POSITION ZUGGATTUNG ZUGNUMMER "
        "EINSTIEG_BHF_EVA_NUMMER EINSTIEG_SOLL_ZEIT AUSSTIEG_BHF_EVA_NUMMER AUSSTIEG_SOLL_ZEIT"
    ),
)
LAYOUTS = (PLAIN, *EXPORTS)
_LONGEST_RUN = 7  # days
_WALKS = ("foot", "fussweg", "fußweg")


def read_legs(
    file: File, zone: dt.tzinfo, near: dt.date | None, notes: Notes, known: words.Known = tuple
) -> tuple[Table, pl.DataFrame]:
    """The table, and its rides in travel order, with `row`, `group_id`, `size`, `train`, `from_stop` and `to_stop`.

    `group` is the group's first row, which is much faster to group by than its id.
    The plain layout adds `service_date` and `departure`, and `boards_that_day` where the date is that of the
    departure, on which the train need not have set out. Exports add `number`, and `enter` and `exit` as POSIX times.
    """
    table = read_table(file, *LAYOUTS, notes=notes, known=known)
    legs = _plain(table, zone, near) if table.layout is PLAIN else _exported(table, zone, near)
    legs = legs.with_columns(group=pl.col("row").min().over("group_id"))
    first_size = pl.col("size").drop_nulls().first().over("group")
    differs = legs.select((pl.col("size") != first_size) & pl.col("group_id").is_not_null()).to_series()
    table.complain(differs, "size", tr("differs from the group's first row. Give one size, or the group its own id."))
    table.check()
    if table.layout is not PLAIN:
        legs = legs.sort("group", "position", "row")
    if len(empty := legs.filter(pl.col("size") == 0)):
        rows = (tr("{file} row {row}: the size is 0.", file=table.name, row=str(row)) for row in empty["row"])
        notes.tell(
            trn("{file}: {n} row is for nobody.", "{file}: {n} rows are for nobody.", len(empty), file=table.name),
            rows,
            len(empty),
        )
    return table, legs.filter(pl.col("size") > 0)


def _plain(table: Table, zone: dt.tzinfo, near: dt.date | None) -> pl.DataFrame:
    table.require(*PLAIN.required)
    table.mention_unread()
    sets_out, (boards, departure) = table.dates("service_date", near), table.departures("departure", zone, near)
    apart = Sentence(tr("This date does not fit the row's service date. Correct one of them."))
    table.complain(~(boards - sets_out).dt.total_days().is_between(0, _LONGEST_RUN), "departure", apart)
    return table.frame.select(
        "row",
        "group_id",
        "from_stop",
        "to_stop",
        train="trip_id",
        size=table.numbers("size", 0, limits.GROUP_SIZE),
        service_date=boards.fill_null(sets_out),
        departure=departure,
        boards_that_day=boards.is_not_null(),
    )


def _exported(table: Table, zone: dt.tzinfo, near: dt.date | None) -> pl.DataFrame:
    walk = pl.any_horizontal(pl.col("leg_type", "category").str.to_lowercase().is_in(_WALKS)).fill_null(False)
    walkers = table.frame.filter(walk.all().over("group_id", "variant")).unique(["group_id", "variant"], keep="first")
    if len(walkers):
        rows = (
            tr("{file} row {row}: the journey is a walk.", file=table.name, row=str(row))
            for row in walkers["row"].sort()
        )
        table.notes.tell(
            trn("{n} group takes no train.", "{n} groups take no train.", len(walkers)), rows, len(walkers)
        )
    table.frame = table.frame.filter(~walk)
    table.require("group_id", "size", "position", "from_stop", "enter", "to_stop", "exit")
    unknown = table["leg_type"].str.to_lowercase() != "trip"
    table.complain(unknown, "leg_type", tr("is unknown. Write TRIP or FOOT."))
    return table.frame.select(
        "row",
        "from_stop",
        "to_stop",
        group_id=pl.concat_str("group_id", "variant", separator="/", ignore_nulls=True),
        train=pl.concat_str("category", "number", separator=" ", ignore_nulls=True),
        number=pl.col("number").str.replace(POINT_ZERO, "${1}").str.strip_chars_start("0").replace("", None),
        size=table.numbers("size", 0, limits.GROUP_SIZE),
        position=table.numbers("position", 0, 10_000),
        enter=table.moments("enter", zone, near),
        exit=table.moments("exit", zone, near),
    )
