"""Seats for trains that the capacities table doesn't name: round figures for a typical train of each kind."""

from collections.abc import Collection

from engine.network.capacities import UNLIMITED

LONG_DISTANCE = {
    **{"ICE": 700, "ECE": 420, "IC": 500, "EC": 500, "IR": 450, "D": 400, "FLX": 600},
    **{"RJ": 410, "RJX": 410, "TGV": 510, "THA": 380, "EST": 750, "NJ": 300, "EN": 300},
}
REGIONAL = {"RE": 500, "IRE": 400, "MEX": 400, "REX": 400, "RB": 300, "R": 300, "TER": 300, "S": 400}
OTHERS = {"LOCAL": 800, "MEMU": 800, "EXPRESS": 1200}
BY_MODE = {"Train": 400, "Metro": 600, "Tram": 150, "Bus": 60, "Ferry": 300, "Flight": 150, "Taxi": 4, "Lift": 50}
KNOWN_CATEGORIES = frozenset(LONG_DISTANCE | REGIONAL)
_GERMAN_REGIONAL = frozenset({"RE", "RB", "IRE", "MEX", "S"})


def default_seats(category: str, mode: str, categories: Collection[str]) -> int:
    """`categories` are all that run. Beside ICE trains, German regional trains are the fallback without a limit."""
    category = category.upper()
    if mode != "Train":
        return BY_MODE[mode]
    if category in _GERMAN_REGIONAL and "ICE" in categories:
        return UNLIMITED
    return (LONG_DISTANCE | REGIONAL | OTHERS).get(category.partition("-")[0], BY_MODE[mode])
