"""Finding the train of a leg that gives its id or its name, a `day`, and perhaps a `departure`."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property

import polars as pl

from engine.clock import DAY, format_time
from engine.i18n import joined, tr
from engine.importing.names import Index, trip_index
from engine.importing.notes import quoted
from engine.importing.passengers.matching import RIDE, Matcher


@dataclass
class ByName(Matcher):
    names_first: bool = False  # under the header "train", 571 is a train's number before it is a trip_id
    _unclear: set[int] = field(default_factory=set)

    @cached_property
    def trains(self) -> Index:
        ids, names = ("trip_id", "feed_trip_id"), ("label", "train", "number")
        trips = self.schedule.trips
        return trip_index(trips, names, (*names, *ids)) if self.names_first else trip_index(trips, ids, names)

    def match(self, legs: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
        legs = self._on_each_service_day(legs)
        runs = legs["train", "day"].unique().join(self.trains.frame(legs["train"], "train", "trip"), on="train")
        runs = runs.join(self.schedule.runs(self.date, legs["day"].unique().to_list()), on=["trip", "day"])
        placed = self.with_stations(legs["row", "train", "day", "from_stop", "to_stop", "departure", "boards_that_day"])
        boardings = placed.join(runs, on=["train", "day"]).drop("train").join(self.boardings, on=["trip", "station"])
        # People write 00:10 for the 24:10 of the evening's train, and drop the seconds.
        off = (pl.col("leaves") - pl.col("departure")).fill_null(0).alias("off")
        boardings = boardings.with_columns(off).filter(pl.col("off") >= 0, pl.col("off") % DAY < 60)
        boardings = boardings.filter(~pl.col("boards_that_day") | (pl.col("off") < 60))

        first_and_shortest = pl.col("alight"), -pl.col("board")
        rides = self.with_exits(boardings).sort("row", "off", *first_and_shortest)
        is_best = pl.col("row").ne_missing(pl.col("row").shift(1))
        rivals = rides.filter(~is_best | ~is_best.shift(-1, fill_value=True)).unique(["row", "trip"], keep="first")
        rivals = rivals.filter(pl.col("off") == pl.col("off").min().over("row"))
        unclear = rivals.filter(pl.col("leaves").n_unique().over("row") > 1)
        self._unclear = set(unclear["row"])
        chosen = rides.filter(is_best).join(unclear, on="row", how="anti")
        pieces = self.in_pieces(boardings.join(rides, on="row", how="anti").sort("row", "board"))
        return pl.concat([chosen.select(RIDE.names()), pieces]), legs["row"].clear()

    def _on_each_service_day(self, legs: pl.DataFrame) -> pl.DataFrame:
        """Who boards on the 11th at 00:10 may mean the 24:10 of a train that set out on the 10th."""
        if (dated := legs.filter("boards_that_day")).is_empty():
            return legs
        earlier = (
            dated.with_columns(pl.col("day") - back, pl.col("departure") + back * DAY)
            for back in range(1, self.schedule.days_under_way)
        )
        return pl.concat([legs, *earlier])

    def why_no_train(self, leg: dict, way: str) -> str:
        name, trips = leg["train"], self.trains.find(leg["train"])
        train = quoted(name)
        if leg["row"] in self._unclear:
            return tr(
                "several trains called {name} run {way}. Add a departure, or give the trip_id.",
                name=quoted(name),
                way=way,
            )
        if ("trip_id", name) in self.schedule.idle_ids:
            return tr("the train {train} is a broken trip that was left out. Correct the timetable.", train=train)
        if not trips:
            fault = tr("the train {train} is not in the timetable.", train=train)
            return joined(fault, self.trains.hint(name) or tr("Correct it."))
        day = self.date + dt.timedelta(leg["day"])
        if not self.schedule.running(day)[trips].any():
            return tr(
                "the train {train} does not run on {day}. Give the service_date on which it sets out.",
                train=train,
                day=day,
            )
        if leg["departure"] is None:
            return tr("the train {train} does not run {way}. Correct the stops.", train=train, way=way)
        return tr(
            "the train {train} does not run {way} at {time}. Correct the stops or the departure.",
            train=train,
            way=way,
            time=format_time(leg["departure"]),
        )
