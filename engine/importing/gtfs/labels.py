"""What a dispatcher calls each trip. Feeds put category, line and number in different columns, or leave them out."""

import re
from functools import lru_cache

import polars as pl

from engine.importing.default_seats import KNOWN_CATEGORIES

_NUMBERED = re.compile(r"([^\W\d_]{1,6}(?:-[A-Z])?)[ -]?(\d{1,6}[A-Z]{0,2})")  # ICE 571, S44
_NUMBER = re.compile(r"\d{1,6}[A-Za-z]{0,2}")
_NAMED = re.compile(r"(?:([^\W\d_]{1,6})[ -]?)?(\d{1,6})(?:/\d{1,6})?(?:\s+[^\d\s].*)?")  # EC 142 Odra, 5310/1
_AFTER_NAME = re.compile(r"\D+\s(\d{3,6})")  # Frecciarossa 9512
_IN_HEADSIGN = re.compile(r"(?:([A-Z]{1,5}) ?)?(\d{2,6})")
_LINE_NAME = r"^(?i:S|U|RS|RE|RB|R|M|T|L|MEX|IRE|REX|Line|Linie) \d{1,2}[A-Z]{0,2}$"
_BUS = re.compile(r"\b(bus(?![^\W\d])|autob[uú]s|autocar|SEV\b|(schienen)?ersatzverkehr|ZKA\b|NAD\b)", re.IGNORECASE)
_CODE = re.compile(r"[A-Z]{1,5}(-[A-Z])?")  # IR, R-E
_FROM_TO = re.compile(r" -+ |[–—<>→↔/]| to ")
_STATION_WORDS = re.compile(r"(?<=\w{3})( Hbf| Hauptbahnhof|( Amtrak)? Station| Caltrain)$|(?<=\))Hbf$")
_KINDS = {  # in the names of trains that have only a number
    "Local": {"LOCAL", "EMU", "SUB", "SUBURBAN", "MMTS"},
    "MEMU": {"MEMU"},
    "DMU": {"DMU", "DEMU"},
    "Passenger": {"PASSENGER", "PASS", "PGR"},
    "Express": {"EXPRESS", "EXPRES", "EXP", "EX", "SF", "MAIL", "INTERCITY"},
    "Special": {"SPECIAL", "SPL"},
}
_BASIC_MODES = {0: "Tram", 1: "Metro", 2: "Train", 3: "Bus", 4: "Ferry", 5: "Tram", 11: "Bus", 12: "Metro"}
_EXTENDED_MODES = {1: "Train", 2: "Bus", 3: "Train", 4: "Metro", 5: "Metro", 6: "Metro", 7: "Bus", 8: "Bus"}
_EXTENDED_MODES |= {9: "Tram", 10: "Ferry", 11: "Flight", 12: "Ferry", 15: "Taxi"}
ON_RAILS = ("Train", "Metro", "Tram")  # a feed's train list shows the first of these that it has


