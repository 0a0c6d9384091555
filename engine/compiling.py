"""The decorators for compiled functions, and their cache on disk."""

import os
import pickle
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache, UserProvidedCacheLocator
from numba.core.runtime import rtsys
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
_only_loading = ContextVar("only_loading", default=False)


@cache
def cache_root() -> Path:
    beside_the_code = Path(__file__).parent / "__pycache__"
    for base in (os.environ.get("NUMBA_CACHE_DIR"), beside_the_code, platformdirs.user_cache_dir("turnout")):
        try:
            if base:
                Path(base, "kernels").mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=Path(base, "kernels")).close()
                return Path(base, "kernels")
        except OSError:
            continue
    (root := Path(tempfile.mkdtemp(prefix="turnout-"), "kernels")).mkdir()
    return root


def _cache_folder(function: Callable) -> Path:
    return cache_root() / f"{function.__name__}-{fingerprint(function, _INLINED)}"


class ByFingerprint(UserProvidedCacheLocator):
    """Numba's own rule looks at the kernel's file alone, and misses a change to a helper or constant elsewhere."""

    def __init__(self, py_func: Callable, py_file: str) -> None:
        self._cache_path, self._lineno = str(_cache_folder(py_func)), 0

    def get_source_stamp(self) -> int:
        return 0

    @classmethod
    def from_function(cls, py_func: Callable, py_file: str) -> "ByFingerprint":
        return cls(py_func, py_file)


class _NotOnDisk(Exception):
    pass


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba would first import all that it needs to compile, which takes longer than loading every kernel."""
        rtsys.initialize(target_context)
        try:
            found = self._load_overload(sig, target_context)
        except (pickle.UnpicklingError, EOFError):  # a full disk or a power cut has truncated the cache
            self.flush()
            found = None
        if found is None and _only_loading.get():
            raise _NotOnDisk
        return found


class Missing(Exception):
    """A kernel that has yet to be compiled. Raising it abandons the call that needs the kernel."""

    def __init__(self, kernel: "_Kernel", signature: tuple[Any, ...]) -> None:
        self._dispatcher, self._signature = kernel.compiled, signature

    def load(self) -> bool:
        """Whether it is on disk by now, and so ready."""
        token = _only_loading.set(True)
        try:
            self._dispatcher.compile(self._signature)
        except _NotOnDisk:
            return False
        finally:
            _only_loading.reset(token)
        return True

    def compile(self, *, wait: bool = True) -> None:
        """If another process is already at it, take its result; or, without `wait`, raise this."""
        from filelock import FileLock, Timeout

        with ExitStack() as held:
            try:
                held.enter_context(FileLock(f"{self._dispatcher.stats.cache_path}.lock", timeout=-1 if wait else 0))
            except Timeout:
                raise self from None
            except (OSError, NotImplementedError):  # without locks, it may be compiled twice
                pass
            self._dispatcher.compile(self._signature)


_on_miss: ContextVar[Callable[[Missing], None]] = ContextVar("on_miss", default=Missing.compile)


@contextmanager
def on_miss(handler: Callable[[Missing], None]) -> Iterator[None]:
    """Within this block, the handler deals with each kernel that is not on disk."""
    token = _on_miss.set(handler)
    try:
        yield
    finally:
        _on_miss.reset(token)


class _Kernel:
    """Handed to numba at the first call, when all that it refers to is defined."""

    def __init__(self, function: Callable) -> None:
        self._function, self._ready = function, False
        update_wrapper(self, function)

    @cached_property
    def compiled(self) -> Any:
        dispatcher = _numba.njit(nogil=True, **_INTERNAL | {"no_cpython_wrapper": False})(self._function)
        with _configuring:
            before = _numba.config.CACHE_LOCATOR_CLASSES
            _numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ByFingerprint.__name__}"
            try:
                dispatcher._cache = _Cache(self._function)
            finally:
                _numba.config.CACHE_LOCATOR_CLASSES = before
        return dispatcher

    def __call__(self, *arguments: Any) -> Any:
        if not self._ready:
            missing = Missing(self, tuple(map(self.compiled.typeof_pyval, arguments)))
            if not missing.load():
                _on_miss.get()(missing)
            self._ready = True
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
