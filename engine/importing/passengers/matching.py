"""What both ways of finding a leg's train share: stations, calls, and trains that come in pieces."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from engine.i18n import joined, tr
from engine.importing.gtfs.schedule import Schedule
from engine.importing.gtfs.through import LONGEST_HALT
from engine.importing.names import Index, station_index
from engine.importing.notes import quoted, way_between

# `piece` orders the rides of one leg. `board` and `alight` are calls of the schedule.
RIDE = pl.Schema({"row": pl.UInt32} | dict.fromkeys(("piece", "trip", "day", "shift", "board", "alight"), pl.Int32))
_MOST_PIECES = 8


@dataclass
class Matcher:
    """Legs have `row`, `train`, `from_stop` and `to_stop`. Days and times count from `date`."""

    schedule: Schedule
    date: dt.date

    def match(self, legs: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
        """The rides, and the rows whose ride differs from what they say."""
        raise NotImplementedError

    def why_no_train(self, leg: dict, way: str) -> str:
        raise NotImplementedError

    def explain(self, leg: dict) -> str:
        """Why a leg has no ride, and what to do about it."""
        for stop in (leg["from_stop"], leg["to_stop"]):
            if not self.stations.find(stop):
                fault = tr("the station {stop} is not in the timetable.", stop=quoted(stop))
                return joined(fault, self.stations.hint(stop) or tr("Correct it."))
        return self.why_no_train(leg, way_between(leg["from_stop"], leg["to_stop"]))

    @cached_property
    def stations(self) -> Index:
        return station_index(self.schedule.stations, self.schedule.stop_codes)

    @cached_property
    def boardings(self) -> pl.DataFrame:
        calls = self.schedule.calls
        return calls.select("trip", "station", leaves="departure", board=pl.int_range(pl.len(), dtype=pl.Int32))

    def with_stations(self, legs: pl.DataFrame) -> pl.DataFrame:
        """`station` and `goal` in place of the stops; a row for each pair that the names may mean."""
        for stop, station in (("from_stop", "station"), ("to_stop", "goal")):
            legs = legs.join(self.stations.frame(legs[stop], stop, station), on=stop).drop(stop)
        return legs

    def with_exits(self, boardings: pl.DataFrame) -> pl.DataFrame:
        """A row for each later call at the goal."""
        alight = pl.int_range(pl.len(), dtype=pl.Int32)
        exits = self.schedule.calls.select("trip", goal="station", arrives="arrival", alight=alight)
        rides = boardings.join(exits, on=["trip", "goal"]).filter(pl.col("alight") > pl.col("board"))
        return rides.with_columns(piece=pl.lit(0, pl.Int32))

    def in_pieces(self, boardings: pl.DataFrame) -> pl.DataFrame:
        """Some feeds cut one train into several trips of the same number. A leg across a cut is a ride on each."""
        following = self._following(boardings["day"].unique().to_list())
        start, found = self.schedule.call_start, dict[int, list[tuple]]()
        for row, trip, day, shift, board, goal in boardings["row", "trip", "day", "shift", "board", "goal"].iter_rows():
            pieces: list[tuple] = []
            while row not in found and (trip, day) in following and len(pieces) < _MOST_PIECES:
                if board < (last := int(start[trip + 1]) - 1):
                    pieces.append((row, len(pieces), trip, day, shift, board, last))
                trip = following[trip, day]
                board = int(start[trip])
                if goal in (ahead := self.schedule.call_station[board + 1 : start[trip + 1]].tolist()):
                    found[row] = [*pieces, (row, len(pieces), trip, day, shift, board, board + 1 + ahead.index(goal))]
        return pl.DataFrame([piece for pieces in found.values() for piece in pieces], RIDE, orient="row")

    def _following(self, days: list[int]) -> dict[tuple[int, int], int]:
        """For a trip and a day, the trip that carries its number on."""
        runs = self.schedule.runs(self.date, days)
        runs = runs.hstack(
            self.schedule.trips["number", "origin", "terminus", "leaves", "ends"][runs["trip"].to_numpy()]
        )
        onward = runs.join(runs, left_on=["day", "number", "terminus"], right_on=["day", "number", "origin"])
        halt = pl.col("leaves_right") - pl.col("ends")
        onward = onward.filter(halt.is_between(0, LONGEST_HALT)).sort(halt, "trip_right", descending=True)
        return {(trip, day): then for trip, day, then in onward["trip", "day", "trip_right"].iter_rows()}
