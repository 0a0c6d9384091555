"""The benchmark's generated networks, at a size that a test can afford."""

import pytest

from engine.importing.dataset import load_dataset
from tests.benchmarks.networks import scaled


def test_a_scaled_network_has_its_share_of_everything_and_is_written_once(tmp_path):
    folder = scaled(tmp_path / "half", 0.5)
    written = (folder / "passengers.csv.gz").stat().st_mtime_ns
    dataset = load_dataset(scaled(folder, 0.5))
    timetable = dataset.timetable
    today = timetable.run_day == 0
    assert (today.sum(), dataset.passengers.total) == (381, 178_500)
    assert today[timetable.call_run[timetable.sections]].sum() == pytest.approx(4350, rel=0.05)
    assert len(timetable.stations) == pytest.approx(275, rel=0.1)
    assert (folder / "passengers.csv.gz").stat().st_mtime_ns == written
