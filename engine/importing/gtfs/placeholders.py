"""Positions that an exporter gave to every station whose real one it did not know."""

from dataclasses import replace

import numpy as np
import polars as pl

from engine.i18n import tr, trn
from engine.importing.notes import Notes, quoted
from engine.network.sharing import alike
from engine.network.stations import Stations, metres

_MOST_AT_ONE_PLACE = 100  # stations within about 100 m
_RIDE_APART = 5 * 60  # two stations with such a ride between them are not at one place
_FASTEST_M_PER_S = 170


def without_placeholders(stations: Stations, calls: pl.DataFrame, notes: Notes) -> Stations:
    """Such a position would let people walk between all its stations, which also takes quadratic time and memory."""
    placed = np.isfinite(stations.lat)
    spot, cell = alike(stations.lat, stations.lon), alike(stations.lat.round(3), stations.lon.round(3))
    doubtful = placed & (np.bincount(cell)[cell] > _MOST_AT_ONE_PLACE)
    sharing = np.bincount(spot)[spot]

    station, trip = calls["station"].to_numpy(), calls["trip"].to_numpy()
    at = np.flatnonzero((trip[:-1] == trip[1:]) & ((sharing[station[:-1]] > 1) | (sharing[station[1:]] > 1)))
    a, b, seconds = (
        station[at],
        station[at + 1],
        calls["arrival"].to_numpy()[at + 1] - calls["departure"].to_numpy()[at],
    )
    distance = metres(stations.lat[a], stations.lon[a], stations.lat[b], stations.lon[b])
    doubtful |= np.isin(spot, spot[a[(a != b) & (spot[a] == spot[b]) & (seconds >= _RIDE_APART)]])
    too_fast = distance > _FASTEST_M_PER_S * (seconds + 120)
    ends = np.unique(np.concatenate((a[too_fast], b[too_fast])))
    doubtful |= np.bincount(spot[ends], minlength=len(spot))[spot] > 1
    if not doubtful.any():
        return stations
    notes.warn(
        trn(
            "{n} station shares its position with others that cannot be at the same place. "
            "Trains call there, but it is missing from the map and nobody walks to it.",
            "{n} stations share their position with others that cannot be at the same place. "
            "Trains call there, but they are missing from the map and nobody walks to them.",
            int(doubtful.sum()),
        ),
        (
            tr(
                "stops.txt: {station} is at {position}. Give its own stop_lat and stop_lon.",
                station=quoted(stations.names[n]),
                position=f"{stations.lat[n]:g}, {stations.lon[n]:g}",
            )
            for n in np.flatnonzero(doubtful)
        ),
        int(doubtful.sum()),
    )
    return replace(stations, lat=np.where(doubtful, np.nan, stations.lat), lon=np.where(doubtful, np.nan, stations.lon))
