"""A shift's closed steps for the desk's timeline, what is still in force, and the handover to print."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from babel.dates import format_date
from dash import Dash
from flask import request
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dashboard.components.wording import dataset_name
from dashboard.pages.desk.case import Addressed, Case
from dashboard.pages.desk.faults import explain
from dashboard.server.datasets import as_it_was, get_dataset
from dashboard.server.plain_page import plain_page
from dashboard.server.shifts import mark_used, stored_shift
from dashboard.server.solving import settled_shift
from engine.clock import parse_time
from engine.dispatch.shift.log import handover, shift_sentence, standing_closures, timeline
from engine.errors import InputError
from engine.i18n import language, locale, tr, trn
from engine.network.dataset import Dataset
from engine.network.trains import train_name
from engine.scenario.actions import Closure, Scenario
from engine.scenario.building import past_of
from engine.scenario.past import Past
from engine.scenario.wording import data_note

ROUTE, HANDOVER_ROUTE = "/desk/shift", "/desk/handover"
_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
_LINES_ON_A_PAGE, _LINE = 64, 115  # lines, and characters in one
_STEPS_ON_A_PAGE, _MOST_MATTERS = 10, 5


def register(app: Dash) -> None:
    @app.server.get(ROUTE)
    def shift_timeline() -> Any:
        try:
            return timeline_data(asked_dataset(), request.args.get("shift", ""))
        except Exception as error:
            return {"failure": explain(error)}

    @app.server.get(HANDOVER_ROUTE)
    def shift_handover() -> Any:
        try:
            return handover_page(asked_dataset(), request.args.get("shift", ""))
        except InputError as error:
            return plain_page(404, str(error))


def asked_dataset() -> Dataset:
    dataset_id = request.args.get("dataset")
    return as_it_was(get_dataset(dataset_id), dataset_id, request.args.get("date", type=date.fromisoformat))


def after_steps(dataset: Dataset, shift_id: str | None, state_id: str | None = None) -> Case:
    """Without what-ifs, and under the settings of the last step."""
    steps = stored_shift(shift_id).steps
    return Case.of(dataset, Addressed(Scenario(parameters=steps[-1].parameters if steps else {}), state_id, shift_id))


def _past(dataset: Dataset, shift_id: str) -> tuple[Past, list[str]]:
    mark_used(stored := stored_shift(shift_id))
    shift, notes = settled_shift(dataset, Scenario().after(stored.steps))
    past = past_of(dataset, shift.earlier)
    assert past is not None
    return past, notes


def timeline_data(dataset: Dataset, shift_id: str) -> dict[str, Any]:
    past, notes = _past(dataset, shift_id)
    ids = stored_shift(shift_id).ids
    steps = [
        {name: getattr(entry, name) for name in ("time", "happened", "said", "cost")} | {"before": before}
        for entry, before in zip(timeline(past), (None, *ids), strict=False)
    ]
    return {
        "id": shift_id,
        "summary": " ".join([shift_sentence(past), *notes]),
        "minutes": round(past.added_minutes),
        "steps": steps,
        "standing": [*_closures(past), *_cancellations(past)],
    }


def _closures(past: Past) -> list[dict[str, Any]]:
    return [
        {
            "text": str(closure.words(past.day.timetable)),
            "until": parse_time(closure.end),
            "closure": closure.model_dump(mode="json", exclude_defaults=True),
        }
        for closure in standing_closures(past, past.known_at)
    ]


def _cancellations(past: Past) -> list[dict[str, Any]]:
    """Each train that could still run, with all its portions. Those that a closure stops go with the closure."""
    running, timetable = past.running, past.running.timetable
    by_closures = (claim.cancels for cause, claim in running.causes.items() if isinstance(cause, Closure))
    trains = defaultdict[str, dict[int, int]](dict)
    for call in sorted(running.removed.difference(*by_closures)):
        if (leaves := int(timetable.departure[call])) >= past.known_at:
            run = int(timetable.call_run[call])
            trains[train_name(timetable, run)][run] = leaves
    return [
        {
            "text": tr("{train} is cancelled", train=name),
            "until": max(runs.values()),
            "restore": [
                {"trip_id": timetable.trip_id(r), "service_date": str(timetable.service_date(r))} for r in runs
            ],
        }
        for name, runs in trains.items()
    ]


def handover_page(dataset: Dataset, shift_id: str) -> str:
    log = handover(_past(dataset, shift_id)[0], _STEPS_ON_A_PAGE)
    rows = [
        {"time": entry.time, "happened": _cut("; ".join(entry.happened)), "cost": ", ".join(entry.cost)}
        for entry in log.entries
    ]
    matters = [_cut(matter) for matter in _first(log.open_matters, _MOST_MATTERS)]
    fixed = [*matters, *(row[name] for row in rows for name in ("happened", "cost"))]
    room = _LINES_ON_A_PAGE - _lines(fixed) - len(rows)
    said = [_first(entry.said, 0) for entry in log.entries]
    for count in range(1, _LINES_ON_A_PAGE):  # one more of each step while there is room, the latest step first
        for place, entry in reversed(list(enumerate(log.entries))):
            longer = _first(entry.said, count)
            if sum(map(_lines, said)) - _lines(said[place]) + _lines(longer) <= room:
                said[place] = longer
    day = format_date(dataset.timetable.date, "full", locale())
    return _TEMPLATES.get_template("handover.html").render(
        language=language(),
        source=" · ".join((dataset_name(dataset.name), day, data_note(dataset))),
        title=tr("Shift handover"),
        log=log,
        matters=matters,
        rows=zip(rows, said, strict=True),
        headings={"open": tr("Still open"), "steps": tr("What happened, what it cost and what was said")},
    )


def _lines(paragraphs: Sequence[str]) -> int:
    return sum(math.ceil(len(text) / _LINE) for text in paragraphs)


def _cut(text: str) -> str:
    return textwrap.shorten(text, 3 * _LINE // 2, placeholder=" …")


def _first(lines: Sequence[str], count: int) -> list[str]:
    if (more := len(lines) - count) <= 0:
        return list(lines)
    return [*lines[:count], trn("{n} more entry is in the shift log.", "{n} more entries are in the shift log.", more)]
