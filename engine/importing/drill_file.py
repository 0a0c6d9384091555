"""Drill files, and the course that ships with the sample."""

from functools import cache

from engine.errors import InputError
from engine.importing.scenario_file import stored_fields
from engine.paths import sample_folder
from engine.training.drill import FORMAT, Drill

LARGEST_BYTES = 1_000_000
EXAMPLE = '{"format": 1, "title": "A failure", "scenario": {"cancel": [{"trip_id": "ICE 571"}]}}'


def parse_drill(content: str, name: str = "The drill") -> Drill:
    if len(content) > LARGEST_BYTES:
        raise InputError(f"{name} is larger than {LARGEST_BYTES // 10**6} MB. Make its scenario smaller.")
    return Drill.parse(stored_fields(content, name, "drill", EXAMPLE, FORMAT), name)


@cache
def shipped_drills() -> dict[str, Drill]:
    """The course on the sample, easiest first. Ids show in addresses, so they must not hint at the answer."""
    files = sorted((sample_folder().parent / "drills").glob("*.json"))
    return {file.stem.partition("-")[2]: parse_drill(file.read_text("utf-8"), file.name) for file in files}
