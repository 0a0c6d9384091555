"""No stale kernel ever runs, and no damaged cache stops one."""

import importlib
import shutil
import sys
from functools import partial

import pytest
from filelock import FileLock

from engine import compiling

KERNEL = """
from engine.compiling import kernel
from toy_helper import Pair, scaled

@kernel
def answer(pair: Pair) -> int:
    return scaled(pair.first)
"""
HELPER = """
from typing import NamedTuple
from engine.compiling import inlined
from toy_plain import FACTOR, shifted

class Pair(NamedTuple):
    first: int
    second: int

@inlined
def scaled(value):
    return FACTOR * shifted(value)
"""
PLAIN = """
from engine.compiling import allow_in_kernels
FACTOR = 2

def shifted(value):
    return value + 1

allow_in_kernels(shifted)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the toy kernel afresh, as a new process would, after an edit to the modules that it draws on."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(compiling, "cache_root", lambda: tmp_path / "cache")

    def answer(old="", new=""):
        for name, source in (("toy_kernel", KERNEL), ("toy_helper", HELPER), ("toy_plain", PLAIN)):
            (tmp_path / f"{name}.py").write_text(source.replace(old, new))
            monkeypatch.delitem(sys.modules, name, raising=False)
        importlib.invalidate_caches()
        module = importlib.import_module("toy_kernel")
        value = module.answer(module.Pair(3, 10))
        return value, "cached" if module.answer.compiled.stats.cache_hits else "compiled"

    assert answer() == (8, "compiled")
    return answer


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("FACTOR = 2", "FACTOR = 5", (20, "compiled")),
        ("value + 1", "value - 1", (4, "compiled")),
        ("FACTOR * shifted", "FACTOR + shifted", (6, "compiled")),
        ("first: int\n    second: int", "second: int\n    first: int", (22, "compiled")),
        ("FACTOR = 2", "FACTOR = 2\nUNUSED = 1", (8, "cached")),
    ],
)
def test_a_kernel_is_compiled_again_just_when_something_that_it_reaches_has_changed(start, old, new, expected):
    assert start(old, new) == expected


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_truncated_cache_is_compiled_again(start, tmp_path, suffix, kept):
    (file,) = tmp_path.glob(f"cache/*/*.{suffix}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    assert start() == (8, "compiled")
    assert start() == (8, "cached")


def test_a_handler_is_asked_only_for_a_kernel_that_is_not_on_disk(start):
    asked = []
    with compiling.on_miss(asked.append):
        assert start() == (8, "cached") and not asked
        assert start("FACTOR = 2", "FACTOR = 5") == (20, "compiled") and len(asked) == 1


def test_a_kernel_that_another_process_is_compiling_can_be_put_off(start, tmp_path):
    (folder,) = (path for path in (tmp_path / "cache").iterdir() if path.is_dir())
    shutil.rmtree(folder)
    with compiling.on_miss(partial(compiling.Missing.compile, wait=False)):
        with FileLock(f"{folder}.lock"), pytest.raises(compiling.Missing):
            start()
        assert start() == (8, "compiled")
