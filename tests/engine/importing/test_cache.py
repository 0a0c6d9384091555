"""A cached dataset is the one that its files would give now, whatever has happened to them or to the cache."""

import os
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from engine.errors import InputError
from engine.importing import cache
from engine.importing import dataset as reader
from engine.importing.cache import cached_dataset, forget_datasets
from tests.support.feeds import DATE, feed, plans, seats, under, write, write_zip

FILES = under("gtfs", feed()) | {
    "dataset.toml": 'date = 2026-03-10\ncolour = "red"\n[parameters]\nload_error = 0.1\n',
    "capacities.csv": "trip_id,seats\nT1,10\n",
    "passengers.csv": "group_id,size,trip_id,from_stop,to_stop\ng,4,T1,A,C\n",
}


@pytest.fixture(autouse=True)
def entries(tmp_path, monkeypatch):
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path / "home"))
    return tmp_path / "home" / "cache" / "datasets"


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "railway", FILES)


def is_read(path, *arguments, **options):
    steps = []
    cached_dataset(path, *arguments, progress=lambda step, share: steps.append(step), **options)
    return bool(steps)


@pytest.mark.parametrize("packed", [False, True])
def test_the_second_opening_reads_nothing_and_gives_the_same(tmp_path, folder, packed):
    path = write_zip(tmp_path / "railway.zip", FILES) if packed else folder
    assert [is_read(path), is_read(path)] == [True, False]
    kept, fresh = cached_dataset(path), reader.load_dataset(path)
    assert (kept.fingerprint, kept.warnings, plans(kept)) == (fresh.fingerprint, fresh.warnings, plans(fresh))
    assert "colour not read" in kept.warnings[0]
    assert kept.parameters.model_fields_set == fresh.parameters.model_fields_set
    assert kept.timetable.arrival.dtype is np.dtype(np.int32) and kept.timetable.arrival.flags.writeable


def test_an_edit_is_seen_though_size_and_time_stay(folder):
    cached_dataset(folder)
    before = (file := folder / "capacities.csv").stat()
    file.write_text("trip_id,seats\nT1,99\n")
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert seats(cached_dataset(folder), "T1") == [99, 99]


def test_an_edit_during_reading_is_not_kept_under_the_old_content(folder):
    file = folder / "capacities.csv"
    cached_dataset(folder, progress=lambda *_: file.write_text("trip_id,seats\nT1,99\n"))
    file.write_text(FILES["capacities.csv"])
    assert seats(cached_dataset(folder), "T1") == [10, 10]


def test_whatever_else_shapes_a_dataset_is_in_the_key(tmp_path, folder, monkeypatch):
    cached_dataset(folder)
    assert is_read(folder, DATE)
    assert is_read(folder, passengers=False)
    assert is_read(folder, join_trips=False)
    assert cached_dataset(write(tmp_path / "copy", FILES)).name == "copy"
    (folder / "other.zip").write_text("")
    assert "Not read: other.zip" in cached_dataset(folder).warnings[0]
    monkeypatch.setattr(cache, "engine_version", lambda: "newer")
    assert is_read(folder)
    (tmp_path / "packages" / "polars-99.dist-info").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path / "packages")
    assert [is_read(folder), is_read(folder)] == [True, False]


@pytest.mark.parametrize(("manifest", "read_again"), [("", True), ("date = 2026-03-10", False)])
def test_only_a_dataset_without_a_date_is_read_again_the_next_day(folder, monkeypatch, manifest, read_again):
    (folder / "dataset.toml").write_text(manifest)
    for day, expected in (0, True), (0, False), (1, read_again):
        monkeypatch.setattr(cache, "time", SimpleNamespace(time=lambda day=day: 1.8e9 + day * 86_400))
        assert is_read(folder, passengers=False) == expected


@pytest.mark.parametrize("damage", [lambda _: b"", lambda b: b[:-50], lambda b: b.replace(b"Aheim", b"Xheim")])
def test_a_damaged_entry_is_replaced(folder, entries, damage):
    cached_dataset(folder)
    (entry,) = entries.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [is_read(folder), is_read(folder)] == [True, False]


def test_an_unwritable_home_only_costs_time(tmp_path, folder):
    (tmp_path / "home").write_text("not even root can make a folder inside a file")
    assert [is_read(folder), is_read(folder)] == [True, True]


def test_a_fault_is_reported_each_time(folder):
    (folder / "capacities.csv").write_text("trip_id,seats\nT1,many\n")
    for _ in range(2):
        with pytest.raises(InputError, match="many"):
            cached_dataset(folder)


def test_writers_at_once_leave_one_whole_entry(folder, entries):
    with ThreadPoolExecutor(4) as writers:
        assert len({dataset.fingerprint for dataset in writers.map(cached_dataset, [folder] * 4)}) == 1
    assert len(list(entries.iterdir())) == 1 and not is_read(folder)


@pytest.mark.parametrize("bound", ["MOST_KEPT", "MOST_BYTES"])
def test_the_least_recently_used_go_and_so_do_abandoned_drafts(tmp_path, entries, monkeypatch, bound):
    first, second, third = (write(tmp_path / name, FILES) for name in "abc")
    cached_dataset(first), cached_dataset(second)
    (entries / "killed.part").touch()
    size = max(file.stat().st_size for file in entries.iterdir())
    for file in entries.iterdir():
        os.utime(file, (1, 1))
    monkeypatch.setattr(cache, bound, {"MOST_KEPT": 2, "MOST_BYTES": 2.5 * size}[bound])
    cached_dataset(first), cached_dataset(third)
    assert len(list(entries.iterdir())) == 2
    assert [is_read(first), is_read(third), is_read(second)] == [False, False, True]


def test_forgetting_leaves_no_copy(folder, entries):
    cached_dataset(folder)
    forget_datasets()
    assert not entries.exists()
