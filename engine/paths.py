"""Where shipped files and the user's files are."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """The folder for stored datasets, job state and caches. It may not exist yet, and may not be writable."""
    return Path(os.environ.get("TURNOUT_HOME") or platformdirs.user_data_dir("turnout", appauthor=False)).expanduser()


def shipped(package_file: str, name: str) -> Path:
    """A top-level folder of the checkout, or the copy that a wheel carries inside a package."""
    package = Path(package_file).resolve().parent
    packaged = package / f"_{name}"
    return packaged if packaged.is_dir() else package.parent / name


def sample_folder() -> Path:
    return shipped(__file__, "sample_data") / "germany"


def sample_afternoon() -> Path:
    """Generated real-time snapshots for the sample."""
    return sample_folder().with_name("afternoon.zip")
