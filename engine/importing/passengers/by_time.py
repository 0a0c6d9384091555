"""Finding the train of a leg that gives its `number` and its times, `enter` and `exit`, as booking exports do."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from engine.arrays import spans
from engine.clock import DAY, day_origin
from engine.i18n import tr
from engine.importing.notes import quoted
from engine.importing.passengers.matching import RIDE, Matcher

TOLERANCE = 30 * 60  # between an export's departure and the timetable's, where the train's number agrees

_LEAVES = (pl.col("leaves") + pl.col("shift")).cast(pl.Int64)
_DEPARTURE_OFF = (_LEAVES - pl.col("enter")).abs()
_ARRIVAL_OFF = (pl.col("arrives") + pl.col("shift") - pl.col("exit")).abs()
_SAME_NUMBER = (pl.col("number") == pl.col("own_number")).fill_null(False)


@dataclass
class ByTime(Matcher):
    @cached_property
    def origin(self) -> int:
        return day_origin(self.date, self.schedule.zones[0])

    def match(self, legs: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
        """First by the minute, as numbers change on the way or are missing; then by number, near the time."""
        departures = self._departures(legs["day"].unique().to_list())
        placed = self.with_stations(legs["row", "from_stop", "to_stop", "number", "enter", "exit"])
        on_time = placed.with_columns(minute=pl.col("enter") // 60).join(
            departures.with_columns(minute=_LEAVES // 60), on=["station", "minute"]
        )
        exact = _best(self.with_exits(on_time).filter(_SAME_NUMBER | (_ARRIVAL_OFF < 60)))
        rest = placed.join(exact, on="row", how="anti").with_columns(own_number="number")
        nearby = rest.join(departures, on=["station", "own_number"])
        nearby = nearby.filter((_DEPARTURE_OFF <= TOLERANCE) | self._in_repeated_hour())
        shifted = _best(self.with_exits(nearby))
        pieces = self.in_pieces(nearby.join(shifted, on="row", how="anti").sort("row", _DEPARTURE_OFF, "board"))
        renumbered = pl.col("own_number").is_not_null() & pl.col("number").is_not_null() & ~_SAME_NUMBER
        differing = pl.concat([exact.filter(renumbered | (_ARRIVAL_OFF >= 60))["row"], shifted["row"]])
        return pl.concat([exact.select(RIDE.names()), shifted.select(RIDE.names()), pieces]), differing

    def _departures(self, days: list[int]) -> pl.DataFrame:
        """Each call that may be on one of these days."""
        schedule = self.schedule
        service_days = {day - back for day in days for back in range(-1, schedule.days_under_way)}
        runs = schedule.runs(self.date, sorted(service_days))
        trip = runs["trip"].to_numpy()
        first, end = schedule.call_start[trip], schedule.call_start[trip + 1]
        runs = runs.with_columns(own_number=schedule.trips["number"][trip])
        calls = runs[np.repeat(np.arange(len(runs)), end - first)].hstack(
            self.boardings.drop("trip")[spans(first, end)]
        )
        return calls.filter(_LEAVES.is_between((min(days, default=0) - 1) * DAY, (max(days, default=0) + 2) * DAY))

    def _in_repeated_hour(self) -> pl.Expr:
        """In the night when the clocks go back, a wall-clock time may also mean the hour after."""

        def summer_time(later: int) -> pl.Expr:
            moment = pl.from_epoch(pl.col("enter") + self.origin + later).dt.replace_time_zone("UTC")
            return moment.dt.convert_time_zone(self.schedule.zones[0].key).dt.dst_offset()

        return (pl.col("enter") + 3600 == _LEAVES) & (summer_time(0) > summer_time(3600))

    def why_no_train(self, leg: dict, way: str) -> str:
        moment = dt.datetime.fromtimestamp(self.origin + leg["enter"], self.schedule.zones[0])
        return tr(
            "no train {train} runs {way} at {moment}. Correct it, or add the feed that has the train.",
            train=quoted(leg["train"]),
            way=way,
            moment=moment.strftime("%Y-%m-%d %H:%M"),
        )


def _best(rides: pl.DataFrame) -> pl.DataFrame:
    return rides.sort("row", ~_SAME_NUMBER, _DEPARTURE_OFF + _ARRIVAL_OFF, "board").unique("row", keep="first")
