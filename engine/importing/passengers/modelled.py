"""Modelled demand for a dataset without passengers, kept on disk because it takes a while."""

import hashlib
import io
import logging
import uuid
from contextlib import suppress
from pathlib import Path

import polars as pl

from engine.importing.capacities import SeatRules
from engine.importing.gtfs.runs import Cut
from engine.importing.gtfs.schedule import Schedule
from engine.importing.notes import Notes
from engine.importing.passengers.plans import Plans
from engine.importing.seating import seats_of
from engine.network.capacities import Capacities
from engine.network.dataset import Dataset
from engine.parameters import Parameters
from engine.paths import home
from engine.progress import Progress

_MAGIC = b"turnout demand 1\n"
_MOST_KEPT = 24
_log = logging.getLogger(__name__)


def model_version() -> object:
    from engine.demand.model import MODEL_VERSION  # here, as the model's compiled code is slow to import

    return MODEL_VERSION


def note_missed_aim(dataset: Dataset, notes: Notes) -> None:
    from engine.demand.model import missed_aim

    if warning := missed_aim(dataset):
        notes.warn(warning)


def modelled_plans(schedule: Schedule, cut: Cut, seats: SeatRules, parameters: Parameters, progress: Progress) -> Plans:
    from engine.demand.model import model_demand

    capacities = seats_of(seats, schedule, cut, Notes())
    path = home() / "cache" / "demand" / f"{_key(schedule, cut, capacities, parameters)}.bin"
    if (plans := _fetch(path)) is not None:
        return plans
    plans = Plans.of(model_demand(cut.timetable, capacities, parameters, progress=progress), schedule, cut)
    try:
        _store(path, plans)
    except OSError as error:
        _log.warning(
            "The modelled demand cannot be kept in %s (%s). Set TURNOUT_HOME to a writable folder.",
            path.parent,
            error.strerror,
        )
    return plans


def _key(schedule: Schedule, cut: Cut, capacities: Capacities, parameters: Parameters) -> str:
    """From what the model sees, not from the files: a change in how they are read must not bring back old groups."""
    timetable, stations = cut.timetable, cut.timetable.stations
    described = (
        model_version(),
        timetable.date,
        parameters.model_dump_json(),
        stations.names,
        timetable.trips.categories,
    )
    changes = timetable.rules
    rules = (sorted(timetable.through), sorted(changes.stated.items()), changes.named, sorted(changes.linked))
    digest = hashlib.sha256(repr((described, rules)).encode())
    for array in (
        *(schedule.call_start, cut.trips, timetable.run_trip, timetable.run_day, timetable.trips.listed),
        *(timetable.call_station, timetable.arrival, timetable.departure, timetable.can_board, timetable.can_alight),
        *(stations.lat, stations.lon, capacities.seats),
    ):
        digest.update(array.tobytes())
    return digest.hexdigest()


def _fetch(path: Path) -> Plans | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content = stored[len(_MAGIC) + 32 :]
    if not stored.startswith(_MAGIC + hashlib.sha256(content).digest()):
        return None
    with suppress(OSError):
        path.touch()  # the least recently used go first
    return Plans(pl.read_parquet(io.BytesIO(content)))


def _store(path: Path, plans: Plans) -> None:
    buffer = io.BytesIO()
    plans.legs.write_parquet(buffer)
    content = buffer.getvalue()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(_MAGIC + hashlib.sha256(content).digest() + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):  # another process may be tidying too
        for old in sorted(path.parent.iterdir(), key=lambda file: file.stat().st_mtime)[:-_MOST_KEPT]:
            old.unlink()