@lru_cache(maxsize=256)
def mode_of(route_type: str | None) -> str:
    try:
        code = int(float(route_type or ""))
    except (ValueError, OverflowError):
        return "Train"
    return _BASIC_MODES.get(code, "Lift") if code < 100 else _EXTENDED_MODES.get(code // 100, "Lift")


def name_trips(trips: pl.DataFrame, station_names: tuple[str, ...]) -> pl.DataFrame:
    """Adds `label`, `category`, `number`, `train_number`, `mode` and `listed`.

    Needs `leaves`, `origin` and `terminus`. `train_number` is the number unless that names a line.
    """
    places = [_STATION_WORDS.sub("", name) for name in station_names]
    columns = "trip_id", "trip_short_name", "trip_headsign", "route_short_name", "route_long_name", "route_type"
    rows = trips.select(*columns, _route_is_train(trips), "leaves", "origin", "terminus").iter_rows()
    named = []
    for trip_id, own, headsign, short, long, route_type, route_is_train, leaves, origin, terminus in rows:
        mode, category, line = _line(short or "", long or "", route_type)
        label, number, is_bus = "", "", mode == "Bus"
        if own and (match := _NUMBERED.fullmatch(own)) and own != short:
            category, number, label = match[1], match[2], f"{match[1]} {match[2]}"
        elif own and _NUMBER.fullmatch(own) and own.strip("0"):
            number = own.lstrip("0") if short != own else own
            label = f"{category if mode == 'Bus' or line.endswith(number) else line} {number}"
        elif own and _CODE.fullmatch(own) and not short:
            category = line = own if mode == "Train" else category
            if _NUMBER.fullmatch(trip_id):  # a feed that spends the train's name on its category numbers it by id
                number, label = trip_id, f"{category} {trip_id}"
        elif mode == "Train" and (found := _number_among_words(own if own != short else None, headsign, category)):
            category, number = found[0] or category, found[1]
            label = f"{found[0] or (category if line.endswith(number) else line)} {number}"
        elif route_is_train and mode_of(route_type) == "Train" and (match := _NUMBERED.fullmatch(short or long)):
            category, number, label = match[1], match[2], f"{match[1]} {match[2]}"
        elif route_is_train and mode == "Train" and short and short.isdigit() and len(short) > 2:
            number, label = short, f"{short} {long}" if long else f"Train {short}"
        if is_bus or _BUS.match(category):  # a replacement bus may be called "RE 28901"
            mode = category = "Bus"
        if not label:
            label = f"{line} {leaves // 3600 % 24:02}:{leaves // 60 % 60:02} {places[origin]} → {places[terminus]}"
        named.append((label, category, number.lstrip("0") or None, mode))
    names = pl.DataFrame(named, dict.fromkeys(("label", "category", "number", "mode"), pl.String), orient="row")
    main = next((mode for mode in ON_RAILS if mode in names["mode"]), None)
    listed = pl.col("mode") == main if main else pl.lit(True)
    return trips.hstack(names).with_columns(listed=listed, train_number=pl.when(~_names_a_line()).then("number"))


def _number_among_words(own: str | None, headsign: str | None, category: str) -> tuple[str | None, str] | None:
    """A category, if one is given, and a number: from a name like "EC 142 Odra", or else from the headsign."""
    if own and (match := _NAMED.fullmatch(own)) and match[2].strip("0"):
        return match[1], match[2].lstrip("0")
    if own and (match := _AFTER_NAME.fullmatch(own)) and match[1].strip("0"):
        return None, match[1].lstrip("0")
    match = _IN_HEADSIGN.fullmatch(headsign or "")
    if match and match[2].strip("0") and (match[1] in (None, category) or match[1] in KNOWN_CATEGORIES):
        return match[1], match[2].lstrip("0")
    return None


def _names_a_line() -> pl.Expr:
    """Whether a number is a line's, as in "S 1": by its form, or because it sets out from one place again and again."""
    departures = pl.col("leaves").n_unique().over("label", "service", "origin").max().over("label")
    return pl.col("label").str.contains(_LINE_NAME) | (departures > 2)


def _route_is_train(trips: pl.DataFrame) -> pl.Expr:
    """Whether "ICE 571" as a route's name is one train, or a line like "RE 1" that runs all day."""
    hours = (pl.col("leaves") // 3600 % 24).n_unique().over("route_id")
    name = pl.coalesce("route_short_name", "route_long_name")
    routes = pl.col("route_id").is_first_distinct()
    in_numbered_feed = 2 * (routes & (hours <= 3)).sum().over("feed") >= routes.sum().over("feed")
    once_a_day = pl.len().over("route_id", "service").max().over("route_id") == 1
    is_train = (once_a_day & ((hours == 1) | in_numbered_feed)) | (in_numbered_feed & name.str.contains(r"\d{3}"))
    return (is_train & name.is_not_null()).alias("route_is_train")


@lru_cache(maxsize=2**14)
def _line(short: str, long: str, route_type: str | None) -> tuple[str, str, str]:
    """A route's mode, its category, and the word that begins its trips' labels."""
    mode = "Bus" if _BUS.match(short or long) and not _FROM_TO.search(short or long) else mode_of(route_type)
    if mode != "Train":
        category = mode
        if not short or short.lower() == category.lower():
            return mode, category, category
        return mode, category, f"{category} {short}" if short[0].isdigit() or len(short) < 2 else short
    numbered = _NUMBERED.fullmatch(short or long)
    brand = long if len(long) <= 30 and not _FROM_TO.search(long) else ""
    if numbered and (numbered[1].upper() in KNOWN_CATEGORIES or not (short and brand)):
        return mode, numbered[1], short or long
    if numbered:  # an internal code beside a name: L5, "LTD 5"
        brand = brand.rstrip("0123456789 ") or brand
        return mode, brand, brand
    if short.isdigit():
        words = set(re.findall(r"[A-Z]+", long.upper()))
        return mode, next((kind for kind, signs in _KINDS.items() if words & signs), mode), f"Line {short}"
    name = short or brand or mode
    first = name.split()[0]
    return mode, first if first.upper() in KNOWN_CATEGORIES else name, name
