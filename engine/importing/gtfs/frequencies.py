"""Trips that repeat at a headway, written out one by one."""

import numpy as np
import polars as pl

from engine.arrays import ints, offsets, spans
from engine.clock import DAY, format_time
from engine.i18n import tr, trn
from engine.importing import limits
from engine.importing.gtfs.feed import Feeds
from engine.importing.notes import Notes, quoted
from engine.importing.tables.values import read_time, read_whole


def expand_frequencies(
    feeds: Feeds, trips: pl.DataFrame, calls: pl.DataFrame, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each repeat gets the id TRIP@HH:MM. `feed_trip_id` keeps the id that the feed gave."""
    trips = trips.with_columns(feed_trip_id="trip_id", headway=0)
    if feeds["frequencies"].is_empty():
        return trips, calls
    start = offsets(np.bincount(calls["trip"].to_numpy(), minlength=len(trips)))
    repeats = _departures(feeds, {trip: at for at, trip in enumerate(trips["trip_id"])}, np.diff(start), notes)
    first = calls["departure"].to_numpy()[start[:-1]].tolist()
    copies = [(trip, leaves) for trip in range(len(trips)) for leaves in sorted(repeats.get(trip, [first[trip]]))]
    source, leaves = ints(copies).reshape(-1, 2).T
    lengths = np.diff(start)[source]
    shift = pl.Series(np.repeat(leaves - ints(first)[source], lengths))
    calls = calls[spans(start[source], start[source + 1])].with_columns(
        pl.col("arrival", "departure") + shift, trip=np.repeat(np.arange(len(source), dtype=np.int32), lengths)
    )
    suffix = pl.Series([f"@{format_time(at)}" if trip in repeats else "" for trip, at in copies], dtype=pl.String)
    if repeats:
        made = sum(map(len, repeats.values()))
        notes.tell(
            trn(
                "frequencies.txt repeats {n} trip, which makes {made}.",
                "frequencies.txt repeats {n} trips, which makes {made}.",
                len(repeats),
                made=made,
            )
        )
    trips = trips[source].with_columns(
        trip_id=pl.col("trip_id") + suffix,
        headway=ints([repeats.get(trip, {}).get(at, 0) for trip, at in copies]),
        block_id=pl.when(suffix == "").then("block_id"),  # repeats overlap, so they are not one vehicle
    )
    return trips, calls


def _departures(feeds: Feeds, index: dict[str, int], lengths: np.ndarray, notes: Notes) -> dict[int, dict[int, int]]:
    """For each trip that repeats, when it leaves and at which headway; 0 where the times are exact."""
    periods, faults = [], []
    columns = "feed", "row", "trip_id", "start_time", "end_time", "headway_secs", "exact_times"
    for feed, row, trip, start, end, headway, exact in feeds["frequencies"].select(columns).iter_rows():
        try:
            times = range(read_time(start or ""), read_time(end or ""), read_whole(headway))
        except ValueError:
            times = range(0)
        if trip in index and times and times.step > 0:
            periods.append((index[trip], times, 0 if exact == "1" else min(times.step, DAY)))
        else:
            faults.append(
                tr(
                    "{place}: trip {trip} from {start} to {end} every {headway} s. Give a usable trip, a start "
                    "before the end and a headway above 0.",
                    place=feeds.place("frequencies", feed, row),
                    trip=quoted(trip),
                    start=quoted(start),
                    end=quoted(end),
                    headway=quoted(headway),
                )
            )
    if faults:
        notes.warn(
            trn(
                "{n} row of frequencies.txt cannot be used.", "{n} rows of frequencies.txt cannot be used.", len(faults)
            ),
            faults,
        )
    if sum(int(lengths[trip]) * len(times) for trip, times, _ in periods) > limits.ROWS:
        raise limits.too_large(tr("frequencies.txt, written out,"), tr("{rows} rows", rows=limits.ROWS))
    repeats: dict[int, dict[int, int]] = {}
    for trip, times, headway in periods:
        repeats.setdefault(trip, {}).update(dict.fromkeys(times, headway))
    return repeats
