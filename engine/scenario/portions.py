"""A cancellation names one trip, as a portion can fail alone. A dispatcher usually means the whole train."""

from collections.abc import Iterable
from contextlib import suppress

from engine.errors import InputError
from engine.network.timetable import Timetable
from engine.network.trains import Stretch, coupled_with, pieces, whole
from engine.scenario.actions import Cancel
from engine.scenario.pieces import fields_of


def coupled_cancels(timetable: Timetable, cancels: Iterable[Cancel]) -> list[Cancel]:
    """An entry for each other portion, on the sections that it shares with what these cancel."""
    stretches: list[Stretch] = []
    for cancel in cancels:
        with suppress(InputError):  # an extra train is coupled to none; any other name is reported later
            stretches += [piece.stretch(timetable) for piece in cancel.by_trip(timetable, 0)]
    return [_cancel(timetable, stretch) for stretch in coupled_with(timetable, stretches)]


def train_cancels(timetable: Timetable, run: int) -> tuple[Cancel, ...]:
    """The run's whole train: all its pieces, and the portions that are coupled to them."""
    own = [whole(timetable, piece) for piece in pieces(timetable, run)]
    return tuple(_cancel(timetable, stretch) for stretch in (*own, *coupled_with(timetable, own)))


def _cancel(timetable: Timetable, stretch: Stretch) -> Cancel:
    fields = fields_of(timetable, stretch)
    return Cancel(**fields | ({} if timetable.run_day[stretch.run] else {"service_date": None}))
