"""dataset.toml."""

import datetime as dt
import json
import tomllib
from typing import Any, Literal

from pydantic import Field, field_validator

from engine.errors import InputError
from engine.i18n import tr
from engine.importing.files import File
from engine.importing.notes import Notes
from engine.importing.tables.text import as_utf8
from engine.importing.tables.values import date_reader
from engine.parameters import Parameters
from engine.validation import Value

FORMAT = 1


class Manifest(Value):
    format: int = FORMAT
    name: str | None = Field(None, max_length=200)
    date: dt.date | None = None
    demand: Literal["modelled", "booked"] | None = None
    parameters: dict[str, Any] = Field(default_factory=dict)

    @field_validator("date", mode="before")
    @classmethod
    def _any_spelling(cls, value: Any) -> Any:
        return date_reader([str(value)])(str(value)) if isinstance(value, str | int) else value

    def model_parameters(self) -> Parameters:
        return Parameters().updated(self.parameters, tr("[parameters] in dataset.toml"))

    def as_toml(self) -> str:
        top = self.model_dump(exclude={"parameters"}, exclude_none=True)
        lines = [f"{name} = {_toml(value)}" for name, value in top.items()]
        if self.parameters:
            lines += ["", "[parameters]", *(f"{name} = {_toml(value)}" for name, value in self.parameters.items())]
        return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    """JSON's strings, numbers, booleans and lists are TOML's too."""
    value = "none" if value is None else value
    return str(value) if isinstance(value, dt.date) else json.dumps(value, ensure_ascii=False).replace("\x7f", " ")


def read_manifest(file: File | None, notes: Notes) -> Manifest:
    if file is None:
        return Manifest()
    try:
        content = tomllib.loads(as_utf8(file.read(), file.name, notes).decode())
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            tr(
                '{file} cannot be read: {error}. Write lines like name = "My railway" and date = 2026-03-10.',
                file=file.name,
                error=error,
            )
        ) from None
    if content.get("format", FORMAT) != FORMAT:
        raise InputError(
            tr(
                "{file} has format = {stated}, but this version of Turnout reads format = {format}. "
                "Update Turnout, or correct the line.",
                file=file.name,
                stated=repr(content["format"]),
                format=FORMAT,
            )
        )
    if unknown := sorted(content.keys() - Manifest.model_fields.keys()):
        notes.warn(
            tr(
                "{file}: {names} not read. Its entries are format, name, date and demand, "
                "and parameters go under [parameters].",
                file=file.name,
                names=", ".join(unknown),
            )
        )
    manifest = Manifest.parse({name: content[name] for name in content if name not in unknown}, file.name)
    manifest.model_parameters()
    return manifest
