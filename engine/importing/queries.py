"""A table of journey queries: from_stop, to_stop and at."""

from pathlib import Path
from typing import NamedTuple

import polars as pl

from engine.arrays import Ints, ints
from engine.clock import DAY, format_time
from engine.importing.names import station_index, station_names
from engine.importing.tables import Layout, read_table, words
from engine.importing.tables.spelling import Sentence
from engine.network.timetable import Timetable
from engine.parameters import HORIZON

COLUMNS = ("from_stop", "to_stop", "at")
_LAYOUT = Layout(
    COLUMNS,
    ("service_date",),
    aliases={
        "from_stop": words.FROM,
        "to_stop": words.TO,
        "at": ("departure", *words.DEPARTURE, "time"),
        "service_date": words.DATE,
    },
)


class Queries(NamedTuple):
    rows: list[tuple[str, ...]]  # as the file has them
    origin: Ints
    destination: Ints
    at: Ints


def read_queries(path: Path, timetable: Timetable) -> Queries:
    table = read_table(path, _LAYOUT, known=lambda: station_names(timetable.stations))
    index = station_index(timetable.stations)

    def station(text: str) -> int:
        found = index.find(text)
        if len(found) > 1:
            raise ValueError(f"is the name of {len(found)} stations. Give the stop_id.")
        if not found:
            raise ValueError(f"is no station of the timetable. {index.hint(text) or 'Give a stop_id or a name.'}")
        return found[0]

    table.require(*COLUMNS)
    origin, destination = (table.read(column, station, pl.Int32) for column in COLUMNS[:2])
    dates, clock = table.departures("at", timetable.zone, timetable.date)
    days = (dates.fill_null(table.dates("service_date", timetable.date)) - timetable.date).dt.total_days()
    at, latest = days.fill_null(0) * DAY + clock, timetable.complete_until - HORIZON
    early = Sentence(f"This is before {timetable.date}. Choose an earlier --date.")
    table.complain(at < 0, "at", early)
    table.complain((at > latest).fill_null(False), "at", f"is after {format_time(latest)}. Choose a later --date.")
    table.check()
    return Queries(table.frame.select(COLUMNS).rows(), *(ints(c.to_numpy()) for c in (origin, destination, at)))
