"""Seats for trains that the capacities table doesn't name: round figures for a typical train of each kind."""

import re
from collections.abc import Collection

from engine.network.capacities import UNLIMITED

LONG_DISTANCE = {
    **{"ICE": 700, "ECE": 420, "IC": 500, "EC": 500, "IR": 450, "D": 400, "FLX": 600},
    **{"RJ": 410, "RJX": 410, "TGV": 510, "THA": 380, "EST": 750, "NJ": 300, "EN": 300},
}
REGIONAL = {"RE": 500, "IRE": 400, "MEX": 400, "REX": 400, "RB": 300, "R": 300, "TER": 300, "S": 400}
OTHERS = {"LOCAL": 800, "MEMU": 800, "EXPRESS": 1200}
_BRANDS = {  # by the first word, as in "AVE INT"
    **{"AVE": 370, "AVLO": 510, "ALVIA": 290, "AVANT": 240, "EUROMED": 300, "MD": 190, "TRENCELTA": 120},
    **{"OUIGO": 630, "INOUI": 510, "LYRIA": 510, "EUROSTAR": 750, "THALYS": 380, "RAILJET": 410, "NIGHTJET": 300},
    **{"FRECCIAROSSA": 460, "FR": 460, "ITALO": 460, "EIP": 400, "ACELA": 300, "INTERCITY": 500, "EUROCITY": 500},
}
_SPANISH = {"REGIONAL": 160, "REG": 160, "PROXIMDAD": 230, "PROXIMIDAD": 230, "INTERCITY": 250}  # beside AVE trains
_BY_ROUTE_TYPE = {"101": 500, "102": 500, "103": 450, "105": 300, "106": 300, "107": 200, "116": 150}
BY_MODE = {"Train": 400, "Metro": 600, "Tram": 150, "Bus": 60, "Ferry": 300, "Flight": 150, "Taxi": 4, "Lift": 50}
KNOWN_CATEGORIES = frozenset(LONG_DISTANCE | REGIONAL)
_GERMAN_REGIONAL = frozenset({"RE", "RB", "IRE", "MEX", "S"})


def default_seats(category: str, mode: str, route_type: str | None, categories: Collection[str]) -> int:
    """By the category, else by the route's type. `categories` are all that run, and show the country.

    Beside ICE trains, German regional trains are the fallback without a limit.
    """
    category = category.upper()
    if mode != "Train":
        return BY_MODE[mode]
    if category in _GERMAN_REGIONAL and "ICE" in categories:
        return UNLIMITED
    brands = _BRANDS | (_SPANISH if "AVE" in categories else {})
    return (
        (LONG_DISTANCE | REGIONAL | OTHERS).get(category.partition("-")[0])
        or brands.get(re.split(r"[-. ]", category)[0])
        or _BY_ROUTE_TYPE.get(route_type or "", BY_MODE[mode])
    )
