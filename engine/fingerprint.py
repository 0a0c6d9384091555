"""A digest of all that a function's compiled form depends on, in whichever file it stands."""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = ("numpy", "numba", "math", "heapq")  # numba keys its cache on its own version


def fingerprint(function: Callable, settings: Any = None) -> str:
    """Changes with the function's code, the helpers and constants that it reaches, and the tuples that it takes."""
    facts = (settings, np.__version__, *_facts(function, (), set()))
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _facts(value: Any, names: tuple[str, ...], seen: set[int]) -> Iterator[Any]:
    """`names` are those in the code that refers to the value: of a module or a record, only they can matter."""
    if hasattr(value, "py_func"):
        yield sorted(value.targetoptions.items())
        value = value.py_func
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None) or ""
    if home.split(".")[0] in _LIBRARIES and not isinstance(value, np.dtype):
        yield getattr(value, "__name__", None)
    elif isinstance(value, FunctionType | type):
        if id(value) not in seen:
            seen.add(id(value))
            yield from _definition(value, seen)
    elif isinstance(value, ModuleType) or hasattr(value, "_fields"):
        for name in names:
            if hasattr(value, name) and not callable(getattr(tuple, name, None)):
                yield from _facts(getattr(value, name), names, seen)
    else:
        yield value.tobytes() if isinstance(value, np.ndarray) else repr(value)


def _definition(value: Any, seen: set[int]) -> Iterator[Any]:
    yield value.__module__, value.__qualname__, getattr(value, "_fields", None)
    for annotation in getattr(value, "__annotations__", {}).values():
        if hasattr(annotation, "_fields"):
            yield from _facts(annotation, (), seen)
    if isinstance(value, FunctionType):
        yield value.__defaults__
        for code in _nested(value.__code__):
            yield code.co_code, code.co_names, [c for c in code.co_consts if not isinstance(c, CodeType)]
            for name in code.co_names:
                if name in value.__globals__:
                    yield from _facts(value.__globals__[name], code.co_names, seen)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
