"""What columns and sums are called in the languages of the larger railways."""

import re
from collections.abc import Callable, Iterable

from engine.network.lookup import fold

Known = Callable[[], Iterable[str | None]]  # the timetable's ids and names, which are gathered only if needed


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


SEATS = _words(
    "capacity, seating capacity, number of seats, Sitzplätze, Sitzplaetze, Plätze, Kapazität, places assises, "
    "capacité, posti, plazas, asientos, zitplaatsen, miejsca, liczba miejsc, места, мест, 座席数, 定員"
)
PASSENGERS = _words(
    "passengers, Fahrgäste, Reisende, Personen, Anzahl, voyageurs, passeggeri, viajeros, pasajeros, reizigers, "
    "pasażerowie, пассажиры, 人数"
)
TRAIN = _words("train, train name, Zug, treno, tren, trein, pociąg, vlak, поезд, 列車")
TRAIN_NUMBER = _words("train number, train no, Zugnummer, ZugNr, treinnummer, numer pociągu, номер поезда, 列車番号")
FROM = _words("from, from_stop_id, from_station, origin, von, origine, origen, van, skąd, откуда, 発駅")
TO = _words("to, to_stop_id, to_station, destination, nach, destinazione, destino, naar, dokąd, куда, 着駅")
DATE = _words(
    "date, operating day, operating date, service day, travel date, Datum, Verkehrstag, Betriebstag, Reisetag, "
    "data, fecha, dato, дата, 日付"
)
DEPARTURE = _words(
    "departure_time, Abfahrt, Abfahrtszeit, heure de départ, partenza, salida, vertrek, odjazd, отправление, 発車時刻"
)
KINDS_OF_DAY = _words(
    "day, days, weekday, weekdays, day of week, day type, Tag, Wochentag, Verkehrstage, Tagesart, jour"
)
HEADERS = (*SEATS, *PASSENGERS, *TRAIN, *TRAIN_NUMBER, *FROM, *TO, *DATE, *DEPARTURE)

_SUMS = (
    "totals?|totale|totali|totaux|totaal|totalt|(sub|sous|grand|eind)[ -]?tota(le?|al)|sum|summe|summa|suma|somme|"
    "somma|soma|overall|(zwischen|gesamt|end)summe|gesamt|insgesamt|zusammen|(gesamt|teil)?ergebnis|ensemble|razem|"
    "ogółem|łącznie|celkem|spolu|součet|összesen|ukupno|skupaj|yhteensä|i ?alt|kokku|toplam|σύνολο|итого?|всего|"
    "сумма|разом|всього|усього|общо|[合総小总]?[計计]|합계"
)
_MEANS = "average|mean|durchschnitt|mittelwert|moyenne|media|średnia|среднее|平均"
NAMES_A_SUM = rf"(?i)^\W*({_SUMS}|{_MEANS})(\W|$)|\W({_SUMS})\W*$|^[Σ∑]$"  # "Total", "Summe IC", "IC total"
_ONLY_A_SUM = re.compile(rf"(?i)\W*({_SUMS}|all|alle|общий итог|total (général|general)|totale complessivo|[Σ∑])\W*")


def is_sum(text: str) -> bool:
    return bool(_ONLY_A_SUM.fullmatch(text))


def folded(known: Known) -> set[str]:
    return {fold(name) for name in set(known()) if name} - {""}
