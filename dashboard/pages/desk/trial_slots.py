"""Places on the page for answers that need more solving. trials.py fills each in a request of its own."""

import hashlib
import json
from typing import Any

from dash import dcc, html

from dashboard.components.widgets import attributes, box, button
from dashboard.pages.desk.case import Shown
from engine.i18n import tr
from engine.scenario.actions import ACTION_LISTS, Action


def part_id(part: str, trial: dict[str, Any]) -> dict[str, str]:
    """Named after the question, so that a late answer cannot land in another's place."""
    return {"desk": part, "key": hashlib.sha256(json.dumps(_whole(trial), sort_keys=True).encode()).hexdigest()[:16]}


def _whole(trial: dict[str, Any]) -> dict[str, Any]:
    """30.0 comes back from the browser as 30."""
    return {name: int(v) if isinstance(v, float) and v.is_integer() else v for name, v in trial.items()}


def working(text: str) -> html.P:
    return html.P([html.Span(className="spinner"), text], className="working muted", role="status")


def slot(trial: dict[str, Any]) -> html.Div:
    """Starts its trial as soon as it is on the page."""
    text = tr("Solving the day both ways…") if "change" in trial else tr("Solving the day with each promising measure…")
    text = tr("Solving the day each way…") if "closure" in trial else text
    return box([dcc.Store(id=part_id("trial", trial), data=trial), box(working(text), id=part_id("outcome", trial))])


def slot_when_ready(shown: Shown, **question: Any) -> Any:
    """Trials are measured against the ILP's plan, so they wait for it."""
    if "optimal" not in shown["methods"]:
        return working(tr("Waiting for the ILP's plan…"))
    return slot({"scenario": shown["scenario"]} | question)


def slot_on_request(shown: Shown, label: str, **question: Any) -> html.Div:
    trial = {"scenario": shown["scenario"]} | question
    start = button(label, id=part_id("start", trial), disabled="optimal" not in shown["methods"])
    return box([dcc.Store(id=part_id("offer", trial), data=trial), box(start, id=part_id("slot", trial), tabIndex=-1)])


def apply_button(
    label: str, kind: str, action: Action, scenario_text: str, replaces: int | None = None, **props: Any
) -> html.Button:
    """Adds the action, or puts it in that place of its list, if the scenario is still the one that it was tried on."""
    fields = action.model_dump_json(exclude_defaults=True)
    data = attributes(data_list=ACTION_LISTS[type(action)], data_action=fields, data_scenario=scenario_text)
    act = attributes(data_act="apply") if replaces is None else attributes(data_act="replace", data_place=str(replaces))
    return button(label, "", kind, **act, **data, **props)
