"""A recorded day, worked through as a shift."""

import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from engine.dispatch.shift.closing import closed
from engine.errors import InputError
from engine.importing.realtime.history import followed, last_reports
from engine.importing.realtime.reports import Reading
from engine.importing.realtime.snapshot import Snapshot
from engine.methods.common import Options
from engine.network.dataset import Dataset
from engine.scenario.actions import Scenario, Step
from engine.scenario.building import problem_after
from engine.scenario.past import Past


class Played(NamedTuple):
    """The shift after one snapshot."""

    shift: Scenario
    past: Past | None
    made_step: bool
    reading: Reading | None  # None for a snapshot that could not be used ...
    fault: str | None  # ... for this reason
    seconds: float


def replay(
    dataset: Dataset,
    snapshots: Iterable[Snapshot],
    advice: str,
    options: Options,
    parameters: Mapping[str, Any] | None = None,
    *,
    keep_steps: bool = True,
) -> Iterator[Played]:
    """A snapshot that affects someone makes a step, closed by that advice. The others' news goes into the next.

    Without `keep_steps` only the figures of older steps stay, so memory does not grow, and the shift cannot be saved.
    """
    empty = Scenario(date=dataset.timetable.date, parameters=dict(parameters or {}))
    problem_after(dataset, None, empty, options.seed)  # faulty settings are not a snapshot's fault
    shift, past, standing = empty, None, last_reports(())
    for snapshot in snapshots:
        started = time.perf_counter()
        try:
            reading = snapshot.on(dataset.timetable)
            news = followed(shift, reading, dataset.timetable, standing)
            problem = problem_after(dataset, past, news, options.seed)
        except InputError as fault:
            yield Played(shift, past, False, None, str(fault), time.perf_counter() - started)
            continue
        if made_step := problem.affected.groups > 0:
            past = closed(problem, advice, options)
            past, standing = past if keep_steps else _forgetful(past), standing | last_reports([news])
        shift = empty.after(past.steps) if made_step and past else news
        yield Played(shift, past, made_step, reading, None, time.perf_counter() - started)


def _forgetful(past: Past) -> Past:
    """All steps but the last are only a time and a name."""
    hollow = [Step(known_at=step.known_at, advice=step.advice) for step in past.steps[-2:-1]]
    return replace(past, steps=(*past.steps[:-2], *hollow, past.steps[-1]))
