"""The desk's main wiring. Scripts publish the view to stores; the server answers; scripts show what is current."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from dashboard.components.theme import METHODS
from dashboard.pages.desk.answer import QUICK_METHODS, answer, answer_so_far
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.details import details_view
from dashboard.pages.desk.faults import desk_callback
from dashboard.pages.desk.overlay import overlay_data

_SHOWN = Input("desk-shown", "data")


def register(app: Dash) -> None:
    _register_scripts(app)

    @desk_callback(app, Output("desk-quick", "data"), Input("desk-scenario", "data"))
    def solve_quickly(text: str | None, dataset_id: str | None) -> Any:
        return answer(dataset_id, text, QUICK_METHODS) if text else no_update

    @desk_callback(app, Output("desk-final", "data"), Input("desk-improve", "data"))
    def solve_fully(text: str | None, dataset_id: str | None) -> Any:
        return answer(dataset_id, text, tuple(METHODS)) if text else no_update

    @desk_callback(app, Output("desk-so-far", "data"), Input("desk-watch", "data"))
    def watch_search(asked: dict[str, Any], dataset_id: str | None) -> Any:
        return answer_so_far(dataset_id, asked["scenario"], stop=asked["stop"])

    @desk_callback(app, Output("desk-overlay", "data"), _SHOWN)
    def show_plan(shown: Shown, dataset_id: str | None) -> Any:
        if not shown["scenario"]:
            return None
        case = Case.open(dataset_id, shown["scenario"])
        plans = case.plans(shown["methods"])
        overlay = overlay_data(case.problem, plans.get(shown["method"]))
        return dict(shown) | overlay

    @desk_callback(app, Output("desk-details", "children"), Input("desk-tab", "data"))
    def show_details(shown: Shown | None, dataset_id: str | None) -> Any:
        return details_view(Case.open(dataset_id, shown["scenario"]), shown) if shown else None


def _register_scripts(app: Dash) -> None:
    # Dash only starts a callback for a newly opened page if it has an output there.
    app.clientside_callback(
        ClientsideFunction("desk", "open"), Output("desk-config", "clear_data"), Input("desk-config", "data")
    )
    listeners = {
        "filterList": [Input(f"desk-{name}", "value") for name in ("search", "time", "category")],
        "pickStation": [Input("desk-station", "value")],
        "receiveQuick": [Input("desk-quick", "data")],
        "receiveFinal": [Input("desk-final", "data")],
        "receiveSoFar": [Input("desk-so-far", "data")],
        "receiveOverlay": [Input("desk-overlay", "data")],
        "filterDetails": [Input("desk-details-filter", "value")],
        "receiveReply": [Input("desk-reply", "data")],
        "applyEdit": [Input("desk-edit", "data")],
    }
    for function, inputs in listeners.items():
        app.clientside_callback(ClientsideFunction("desk", function), *inputs, prevent_initial_call=True)
