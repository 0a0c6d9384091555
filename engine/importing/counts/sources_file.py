"""load_sources.json, which says of a dataset made from counts which trains were counted and which estimated."""

from pydantic import ValidationError

from engine.i18n import tr
from engine.importing.files import File
from engine.importing.notes import Notes
from engine.network.load_sources import LoadSources


def read_load_sources(file: File | None, passengers: int, notes: Notes) -> LoadSources | None:
    """The dataset is whole without it, so a file that cannot be used is only a warning."""
    if file is None:
        return None
    try:
        sources = LoadSources.model_validate_json(file.read())
    except ValidationError:
        notes.warn(
            tr(
                "{file} is damaged or from a later version, so all loads are shown as modelled. "
                "Update Turnout, or import the counts again.",
                file=file.name,
            )
        )
        return None
    if sources.passengers != passengers:
        notes.warn(
            tr(
                "The passengers are no longer those made from the counts, so all loads are shown as modelled. "
                "Import the counts again, or remove {file}.",
                file=file.name,
            )
        )
        return None
    return sources
