"""Folders with more files than a dataset may have."""

import pytest

from engine.errors import InputError
from engine.importing import limits
from engine.importing.dataset import load_dataset
from tests.support.feeds import DATE, feed, under, write, write_zip

CLUTTER = {f"{n}.pb": "" for n in range(30)}


@pytest.fixture(autouse=True)
def low_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILES", 30)


@pytest.mark.parametrize(
    "files",
    [
        feed() | CLUTTER,
        under("gtfs", feed() | CLUTTER),
        under("gtfs", feed()) | under("snapshots", CLUTTER),
        under("export/march", feed()) | under("export/old", CLUTTER) | {"notes.md": ""},
        feed() | under("gtfs-regional", feed() | CLUTTER),  # the second feed must not be dropped in silence
    ],
)
def test_a_folder_whose_timetable_lies_past_the_limit_is_refused_for_that(tmp_path, files):
    with pytest.raises(InputError, match="30 files"):
        load_dataset(write(tmp_path, files), DATE, passengers=False)


def test_a_large_folder_beside_a_whole_dataset_does_no_harm(tmp_path):
    write_zip(write(tmp_path, under("snapshots", CLUTTER)) / "gtfs.zip", feed())
    assert load_dataset(tmp_path, DATE, passengers=False).timetable.run_of("T1") is not None
