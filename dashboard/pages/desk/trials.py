"""The callbacks behind trial_slots.py."""

from typing import Any

from dash import MATCH, Dash, Input, Output, State, no_update

from dashboard.components.widgets import notice
from dashboard.pages import DATASET_ID
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.closed_lines import choices_view
from dashboard.pages.desk.faults import explain
from dashboard.pages.desk.holds import decision_view
from dashboard.pages.desk.suggestions import suggestion_list
from dashboard.pages.desk.trial_slots import slot


def _each(part: str) -> dict[str, Any]:
    return {"desk": part, "key": MATCH}


def register(app: Dash) -> None:
    @app.callback(Output(_each("outcome"), "children"), Input(_each("trial"), "data"), State(DATASET_ID, "data"))
    def run_trial(trial: dict[str, Any], dataset_id: str | None) -> Any:
        return trial_outcome(dataset_id, trial)

    @app.callback(
        Output(_each("slot"), "children"),
        Input(_each("start"), "n_clicks"),
        State(_each("offer"), "data"),
        prevent_initial_call=True,
    )
    def start_trial(clicks: int | None, trial: dict[str, Any]) -> Any:
        return slot(trial) if clicks else no_update

    @app.callback(
        Output(_each("trial"), "data"),
        Input(_each("minutes"), "value"),
        State(_each("trial"), "data"),
        prevent_initial_call=True,
    )
    def change_diversion(minutes: float | str | None, trial: dict[str, Any]) -> Any:
        is_new = isinstance(minutes, int | float) and minutes != trial["diversion_min"]
        return trial | {"diversion_min": minutes} if is_new else no_update


def trial_outcome(dataset_id: str | None, trial: dict[str, Any]) -> Any:
    try:
        case = Case.open(dataset_id, text := trial["scenario"])
        if "closure" in trial:
            return choices_view(case, trial)
        return decision_view(case, text, trial["change"]) if "change" in trial else suggestion_list(case, text)
    except Exception as error:
        return notice(explain(error), "bad")
