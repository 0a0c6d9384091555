"""A scenario as the desk lists it, and the forms that add to it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any, NamedTuple

from dashboard.pages.desk.address import train_key
from dashboard.pages.desk.case import LIVE, Case
from dashboard.pages.desk.setting_fields import FIELDS
from engine.errors import InputError
from engine.i18n import mark, retold, tr
from engine.scenario.actions import ACTION_LISTS, Lift, Observed
from engine.scenario.actions.base import Action, RunAction, Words
from engine.scenario.wording import live_words

SYMBOLS = {name: kind.icon for kind, name in ACTION_LISTS.items()} | {LIVE: Observed.icon}
_WITHOUT_A_FORM = {"cancel": mark("Cancellation"), "restore": mark("Runs after all"), "lift": mark("Line open again")}


class Entry(NamedTuple):
    words: Words
    symbol: str
    list_name: str
    place: int = 0  # in that list
    train: str | None = None  # the key of a train to select
    remark: str | None = None


def entries(case: Case) -> list[Entry]:
    """The what-ifs, then the live state as one. Also those that don't fit, so that they can be removed."""
    timetable, found = case.dataset.timetable, []
    remarks = {}
    with suppress(InputError):
        timetable = case.problem.scheduled  # which has the extra trains and stops
        remarks = {(one.list_name, one.given): case.problem.remark(one) for one in case.problem.findings}
    extra_run = case.dataset.timetable.run_count
    for name in (name for kind, name in ACTION_LISTS.items() if kind is not Observed):
        for place, action in enumerate(getattr(case.scenario, name)):
            try:
                words, symbol, added = action.words(timetable), action.icon, action.new_runs(case.dataset.timetable)
            except InputError:
                words, symbol, added = _misfit(action, name), "alert-triangle", []
            if isinstance(action, Lift) and action.is_renewed(case.scenario.close):
                words = Words(tr("This takes the place of the line's earlier closure"), tr("earlier closure"))
            run = words.run
            if added:
                run, extra_run = extra_run if extra_run < timetable.run_count else None, extra_run + len(added)
            train = None if run is None else train_key(timetable, run)
            found.append(Entry(words, symbol, name, place, train, remarks.get((name, place))))
    if case.scenario.observed:
        found.append(Entry(live_words(case.scenario), SYMBOLS[LIVE], LIVE))
    return found


def _misfit(action: Action, list_name: str) -> Words:
    kind = tr(action.form.title) if action.form else retold(_WITHOUT_A_FORM.get(list_name, list_name))
    subject = getattr(action, "trip_id", None) or getattr(action, "name", None) or tr("This action")
    return Words(tr("{subject} ({kind}) does not fit this timetable", subject=subject, kind=kind), subject)


def forms() -> dict[str, dict[str, Any]]:
    """For assets/js/desk/action_forms.js, by list: first those that concern a train."""
    found = {}
    for kind in sorted(ACTION_LISTS, key=lambda kind: not issubclass(kind, RunAction)):
        if form := kind.form:
            inputs = [_translated(asdict(one)) | {"kind": type(one).__name__, "name": one.name} for one in form.inputs]
            on_train = issubclass(kind, RunAction)
            found[ACTION_LISTS[kind]] = _translated(asdict(form)) | {"inputs": inputs, "on_train": on_train}
    return found


def _translated(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: tr(value, n="{n}") if isinstance(value, str) else value for key, value in fields.items()}


def describe_parameters(changed: Mapping[str, Any]) -> str:
    return "; ".join(FIELDS[name].describe(value) if name in FIELDS else name for name, value in changed.items())
