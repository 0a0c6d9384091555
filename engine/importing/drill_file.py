"""Drill files, and the course that ships with the sample."""

from collections.abc import Iterator
from functools import cache
from typing import IO, Any

from engine.errors import InputError
from engine.i18n import mark, tr
from engine.importing.scenario_file import stored_fields
from engine.paths import sample_folder
from engine.training.drill import FORMAT, Drill

LARGEST_BYTES = 1_000_000
SAMPLE_EDITION = 2  # raise it when the sample's figures change, so that older scores and answers are known as such
EXAMPLE = '{"format": 1, "title": "A failure", "scenario": {"cancel": [{"trip_id": "ICE 571"}]}}'


def parse_drill(content: str, name: str = "") -> Drill:
    name = name or tr("The drill")
    if len(content) > LARGEST_BYTES:
        raise InputError(
            tr("{name} is larger than {n} MB. Make its scenario smaller.", name=name, n=LARGEST_BYTES // 10**6)
        )
    return Drill.parse(stored_fields(content, name, mark("drill"), EXAMPLE, FORMAT), name)


@cache
def shipped_drills() -> dict[str, Drill]:
    """The course on the sample, easiest first. Ids show in addresses, so they must not hint at the answer."""
    files = sorted((sample_folder().parent / "drills").glob("*.json"))
    return {file.stem.partition("-")[2]: parse_drill(file.read_text("utf-8"), file.name) for file in files}


def extract_texts(file: IO[bytes], *_: Any, **__: Any) -> Iterator[tuple[int, None, str, list[str]]]:
    """Gives Babel a shipped drill's texts for the catalogues; see pyproject.toml."""
    texts: list[str] = []

    def note(text: str) -> str:
        texts.append(text)
        return text

    parse_drill(file.read().decode()).reworded(note)
    return ((1, None, text, []) for text in texts)
