"""The files that the release wrote."""

import json
import os
import shutil

from tests.released.surface import FIXTURES


def recorded(name):
    return json.loads((FIXTURES / name).read_bytes())


SURFACE, LINKS = recorded("surface.json"), recorded("links.json")
[DATASET_ID] = (folder.name for folder in (FIXTURES / "home" / "datasets").iterdir())


def copy_fixtures(folder):
    """With the stored dataset's file times, which git does not keep and its import report depends on."""
    stored = shutil.copytree(FIXTURES, folder) / "home" / "datasets" / DATASET_ID
    for name, _, written in json.loads((stored / ".report.json").read_bytes())["files"]:
        os.utime(next(stored.rglob(name)), ns=(written, written))
    return folder
