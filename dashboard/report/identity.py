"""What makes a study the same study, in a form that outlasts an upgrade."""

import hashlib
from typing import Any

from engine.importing.contents import Source, find_contents
from engine.network.dataset import Dataset
from engine.study.cases import Design
from engine.version import engine_version

FORMAT = 2

# Fixed, so that a reader that learns another table still knows the studies begun before.
_TABLES = (
    *("agency", "stops", "routes", "trips", "stop_times"),
    *("calendar", "calendar_dates", "frequencies", "transfers", "shapes"),
)

# The files in which the sample's first edition, whose regional trains had no seat limit, differs from today's.
_FIRST_SAMPLE = {
    "capacities": "1467781d8cc2b99366af8790baf97c0906b5b5cf9cf200dbf532bb2322fd0bbc",
    "passengers": "c279cf21c9568ae82dcf930bbd4da0d7377d28f07bf1d4f546caec60fd6e6afb",
}

Identity = dict[str, Any]  # the content of study.json


def identity(dataset: Dataset, source: Source, design: Design) -> Identity:
    return {
        "format": FORMAT,
        "dataset": dataset.fingerprint,  # also changes with the reader and the demand model
        "files": _file_digests(source),
        "date": str(dataset.timetable.date),
        "parameters": dataset.parameters.model_dump(mode="json"),
        "engine": engine_version(),
    } | design.model_dump(mode="json")


def differences(earlier: Identity, now: Identity, dataset: Dataset) -> list[str]:
    """What the user has changed. What an upgrade has changed, such as a parameter's default, does not count."""
    options = Design().model_dump(mode="json")
    changed = [name for name in ("date", *options) if earlier.get(name, options.get(name)) != now[name]]
    if earlier.get("engine") == now["engine"]:
        same_data = all(earlier.get(name) == now[name] for name in ("dataset", "parameters"))
    else:
        same_data = _made_from(earlier, now["files"], dataset) or on_first_sample(earlier, now, dataset)
    return changed if same_data else ["dataset", *changed]


def on_first_sample(earlier: Identity, now: Identity, dataset: Dataset) -> bool:
    """Whether the study was begun on the sample, and an upgrade has since replaced that."""
    return _made_from(earlier, now["files"] | _FIRST_SAMPLE, dataset) and now["files"] == _file_digests(None)


def _made_from(earlier: Identity, files: dict[str, str], dataset: Dataset) -> bool:
    if earlier.get("format") == 1:
        return earlier.get("dataset") in _format_1_fingerprints(files, dataset)
    return earlier.get("files") == files


def _file_digests(source: Source) -> dict[str, str]:
    contents = find_contents(source)
    files = {"manifest": contents.manifest, "capacities": contents.capacities, "passengers": contents.passengers}
    for number, feed in enumerate(contents.feeds):
        files |= {f"{number}/{feed.name}/{table}": feed.tables.get(table) for table in _TABLES}
    return {role: hashlib.sha256(file.stored()).hexdigest() for role, file in files.items() if file}


def _format_1_fingerprints(files: dict[str, str], dataset: Dataset) -> list[str]:
    """Format 1 kept only the fingerprint of reader 1: with passengers from their file, or from demand model 2."""
    unbooked = {role: digest for role, digest in files.items() if role != "passengers"}
    read = [
        (sorted(digests.items()), (1, dataset.name, dataset.timetable.date, True, model))
        for digests, model in ((files, None), (unbooked, 2))
    ]
    return [hashlib.sha256(repr(facts).encode()).hexdigest() for facts in read]
