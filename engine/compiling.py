"""The decorators for compiled functions, and their cache on disk."""

import os
import pickle
import shutil
import tempfile
import threading
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.caching import UserProvidedCacheLocator
from numba.cpython.unsafe import numbers
from numba.extending import register_jitable

from engine.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable)

# In a kernel `int(x)` keeps a 32-bit value narrow, and each width of an argument would be compiled on its own.
wide = cast(Callable[[Any], int], np.int64)
trailing_zeros = cast(Callable[[Any], int], numbers.trailing_zeros)
_numba: Any = numba  # its type stubs lack the settings used here
_INTERNAL: dict[str, Any] = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_INLINED = _INTERNAL | {"forceinline": True, "_nrt": False}
_configuring = threading.Lock()


@cache
def _cache_root() -> Path:
    beside_the_code = Path(__file__).parent / "__pycache__"
    for base in (os.environ.get("NUMBA_CACHE_DIR"), beside_the_code, platformdirs.user_cache_dir("turnout")):
        try:
            if base:
                Path(base, "kernels").mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=Path(base, "kernels")).close()
                return Path(base, "kernels")
        except OSError:
            continue
    return Path(tempfile.mkdtemp(prefix="turnout-"))


def _cache_folder(function: Callable) -> Path:
    return _cache_root() / f"{function.__name__}-{fingerprint(function, _INLINED)}"


class ByFingerprint(UserProvidedCacheLocator):
    """Numba's own rule looks at the kernel's file alone, and misses a change to a helper or constant elsewhere."""

    def __init__(self, py_func: Callable, py_file: str) -> None:
        self._cache_path, self._lineno = str(_cache_folder(py_func)), 0

    def get_source_stamp(self) -> int:
        return 0

    @classmethod
    def from_function(cls, py_func: Callable, py_file: str) -> "ByFingerprint":
        return cls(py_func, py_file)


class _Kernel:
    """Handed to numba at the first call, when all that it refers to is defined."""

    def __init__(self, function: Callable) -> None:
        self._function = function
        update_wrapper(self, function)

    @cached_property
    def compiled(self) -> Any:
        with _configuring:
            before = _numba.config.CACHE_LOCATOR_CLASSES
            _numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ByFingerprint.__name__}"
            try:
                return _numba.njit(cache=True, nogil=True, **_INTERNAL | {"no_cpython_wrapper": False})(self._function)
            finally:
                _numba.config.CACHE_LOCATOR_CLASSES = before

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self.compiled(*arguments)
        except (pickle.UnpicklingError, EOFError):  # a full disk or a power cut has truncated the cache
            shutil.rmtree(_cache_folder(self._function), ignore_errors=True)
            return self.compiled(*arguments)


def kernel(function: Function) -> Function:
    """For what Python calls. Kernels are serial and release the GIL, so threads and forks are safe."""
    return cast(Function, _Kernel(function))


def subroutine(function: Function) -> Function:
    """For what only kernels call. Without a way in from Python it compiles much faster."""
    return cast(Function, _numba.njit(**_INTERNAL, _nrt=True)(function))


def inlined(function: Function) -> Function:
    """For the helpers of an inner loop. They may not allocate, which spares all reference counting."""
    return cast(Function, _numba.njit(**_INLINED)(function))


def allow_in_kernels(*functions: Callable) -> None:
    """Let kernels call these plain functions too."""
    for function in functions:
        register_jitable(**_INLINED)(function)
