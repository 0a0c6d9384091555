"""The lines that trips follow on the map."""

import numpy as np
import polars as pl

from engine.arrays import Floats, offsets
from engine.i18n import tr, trn
from engine.importing.gtfs.feed import Feeds
from engine.importing.gtfs.stations import degrees, on_earth
from engine.importing.notes import Notes, quoted
from engine.importing.tables.table import sequence_numbers

Shapes = dict[str, Floats]  # by shape_id: (lat, lon) rows


def read_shapes(feeds: Feeds, notes: Notes) -> Shapes:
    rows = feeds["shapes"]
    lat, lon = degrees(rows["shape_pt_lat"]), degrees(rows["shape_pt_lon"])
    points = rows.with_columns(lat=lat, lon=lon, order=sequence_numbers(rows["shape_pt_sequence"]))
    usable = pl.lit(pl.Series(on_earth(lat, lon))) & pl.col("order").is_not_null() & pl.col("shape_id").is_not_null()
    if len(faulty := points.filter(~usable)):
        notes.tell(
            trn(
                "{n} point of shapes.txt cannot be read; the map draws the lines without them.",
                "{n} points of shapes.txt cannot be read; the map draws the lines without them.",
                len(faulty),
            ),
            (
                tr(
                    "{place}: {north}, {east}. Give degrees and a sequence.",
                    place=feeds.place("shapes", feed, row),
                    north=quoted(north),
                    east=quoted(east),
                )
                for feed, row, north, east in faulty.select("feed", "row", "shape_pt_lat", "shape_pt_lon").iter_rows()
            ),
            len(faulty),
        )
    points = points.filter(usable).sort("shape_id", "order")
    lines = points.group_by("shape_id", maintain_order=True).len()
    positions = np.column_stack((points["lat"].to_numpy(), points["lon"].to_numpy()))
    start = offsets(lines["len"].to_numpy()).tolist()
    return {
        shape: positions[start[at] : start[at + 1]] for at, (shape, count) in enumerate(lines.iter_rows()) if count > 1
    }
