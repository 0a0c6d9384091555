"""A second core for searches that are independent of each other. Kernels release the GIL, so a thread will do."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Part = TypeVar("Part")
Result = TypeVar("Result")


@cache
def _helper(process: int) -> ThreadPoolExecutor:
    """One for each process, as a fork has none of its parent's threads."""
    return ThreadPoolExecutor(1, "search")


def side_by_side(work: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
    """The results in the order of the parts. Nobody waits for the helper while it is busy with another caller's."""
    if len(parts) < 2:
        return [work(part) for part in parts]
    results, waiting = dict[int, Result](), enumerate(parts)

    def take_parts() -> None:
        for number, part in waiting:
            results[number] = work(part)

    try:
        helping = _helper(os.getpid()).submit(take_parts)
    except RuntimeError:  # the interpreter is shutting down, or may start no thread
        return [work(part) for part in parts]
    try:
        take_parts()
    finally:
        if not helping.cancel():
            helping.result()
    return [results[number] for number in range(len(parts))]
